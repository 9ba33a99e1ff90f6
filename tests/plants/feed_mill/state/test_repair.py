import pytest

import ink_planner as ip
from tests.plants.feed_mill.mills import find, mill, queue

# P2 presses A from minute 9.6, 36 minutes a job; P1 presses C. wait for room in S3.
PLANT = mill(
    {"start": "2025-03-03 06:00", "both_silos": "no"},
    orders="order,product,kg\n,A,42000\nSmit,C,18000\n,M,6000",
)

ONE_SILO = "silo,press,capacity_kg\nS1,P1,12000\nS3,P2,30000"


@pytest.fixture(scope="module")
def plan():
    return ip.solve(PLANT, method="due-date")


def after(plan, name, at, strategy="wait", **values):
    event = ip.event(PLANT, name, at, **values)
    return ip.replan(PLANT, plan, at, [event], strategy=strategy, iterations=500)


def parts(plan, job):
    return [(a.start, a.end) for a in plan.activities if (a.batch, a.kind) == (job, "press")]


def test_a_job_cut_short_is_finished_for_exactly_its_remainder(plan):
    ((start, end),) = parts(plan, "A-1")
    repaired = after(plan, "down", 20, unit="P2", until=100)
    assert parts(repaired, "A-1") == [(start, 20), (100, pytest.approx(100 + end - 20))]
    assert queue(repaired, "P1") == queue(plan, "P1")


def test_the_repairs_trade_moves_against_time(plan):
    waited, few, best = (
        after(plan, "down", 20, strategy, unit="P2", until=400).summary["makespan"]
        for strategy in ("wait", "fewest-changes", "cheapest")
    )
    assert best <= few < waited


def test_fewest_changes_moves_nothing_that_does_not_pay(plan):
    plant = PLANT.with_tables(PLANT.tables.with_settings(move_minutes=1000))
    down = [ip.event(plant, "down", 20, unit="P2", until=400)]
    few, waited = (
        ip.replan(plant, plan, 20, down, strategy=s, iterations=300)
        for s in ("fewest-changes", "wait")
    )
    assert few.activities == waited.activities


def test_a_press_down_until_further_notice_holds_only_what_is_in_its_silos(plan):
    repaired = after(plan, "down", 30, unit="P2")
    assert {held.reason for held in repaired.held} == {
        "It lies in silo S3, and P2 is down until further notice"
    }
    assert "A-7" in queue(repaired, "P1")
    back = after(repaired, "back", 60, unit="P2")
    assert (back.held, back.summary["jobs"], parts(back, "A-1")[1][0]) == ((), 11, 60)


def test_scrapping_makes_the_silos_jobs_again_elsewhere(plan):
    repaired = after(plan, "down", 30, unit="P2", scrap="yes")
    assert (repaired.held, repaired.summary["tonnes"]) == ((), plan.summary["tonnes"])
    assert "A-1R" in queue(repaired, "P1")


def test_a_job_on_its_way_to_a_silo_without_room_is_made_again():
    plant = mill(orders="product,kg\nC,18000", silos=ONE_SILO)
    plan = ip.solve(plant, method="due-date")
    at = find(plan, "C-3", "grind").start + 1
    repaired = ip.replan(
        plant, plan, at, [ip.event(plant, "down", at, unit="P1", until=200)], strategy="wait"
    )
    assert repaired.events[0].values["scrapped"] == ["C-3"]
    assert queue(repaired, "P1")[-1] == "C-3R"


def test_the_line_runs_empty_before_it_stops(plan):
    repaired = after(plan, "down", 8, unit="Mixer 1", until=60)
    second, third = queue(plan, "Mill")[1:3]
    assert find(repaired, second, "blend") == find(plan, second, "blend")
    assert find(repaired, third, "grind").start == 60


@pytest.mark.parametrize("strategy", ["wait", "fewest-changes", "cheapest"])
def test_rush_meal_jumps_the_queue_in_order_of_arrival(plan, strategy):
    first = after(plan, "rush", 8, strategy, product="N", kg=7000, due=600)
    second = after(first, "rush", 9, strategy, product="M", kg=500, order="Bos")
    assert queue(second, "Mill")[2:5] == ["N-rush1", "N-rush2", "Bos-rush1"]


def test_rush_pellets_follow_what_is_already_ground(plan):
    repaired = after(plan, "rush", 8, product="B", kg=6000)
    assert queue(repaired, "P2")[:2] == ["A-1", "B-rush1"]


def test_cancelling_an_order_drops_what_is_not_ground(plan):
    assert queue(after(plan, "cancel", 8, batch="smit"), "P1") == ["Smit-1"]
    assert queue(after(plan, "cancel", 8, batch="Smit-2", whole_order="no"), "P1") == [
        "Smit-1",
        "Smit-3",
    ]


def test_marks_record_the_real_times(plan):
    assert after(plan, "done", 50, batch="A-1").activities == plan.activities
    started = after(plan, "started", 25, batch="A-1", time=20)
    assert parts(started, "A-1") == [(20, pytest.approx(56))]
    done = after(started, "done", 70, batch="A-1", time=65)
    assert (parts(done, "A-1")[0][1], parts(done, "A-2")[0][0]) == pytest.approx((65, 65))
    early = after(done, "done", 90, batch="A-2")
    assert parts(early, "A-3")[0][0] == pytest.approx(90)
    assert early.summary["jobs"] == 11


def test_a_late_job_holds_up_its_press_and_frees_a_pin_that_it_breaks(plan):
    pinned = ip.edit(PLANT, plan, ip.SetPin(("A-2",), "time"))
    late = after(pinned, "late", 20, batch="A-1", minutes=15)
    assert parts(late, "A-2")[0][0] == pytest.approx(parts(plan, "A-2")[0][0] + 15)
    assert (late.pins, PLANT.planner.figures(late)[-1].value) == ((), "A-2 (time)")


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("down", {"unit": "P1", "until": 10}, "cannot be back"),
        ("rush", {"product": "M", "kg": 1e7}, "at most 1,200,000 kg"),
        ("cancel", {"batch": "Smith"}, 'Did you mean "Smit'),
        ("started", {"batch": "M-1", "unit": "P1"}, "goes through no press"),
        ("done", {"batch": "A-1", "time": 99}, "a moment that has passed"),
    ],
)
def test_an_event_that_makes_no_sense_is_explained(plan, name, values, cause):
    with pytest.raises(ip.InputError, match=cause):
        after(plan, name, 30, **values)
