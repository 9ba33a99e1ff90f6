"""Tells what a changed plant gains, in the same words for what-if and for capacity."""

from collections.abc import Sequence

from ink_planner.core.report import counted
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.economy import THIS_YEAR, Economy, Gain
from ink_planner.plants.dosing.studies.trials import money


def cleaning_and_hours(model: Model, gains: Sequence[Gain], *, cleaning: bool, hours: bool) -> str:
    """As in "saves EUR 980 of cleaning and frees 12 hours a year", for those that are asked for."""
    saved = round(gains[0].cleaning_saved)
    freed = round(gains[0].hours_freed)
    effects = []
    if cleaning and saved:
        effects.append(f"{'saves' if saved > 0 else 'adds'} {money(model, abs(saved))} of cleaning")
    if hours and freed:
        effects.append(f"{'frees' if freed > 0 else 'adds'} {counted(abs(freed), 'hour')}")
    if not effects:
        return "makes little difference to the hours"
    return f"{' and '.join(effects)} {'a year' if len(gains) == 1 else 'in the first year'}"


def use_of_hours(model: Model, economy: Economy, gains: Sequence[Gain]) -> str:
    """A sentence on whether those hours change the shifts or the sales; empty if there are none."""
    uses = []
    if shift := next((gain for gain in gains if round(gain.wages_saved)), None):
        verb = "saves" if shift.wages_saved > 0 else "adds"
        uses.append(
            f"{_when(shift, gains)}it runs on {shift.after.system.name} where today's plant needs "
            f"{shift.before.system.name}, which {verb} {money(model, abs(shift.wages_saved))} of "
            "wages a year"
        )
    if sale := next((gain for gain in gains if gain.more_sold >= 1), None):
        worth = (
            "" if sale.margin is None else f", worth {money(model, sale.more_sold * sale.margin)}"
        )
        uses.append(
            f"{_when(sale, gains)}it meets {sale.more_sold:,.0f} batches of demand a year that "
            f"today's plant cannot{worth}"
        )
    if uses:
        text = "; ".join(uses)
        return f"{text[0].upper()}{text[1:]}."
    if round(gains[0].hours_freed) <= 0:
        return ""
    systems = {gain.after.system for gain in gains}
    stay = (
        f"stays on {gains[0].after.system.name}" if len(systems) == 1 else "needs the same shifts"
    )
    if systems == {economy.systems[0]}:
        stay += " (the shortest system listed)"
    return f"Those hours save no wages: the plant {stay} and sells no more."


def _when(gain: Gain, gains: Sequence[Gain]) -> str:
    if len(gains) == 1:
        return ""
    return "this year " if gain.year == THIS_YEAR else f"in {gain.year} "
