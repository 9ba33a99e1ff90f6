"""What is left in the container on each line, and when a dose must pause to swap it."""

from collections.abc import Iterable

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.dosing.plant.activities import CLEANING, content_of
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.sizes import to_grams
from ink_planner.plants.dosing.state.contents import before_period, counts_from_zero


class Containers:
    """Follows the work on the lines from the period's start. Amounts are grams."""

    def __init__(self, model: Model, plan: Plan, done: Iterable[Activity]) -> None:
        self._model = model
        self._from_zero = counts_from_zero(plan)
        self._holds = dict(model.holds)
        self._left = dict(model.levels)  # a line that is not listed has a full one
        for activity in done if model.has_containers else ():
            self.follow(activity)

    def left(self, line: str, material: str) -> int:
        """In the container that a dose of this material would begin with; 0 if it has none."""
        known = self._model.materials.get(material)
        size = known.container if known else 0
        return min(size, self._left.get(line, size)) if self._holds.get(line) == material else size

    def swaps(self, line: str | None, material: str | None, kg: float) -> int:
        """How many further containers such a dose needs."""
        if not (line and material and (size := self._model.materials[material].container)):
            return 0
        return max(0, -((self.left(line, material) - to_grams(kg)) // size))

    def follow(self, activity: Activity) -> None:
        line, details = activity.unit, activity.details
        if line not in self._model.lines or (self._from_zero and before_period(activity)):
            return
        if activity.kind == CLEANING:
            if not details.get("cut"):
                self._holds[line] = details["to"]
                self._left.pop(line, None)
            return
        content, kg = content_of(activity), details.get("kg", 0)
        material = self._model.materials.get(details.get("material", ""))
        if material and material.container:
            fetched = self.swaps(line, content, kg) * material.container
            self._left[line] = self.left(line, content) + fetched - to_grams(kg)
        else:
            self._left.pop(line, None)
        self._holds[line] = content
