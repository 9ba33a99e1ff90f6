"""The timing rules against worked examples."""

import csv

import pytest

import ink_planner as ip
from tests.plants.feed_mill.mills import find, mill, queue
from tests.support import DATA, sample


def seconds(minutes):
    return pytest.approx(minutes * 60, abs=0.006)


def length(activity):
    return seconds(activity.end - activity.start)


def as_listed(plant):
    return ip.study(plant, "own-order", {"grind_as_listed": "yes"}, iterations=0).offers[1].plan


def baseline(plant):
    return ip.solve(plant, method="due-date")


@pytest.mark.parametrize("mode", ["attached", "anticipatory"])
def test_toy_1_has_the_derived_times(mode):
    plant = sample("feed-mill-toy1", {"setup_mode": mode})
    plan, jobs = as_listed(plant), list(plant.planner.model.jobs)
    with (DATA / "feed-mill" / "derived_toy1_times.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["setup_mode"] == mode]
    assert queue(plan, "Mill") == jobs
    for job, row in zip(jobs, rows, strict=True):
        grind, mix, blend = (find(plan, job, kind) for kind in ("grind", "mix", "blend"))
        times = {"S1": grind.start, "US1": mix.start, "UF1": grind.end}
        times |= {"US2": blend.start, "UF2": mix.end, "F3": blend.end}
        assert {key: float(row[key]) for key in times} == {k: seconds(t) for k, t in times.items()}


def test_toy_1_unloads_early_for_four_jobs_and_its_first_job_is_the_shortest_in_mixer_2():
    plan = as_listed(sample("feed-mill-toy1", {"setup_mode": "anticipatory"}))
    jobs = queue(plan, "Mill")
    delays = [(find(plan, j, "mix").start - find(plan, j, "grind").start) * 60 for j in jobs]
    assert [delay < 331.6 for delay in delays] == [True] * 4 + [False] * 2
    assert length(find(plan, jobs[0], "blend")) == 317.29
    assert (
        min(jobs, key=lambda j: find(plan, j, "blend").end - find(plan, j, "blend").start)
        == jobs[0]
    )


def test_toy_2_is_ground_later_instead_of_blocking():
    plan = baseline(sample("feed-mill-toy2"))
    for first, later in (("20175-1", "20175-3"), ("20175-2", "20175-4")):
        # The release date leaves out the 6 s by which unloading outlasts grinding.
        assert seconds(find(plan, later, "store").start - find(plan, first, "press").end) == 6
        assert length(find(plan, later, "grind")) == 331.6 + 6
    (cooler,) = (activity for activity in plan.activities if activity.kind == "cooler")
    assert cooler.start == find(plan, "20175-4", "press").end
    assert length(cooler) == 619


def test_a_run_loses_time_only_at_its_start_and_begins_before_mixer_2_ends():
    plan = baseline(
        mill(
            orders="product,kg\nC,12000",
            startup_programs="press,program,start_rate,increase\nP1,1,4,1",
        )
    )
    assert [length(find(plan, job, "press")) for job in ("C-1", "C-2")] == [3620, 3600]
    assert seconds(find(plan, "C-1", "press").start) == 516.6 + 60
    assert find(plan, "C-1", "press").start < find(plan, "C-1", "blend").end


def test_a_third_run_enters_only_when_the_first_is_pressed_and_another_die_is_fitted():
    plan = baseline(
        mill(orders="product,kg\nA,6000\nB,6000\nC,6000", rates="product,P1\nA,6\nB,6\nC,6")
    )
    assert [find(plan, job, "store").unit for job in ("A-1", "B-1", "C-1")] == ["S1", "S2", "S1"]
    assert find(plan, "C-1", "store").start >= find(plan, "A-1", "press").end
    assert length(find(plan, "C-1", "die change")) == 1800
    assert seconds(find(plan, "C-1", "press").start - find(plan, "B-1", "press").end) == 600 + 1800


def test_orders_are_split_into_full_jobs_and_a_remainder():
    jobs = mill(orders="order,product,kg\n007,A,14500\n,A,0\n,A,10").planner.model.jobs
    masses = {name: job.kg for name, job in jobs.items()}
    assert masses == {"007-1": 6000, "007-2": 6000, "007-3": 2500, "A-1": 10}


def test_presses_and_silos_are_not_used_before_they_are_available():
    state = "unit,available_from\nP1,100\nS1,50\nS2,40"
    plan = baseline(mill(orders="product,kg\nC,6000", state=state))
    assert (find(plan, "C-1", "store").unit, find(plan, "C-1", "press").start) == ("S2", 100)
    assert seconds(find(plan, "C-1", "store").start - 40) == 6


def test_the_summary_gives_every_measure_and_objective():
    plant = mill(orders="product,kg,due\nC,6000,60\nM,6000,10", state="unit,available_from\nP2,30")
    summary = baseline(plant).summary
    line = [675.2, 894.89, 833.89 + 116 + 317.29]
    late = [576.6 + 3600 - 3600, line[2] - 600]
    presses = 576.6 + 3600 + 600 + 1800
    flow = 2 * 337.6 + (577.6 - 229.6) + (894.89 - 577.6) + 317.29 + 433.29
    assert summary["late_jobs"] == 2
    assert seconds(summary["tardiness"]) == sum(late)
    assert seconds(summary["max_tardiness"]) == max(late)
    assert seconds(summary["makespan"]) == 576.6 + 3600 + 600
    assert seconds(summary["total_makespan"]) == sum(line) + presses
    assert seconds(summary["press_and_flow_time"]) == presses + flow


def test_rinses_follow_the_first_matching_rule():
    rinses = "from,to,minutes,on\nmedicated,A,7,press\nmedicated,*,3,*"
    plant = mill(orders="product,kg\nB,6000\nA,6000", rates="product,P1\nA,6\nB,6", rinses=rinses)
    rinsed = {a.unit: length(a) for a in baseline(plant).activities if a.kind == "rinse"}
    assert rinsed == {"Mill": 180, "Mixer 1": 180, "Mixer 2": 180, "P1": 420}
    assert ip.solve(plant, iterations=300).summary["rinses"] == 0


def test_meal_waits_for_a_finished_product_silo():
    orders = "product,kg,due\nM,6000,100\nN,6000,200"
    plan = baseline(mill(orders=orders, product_silos="store,silos\nmeal,1"))
    assert find(plan, "N-1", "blend").end == pytest.approx(100)
    assert plan.summary["tardiness"] == 0


@pytest.mark.parametrize(
    ("options", "together"),
    [
        ({"routes": "press,destination,conveyor\nP1,East,K1\nP2,West,K1"}, False),
        ({"routes": "press,destination,conveyor\nP1,East,K1\nP2,West,K1\nP2,West,K2"}, True),
        ({"route_conflicts": "destination,other\nWest,East"}, False),
    ],
)
def test_runs_share_conveyors_only_as_the_routes_allow(options, together):
    plan = baseline(
        mill(orders="product,kg\nA,6000\nB,6000", rates="product,P1,P2\nA,6,\nB,,6", **options)
    )
    assert (find(plan, "B-1", "press").start < find(plan, "A-1", "press").end) == together


def test_no_job_runs_into_a_planned_stop():
    downtime = "unit,from,until\nMixer 2,10,20\nP1,70,100"
    plan = baseline(mill(orders="product,kg\nC,6000", downtime=downtime))
    assert (find(plan, "C-1", "grind").start, find(plan, "C-1", "press").start) == (20, 100)
