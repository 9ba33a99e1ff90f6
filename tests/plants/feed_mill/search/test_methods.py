import threading

import pytest

import ink_planner as ip
from ink_planner.plants.feed_mill.search.classic import levels
from tests.plants.feed_mill.mills import mill, queue
from tests.support import sample


@pytest.fixture(scope="module")
def day():
    return sample("feed-mill-day")


def test_due_date_takes_the_press_free_first_and_keeps_a_product_together():
    plant = mill(orders="product,kg,due\nA,6000,500\nB,12000,300\nM,6000,1\nC,6000,900")
    plan = ip.solve(plant, method="due-date")
    assert queue(plan, "P2") == ["B-1", "B-2"]  # both are free, and it is the quicker
    assert queue(plan, "P1") == ["A-1", "C-1"]
    assert queue(plan, "Mill") == ["B-1", "A-1", "M-1", "B-2", "C-1"]


def test_classic_has_the_published_schedule_and_one_run_per_product(day):
    assert levels(day.planner.model.classic) == 946
    plan = ip.solve(day, method="classic", iterations=3000)
    pellets = {a.recipe for a in plan.activities if a.kind == "press"}
    assert plan.summary["runs"] == len(pellets)
    assert plan.summary["makespan"] < ip.solve(day, method="due-date").summary["makespan"]


def test_auto_splits_a_run_over_two_presses():
    plan = ip.solve(mill(orders="product,kg\nA,48000"), iterations=1000)
    assert (len(queue(plan, "P1")), len(queue(plan, "P2"))) == (3, 5)


def test_auto_comes_near_the_bound_on_the_sample(day):
    summary = ip.solve(day, iterations=20_000).summary
    assert (summary["jobs"], summary["tardiness"]) == (150, 0)
    assert summary["makespan"] < 1.1 * summary["lower_bound"]


@pytest.mark.parametrize(("measure", "first"), [("maximum", "A-1"), ("late jobs", "B-1")])
def test_the_tardiness_measure_decides_who_waits(measure, first):
    plant = mill(
        {"tardiness_measure": measure},
        orders="product,kg,due\nA,6000,10\nB,6000,80",
        rates="product,P1\nA,6\nB,6",
    )
    assert queue(ip.solve(plant, iterations=300), "P1")[0] == first


@pytest.mark.parametrize("method", ["auto", "classic"])
def test_a_seed_and_iterations_give_one_plan(day, method):
    one, two, other = (ip.solve(day, method=method, iterations=800, seed=s) for s in (1, 1, 2))
    assert one == two
    assert one.activities != other.activities


@pytest.mark.parametrize("method", ["auto", "classic", "due-date"])
def test_a_stopped_search_gives_its_first_plan(day, method):
    stop, shown = threading.Event(), []

    def show(plan):
        shown.append(plan)
        stop.set()

    plan = ip.solve(day, method=method, seconds=3600, stop=stop, on_plan=show)
    assert plan.summary["jobs"] == shown[0].summary["jobs"] == 150


@pytest.mark.parametrize("orders", ["product,kg", "product,kg\nM,6000", "product,kg\nC,6000"])
def test_a_plan_at_the_bound_is_optimal_and_ends_the_search(orders):
    summary = ip.solve(mill(orders=orders), seconds=3600).summary
    assert (summary["status"], summary["lower_bound"]) == ("optimal", summary["makespan"])


def test_what_needs_a_press_that_is_down_for_good_is_held():
    plan = ip.solve(mill(downtime="unit,from\nP1,0"), iterations=100)
    assert plan.held == (ip.Held("C-1", "C needs P1, which is down until further notice"),)
    assert plan.summary["jobs"] == 6
