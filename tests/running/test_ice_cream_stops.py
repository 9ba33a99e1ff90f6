"""A tank or the mix plant that is down does no work, and no later plan forgets that it is."""

import pytest

from ink_planner import check, solve
from ink_planner.api.running import start_over
from ink_planner.core.chart import Style
from tests.plants.ice_cream.plants import HOUR, first_plan, of, rules_broken, simple
from tests.running.support import Shift

TANK, MIXER = "L2 tank 1", "Mix plant"


def mint(settings=None, tonnes=8, **tables):
    """Sublots of 4 t are mixed from 0 and 60, fill tanks 1 and 2 from 60 and 120, and run from 240
    and 360. Each of the first two steps takes an hour, and a run two."""
    orders = f"product,tonnes\n500MIN,{tonnes}"
    settings = {"tank_cleaning": 0.5, "min_sublot": 4, **(settings or {})}
    plant = simple(settings, orders=orders, **tables)
    return Shift(plant, first_plan(plant))


def work(day, kind, **fields):
    """The start, end and any tonnes of each."""
    items = of(day.plan, kind, **fields)
    return [(round(a.start), round(a.end), a.details.get("tonnes")) for a in items]


def losses(day):
    return day.plan.summary["dumped_t"], day.plan.summary["shortfall_t"]


def test_the_plan_that_is_disturbed():
    day = mint()
    assert work(day, "mix") == [(0, 60, 4), (60, 120, 4)]
    assert work(day, "fill") == [(60, 120, 4), (120, 180, 4)]
    assert work(day, "drain", unit=TANK) == [(240, 360, 4)]


def test_the_line_pauses_while_the_tank_with_its_only_mix_is_down():
    day = mint(tonnes=4).tell(270, "down", unit=TANK, until=330)
    assert work(day, "drain") == [(240, 270, 1), (330, 420, 3)]
    assert work(day, "cleaning") == [(420, 450, None)]
    (bar,) = day.bars(Style.BATCH)
    assert f"while {TANK} stands" in " ".join(day.plant.planner.explain(day.plan, bar))
    assert work(day.tell(300, "back", unit=TANK), "drain") == [(240, 270, 1), (300, 390, 3)]


def test_the_line_goes_on_from_another_tank():
    day = mint().tell(330, "down", unit=TANK, until=430)
    assert work(day, "drain", unit=TANK) == [(240, 330, 3), (450, 480, 1)]
    assert work(day, "run") == [(240, 480, 8)]


def test_mix_in_a_tank_that_stays_down_is_made_again():
    day = mint().tell(190, "down", unit=TANK)
    assert losses(day) == (4, 0)
    assert work(day, "drain", unit=TANK) == work(day, "cleaning", unit=TANK) == []
    assert losses(day.withdraw(190, 1)) == (0, 0)


def test_a_tank_is_cleaned_once_it_is_back():
    day = mint().tell(370, "down", unit=TANK, until=500)
    assert work(day, "cleaning", unit=TANK) == [(500, 530, None)]


def test_a_sublot_goes_on_into_another_tank_if_its_own_stays_down():
    day = mint(tonnes=4).tell(105, "down", unit=TANK)
    assert work(day, "fill")[:2] == [(60, 105, 3), (105, 120, 1)]
    assert losses(day) == (3, 0)


def test_the_mix_plant_pauses_in_its_sublot():
    day = mint().tell(15, "down", unit=MIXER, until=105)
    assert work(day, "mix") == [(0, 150, 4), (150, 210, 4)]
    assert work(day, "fill")[0] == (60, 210, 4)
    assert (work(day, "run"), losses(day)) == ([(330, 570, 8)], (0, 0))
    (hold,) = (a for a in day.plant.planner.actions(day.plan) if a.text.startswith("Hold"))
    assert (hold.at, hold.text.endswith("until the mix plant is back")) == (15, True)
    assert work(day.tell(45, "back", unit=MIXER), "fill")[0] == (60, 150, 4)
    assert work(day.withdraw(46, 2).withdraw(46, 1), "fill")[0] == (60, 120, 4)


def test_a_long_stop_of_the_mix_plant_spoils_the_rest_of_its_sublot():
    day = mint().tell(15, "down", unit=MIXER, until=10 * HOUR)
    assert (work(day, "mix")[0], work(day, "fill")[0]) == ((0, 15, 4), (60, 75, 1))
    assert losses(day) == (3, 0)
    day.tell(75, "back", unit=MIXER)
    assert (work(day, "fill")[0], losses(day)) == ((60, 180, 4), (0, 0))


def test_no_sublot_is_begun_that_an_announced_stop_would_interrupt():
    day = mint().tell(0, "down", at=90, unit=MIXER, until=100)
    assert work(day, "mix") == [(0, 60, 4), (100, 160, 4)]


def two_orders():
    """Each is one sublot. L2 runs 500MIN from 240 and 500MIN/2 from 360."""
    plant = simple({"min_sublot": 4}, orders="product,tonnes,order\n500MIN,4,A\n500MIN,4,B")
    return Shift(plant, first_plan(plant))


@pytest.mark.parametrize("unit", ["L2", TANK])
def test_a_batch_that_a_stop_held_up_is_over_when_the_next_is_started(unit):
    day = two_orders().mark("started", "500MIN/2", 370).tell(375, "down", 300, unit=unit, until=500)
    assert (day.spans["500MIN"], day.spans["500MIN/2"][0]) == ((240, 370), 370)


def test_a_batch_with_only_its_end_reported_came_after_one_that_was_started_before():
    day = two_orders().mark("started", "500MIN", 240).mark("done", "500MIN/2", 330)
    assert day.spans["500MIN"][1] <= day.spans["500MIN/2"][0] < 330


def test_mix_for_a_start_on_a_line_that_stays_down_is_carried_into_the_next_period():
    day = mint(tonnes=4).tell(0, "down", unit="L2").mark("started", "500MIN", 300)
    assert work(day.next_period(600), "fill") == [(-480, -420, 4)]


@pytest.mark.parametrize(("unit", "start"), [(TANK, 240), (TANK, 70), (MIXER, 15), ("L2", 240)])
def test_the_checker_finds_work_in_a_planned_stop(unit, start):
    stopped = mint(downtime=f"unit,from,until\n{unit},{start},{start + 20}")
    assert losses(stopped) == (0, 0)
    assert "down" in rules_broken(stopped.plant, mint().plan)


def test_a_planned_stop_needs_a_unit_of_the_plant():
    (error,) = simple(downtime="unit,from\nL2 tank 9,0").errors
    assert (error.table, error.column) == ("downtime", "unit")
    assert error.cause == 'There is no line, tank or mix plant "L2 tank 9".'


@pytest.mark.parametrize("unit", ["L2", TANK, MIXER])
@pytest.mark.parametrize(("start", "until"), [(0, 700), (0, None), (300, 400)])
def test_a_plan_made_afresh_knows_the_reported_stops(unit, start, until):
    day = mint().tell(0, "down", at=start, unit=unit, until=until).next_period(20)
    (stop,) = day.down
    for plan in (solve(day.plant, iterations=20), start_over(day.plant, day.plan)):
        assert check(day.plant, plan).valid
        assert Shift(day.plant, plan).down == [stop]
        own = [a for a in plan.activities if a.unit == unit and a.end > a.start >= 0]
        assert all(a.end <= stop[1] or a.start >= stop[2] for a in own)


def test_the_running_plan_goes_by_its_journal_and_a_fresh_one_by_the_table():
    day = mint().tell(0, "down", unit="L2").next_period(20)
    afresh = Shift(day.plant, start_over(day.plant, day.plan))
    assert day.withdraw(5, 1).down == []
    assert day.next_period(10).plant.tables["downtime"].rows == ()
    assert afresh.tell(30, "back", unit="L2").down == [("L2", -20, 30)]
    afresh.next_period(40)
    assert first_plan(afresh.plant).summary["shortfall_t"] == 0
