"""Each line's work as the plan so far meant it, with what the journal says of each batch."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ink_planner.core.events import DONE
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.floor import Stay
from ink_planner.core.running.journal import cancellations, in_force
from ink_planner.plants.ice_cream.plant.activities import RUN, end_of, kg_of, of_kind, start_of
from ink_planner.plants.ice_cream.plant.model import FOREVER, Model, to_kg, to_seconds


@dataclass(frozen=True, slots=True)
class Doubts:
    """How far the plan so far no longer binds. Times are seconds."""

    since: int  # what began before this stays as it is
    now: int  # no sublot starts from here on; FOREVER when the future is timed too
    remarked: Collection[str] = ()
    restored: Mapping[str, Stay] = field(default_factory=dict)
    eased: Collection[str] = ()  # lines that could go on sooner than was planned
    eased_from: int = -FOREVER


@dataclass(slots=True, eq=False)
class Turn:
    """A stretch of one batch on one line."""

    batch: str
    product: str
    line: str
    kg: int  # still to be drawn from the tanks
    planned: int  # gives its place among the others
    earliest: int  # as planned, unless it follows on
    opening: bool = False
    started: int | None = None  # reported, and not yet laid down
    deadline: int | None = None  # reported, or the reported start of the next batch
    done: bool = False  # the deadline was reported
    running: bool = False  # its batch has begun on the line
    restored: bool = False  # it gave way to a report that no longer counts
    pulls: bool = False  # its mix was made when it was needed, even if it was planned later
    mix_until: int = FOREVER  # its order was cancelled then
    next_fact: "Turn | None" = None  # the reported turn that it must be over by

    @property
    def is_fact(self) -> bool:
        """Whether a report gives the time of what comes next in it."""
        return self.started is not None or self.deadline is not None


def turns_of(model: Model, plan: Plan, doubts: Doubts, drawn: Mapping[str, int]) -> list[Turn]:
    """In the planned order. `drawn` is what each batch had made by `doubts.since`."""
    parts = defaultdict(list)
    for run in of_kind(plan.activities, RUN):
        parts[run.batch].append(run)
    known = (name for name in (*doubts.remarked, *doubts.restored) if name in model.register.batch)
    for name in known:
        parts.setdefault(name, [])
    tonnes = {e.values["batch"]: e.values.get("tonnes") for _, e in in_force(plan.events, DONE)}
    cancelled = cancellations(plan.events)
    turns: list[Turn] = []
    for name, runs in parts.items():
        own = list(_planned(model, name, runs, doubts, drawn))
        if own and (made := tonnes.get(name)) is not None:
            own = [replace(own[0], kg=max(0, to_kg(made) - drawn.get(name, 0)))]
        for turn in own:
            turn.mix_until = to_seconds(cancelled[name]) if name in cancelled else FOREVER
        turns += _with_facts(model, own, doubts) if own else ()
    turns.sort(key=lambda turn: turn.planned)
    turns = _still_needed(model, turns, doubts, drawn)
    _let_follow_on(turns, of_kind(plan.activities, RUN))
    return turns


def _planned(
    model: Model, name: str, runs: list[Activity], doubts: Doubts, drawn: Mapping[str, int]
) -> Iterator[Turn]:
    if not runs:  # held or dropped, but made all the same
        batch, stay = model.register.batch[name], doubts.restored.get(name)
        product = model.products.get(batch.item)
        if product and not batch.filed and (name in model.marks or (stay and not batch.fate)):
            line = next(iter(product.routes or model.lines))
            order = model.order_of(name)
            kg = max(1, to_kg(batch.amount) + (order.loss if order else 0))
            yield Turn(name, batch.item, line, kg, FOREVER, doubts.since)
        return
    behind = drawn.get(name, 0)
    for run in runs:
        start, kg = start_of(run), max(0, kg_of(run) - behind)
        behind -= kg_of(run) - kg
        if kg or start >= doubts.since:
            opening = bool(run.details.get("opening"))
            running = start_of(runs[0]) < doubts.since
            yield Turn(name, run.recipe, run.unit, kg, start, start, opening, running=running)


def _with_facts(model: Model, turns: list[Turn], doubts: Doubts) -> list[Turn]:
    """`turns` are those of one batch."""
    first, name = turns[0], turns[0].batch
    started, done = model.marks.get(name, (None, None))
    line, start = first.line, first.earliest
    if (stay := doubts.restored.get(name)) and not first.running:
        line, start = stay.unit, to_seconds(stay.start)
        first.planned, first.restored = start, True
    if started and not first.running:
        first.started = start = to_seconds(started.time)
        line = started.unit or line
    eased = line in doubts.eased
    if eased and first.started is None and not stay:
        start = doubts.since if first.running else min(start, doubts.now)
        start = max(start, min(first.earliest, doubts.eased_from))
    if done:
        first.deadline, first.done = to_seconds(done.time), True
    if done or eased:
        first.kg = sum(turn.kg for turn in turns)
        turns = [first]
    sooner = max(0, first.earliest - start)
    for turn in turns:
        turn.earliest = start if turn is first else turn.earliest - sooner
        turn.line = line if line in model.all_lines and not turn.opening else turn.line
        turn.pulls = name in doubts.remarked or bool(stay) or (eased and first.running)
    return turns


def _still_needed(
    model: Model, turns: list[Turn], doubts: Doubts, drawn: Mapping[str, int]
) -> list[Turn]:
    """Where a batch turns out to have made all of its order, no other was begun for the rest."""
    made = Counter(drawn)
    for turn in turns:
        made[turn.batch] += turn.kg
    needless: set[str] = set()
    for order in filter(None, map(model.order_of, doubts.remarked)):
        reported = [made[name] for name in order.batches if model.is_done(name)]
        if reported and sum(reported) >= order.kg:
            needless |= {n for n in order.batches if n not in model.marks and not drawn.get(n)}
    return [turn for turn in turns if turn.batch not in needless]


def _let_follow_on(turns: list[Turn], runs: list[Activity]) -> None:
    """The next order of the same product needs no moment of its own: the line just keeps going."""
    ends = {(run.unit, run.recipe, end_of(run)): run.batch for run in runs}
    pulling = {turn.batch for turn in turns if turn.pulls}
    for turn in turns:
        before = ends.get((turn.line, turn.product, turn.planned))
        if before in pulling and before != turn.batch and turn.started is None:
            turn.earliest, turn.pulls = -FOREVER, True
            pulling.add(turn.batch)
