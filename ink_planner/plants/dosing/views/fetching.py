"""Each full container that the plan needs at a line, and when."""

from ink_planner.core.materials import Fetch
from ink_planner.plants.dosing.plant.activities import DOSE
from ink_planner.plants.dosing.plant.sizes import to_grams
from ink_planner.plants.dosing.state.containers import Containers
from ink_planner.plants.dosing.views.layout import Layout


def fetches(layout: Layout) -> list[Fetch]:
    """In order of time."""
    model = layout.model
    found: list[Fetch] = []
    for line in model.lines if model.has_containers else ():
        found += _connected(layout, line)
        found += _swapped(layout, line)
    return sorted(found)


def _connected(layout: Layout, line: str) -> list[Fetch]:
    found = []
    for turn in layout.turns(line):
        if turn.given or not turn.doses or turn.doses[0].kind != DOSE:
            continue
        material = layout.model.materials.get(turn.material)
        if material and material.container:
            priming = turn.cleaning.details.get("priming", 0) if turn.cleaning else 0
            batch = turn.doses[0].batch
            found.append(Fetch(turn.start - priming, turn.material, line, batch, False))
    return found


def _swapped(layout: Layout, line: str) -> list[Fetch]:
    """A dose flows evenly between its pauses."""
    containers = Containers(layout.model, layout.plan, ())
    found = []
    for activity in layout.on_unit[line]:
        details = activity.details
        material = layout.model.materials.get(details.get("material", ""))
        if material and (swaps := details.get("swaps", 0)) and details.get("kg"):
            left = containers.left(line, material.name)
            flowing = max(0, activity.end - activity.start - swaps * material.swap / 60)
            for number in range(swaps):
                share = min(1, (left + number * material.container) / to_grams(details["kg"]))
                at = activity.start + share * flowing + number * material.swap / 60
                found.append(Fetch(round(at * 60) / 60, material.name, line, activity.batch, True))
        containers.follow(activity)
    return found
