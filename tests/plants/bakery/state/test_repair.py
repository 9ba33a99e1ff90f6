import json
import random
from dataclasses import asdict, replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from ink_planner.api.planning import solve
from ink_planner.api.running import event, replan
from ink_planner.core.changes import batches_moved
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError
from ink_planner.plants.bakery.state.workload import workload_of
from tests.plants.bakery.support import (
    NAMES,
    brute_force,
    case,
    order,
    passage,
    random_plant,
    starts,
)
from tests.support import changed

PLANT = case("1 2 5 3 4")  # starts at 0, 143.1, 247.45, 285.4 and 332.95; ends at 579
ONE, TWO, FIVE = NAMES[1], NAMES[2], NAMES[5]


@pytest.fixture(scope="module")
def plan():
    return solve(PLANT, method="input")


def after(plan, at, name, strategy="wait", plant=PLANT, **values):
    return replan(plant, plan, at, [event(plant, name, at, **values)], strategy=strategy)


def test_a_stoppage_halts_what_is_before_it_and_not_what_is_past_it(plan):
    repaired = after(plan, 120, "down", unit="Oven", until=150)
    cooling = passage(repaired, ONE, "CoolFreeze")
    assert (cooling.details["first_exit"], cooling.end) == (184.1, pytest.approx(339.2))
    assert (starts(repaired)[TWO], repaired.summary["makespan"]) == (173.1, 609)
    bars = PLANT.planner.chart(repaired).bars
    standing = [bar.unit for bar in bars if (bar.start, bar.end) == (120, 150)]
    assert standing == ["Oven", "DoughDis", "Climas", "toOven"]


def test_on_an_empty_line_dough_arrives_just_as_the_oven_is_back(plan):
    repaired = after(plan, 0, "down", unit="Oven", until=120)
    assert passage(repaired, ONE, "Oven").start == 120


def test_back_early_shortens_the_standstill(plan):
    stopped = after(plan, 120, "down", unit="Oven", until=150)
    assert after(stopped, 130, "back", unit="Oven").summary["makespan"] == 589


def test_until_further_notice_scraps_what_is_caught_and_holds_the_rest(plan):
    stopped = after(plan, 129.1, "down", unit="Oven")
    assert stopped.summary["boards"] == 100  # 15 minutes of boards had left the oven
    assert [held.batch for held in stopped.held][:2] == [f"{ONE} again", TWO]
    assert "Oven, which is down until further notice" in stopped.held[0].reason
    assert stopped.summary["status"] == "feasible"
    resumed = after(stopped, 300, "back", unit="Oven")
    assert (resumed.held, resumed.summary["boards"]) == ((), plan.summary["boards"])
    assert starts(resumed)[f"{ONE} again"] == 300


def test_the_other_belt_takes_over():
    plant = case("1 2 5", line=11)
    repaired = after(solve(plant), 0, "down", plant=plant, unit="CoolFreeze 1")
    assert not repaired.held
    assert "CoolFreeze 1" not in {activity.unit for activity in repaired.activities}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_an_urgent_rush_order_goes_next(plan, strategy):
    repaired = after(plan, 50, "rush", strategy, recipe=NAMES[7], boards=40, order="Hotel")
    assert order(repaired)[:2] == [ONE, "Hotel"]


def test_a_changeover_for_a_rush_order_cannot_have_been_done_before_it_came():
    plant = changed(case("1"), changeovers="stage,from,to,minutes\nDoughDis,*,*,10")
    repaired = after(solve(plant), 400, "rush", plant=plant, recipe=TWO)
    assert starts(repaired)[f"Rush {TWO}"] == 410


def test_fewest_changes_moves_a_batch_only_for_a_gain(plan):
    spans = [
        replan(changed(PLANT, {"move_minutes": cost}), plan, 0).summary["makespan"]
        for cost in (0.1, 60)
    ]
    assert spans == [573, 579]


def test_cancel_and_reject(plan):
    assert TWO not in order(after(plan, 50, "cancel", batch=TWO.lower()))
    assert order(after(plan, 50, "reject", batch=ONE))[:2] == [ONE, f"{ONE} again"]


def test_a_late_start_moves_what_follows(plan):
    marked = after(plan, 250, "started", batch=TWO, time=153.1)
    assert (starts(marked)[TWO], starts(marked)[FIVE]) == (153.1, 257.45)
    done = after(marked, 320, "done", batch=ONE)
    marks = [bar.mark for bar in PLANT.planner.chart(done).bars if bar.style is Style.BATCH]
    assert marks[:3] == ["done", "started", ""]


def test_a_late_end_moves_what_follows_unless_the_start_is_known(plan):
    end = max(activity.end for activity in plan.activities if activity.batch == ONE)
    late = after(plan, end + 10, "done", batch=ONE, time=end + 10)
    assert starts(late) == pytest.approx({name: at + 10 for name, at in starts(plan).items()})
    marked = after(plan, 1, "started", batch=ONE)
    assert starts(after(marked, end + 10, "done", batch=ONE, time=end + 10)) == starts(plan)


def test_another_batch_than_planned_may_be_started(plan):
    assert order(after(plan, 0, "started", batch=FIVE))[:2] == [FIVE, ONE]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("down", {"unit": "Oven", "until": 20}, "Oven cannot be back"),
        ("down", {"unit": "CoolFreeze 2"}, "This line has no"),
        ("back", {"unit": "Oven"}, "is not down"),
        ("cancel", {"batch": ONE}, "has started"),
        ("cancel", {"batch": "Demi Baguete"}, 'Did you mean "Demi Baguette"'),
        ("rush", {"recipe": ONE, "boards": 0}, "no boards"),
        ("started", {"batch": TWO}, "could not take it"),
        ("started", {"batch": ONE, "time": 60}, "yet to come"),
        ("done", {"batch": TWO}, "has not started"),
    ],
)
def test_events_that_make_no_sense(plan, name, values, message):
    with pytest.raises(InputError, match=message):
        after(plan, 50, name, **values)


def under_way(plan, change, at):
    """A changeover has begun, and it or the batch before it is still in the unit."""
    busy = (a.start < at < a.end for a in plan.activities if a.unit == change.unit)
    return change.kind == "changeover" and change.start < at and any(busy)


@given(st.integers(0, 10**6), st.floats(0, 600))
@example(386223, 133)  # a finished changeover
@example(772638, 133.8)  # a stage that has been standing
def test_the_next_period_goes_on_as_the_plan_would(seed, at):
    plant, at = random_plant(seed, 5), round(at, 1)
    plan = solve(plant, method="input")
    if seed % 2:
        plan = after(plan, at, "down", plant=plant, unit="Oven", until=at + 30)
    following = plant.with_tables(plant.planner.next_period(plan, at))
    expected = {name: start - at for name, start in starts(plan).items() if start >= at}
    found = starts(solve(following, method="input"))
    if any(under_way(plan, change, at) for change in plan.activities):
        assert found.keys() == expected.keys()
        assert min(found.values(), default=0) >= min(expected.values(), default=0) - 1e-6
    else:
        assert found == pytest.approx(expected)


def random_event(dice, plant, plan, at):
    unit = dice.choice(list(plant.planner.model.stage_of))
    batch = dice.choice(order(plan) or ["none"])
    down = [e.values["unit"] for e in plan.events if e.kind == "down"] or [unit]
    name, values = dice.choice(
        [
            ("down", {"unit": unit, "until": at + dice.choice((5, 40, 300))}),
            ("down", {"unit": unit, "until": at + 60}),
            ("down", {"unit": unit, "until": at + 20, "scrap": True}),
            ("down", {"unit": unit}),
            ("back", {"unit": down[-1]}),
            ("back", {"unit": dice.choice(down)}),
            ("rush", {"recipe": "R1", "boards": 30, "urgent": dice.random() < 0.5}),
            ("cancel", {"batch": batch}),
            ("reject", {"batch": batch}),
            ("started", {"batch": batch, "time": dice.choice((None, at, max(0, at - 20)))}),
            ("done", {"batch": batch, "time": dice.choice((None, at))}),
        ]
    )
    return event(plant, name, at, **values)


@given(st.integers(0, 10**6))
def test_any_series_of_events(seed):
    dice, plant, at = random.Random(seed), random_plant(seed, 4, locks=seed % 2), 0
    plan, planner = solve(plant, method="input"), plant.planner
    for _ in range(7):
        at += dice.choice((0, 3, 30, 110))
        happened = random_event(dice, plant, plan, at)
        try:
            plans = {
                s: replan(plant, plan, at, [happened], strategy=s, iterations=300)
                for s in STRATEGIES
            }
        except InputError:
            continue
        wait, fewest, cheapest = (one.summary["makespan"] for one in plans.values())
        assert cheapest <= fewest <= wait
        old, plan = plan, plans[dice.choice(list(plans))]
        work = workload_of(planner.model, plan)
        if len(work.waiting) <= 3:
            assert plan.summary["lower_bound"] <= cheapest == brute_force(plant, work)[0]
        if happened.kind != "started" and happened.values.get("time") is None:
            assert not batches_moved({"": order(old)}, {"": order(plans["wait"])})
            assert {a for a in spans(old) if a[-1] < at} <= spans(plan)
            assert {n: s for n, s in starts(plan).items() if s < at}.items() <= starts(old).items()
        assert starts(solve(plant, start_from=plan, method="input")) == starts(plan)
        chart = planner.chart(plan)
        assert all(planner.explain(plan, bar)[0] for bar in chart.bars[:: 1 + len(chart.bars) // 8])
        assert planner.sheets(plan)[0].rows or not order(plan)
        saved = json.loads(json.dumps([asdict(one) for one in plan.events], allow_nan=False))
        plan = replace(plan, events=tuple(Event(**one) for one in saved))


def spans(plan):
    return {(a.batch, a.unit, a.start, a.end) for a in plan.activities if a.batch}
