"""The same reports to every kind of plant, which must answer alike."""

from dataclasses import dataclass, field, replace
from functools import cache

import pytest

from ink_planner import InputError, check, solve
from ink_planner.core.events import STRATEGIES
from tests.running.support import Shift
from tests.support import changed, sample

START = {"start": "2027-01-11 06:00", "time_zone": "Europe/Amsterdam"}


@dataclass(frozen=True)
class Site:
    """A small plant with at least three batches, and the words that its kind needs."""

    sample: str
    unit: str  # one that every batch needs
    order: dict  # a further row of its orders, with the name NEW
    rush: dict  # the fields of a rush order
    cheaper: dict  # settings under which the same plan is valid, but counts as better or worse
    tables: dict  # CSV text in place of the sample's own
    settings: dict = field(default_factory=dict)


SITES = {
    "feed-mill": Site(
        "feed-mill-toy2",
        "Press 1",
        {"product": "20175", "kg": 9000, "order": "NEW"},
        {"product": "20175", "kg": 3000},
        {"objective": "total makespan"},
        {"orders": "product,kg,order\n20175,12000,A\n20175,15000,B"},
    ),
    "dosing": Site(
        "master-four",
        "DEMI",
        {"recipe": "C4", "batches": 1, "order": "NEW"},
        {"recipe": "M4"},
        {"operator_hour_cost": 1},
        {"orders": "recipe,batches,order\nC4,3,A\nM4,2,B\nY4,1,C"},
    ),
    "bakery": Site(
        "bakery-normal",
        "Oven",
        {"recipe": "Brioche Bun", "boards": 100, "order": "NEW"},
        {"recipe": "Easter Bread"},
        {"oven_cooling_rate": 4},
        {"orders": "recipe,order\nDemi Baguette,A\nCiabatta 90g,B\nCiabatta 300g,C"},
    ),
    "ice-cream": Site(
        "ice-cream-rework",
        "L2",
        {"product": "500VAN", "tonnes": 6, "order": "NEW"},
        {"product": "500CHO", "tonnes": 4},
        {"mix_changeover_cost": 10},
        {
            "orders": "product,tonnes,order\n500VAN,10,A\n500MIN,8,B\n500CHO,6,C",
            "rates": "product,line,rate\n500VAN,L2,2\n500MIN,L2,2\n500CHO,L2,2",
            "state": "line,product,busy",
        },
        {"plan_from": 0, "mixer_busy": 0},
    ),
}


@cache
def planned(kind):
    site = SITES[kind]
    plant = sample(site.sample, START | site.settings, **site.tables)
    return plant, solve(plant, iterations=300)


@pytest.fixture(params=SITES)
def kind(request):
    return request.param


@pytest.fixture
def site(kind):
    return SITES[kind]


@pytest.fixture
def day(kind):
    return Shift(*planned(kind))


def first_batch(day):
    name = min(day.spans, key=day.spans.get)
    return name, *day.spans[name]


def stops(day, unit):
    return [(start, end) for name, start, end in day.down if name == unit]


def test_marks_hold_to_the_second_in_any_order(day):
    name, start, end = first_batch(day)
    start, end = round(start) + 2.25, round(end) + 4.5
    day.mark("done", name, end, told=end + 5).mark("started", name, start, told=end + 6)
    assert day.spans[name] == (start, end)


def test_a_second_mark_corrects_the_first_and_can_be_withdrawn(day):
    name, _, end = first_batch(day)
    end = round(end)
    day.mark("done", name, end + 9).mark("done", name, end - 3, told=end + 10)
    assert day.spans[name][1] == end - 3
    assert day.withdraw(end + 11, 2).spans[name][1] == end + 9
    assert [entry.withdrawn for entry in day.plan.events] == [False, True]


def test_a_mark_in_the_future_or_of_no_batch_is_refused(day):
    name, _, end = first_batch(day)
    with pytest.raises(InputError, match="yet to come"):
        day.mark("done", name, end, told=1)
    with pytest.raises(InputError, match='no batch "nothing"'):
        day.mark("done", "nothing", 1)


def test_the_latest_word_on_a_return_counts(day, site):
    day.tell(10, "down", unit=site.unit, until=610).tell(12, "down", unit=site.unit, until=70)
    assert [end for _, end in stops(day, site.unit)] == [70]
    assert [end for _, end in stops(day.tell(100, "back", unit=site.unit), site.unit)] == [100]


def test_a_stop_told_afterwards_is_the_stop_told_in_time(kind, site):
    in_time = Shift(*planned(kind)).tell(10, "down", unit=site.unit, until=70).tell(40)
    afterwards = Shift(*planned(kind)).tell(40, "down", at=10, unit=site.unit, until=70)
    assert stops(afterwards, site.unit) == stops(in_time, site.unit)
    assert afterwards.plan.summary["makespan"] == in_time.plan.summary["makespan"]


def test_a_stop_can_be_announced_ahead(day, site):
    day.tell(5, "down", at=100, unit=site.unit, until=160)
    assert stops(day, site.unit)[0][1] == 160


def test_a_withdrawn_stop_leaves_no_trace(day, site):
    spans = day.spans
    day.tell(10, "down", unit=site.unit, until=300).withdraw(10, 1)
    assert day.down == []
    assert day.spans.keys() == spans.keys()
    assert max(end for _, end in day.spans.values()) <= max(end for _, end in spans.values()) + 0.02


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_nothing_moves_without_a_cause(day, strategy):
    spans = day.spans
    assert day.tell(45, strategy=strategy).spans == spans


def test_no_choice_is_worse_than_the_one_before(kind, site):
    days = [Shift(*planned(kind)) for _ in STRATEGIES]
    for day, strategy in zip(days, STRATEGIES, strict=True):
        day.tell(30, "down", unit=site.unit, until=150, strategy=strategy)
    standings = [day.plant.planner.floor.standing(day.plan) for day in days]
    assert standings == sorted(standings, reverse=True)


def test_a_new_order_leaves_the_past_and_all_names_alone(day, site):
    name, start, end = first_batch(day)
    at, spans = (start + end) / 2, day.spans
    day.add_order(at, **site.order)
    assert day.spans[name] == spans[name]
    assert day.spans.keys() > spans.keys()
    assert day.down == []


def test_a_withdrawn_rush_order_is_not_made(day, site):
    names = day.spans.keys()
    assert day.tell(20, "rush", **site.rush).spans.keys() > names
    assert day.withdraw(21, 1).spans.keys() == names


def test_next_period_only_tidies(day):
    name, _, end = first_batch(day)
    at, spans = round(end) + 1, day.spans
    day.next_period(at)
    assert day.down == []
    assert day.plan.history.batch[name].end == pytest.approx(end - at, abs=0.02)
    carried = {n: (start - at, end - at) for n, (start, end) in spans.items() if end > at}
    assert day.spans.keys() == carried.keys()
    assert all(day.spans[n] == pytest.approx(carried[n], abs=0.02) for n in carried)


def test_an_order_list_imported_again_makes_nothing_twice(day, site):
    orders, names = day.plant.tables["orders"], day.spans.keys()
    day.next_period(round(max(end for _, end in day.spans.values())) + 600)
    day.plant = day.plant.with_tables(day.plant.tables.with_table("orders", orders))
    assert day.tell(0).spans == {}
    assert "not planned again" in day.notes
    assert day.add_order(0, **site.order).spans.keys().isdisjoint(names)
    assert day.spans


def test_a_batch_in_the_history_can_still_be_marked(day):
    name, _, end = first_batch(day)
    at = round(end) + 10
    day.next_period(at).mark("done", name, -7, told=5)
    row = day.plan.history.batch[name]
    assert (row.end, row.end_reported) == (-7, True)


def test_a_bound_holds_only_for_what_it_was_proven_for(day, site):
    assert "lower_bound" in check(day.plant, day.plan).summary
    other = check(changed(day.plant, site.cheaper), day.plan).summary
    assert ("lower_bound" in other, other["status"]) == (False, "feasible")
    plan = day.tell(10, "down", unit=site.unit, until=300).plan
    summary = {**plan.summary, "status": "optimal", "lower_bound": 1e7}
    edited = check(day.plant, replace(plan, summary=summary)).summary
    assert ("lower_bound" in edited, edited["status"]) == (False, "feasible")
