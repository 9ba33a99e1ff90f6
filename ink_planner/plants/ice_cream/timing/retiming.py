"""Times a given order of runs without a search, as cheaply as is possible within a drop."""

from copy import deepcopy
from dataclasses import replace

from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.search.construction import batched, cut_back, hurried
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.earliest import move_early
from ink_planner.plants.ice_cream.timing.layout import Layout, layout_of
from ink_planner.plants.ice_cream.timing.placing import place
from ink_planner.plants.ice_cream.timing.schedule import Schedule
from ink_planner.plants.ice_cream.timing.writing import plan_of


def retimed(plant: Model, work: Workload, layout: Layout, old: Schedule) -> Schedule:
    """Where the order is still that of `old`, its searched sublots are tried too."""
    wanted = {(name, line) for line, row in layout.lines.items() for name in row}

    def score(schedule: Schedule) -> tuple[int, float]:
        return len(wanted - schedule.routes()), round(schedule.cost(work), 2)

    whole = layout.whole_orders()
    options = [layout] if whole == layout else [layout, whole]
    options += [replace(layout, feeding={}), hurried(work, layout), batched(work, whole)]
    best = min((place(work, option) for option in options), key=score)
    for option in cut_back(work, layout):
        if not score(best)[0]:
            break
        best = min(best, place(work, option), key=score)
    others = _topped_up(work, best) if best.leaves_unused(work) else []
    if layout_of(work, old).lines == layout.lines:
        kept = deepcopy(old)
        move_early(work, kept)
        others += [kept, *_topped_up(work, old)]
    for other in sorted(others, key=score):
        if score(other) < score(best) and _is_sound(plant, work, other):
            return other
    return best


def _topped_up(work: Workload, schedule: Schedule) -> list[Schedule]:
    from ink_planner.plants.ice_cream.proof.amounts import best_amounts

    return [better] if (better := best_amounts(work, schedule)) else []


def _is_sound(plant: Model, work: Workload, schedule: Schedule) -> bool:
    """Places in the order are pinned afresh after a move, so only pinned starts count."""
    on_time = all(work.jobs[run.product].time in (None, run.start) for run in schedule.runs)
    return on_time and check_plan(plant, replace(plan_of(work, schedule), pins=())).valid
