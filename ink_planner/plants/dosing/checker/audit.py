"""What the checker has learnt of a plan so far. Times are whole seconds."""

from dataclasses import dataclass, field
from operator import attrgetter

from ink_planner.core.plan import Activity, Plan, Violation, is_number
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, DOSE, EQUIPMENT
from ink_planner.plants.dosing.plant.changeovers import Cleaning
from ink_planner.plants.dosing.plant.model import Batch, Model, Operation, to_seconds
from ink_planner.plants.dosing.plant.schema import CONTAINERS

SLACK = 1  # second that rounding may add to a duration, or take from it
in_order = attrgetter("start", "end", "position")


@dataclass(slots=True, eq=False)
class Item:
    """An activity whose unit and times make sense."""

    activity: Activity
    position: float  # in the plan; an omitted cleaning gets one between its neighbours
    start: int
    end: int
    cut: bool = False
    content: str | None = None  # what its unit holds afterwards
    operation: Operation | None = None
    ready: int = 0  # when the step before it ended
    past: bool = False
    kg: float = 0
    people: int = 0
    pause: int = 0  # for swapping containers
    priming: int = 0  # the last seconds of a cleaning

    @property
    def attended_until(self) -> int:
        return self.end if self.cut else max(self.start, self.end - self.priming)

    @property
    def is_outside(self) -> bool:
        """Whether the batch has left its vessel."""
        if self.operation:
            return self.operation.after_vessel
        return self.activity.unit == CONTAINERS

    @property
    def name(self) -> str:
        activity = self.activity
        if activity.kind == CLEANING:
            return f"the cleaning of {activity.unit}"
        if activity.kind == DELAY:
            return f"the delay of {activity.batch}"
        what = f"dose of {self.content}" if activity.kind == DOSE else "mixing"
        if activity.kind == EQUIPMENT:
            what = f"pass through {activity.unit}"
        step = f" (step {self.operation.step})" if self.operation else ""
        return f"the {what} for {activity.batch}{step}"


@dataclass(slots=True, eq=False)
class Stay:
    """A batch's time in its vessel."""

    batch: Batch
    items: list[Item]
    vessel: str = ""
    start: int = 0
    end: int = 0
    finish: int = 0  # of its last step, which may be after the vessel
    position: float = 0
    past: bool = False  # it has begun
    stuck: bool = False  # it lacks work that belongs in its vessel

    @property
    def name(self) -> str:
        return self.batch.name

    @property
    def content(self) -> str:
        return self.batch.recipe


@dataclass(slots=True, eq=False)
class Change:
    """A cleaning that is paid for."""

    unit: str
    cleaning: Cleaning
    before: str
    after: str
    item: Item | None = None  # None while it is omitted
    previous: Item | Stay | None = None
    following: Item | Stay | None = None  # None if nothing uses the unit next
    hard: bool = False


@dataclass
class Audit:
    model: Model  # the plan's running model
    plan: Plan
    violations: list[Violation] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    unreadable: list[Activity] = field(default_factory=list)
    stays: dict[str, Stay] = field(default_factory=dict)
    on_unit: dict[str, list[Item]] = field(default_factory=dict)  # doses on lines, and cleanings
    cleanings: list[Item] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    returns: list[Change] = field(default_factory=list)  # those that close a cyclic plan

    def __post_init__(self) -> None:
        self.held = {held.batch for held in self.plan.held}
        self.now = to_seconds(self.plan.now) if is_number(self.plan.now) else 0
        self.marks = marks_of(self.plan.events)
        self.overtime = 0  # the closed seconds in which a batch is worked on

    def report(self, rule: str, message: str) -> None:
        if message.startswith("the "):
            message = f"T{message[1:]}"
        self.violations.append(Violation(rule, message))

    def at(self, seconds: int) -> str:
        """A moment for a person, and as the plan file gives it."""
        minutes = f"{seconds / 60:.2f}".rstrip("0").rstrip(".")
        return f"{self.model.clock.label(seconds / 60)} (minute {minutes})"


def lasting(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"
