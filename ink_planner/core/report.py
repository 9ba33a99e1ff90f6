"""Figures, lists and sheets that a kind gives about a plan, free of any output format."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

from ink_planner.core.clock import Clock, span_label
from ink_planner.core.frames import Frame, frame_of
from ink_planner.core.plan import FREED_PINS, Plan

# A moment and a duration are minutes; a percentage is 0 to 100; a weight is in kg, shown down to
# the gram; a tick is an empty box to tick, and a blank is room to write in.
Measure = Literal[
    "text",
    "count",
    "number",
    "money",
    "kg",
    "weight",
    "percent",
    "moment",
    "duration",
    "tick",
    "blank",
]


@dataclass(frozen=True, slots=True)
class Figure:
    key: str  # as in the plan's summary
    title: str
    value: Any
    measure: Measure
    note: str = ""  # a few words beneath it
    headline: bool = False  # shown above the Gantt; at most six are
    alarm: bool = False
    deciding: bool = False  # shown on each choice of repair, beside cost, finish and lateness


@dataclass(frozen=True, slots=True)
class Action:
    """One thing for the operator to do."""

    at: float
    unit: str
    text: str
    batch: str = ""
    key: str = ""  # what a tick knows it by, where `text` changes as the plan is re-timed


@dataclass(frozen=True, slots=True)
class Sheet:
    """A table of results. A report for one day or shift filters on the `moment` columns."""

    title: str
    columns: tuple[tuple[str, Measure], ...]
    rows: tuple[tuple[Any, ...], ...]
    note: str = ""
    marked: frozenset[tuple[int, int]] = frozenset()  # (row, column) of cells that stand out

    def with_only(self, titles: Collection[str]) -> "Sheet":
        """The same rows, in just the columns with these titles."""
        kept = [place for place, (title, _) in enumerate(self.columns) if title in titles]
        return replace(
            self,
            columns=tuple(self.columns[place] for place in kept),
            rows=tuple(tuple(row[place] for place in kept) for row in self.rows),
            marked=frozenset((row, kept.index(n)) for row, n in self.marked if n in kept),
        )

    def to_frame(self) -> Frame:
        """The rows as a pandas frame. Moments and durations are minutes."""
        return frame_of([title for title, _ in self.columns], self.rows)


@dataclass(frozen=True, slots=True)
class Card:
    """The sheet that goes with one batch. Its columns without values are filled in by hand."""

    batch: str
    start: float
    end: float
    facts: tuple[tuple[str, Any, Measure], ...]  # each with its title
    steps: Sheet


def show(value: Any, measure: Measure, clock: Clock, currency: str) -> str:
    """A value as a person reads it."""
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    match measure:
        case "moment":
            return clock.label(value)
        case "duration":
            return span_label(value)
        case "money":
            return f"{currency} {value:,.2f}"
        case "kg":
            return f"{value:,.0f} kg"
        case "weight":
            return kg_label(value)
        case "percent":
            return f"{value:.1f}%"
        case "count":
            return f"{value:,.0f}"
        case "number":
            return f"{value:,.2f}".rstrip("0").rstrip(".")
        case _:
            return str(value)


def kg_label(kg: float) -> str:
    """`1,250.5 kg`, `0.35 kg`."""
    return f"{round(kg, 1 if abs(kg) >= 100 else 3) + 0:,.12g} kg"


def counted(number: float, one: str, many: str = "") -> str:
    """`1 pin`, `3 batches`."""
    return f"{number:,.12g} {one if number == 1 else many or one + 's'}"


def gap_figure(value: float, lower_bound: float | None, proven: bool) -> Figure:
    """How far a plan can be from the best possible; rounded up, so that it stays true."""
    title = "Distance from best"
    if proven:
        return Figure("gap", title, "Best possible", "text", "proven", headline=True)
    if not lower_bound or lower_bound <= 0:
        return Figure("gap", title, "Not known", "text", headline=True)
    tenths = max(1, -int(-(value - lower_bound) * 1000 // lower_bound))
    text = f"at most {tenths / 10:.1f}%"
    return Figure("gap", title, text, "text", "above the best possible", headline=True)


def freed_pin_figures(plan: Plan) -> list[Figure]:
    """One figure that names the pins which the last repair had to free; none if it kept all."""
    freed = plan.details.get(FREED_PINS)
    if not (isinstance(freed, list) and freed):
        return []
    return [Figure(FREED_PINS, "Pins freed", ", ".join(map(str, freed)), "text", alarm=True)]
