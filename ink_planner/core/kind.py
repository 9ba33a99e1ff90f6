"""The seam: all that the rest of the product knows about a kind of plant."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ink_planner.core.chart import Bar, Chart
from ink_planner.core.clock import Clock
from ink_planner.core.edits import Edit
from ink_planner.core.events import EventType
from ink_planner.core.materials import Materials
from ink_planner.core.plan import Activity, Plan, Verdict
from ink_planner.core.report import Action, Card, Figure, Sheet
from ink_planner.core.running.floor import Floor
from ink_planner.core.schema import PlantSchema
from ink_planner.core.search import Search
from ink_planner.core.study import Study
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Parsed


class Planner(ABC):
    """Plans for one valid plant. Immutable, so any thread may call it.

    What it returns is not yet checked: `ink_planner.api` does that for all kinds.
    """

    clock: Clock
    objective = "total_cost"  # the key of the summary that `lower_bound` is about
    has_cards = False
    floor: Floor  # its side of `core.running`

    @abstractmethod
    def solve(self, search: Search) -> Plan:
        """The best plan found; there is one even when the search is stopped at once."""

    @abstractmethod
    def check(self, plan: Plan) -> Verdict:
        """Every rule that the plan breaks, and its price. Shares no timing code with solvers.

        Summary keys that it cannot recompute (status, lower_bound, method) stay as they are.
        """

    @abstractmethod
    def edit(self, plan: Plan, edit: Edit) -> Plan:
        """The plan after a hand edit, quickly and always the same. Raises Refused."""

    @abstractmethod
    def targets(self, plan: Plan, bar: Bar) -> Sequence[str]:
        """The units that a bar may be dropped on; none if it cannot be dragged."""

    @abstractmethod
    def chart(self, plan: Plan) -> Chart:
        """Each planned batch has exactly one bar of `Style.BATCH`, on a main lane."""

    @abstractmethod
    def figures(self, plan: Plan) -> Sequence[Figure]: ...

    @abstractmethod
    def actions(self, plan: Plan) -> Sequence[Action]:
        """What to start, clean and connect, in time order."""

    @abstractmethod
    def explain(self, plan: Plan, bar: Bar) -> Sequence[str]:
        """What a bar is (first line), then why it lies where it does, in plain sentences."""

    @abstractmethod
    def sheets(self, plan: Plan) -> Sequence[Sheet]:
        """The report's own sheets; summary, all operations, Gantt and changes are added to them."""

    def cards(self, plan: Plan, batches: Collection[str] | None = None) -> Sequence[Card]:
        """A card for each of these batches, or for all, by their starts. See `has_cards`."""
        return ()

    def has_materials(self, plan: Plan) -> bool:
        """Whether the plant keeps stock, or doses from containers."""
        return False

    def materials(self, plan: Plan) -> Materials:
        return Materials((), ())

    def describe_step(self, activities: Sequence[Activity]) -> str:
        """What a batch is going through, in a few words, given its activities at one moment."""
        units = dict.fromkeys(activity.unit for activity in activities)
        return ", ".join(map(self.floor.schema.title_of, units) if self.floor else units)

    def event_defaults(self, plan: Plan, name: str, at: float) -> Mapping[str, Any]:
        """Values that an event's form starts with, taken from the running plan."""
        return {}


@dataclass(frozen=True, slots=True)
class Preview:
    """What follows from a table, shown beside its editor."""

    text: str = ""
    chart: Chart | None = None
    sheets: tuple[Sheet, ...] = ()
    axis: int = 0  # if given, the chart spans this many minutes from midnight, marked in hours


@dataclass(frozen=True, slots=True)
class Kind:
    """Importing a kind is cheap: numba and OR-Tools load only inside its functions."""

    schema: PlantSchema
    # Adds its own findings to `Parsed.problems`, also where rows are already faulty, and gives a
    # planner if the plant is usable.
    build: Callable[[Tables, Parsed], Planner | None]
    methods: Mapping[str, str]  # name and a line of help; has auto and classic
    pin_aspects: Mapping[str, str]  # name and the word for it in menus
    event_types: tuple[EventType, ...]
    studies: tuple[Study, ...]
    prepare: Callable[[], None] = lambda: None  # compile or load all that `auto` needs
    # Where a first plan needs only a part of that. The search must then call `await_kernels`.
    prepare_first: Callable[[], None] | None = None
    # Given the plant (maybe half-finished), a table's name and its selected row's first cell.
    preview: Callable[[Parsed, str, str], Preview | None] = lambda *_: None
    cyclic: bool = False  # whether it can make repeating plans
