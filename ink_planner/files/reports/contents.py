"""What a plan's report says, whatever it is written to."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any

from ink_planner.core.changes import compare
from ink_planner.core.chart import Bar, Chart, Period, Style
from ink_planner.core.clock import Clock
from ink_planner.core.events import find_name
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.report import Action, Card, Figure, Measure, Sheet, show
from ink_planner.core.running.sheets import history_sheets, journal_sheet
from ink_planner.files.reports.periods import overlaps, period_label

TO_DO = "To do"


@dataclass(frozen=True)
class Report:
    plant: Plant
    plan: Plan  # checked
    period: Period | None = None
    released: Chart | None = None
    is_released: bool = False  # also where the released plan could not be charted

    @property
    def clock(self) -> Clock:
        return self.plant.planner.clock

    @cached_property
    def chart(self) -> Chart:
        return self.plant.planner.chart(self.plan)

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        return tuple(self.plant.planner.figures(self.plan))

    @cached_property
    def span(self) -> Period:
        return self.period or (0, self.chart.end or 60)

    @property
    def scope(self) -> str:
        return period_label(self.clock, self.span) if self.period or self.chart.end else "No work"

    def covers(self, start: float, end: float) -> bool:
        return self.period is None or overlaps(start, end, self.period)

    @cached_property
    def batches(self) -> list[Bar]:
        bars = (bar for bar in self.chart.bars if bar.style is Style.BATCH)
        return sorted((b for b in bars if self.covers(b.start, b.end)), key=lambda bar: bar.start)

    @cached_property
    def actions(self) -> list[Action]:
        return [a for a in self.plant.planner.actions(self.plan) if self.covers(a.at, a.at)]

    @cached_property
    def activities(self) -> list[Activity]:
        within = (a for a in self.plan.activities if self.covers(a.start, a.end))
        return sorted(within, key=lambda activity: (activity.start, activity.end, activity.unit))

    @cached_property
    def detail_keys(self) -> list[str]:
        """The activities' own values that fit in a cell, as they first appear."""
        details = (item for activity in self.activities for item in activity.details.items())
        return list({key: None for key, value in details if isinstance(value, str | int | float)})

    def detail_cells(self, activity: Activity) -> list[Any]:
        values = map(activity.details.get, self.detail_keys)
        return [value if isinstance(value, str | int | float) else None for value in values]

    def sequences(self) -> list[tuple[str, str]]:
        """Each unit that has batches, with their recipes in order: `C4 x3, M5`."""
        found = []
        for lane in self.chart.lanes:
            recipes = (bar.recipe or bar.batch for bar in self.batches if bar.unit == lane.unit)
            runs = [(recipe, len(list(run))) for recipe, run in groupby(recipes)]
            if runs:
                found.append((lane.unit, ", ".join(f"{r} x{n}" if n > 1 else r for r, n in runs)))
        return found

    def own_sheets(self) -> list[Sheet]:
        """The kind's sheets, and the list of actions unless it is among them."""
        sheets = [self._limited(sheet) for sheet in self.plant.planner.sheets(self.plan)]
        if all(sheet.title != TO_DO for sheet in sheets):
            columns = _columns(Done="tick", When="moment", Where="text", What="text")
            rows = tuple((None, action.at, action.unit, action.text) for action in self.actions)
            sheets.append(Sheet(TO_DO, columns, rows))
        return sheets

    def cards(self, batches: Collection[str] | None = None) -> Sequence[Card]:
        """Of these batches, or else of those that start in the period."""
        if batches is None and self.period:
            batches = {bar.batch for bar in self.batches if self.covers(bar.start, bar.start)}
        return self.plant.planner.cards(self.plan, batches)

    def some_cards(self, batches: Collection[str] | None) -> Sequence[Card]:
        """As `cards`. Raises InputError if there are none."""
        if not self.plant.planner.has_cards:
            raise InputError("Only an ink plant has batch cards. Export the plan instead.")
        planned = [bar.batch for bar in self.chart.bars if bar.style is Style.BATCH]
        named = batches and {find_name(name, planned, "planned batch") for name in batches}
        if not (cards := self.cards(named or None)):
            raise InputError(f"No batch starts in this period: {self.scope}. Choose another.")
        return cards

    def records(self) -> list[Sheet]:
        """What has been reported, and the history, as far as there is any."""
        kind, plan = self.plant.kind, self.plan
        sheets = [journal_sheet(kind.event_types, self.clock, plan)] if plan.events else []
        if plan.history.batches and self.period is None:
            sheets += history_sheets(kind.schema, plan.history)
        return [self._limited(sheet) for sheet in sheets]

    def operations(self) -> Sheet:
        common = _columns(
            Start="moment", End="moment", Minutes="number", Unit="text", Activity="text"
        ) + _columns(Batch="text", Recipe="text")
        details = [activity.details for activity in self.activities]
        measures: dict[str, Measure] = {
            key: "number" if any(is_number(d.get(key)) for d in details) else "text"
            for key in self.detail_keys
        }
        own = tuple((key.replace("_", " ").capitalize(), m) for key, m in measures.items())
        rows = tuple(
            (
                a.start,
                a.end,
                a.end - a.start,
                self.plant.kind.schema.title_of(a.unit),
                a.kind,
                a.batch,
                a.recipe,
                *self.detail_cells(a),
            )
            for a in self.activities
        )
        return Sheet("All operations", common + own, rows)

    def changes(self) -> Sheet:
        columns = _columns(Batch="text", Change="text", Moved="text", Was="moment", Now="moment")
        if self.released is None:
            unfit = "The released plan was made for other tables, so it cannot be compared."
            note = unfit if self.is_released else "There is no released plan to compare with."
            return Sheet("Changes", columns, (), note)
        rows = tuple(
            (
                c.batch,
                c.text,
                c.moved or None,
                c.before and c.before.start,
                c.after and c.after.start,
            )
            for c in compare(self.released, self.chart)
            if any(bar and self.covers(bar.start, bar.end) for bar in (c.before, c.after))
        )
        note = "Since the released plan. Was and Now are the batch's start."
        return Sheet("Changes", columns, rows, note if rows else "Nothing changed since release.")

    def _limited(self, sheet: Sheet) -> Sheet:
        places = [n for n, (_, measure) in enumerate(sheet.columns) if measure == "moment"]
        if self.period is None or not places:
            return sheet
        held = {held.batch for held in self.plan.held}  # they concern every shift

        def concerns(row: tuple[Any, ...]) -> bool:
            times = [row[n] for n in places if is_number(row[n])]
            return not times or self.covers(min(times), max(times)) or not held.isdisjoint(row)

        kept = [number for number, row in enumerate(sheet.rows) if concerns(row)]
        renumbered = {old: new for new, old in enumerate(kept)}
        marked = ((renumbered[row], column) for row, column in sheet.marked if row in renumbered)
        return replace(sheet, rows=tuple(sheet.rows[n] for n in kept), marked=frozenset(marked))


def facts_line(card: Card, clock: Clock) -> str:
    """`Recipe: C4 · Vessel: MV1 · …`."""
    facts = (f"{title}: {show(value, measure, clock, '')}" for title, value, measure in card.facts)
    whole = (fact.replace(" ", "\N{NO-BREAK SPACE}") if len(fact) < 40 else fact for fact in facts)
    return "  \N{MIDDLE DOT}  ".join(whole)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _columns(**measures: Measure) -> tuple[tuple[str, Measure], ...]:
    return tuple(measures.items())
