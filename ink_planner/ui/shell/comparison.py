"""Two plans side by side: their figures, and what differs for each batch."""

from dataclasses import dataclass

from ink_planner.core.changes import compare
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.report import Figure, Sheet, show


@dataclass(frozen=True, slots=True)
class Side:
    title: str
    plant: Plant
    plan: Plan

    def shown(self, figure: Figure | None) -> str:
        if figure is None:
            return ""
        return show(figure.value, figure.measure, self.plant.planner.clock, self.plant.currency)


@dataclass(frozen=True, slots=True)
class Comparison:
    figures: Sheet
    changes: Sheet
    summary: str


def compare_plans(before: Side, after: Side) -> Comparison:
    old, new = (
        {figure.key: figure for figure in side.plant.planner.figures(side.plan)}
        for side in (before, after)
    )
    same_start = before.plan.start == after.plan.start
    rows = tuple(
        (
            figure.title,
            before.shown(old.get(key)),
            after.shown(new.get(key)),
            _difference(old.get(key), new.get(key), after, same_start),
        )
        for key, figure in {**old, **new}.items()
    )
    titles = ("Figure", before.title, after.title, "Difference")
    figures = Sheet(
        "Figures", tuple((title, "number" if n else "text") for n, title in enumerate(titles)), rows
    )
    changes = compare(*(side.plant.planner.chart(side.plan) for side in (before, after)))
    listed = tuple((change.batch, change.text) for change in changes)
    moved = sum(change.moved for change in changes)
    summary = (
        f"Batches that differ: {len(changes):,}, of which moved: {moved:,}."
        if changes
        else "Every batch is in the same place at the same time."
    )
    if not same_start:
        summary += " The plans start at different moments; times count from each one's start."
    batches = Sheet("Changes", (("Batch", "text"), (f"In {after.title}", "text")), listed)
    return Comparison(figures, batches, summary)


def _difference(old: Figure | None, new: Figure | None, side: Side, same_start: bool) -> str:
    if not (old and new and all(isinstance(each.value, int | float) for each in (old, new))):
        return ""
    if new.measure == "moment" and not same_start:
        return ""
    change = new.value - old.value
    if abs(change) < 0.005:
        return "same"
    measure = "duration" if new.measure == "moment" else new.measure
    size = show(abs(change), measure, side.plant.planner.clock, side.plant.currency)
    return f"+ {size}" if change > 0 else f"\N{MINUS SIGN} {size}"
