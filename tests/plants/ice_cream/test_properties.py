"""On random plants, whatever is solved, edited or repaired passes the checker."""

import random
from collections import Counter

import pytest
from hypothesis import example, given, settings

from ink_planner import InputError, Move, Refused, SetPin, check, edit, event, replan, solve
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.plants.ice_cream.state.events import units_of
from tests.plants.ice_cream.plants import first_plan, of, random_plant, seeds


def assert_views_work(plant, plan):
    planner = plant.planner
    chart = planner.chart(plan)
    batches = Counter(bar.batch for bar in chart.bars if bar.style is Style.BATCH)
    assert batches == Counter(item.batch for item in of(plan, "run"))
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
        assert bounded.summary["lower_bound"] <= min(p.summary["total_cost"] for p in rivals) + 0.02
    assert_views_work(plant, plans[-1])


@given(seeds)
@settings(max_examples=12)
def test_classic_keeps_the_rules_of_slack_mode(seed):
    plant = random_plant(seed, most_products=3)
    plan = solve(plant, method="classic", iterations=20)
    assert all(sublot.details["approximate"] for sublot in of(plan, "mix"))
    assert_views_work(plant, plan)


def random_edit(dice, plant, plan):
    runs = of(plan, "run")
    batches = tuple(run.batch for run in dice.sample(runs, min(len(runs), dice.choice((1, 1, 2)))))
    if dice.random() < 0.3:
        return SetPin(batches, dice.choice(list(plant.kind.pin_aspects)), dice.random() < 0.7)
    model = plant.planner.model
    return Move(batches, dice.choice(list(model.lines)), dice.uniform(-60, model.week_end / 60))


def edited(dice, plant, plan):
    change = random_edit(dice, plant, plan)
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
    dice, plant = random.Random(seed), random_plant(seed)
    plan = first_plan(plant, method=dice.choice(("auto", "auto", "classic")))
    for _ in range(6):
        plan = edited(dice, plant, plan)
    improved = solve(plant, start_from=plan, iterations=10 * (seed % 4 == 0))
    assert improved.pins == plan.pins
    assert_views_work(plant, improved)


def random_event(dice, plant, plan, at):
    model = plant.planner.model
    unit = dice.choice(list(model.lines) if dice.random() < 0.8 else units_of(model))
    product, batch = (
        dice.choice(list(model.products)),
        dice.choice([r.batch for r in of(plan, "run")] or ["?"]),
    )
    until = dice.choice((None, at + dice.uniform(1, 300), at + dice.uniform(1, 5000)))
    form = plant.planner.event_defaults(plan, "down", at)
    if dice.random() < 0.2:
        dice.choice(form["line_state"])["busy"] += 2
        form["mixer_busy"] += 1
    downs = [e.values["unit"] for e in plan.events if e.kind == "down"]
    name, values = dice.choice(
        [
            ("down", {"unit": unit, "until": until}),
            ("down", {"unit": unit, "until": until, "waste": 1.2, "product": product, **form}),
            ("back", {"unit": dice.choice(downs or [unit])}),
            ("waste", {"product": product, "tonnes": 2.5}),
            ("rush", {"product": product, "tonnes": dice.choice((1, 6))}),
            ("cancel", {"batch": batch}),
            ("late", {"batch": batch, "minutes": dice.uniform(1, 300)}),
            (dice.choice(("started", "done")), {"batch": batch, "time": dice.choice((None, at))}),
        ]
    )
    return event(plant, name, at, **values)


def assert_past_is_intact(before, after, at):
    def key(item):
        return item.kind, item.unit, item.start, item.recipe

    begun = {key(item) for item in after.activities}
    for item in before.activities:
        if item.end < at - 0.02:
            assert item in after.activities
        elif item.start < at - 0.5:
            assert key(item) in begun
    old = {key(item) for item in before.activities}
    assert all(key(item) in old for item in after.activities if item.start < at - 0.02)


@given(seeds)
@example(14574)  # mix that was given up comes back out of turn
@settings(max_examples=40)
def test_events_stack_and_never_change_the_past(seed):
    dice, plant = random.Random(seed), random_plant(seed)
    plan, at = first_plan(plant, method=dice.choice(("auto", "auto", "auto", "classic"))), 0
    for _ in range(5):
        at += dice.choice((0, dice.uniform(0, 200), dice.randint(0, 12) * 60))
        happening = [random_event(dice, plant, plan, at) for _ in range(dice.choice((1, 1, 2)))]
        try:
            waiting = replan(plant, plan, at, happening, strategy="wait")
        except InputError:
            continue
        strategy, steps = dice.choice(list(STRATEGIES)), 10 * (dice.random() < 0.1)
        repaired = replan(plant, plan, at, happening, strategy=strategy, iterations=steps)
        assert repaired.summary["total_cost"] <= waiting.summary["total_cost"]
        assert (repaired.now, len(repaired.events)) == (at, len(plan.events) + len(happening))
        assert_past_is_intact(plan, repaired, at)
        plan = edited(dice, plant, repaired)
        assert_past_is_intact(repaired, plan, at)
    assert_views_work(plant, plan)
    following = plant.with_tables(plant.planner.next_period(plan, at + dice.uniform(0, 900)))
    assert check(following, first_plan(following)).valid


@pytest.mark.parametrize("method", ["auto", "classic", "exact"])
def test_one_seed_gives_one_plan(method):
    plant = random_plant(3)
    assert solve(plant, method=method, iterations=30, seed=5) == solve(
        plant, method=method, iterations=30, seed=5
    )
