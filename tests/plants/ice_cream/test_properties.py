"""On random plants, whatever is solved, edited or repaired passes the checker."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings

from ink_planner import Move, Refused, SetPin, edit, solve
from ink_planner.core.chart import Style
from tests.plants.ice_cream.plants import first_plan, of, random_plant, seeds


def assert_views_work(plant, plan):
    planner = plant.planner
    chart = planner.chart(plan)
    batches = Counter(bar.batch for bar in chart.bars if bar.style is Style.BATCH)
    assert batches == Counter({item.batch for item in of(plan, "run")})
    assert {bar.unit for bar in chart.bars} <= {lane.unit for lane in chart.lanes}
    assert all(planner.explain(plan, bar)[0] for bar in chart.bars)
    assert sum(figure.headline for figure in planner.figures(plan)) <= 6
    assert all(len(row) == len(s.columns) for s in planner.sheets(plan) for row in s.rows)
    moments = [action.at for action in planner.actions(plan)]
    assert moments == sorted(moments)


@given(seeds)
@settings(max_examples=10)
def test_no_plan_with_real_tanks_beats_any_bound(seed):
    plant = random_plant(seed, most_products=3)
    plans = [
        first_plan(plant),
        solve(plant, iterations=40),
        solve(plant, method="exact", iterations=40),
    ]
    assert all(plan.summary["tank_clashes"] == 0 for plan in plans)
    for bounded in plans:
        rivals = [plan for plan in plans if len(plan.held) == len(bounded.held)]
        least = min(p.summary["total_cost"] for p in rivals)
        assert "lower_bound" in bounded.summary or not of(bounded, "run")
        assert bounded.summary.get("lower_bound", least) <= least + 0.02
    assert_views_work(plant, plans[-1])


@given(seeds)
@settings(max_examples=12)
def test_classic_keeps_the_rules_of_slack_mode(seed):
    plant = random_plant(seed, most_products=3)
    plan = solve(plant, method="classic", iterations=20)
    assert all(sublot.details["approximate"] for sublot in of(plan, "mix"))
    assert_views_work(plant, plan)


def random_edit(rng, plant, plan):
    runs = of(plan, "run")
    batches = tuple(run.batch for run in rng.sample(runs, min(len(runs), rng.choice((1, 1, 2)))))
    if rng.random() < 0.3:
        return SetPin(batches, rng.choice(list(plant.kind.pin_aspects)), rng.random() < 0.7)
    model = plant.planner.model
    return Move(batches, rng.choice(list(model.lines)), rng.uniform(-60, model.week_end / 60))


def edited(rng, plant, plan):
    change = random_edit(rng, plant, plan)
    try:
        after = edit(plant, plan, change)
    except Refused as reason:
        assert str(reason).endswith(".")
        return plan
    if isinstance(change, Move):
        assert all(
            run.unit == change.unit for b in change.batches for run in of(after, "run", batch=b)
        )
        assert len(after.held) <= len(plan.held)
    return after


@given(seeds)
def test_edits_leave_a_valid_plan_whose_pins_a_search_keeps(seed):
    rng, plant = random.Random(seed), random_plant(seed)
    plan = first_plan(plant, method=rng.choice(("auto", "auto", "classic")))
    for _ in range(6):
        plan = edited(rng, plant, plan)
    improved = solve(plant, start_from=plan, iterations=10 * (seed % 4 == 0))
    assert improved.pins == plan.pins
    assert_views_work(plant, improved)


@pytest.mark.parametrize("method", ["auto", "classic", "exact"])
def test_one_seed_gives_one_plan(method):
    plant = random_plant(3)
    assert solve(plant, method=method, iterations=30, seed=5) == solve(
        plant, method=method, iterations=30, seed=5
    )
