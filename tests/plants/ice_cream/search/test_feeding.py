"""The compiled search for a busy mix plant."""

import math

import pytest
from hypothesis import assume, given, settings

from ink_planner import Plan, SetPin, edit, solve
from ink_planner.core.search import Search
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.proof.amounts import best_amounts
from ink_planner.plants.ice_cream.search.construction import construct
from ink_planner.plants.ice_cream.search.feeding.rounds import Effort, feed
from ink_planner.plants.ice_cream.state.workload import workload_of
from ink_planner.plants.ice_cream.timing.blending import blend_timed
from ink_planner.plants.ice_cream.timing.layout import layout_of
from ink_planner.plants.ice_cream.timing.placing import place
from ink_planner.plants.ice_cream.timing.writing import plan_of
from tests.plants.ice_cream.plants import busy_plant, first_plan, run, seeds, slow_mixer


def rough_schedules(work, steps, *, reorder=True):
    start, effort = place(work, construct(work)), Effort(math.inf, steps)
    search = Search(iterations=1)
    return start, list(feed(work, start, search, effort, lambda: False, reorder=reorder))


def test_it_fills_the_tanks_in_few_visits():
    plant = slow_mixer()
    plan = solve(plant, iterations=100)
    assert first_plan(plant).summary["made_t"] < 90
    assert plan.summary["made_t"] > 95
    assert plan.summary["lower_bound"] == pytest.approx(480_000 - 101 * 3000, rel=1e-3)


def test_its_own_times_need_no_more_than_rounding():
    work = workload_of(slow_mixer().planner.model, Plan())
    rough = min(rough_schedules(work, 20_000)[1], key=lambda schedule: schedule.cost(work))
    exact = best_amounts(work, rough)
    assert [r.kg for r in exact.runs] == pytest.approx([r.kg for r in rough.runs], rel=0.02)


@given(seeds)
@settings(max_examples=15)
def test_what_can_be_timed_exactly_is_valid_and_keeps_a_given_order(seed):
    plant, reorder = busy_plant(seed).planner.model, bool(seed % 2)
    work = workload_of(plant, Plan())
    assume(work.jobs and all(line.tank_kg >= plant.min_sublot for line in plant.lines.values()))
    start, found = rough_schedules(work, 2000, reorder=reorder)
    assume(not start.missing(work))
    assert found
    for rough in found:
        if not reorder:
            assert layout_of(work, rough).lines == layout_of(work, start).lines
        if (exact := best_amounts(work, rough)) and not exact.missing(work):
            blend_timed(work, exact)
            assert check_plan(plant, plan_of(work, exact)).violations == ()


def test_it_keeps_a_pinned_start():
    plant = slow_mixer()
    pinned = edit(plant, first_plan(plant), SetPin(("CHO",), "time", True))
    plan = solve(plant, start_from=pinned, iterations=100)
    assert run(plan, "CHO").start == run(pinned, "CHO").start
    assert plan.summary["total_cost"] < pinned.summary["total_cost"]
