"""A plan made ready to show, and how two plans differ in a few words."""

from collections.abc import Sequence
from dataclasses import dataclass

from ink_planner.core.chart import Bar, Chart
from ink_planner.core.clock import span_label
from ink_planner.core.plan import FREED_PINS, NOTES, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.report import Figure, show
from ink_planner.core.shift.progress import Progress, with_open_ends
from ink_planner.ui.gantt.index import BarIndex

_LATENESS = ("late", "tard")  # found in the keys of such figures
_TOO_SMALL = {"moment": 0.5, "duration": 0.5}


@dataclass(frozen=True, slots=True, eq=False)
class Shown:
    """Worker threads make these, so that the window only has to paint."""

    plant: Plant
    plan: Plan
    index: BarIndex
    figures: Sequence[Figure]
    progress: Progress

    @classmethod
    def of(cls, plant: Plant, plan: Plan) -> "Shown":
        planner = plant.planner
        chart = with_open_ends(planner, plan, planner.chart(plan))
        progress = Progress(planner, plan, chart)
        return cls(plant, plan, BarIndex(chart), planner.figures(plan), progress)

    @property
    def chart(self) -> Chart:
        return self.index.chart

    def text(self, figure: Figure) -> str:
        return show(figure.value, figure.measure, self.chart.clock, self.plant.currency)

    def end_of(self, bar: Bar) -> float:
        """When a batch is done. On a conveyor that is long after its own bar ends."""
        stay = self.progress.stays.get(bar.batch)
        return stay.end if stay else bar.end

    def deciding(self) -> list[Figure]:
        """Cost, finish and lateness, as far as this kind of plant has them, and its own."""
        numbers = [figure for figure in self.figures if isinstance(figure.value, int | float)]
        numbers.sort(key=lambda f: (f.key != "total_cost", not f.headline))
        late = [f for f in numbers if f.measure != "money" and any(w in f.key for w in _LATENESS)]
        kinds = (
            [f for f in numbers if f.measure == "money"],
            [f for f in numbers if f.key == "makespan"],
            sorted(late, key=lambda f: f.measure != "duration"),
        )
        usual = [found[0] for found in kinds if found]
        return [*usual, *(f for f in numbers if f.deciding and f not in usual)]

    def change_in(self, figure: Figure, before: "Shown") -> str:
        """`+14 min`; nothing where the figure is as it was."""
        old = next((each.value for each in before.figures if each.key == figure.key), None)
        if not isinstance(old, int | float):
            return ""
        size = abs(figure.value - old)
        if size < _TOO_SMALL.get(figure.measure, 0.005):
            return ""
        sign = "+" if figure.value > old else "\N{MINUS SIGN}"
        if figure.measure == "moment":
            return sign + span_label(size)
        return sign + show(size, figure.measure, self.chart.clock, self.plant.currency)

    def against(self, before: "Shown") -> list[str]:
        """One phrase for each deciding figure, and one if more batches are held."""
        phrases = [
            f"{figure.title} {change or 'unchanged'}"
            for figure in self.deciding()
            if (change := self.change_in(figure, before)) or figure.measure in ("money", "moment")
        ]
        more_held = len(self.plan.held) - len(before.plan.held)
        return [*phrases, f"{more_held} more held"] if more_held > 0 else phrases

    def freed_pins(self) -> str:
        """Of a repaired plan: a sentence on the pins that it could not keep, if there are any."""
        freed = self.plan.details.get(FREED_PINS)
        return (
            f"Pins freed: {'; '.join(map(str, freed))}."
            if isinstance(freed, list) and freed
            else ""
        )

    def notes(self) -> str:
        """Of a repaired plan: what else the operator should know of it."""
        notes = self.plan.details.get(NOTES)
        return " ".join(map(str, notes)) if isinstance(notes, list) else ""

    def left_behind(self, before: "Shown") -> list[Bar]:
        """The earlier plan's batches that lie elsewhere now, and its parts that changed lane."""
        ghosts = [
            old
            for name, old in before.index.batches.items()
            if (new := self.index.batches.get(name)) is None
            or new.unit != old.unit
            or max(abs(new.start - old.start), abs(new.end - old.end)) >= 1
        ]
        kept = {(bar.batch, bar.part, bar.unit) for bar in self.chart.bars if bar.part}
        parts = (bar for bar in before.chart.bars if bar.part)
        return ghosts + [bar for bar in parts if (bar.batch, bar.part, bar.unit) not in kept]


def batches_text(batches: Sequence[str]) -> str:
    return batches[0] if len(batches) == 1 else f"{len(batches):,} batches"
