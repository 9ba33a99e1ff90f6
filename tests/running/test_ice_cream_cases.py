"""What an ice cream plant's planner expects of a repair, each with its right value."""

from functools import cache

import pytest

from ink_planner import InputError, solve
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from tests.plants.ice_cream.plants import HOUR, example, first_plan, of, simple
from tests.running.support import Shift


@cache
def best():
    return solve(example(), iterations=300)


def week(**settings):
    """L2 runs 500VAN from 1920 to 2640, then 500MIN from 2700 and 500CHO from 3480."""
    plant = example(settings)
    return Shift(plant, first_plan(plant))


def tonnes(day, batch):
    return sum(run.details["tonnes"] for run in of(day.plan, "run", batch=batch))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_short_line_stop_dumps_nothing(strategy):
    day = Shift(example(), best()).tell(2520, "down", unit="L2", until=2535, strategy=strategy)
    summary = day.plan.summary
    assert (summary["dumped_t"], summary["shortfall_t"]) == (0, 0)
    assert summary["total_cost"] <= best().summary["total_cost"] + 200


def test_the_mix_plant_holds_a_sublot_until_its_tank_is_free():
    sublot = of(week().plan, "mix", recipe="500MIN")[2]
    at = sublot.start + 5
    day = week().tell(at, "down", unit="L2", until=at + 90)
    (held,) = [mix for mix in of(day.plan, "mix") if mix.start == sublot.start]
    assert held.end - sublot.end == pytest.approx(90, abs=0.1)
    assert day.plan.summary["dumped_t"] == 0
    assert any(action.text.startswith("Hold") for action in day.plant.planner.actions(day.plan))
    dumped = week(max_hold=1).tell(at, "down", unit="L2", until=at + 90)
    assert dumped.plan.summary["dumped_t"] == sublot.details["tonnes"]
    assert dumped.tell(at + 30, "back", unit="L2").plan.summary["dumped_t"] == 0


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_small_loss_is_no_dearer_than_a_least_sublot(strategy):
    def after(lost):
        day = Shift(example(), best())
        return day.tell(2520, "down", unit="L2", until=2580, waste=lost, strategy=strategy).plan

    small, least = after(1.9).summary, after(2).summary
    assert (small["shortfall_t"], small["made_t"]) == (0, 74)
    assert small["total_cost"] <= least["total_cost"]


def test_a_loss_that_is_cheaper_than_a_least_sublot_is_not_made_again():
    day = week().tell(2620, "waste", product="500VAN", tonnes=0.1)
    assert (day.plan.summary["made_t"], day.plan.summary["shortfall_t"]) == (72, 0.1)
    assert "costs more than falling short" in day.plan.held[0].reason


def test_the_choices_show_tonnes_reworked_dumped_and_short():
    day = week()
    figures = day.plant.planner.figures(day.plan)
    assert {f.key for f in figures if f.deciding} == {"reworked_t", "dumped_t", "shortfall_t"}


def test_a_busy_mix_plant_is_not_drawn_as_down():
    day = week()
    assert day.down == []
    assert day.next_period(1700).down == []
    day.tell(10, "down", unit="L1", until=20, mixer_busy=5)
    assert day.down == [("L1", 10, 20)]


def test_a_run_started_out_of_turn_goes_first():
    day = week().mark("started", "500CHO", 1930, told=1940)
    assert day.spans["500CHO"][0] == 1930
    assert day.spans["500VAN"][0] > day.spans["500CHO"][1]
    assert (day.plan.summary["made_t"], day.plan.summary["dumped_t"]) == (72, 0)
    spans = day.withdraw(1945, 1).spans
    assert spans["500VAN"][0] == 1920 < spans["500MIN"][0] < spans["500CHO"][0]


def test_a_run_started_on_another_line_runs_there():
    day = week().mark("started", "500CHO", 3000, unit="L1")
    (bar,) = [bar for bar in day.bars(Style.BATCH) if bar.batch == "500CHO"]
    assert (bar.unit, bar.start, tonnes(day, "500CHO")) == ("L1", 3000, 16)


def test_a_held_run_can_be_finished_by_hand():
    day = week().tell(2000, "down", unit="L2").mark("done", "500VAN", 2700)
    assert (day.spans["500VAN"], tonnes(day, "500VAN")) == ((1920, 2700), 24)


def test_a_run_done_with_less_leaves_the_rest_of_its_order_open():
    day = week().mark("done", "500VAN", 2400, tonnes=15)
    assert (tonnes(day, "500VAN"), tonnes(day, "500VAN/2")) == (15, 9)


def test_two_runs_on_one_line_at_once_are_refused_with_the_entry():
    day = week().mark("started", "500VAN", 1920).mark("done", "500VAN", 2640)
    with pytest.raises(InputError, match=r"at the same time\. That clashes with entry 2"):
        day.mark("started", "500MIN", 2600, told=2650)


def test_a_stop_that_is_announced_ahead_pauses_the_run_that_it_falls_in():
    day = week().tell(1600, "down", at=2100, unit="L2", until=2160)
    assert day.spans["500VAN"] == (1920, 2700)
    assert (day.plan.summary["shortfall_t"], day.plan.summary["dumped_t"]) == (0, 0)


def test_the_rest_of_a_started_run_can_be_cancelled():
    day = week().mark("started", "500VAN", 1920).tell(1921, "cancel", batch="500VAN")
    made = tonnes(day, "500VAN")
    assert (made < 24, day.plan.summary["shortfall_t"]) == (True, 0)
    rows = day.next_period(5000).plan.history.batches
    amounts = {row.outcome: row.amount for row in rows if row.batch in ("500VAN", "500VAN/rest")}
    assert amounts == {"made": made, "cancelled": 24 - made}


def test_orders_for_one_product_run_one_after_another():
    plant = simple(orders="product,tonnes,order\n500MIN,5,A\n500MIN,1,B")
    day = Shift(plant, first_plan(plant))
    assert day.spans["500MIN"][1] == day.spans["500MIN/2"][0]
    rows = day.next_period(1000).plan.history.batches
    assert [(row.order, row.amount) for row in rows] == [("A", 5), ("B", 1)]


@pytest.mark.parametrize(("overtime", "short"), [(0, 0.5), (30, 0)])
def test_a_short_delay_does_not_strand_the_last_run(overtime, short):
    plant = simple(
        {"week_end": 15, "overtime_minutes": overtime}, orders="product,tonnes\n500MIN,24"
    )
    day = Shift(plant, first_plan(plant))
    assert day.spans["500MIN"][1] == 15 * HOUR
    assert day.tell(300, "down", unit="L2", until=315).plan.summary["shortfall_t"] == short


def test_frozen_minutes_keep_the_order():
    def first_after_vanilla(minutes):
        day = week(frozen_minutes=minutes).tell(1561, "rush", product="150VAN", tonnes=1)
        day.tell(1562, "down", unit="L1 tank 1", until=1563, strategy="cheapest")
        return min(("500MIN", "500CHO"), key=day.spans.get)

    assert (first_after_vanilla(0), first_after_vanilla(3000)) == ("500CHO", "500MIN")


def test_started_mix_keeps_its_rate_and_its_line_may_be_renamed():
    day = week().tell(2000)
    begun = of(day.plan, "drain", batch="500VAN")[:3]
    rates = "product,line,rate\n500VAN,L2,1\n150VAN,L1,0.5\n500CHO,L2,2\n500MIN,L2,2\n500VAN,L1,1"
    day.edit(2000, rates=rates, state="line,product,busy\nL1,500VAN,4\nL2,500VAN,6")
    assert of(day.plan, "drain", batch="500VAN")[:3] == begun
    assert day.spans["500VAN"][1] > 2640
    spans = day.spans
    texts = {"lines": "line,tanks,tank_size\nL1,2,8\nB,4,4", "rates": rates.replace("L2", "B")}
    day.edit(2000, state="line,product,busy\nL1,500VAN,4\nB,500VAN,6", **texts)
    assert day.spans == spans


def test_a_line_or_product_that_leaves_the_tables_keeps_its_past():
    day = week().tell(2000)
    day.edit(
        2000,
        lines="line,tanks,tank_size\nL2,4,4",
        products="product,recipe,mix_rate,material_cost,shortfall_cost\n500VAN,VAN,4,1000,5000",
        rates="product,line,rate\n500VAN,L2,2",
        orders="product,tonnes\n500VAN,24",
        state="line,product,busy\nL2,500VAN,6",
        line_changeovers="line,from,to,hours\n*,*,*,1",
        mix_changeovers="from,to,hours\n*,*,0.5",
    )
    assert (day.spans["150VAN"], day.spans["500VAN"]) == ((1920, 2000), (1920, 2640))
    assert day.next_period(3000).plan.history.batch["500VAN"].amount == 24
