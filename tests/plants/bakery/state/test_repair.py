import pytest

from ink_planner.api.planning import solve
from ink_planner.api.running import event, replan
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.core.problems import InputError
from tests.plants.bakery.support import (
    NAMES,
    case,
    order,
    passage,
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
    stopped = (bar for bar in bars if bar.style in (Style.DOWN, Style.WAIT) and not bar.batch)
    assert [(bar.unit, bar.start, bar.end) for bar in stopped] == [
        (unit, 120, 150) for unit in ("Oven", "Dough", "Proofer", "Transfer")
    ]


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


def test_a_late_end_moves_what_follows(plan):
    end = max(activity.end for activity in plan.activities if activity.batch == ONE)
    late = after(plan, end + 10, "done", batch=ONE, time=end + 10)
    assert starts(late) == pytest.approx({name: at + 10 for name, at in starts(plan).items()})
    marked = after(plan, 1, "started", batch=ONE)
    slow = after(marked, end + 10, "done", batch=ONE, time=end + 10)
    assert starts(slow) == pytest.approx(starts(late) | {ONE: 0})


def test_another_batch_than_planned_may_be_started(plan):
    assert order(after(plan, 0, "started", batch=FIVE))[:2] == [FIVE, ONE]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("down", {"unit": "Oven", "until": 20}, "Oven cannot be back"),
        ("down", {"unit": "CoolFreeze 2"}, "This line has no"),
        ("cancel", {"batch": "Demi Baguete"}, 'Did you mean "Demi Baguette"'),
        ("rush", {"recipe": ONE, "boards": 0}, "no boards"),
        ("started", {"batch": ONE, "time": 60}, "yet to come"),
    ],
)
def test_events_that_make_no_sense(plan, name, values, message):
    with pytest.raises(InputError, match=message):
        after(plan, 50, name, **values)
