"""How much times vary in the robustness study: as the user says, as recorded, or as assumed."""

from dataclasses import dataclass
from typing import Any

from ink_planner.core.reality.durations import FEWEST_FOR_VARIATION, Evidence, Variation
from ink_planner.core.reality.records import Records
from ink_planner.core.study import StudyRequest

USUAL_VARIATION = 10  # percent


@dataclass(frozen=True, slots=True)
class Chance:
    source: str  # given, history or assumed
    told: str  # a sentence for the conclusion
    dosing: float = 0  # coefficients of variation of one operation
    mixing: float = 0
    recorded: Variation | None = None

    @property
    def summary(self) -> dict[str, Any]:
        recorded = self.recorded and self.recorded._asdict()
        return {"source": self.source, "recorded": recorded}


def chance_of(request: StudyRequest) -> Chance:
    """What the user gives comes first."""
    dosing = request.inputs["variation"]
    mixing = request.inputs["mixing_variation"]
    also = f" and mixing times by {mixing:g}%" if mixing else ""
    if dosing is not None:
        told = f"Dosing times vary by {dosing:g}%{also}, as given."
        return Chance("given", told, dosing / 100, mixing / 100)
    told = f"Dosing times are assumed to vary by {USUAL_VARIATION}%{also}"
    if request.plan and request.floor and not mixing:
        evidence = Evidence.of(request.floor, Records.of(request.floor, request.plan))
        if recorded := evidence.variation():
            return Chance("history", _as_recorded(recorded), recorded=recorded)
        needed = f"{FEWEST_FOR_VARIATION} timed batches needed"
        told += f": the history has {evidence.batches} of the {needed}"
    return Chance("assumed", f"{told}.", USUAL_VARIATION / 100, mixing / 100)


def _as_recorded(recorded: Variation) -> str:
    means = [recorded.mean, *recorded.means.values()]
    least, most = f"{100 * min(means):.0f}", f"{100 * max(means):.0f}"
    share = f"{least}%" if least == most else f"{least} to {most}%"
    return (
        f"As in {recorded.batches} timed batches of the history, recipes take {share} of their "
        f"table's time, varying by {recorded.deviation:.0%} from batch to batch."
    )
