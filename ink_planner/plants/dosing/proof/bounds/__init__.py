"""Costs that no plan of a workload can go below, if it holds exactly the batches `held`."""

import time
from collections.abc import Callable, Collection

from ink_planner.plants.dosing.proof.bounds.entries import least_line_cost, wash_entries
from ink_planner.plants.dosing.proof.bounds.finish import least_late_cost, least_paid_seconds
from ink_planner.plants.dosing.proof.bounds.remainder import Remainder
from ink_planner.plants.dosing.state.workload import Workload

__all__ = ["lower_bound", "stronger_bound"]


def lower_bound(work: Workload, held: Collection[str] = ()) -> float:
    """Takes milliseconds: the busiest vessels and lines, and one turn for every material."""
    return _instant(Remainder(work, held))


def stronger_bound(
    work: Workload,
    seconds: float,
    should_stop: Callable[[], bool] = lambda: False,
    held: Collection[str] = (),
) -> float:
    """Also chooses each material's lines, and packs the open periods, by CP-SAT on one thread."""
    from ink_planner.plants.dosing.proof.bounds.packing import packing_of
    from ink_planner.plants.dosing.proof.bounds.turns import least_running_cost

    began = time.perf_counter()
    rest = Remainder(work, held)
    running = least_running_cost(rest, work.model.crew.least_per_hour, seconds, should_stop)
    certain = _certain_cost(rest)
    bound = max(_instant(rest), certain + running + least_late_cost(rest))
    left = max(0.0, seconds - (time.perf_counter() - began))
    if packing := packing_of(rest):
        cleaning = least_running_cost(rest, 0, left / 4, should_stop)
        timing = packing.least_cost(0.9 * left, should_stop)
        bound = max(bound, certain + cleaning + timing)
    return bound


def _certain_cost(rest: Remainder) -> float:
    """What the relaxations leave out: they price all labour at the cheapest shift's rate."""
    crew = rest.work.model.crew
    cost = rest.work.past_cleaning_cost + rest.left_out.cleaning_cost
    if crew.teams:
        paid = least_paid_seconds(rest)
        cost += crew.cost(round(rest.moment(paid))) - paid / 3600 * crew.least_per_hour
    return cost


def _instant(rest: Remainder) -> float:
    labour = least_paid_seconds(rest) / 3600 * rest.work.model.crew.least_per_hour
    washes = wash_entries(rest, rest.jobs, rest.vessel_free, lambda cleaning: cleaning.cost)
    cleaning = _certain_cost(rest) + least_line_cost(rest) + washes.total()
    return labour + cleaning + least_late_cost(rest)
