"""What one shift tells the next: made against plan, running, down, late and held, and events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ink_planner.core.chart import Period
from ink_planner.core.clock import Clock, span_label
from ink_planner.core.events import MARKS, EventType
from ink_planner.core.report import Sheet, counted
from ink_planner.core.running.history import MADE
from ink_planner.core.running.journal import happened_at, subject_of, told_at
from ink_planner.core.shift.orders import LATE, order_lines
from ink_planner.core.shift.progress import DONE, HELD, UNMARKED, Progress
from ink_planner.core.shift.units import near_label, units_now, until_label


@dataclass(frozen=True, slots=True)
class Handover:
    """All cells are text. The note of a sheet is what to say where it has no rows."""

    summary: str
    made: Sheet
    running: Sheet
    down: Sheet
    orders: Sheet
    events: Sheet

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        return self.made, self.running, self.down, self.orders, self.events


class _Outcome(NamedTuple):
    batch: str
    order: str
    planned: float | None  # its end
    end: float | None  # None: not finished
    remark: str  # for a batch that was not made; else whether its end is only assumed
    made: bool


def handover(
    progress: Progress,
    released: Progress | None,
    types: Sequence[EventType],
    shift: Period,
    now: float,
) -> Handover:
    """`released` is the plan that the shift is held against; without one, the plan itself.

    What is running, late and held is always as of `now`, also for an earlier shift.
    """
    clock = progress.chart.clock
    start, end = shift

    def within(at: float | None) -> bool:
        return at is not None and start < at <= end

    every = _outcomes(progress, released, now)
    outcomes = [each for each in every if within(each.planned) or within(each.end)]
    outcomes.sort(key=lambda each: (each.end is None, each.end or each.planned or 0))
    made = sum(each.made and within(each.end) for each in outcomes)
    planned = [each.planned for each in outcomes if each.planned and within(each.planned)]
    summary = f"{counted(made, 'batch', 'batches')} made, of {len(planned):,} planned"
    if now < end:
        summary += f" ({sum(at <= now for at in planned):,} by now)"
    rows = [_made_row(clock, each, start) for each in outcomes]
    return Handover(
        summary,
        _sheet("Made against plan", "Batch|Order|Planned|Done|Remark", rows, "Nothing was due."),
        _sheet("Running now", "Unit|Batch|Next|State", [*_running(progress, now)], ""),
        _sheet("Down", "Unit|When and why", [*_down(progress, shift, now)], "Nothing is down."),
        _sheet(
            "Late and held orders",
            "Order|Due|State",
            [*_trouble(progress, now)],
            "No order is late or held.",
        ),
        _sheet("Events", "When|What", [*_events(progress, types, shift)], "Nothing was reported."),
    )


def _sheet(title: str, headings: str, rows: Sequence[tuple[str, ...]], when_empty: str) -> Sheet:
    return Sheet(title, tuple((name, "text") for name in headings.split("|")), (*rows,), when_empty)


def _outcomes(progress: Progress, released: Progress | None, now: float) -> Iterator[_Outcome]:
    # What had begun when the plan was released is held to the times that it began with.
    since = released.plan.now if released else 0
    promised = {n: s for n, s in released.stays.items() if s.start >= since} if released else {}
    history = progress.plan.history
    for row in history.batches:
        planned = promised[row.batch].end if row.batch in promised else row.planned_end
        made = row.outcome == MADE
        remark = ("" if row.end_reported else "not marked") if made else row.outcome
        yield _Outcome(row.batch, row.order, planned, row.end, remark, made)
    for name in {**progress.stays, **promised}:
        if name in history.batch:
            continue
        record, stay = progress.register.batch.get(name), progress.stays.get(name)
        planned = stay.end if stay and (not released or stay.start < since) else None
        if name in promised:
            planned = promised[name].end
        elif record and record.planned and (not released or name in released.stays):
            planned = record.planned[2]
        phase, order = progress.phase(name, now), progress.order_name(name)
        if name in progress.scrapped:
            yield _Outcome(name, order, planned, stay.end if stay else None, "scrapped", False)
        elif stay and phase == DONE:
            remark = "" if progress.marks.get(name, UNMARKED).done else "not marked"
            yield _Outcome(name, order, planned, stay.end, remark, True)
        else:
            fate = record.fate if record else "" if stay else "dropped"
            yield _Outcome(name, order, planned, None, fate or phase, False)


def _made_row(clock: Clock, outcome: _Outcome, day: float) -> tuple[str, ...]:
    planned, end = (
        "" if at is None else near_label(clock, at, day) for at in (outcome.planned, outcome.end)
    )
    remarks = [outcome.remark] if outcome.remark else []
    if outcome.made and outcome.planned is not None and outcome.end is not None:
        behind = round(outcome.end - outcome.planned)
        if behind:
            remarks.insert(0, f"{span_label(abs(behind))} {'behind' if behind > 0 else 'ahead'}")
    return outcome.batch, outcome.order, planned, end, ", ".join(remarks) or "as planned"


def _running(progress: Progress, now: float) -> Iterator[tuple[str, ...]]:
    for unit in units_now(progress, now):
        doing = "; ".join(filter(None, (unit.step or unit.state.capitalize(), unit.timing)))
        following = unit.following.removeprefix("Next: ")
        yield unit.unit, unit.batch, following, doing


def _down(progress: Progress, shift: Period, now: float) -> Iterator[tuple[str, ...]]:
    """What is down now comes first, and then what was down during the shift."""
    clock = progress.chart.clock
    stops = (*progress.stops, *progress.plan.history.stops)
    for stop in sorted(stops, key=lambda stop: (stop.end <= now, stop.start)):
        since, until = near_label(clock, stop.start, now), until_label(clock, stop.end, now)
        why = f": {stop.reason}" if stop.reason else ""
        if stop.start <= now < stop.end:
            yield stop.unit, f"Down since {since}, {until}{why}"
        elif stop.start < shift[1] and stop.end > shift[0]:
            verb = "Was down" if stop.end <= now else "Goes down"
            yield stop.unit, f"{verb} {since} {until}{why}"


def _trouble(progress: Progress, now: float) -> Iterator[tuple[str, ...]]:
    clock = progress.chart.clock
    for line in order_lines(progress, now).values():
        due = "" if line.order.due is None else near_label(clock, line.order.due, now)
        if line.state == HELD:
            yield line.title, due, f"Held: {line.reason}"
        elif line.state == LATE and line.finish is not None:
            by = f" by {span_label(line.late_by)}" if line.late_by else ""
            yield line.title, due, f"Late{by}: ends {near_label(clock, line.finish, now)}"


def _events(
    progress: Progress, types: Sequence[EventType], shift: Period
) -> Iterator[tuple[str, ...]]:
    clock = progress.chart.clock
    for event in sorted(progress.plan.events, key=happened_at):
        within = any(shift[0] <= at < shift[1] for at in (happened_at(event), told_at(event)))
        if within and not event.withdrawn and event.kind not in MARKS:
            yield near_label(clock, happened_at(event), shift[0]), subject_of(types, clock, event)
