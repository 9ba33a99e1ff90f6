"""What a feed mill's operators report, and what they would expect to see."""

import shutil
from dataclasses import replace
from functools import cache

import pytest

import ink_planner as ip
from ink_planner.core.chart import Style
from ink_planner.core.running.recording import Clash
from tests.plants.feed_mill.mills import find, mill, queue
from tests.running.support import Shift
from tests.support import DATA, sample

approx = pytest.approx
# P2 presses A from minute 9.6, 36 minutes a job, and P1 presses Smit's C, 60 minutes a job.
ORDERS = "order,product,kg\n,A,42000\nSmit,C,18000\n,M,6000"
ONE_SILO = "silo,press,capacity_kg\nS1,P1,12000\nS3,P2,12000"


def small(settings=None, **tables):
    plant = mill({"start": "2027-01-11 06:00", **(settings or {})}, **{"orders": ORDERS, **tables})
    return Shift(plant, ip.solve(plant, method="due-date"))


@cache
def _planned_day():
    plant = sample("feed-mill-day", {"start": "today 06:00"})
    return plant, ip.solve(plant, iterations=3000)


@pytest.fixture
def day():
    return Shift(*_planned_day())


def silos(shift):
    """By job: its silo, its product and its kg, now."""
    plan, held = shift.plan, {entry.batch for entry in shift.plan.held}
    stores = (a for a in plan.activities if a.kind == "store" and a.start <= plan.now)
    inside = (a for a in stores if a.end > plan.now or a.batch in held)
    return {a.batch: (a.unit, a.recipe, a.details["kg"]) for a in inside}


def parts(shift, job):
    return [(a.start, a.end) for a in shift.plan.activities if (a.batch, a.kind) == (job, "press")]


def with_orders(shift, change):
    orders = shift.plant.tables["orders"]
    rows = [row for record in orders.records() if (row := change(dict(record)))]
    tables = shift.plant.tables.with_table("orders", orders.with_records(rows))
    shift.plant = shift.plant.with_tables(tables)


@pytest.mark.parametrize("kg", [1000, 50_000, None])
def test_a_silo_keeps_its_meal_when_its_orders_change_or_go(day, kg):
    before = silos(day.tell(240))
    assert sum(mass for *_, mass in before.values()) > 23_000
    products = {product for _, product, _ in before.values()}
    with_orders(day, lambda row: kg and row | {"kg": kg} if row["product"] in products else row)
    assert silos(day.tell(240, strategy="cheapest")) == before
    assert before.keys() <= day.spans.keys()
    assert silos(day.next_period(240)) == before


def test_no_job_name_returns_after_next_period(day):
    pressed = {name for name, (_, end) in day.spans.items() if end < 280}
    left = day.spans.keys() - pressed
    day.next_period(300)
    assert pressed <= day.plan.history.batch.keys()
    assert day.spans.keys() <= left
    order = day.plan.history.batches[-1]
    day.add_order(0, order=order.order, product="P101", kg=6000)
    assert len(day.spans.keys() - left - pressed) == 1


@pytest.mark.parametrize("strategy", ["wait", "fewest-changes"])
@pytest.mark.parametrize("at", [120, 300])
def test_a_press_down_for_good_starves_no_other(day, at, strategy):
    day.tell(at, "down", unit="Press 4", strategy=strategy)
    waits = [b.end - b.start for b in day.bars(Style.WAIT) if b.label == "waiting" and b.end > at]
    assert max(waits, default=0) < 20
    assert all("Press 4 is down" in entry.reason for entry in day.plan.held)


def test_a_large_order_fills_both_silos_in_one_run():
    both, one = (small({"both_silos": x}, orders="product,kg\nC,24000") for x in ("yes", "no"))
    used = [[find(s.plan, f"C-{n}", "store").unit for n in "1234"] for s in (both, one)]
    assert used == [["S1", "S1", "S2", "S2"], ["S1"] * 4]
    assert (both.plan.summary["runs"], both.spans) == (1, one.spans)
    assert find(both.plan, "C-4", "grind").start < 20 < 120 < find(one.plan, "C-4", "grind").start
    told = [action.text for action in both.plant.planner.actions(both.plan)]
    assert "Go on with C from silo S2" in told


def test_no_work_is_planned_in_closed_hours_or_planned_downtime():
    shift = small(
        orders="product,kg\nC,18000",
        shifts="day,from,until\nMon-Fri,06:00,08:30",
        downtime="unit,from,until\nP1,2027-01-12 06:00,2027-01-12 06:20",
    )
    assert [round(start) for start, _ in shift.spans.values()] == [10, 70, 1460]
    assert shift.plant.planner.chart(shift.plan).closed[0] == (150, 1440)


def test_shifts_too_short_for_a_job_are_a_fault_of_the_tables():
    (error,) = mill({"start": "2027-01-11 06:00"}, shifts="day,from,until\nMon,06:00,07:00").errors
    assert (error.table, "takes 1 h 30 min" in error.cause) == ("shifts", True)


@pytest.mark.parametrize(("overtime", "end", "beyond"), [(30, 160, 10), (0, 1450, 0)])
def test_a_short_delay_ends_in_overtime_if_that_is_allowed(overtime, end, beyond):
    hours = "day,from,until\nMon-Fri,06:00,08:30"
    shift = small({"overtime_minutes": overtime}, orders="product,kg\nC,12000", shifts=hours)
    shift.mark("started", "C-2", 100)
    assert (shift.spans["C-2"], shift.plan.summary["overtime"]) == ((100, end), beyond)


def test_a_job_started_out_of_turn_and_on_another_press_was_ground_for_it():
    shift = small().mark("started", "A-7", 12, told=15, unit="P1")
    assert parts(shift, "A-7") == [(12, 72)]
    assert find(shift.plan, "A-7", "store").unit in ("S1", "S2")
    assert find(shift.plan, "A-7", "store").start <= 12
    assert shift.spans["Smit-1"][0] > 72
    assert queue(shift.withdraw(16, 1).plan, "P1") == ["Smit-1", "Smit-2", "Smit-3"]


def test_meal_is_marked_from_the_mill_to_mixer_2():
    shift = small().mark("done", "M-1", 31.5, told=40).mark("started", "M-1", 20.25, told=41)
    assert find(shift.plan, "M-1", "grind").start == 20.25
    assert find(shift.plan, "M-1", "blend").end == 31.5


def test_two_marked_jobs_cannot_share_a_press():
    shift = small().mark("started", "A-1", 10).mark("done", "A-1", 50)
    with pytest.raises(Clash, match=r"P2 cannot have started A-2 before A-1 was done.*entry 2"):
        shift.mark("started", "A-2", 40, told=55)


def test_a_late_press_scraps_nothing_and_overfills_no_silo():
    shift = small(orders="product,kg\nC,24000", silos=ONE_SILO)
    shift.mark("done", "C-1", 130, told=135)
    assert shift.plan.summary["scrapped_tonnes"] == 0
    assert find(shift.plan, "C-3", "store").start >= 130


@pytest.mark.parametrize(("minutes", "scrapped"), [(10, 0), (120, 6)])
def test_a_job_in_the_line_waits_out_a_short_stop_of_its_press(minutes, scrapped):
    shift = small(orders="product,kg\nC,18000", silos=ONE_SILO)
    at = round(find(shift.plan, "C-3", "grind").start) + 1
    shift.tell(at, "down", unit="P1", until=at + minutes)
    assert shift.plan.summary["scrapped_tonnes"] == scrapped
    assert ("set aside" in shift.notes) == bool(scrapped)
    assert shift.withdraw(at + 1, 1).spans.keys() == {"C-1", "C-2", "C-3"}


def test_a_withdrawn_scrap_puts_the_meal_back():
    shift = small().tell(60)
    before, spans = silos(shift), shift.spans
    shift.tell(60, "down", unit="P2", scrap="yes")
    assert {silo for silo, *_ in silos(shift).values()}.isdisjoint({"S3", "S4"})
    assert silos(shift.withdraw(60, 1)) == before
    assert (shift.spans.keys(), shift.spans["A-2"]) == (spans.keys(), spans["A-2"])


def test_a_stop_of_the_line_told_afterwards_takes_back_the_grinding_since():
    shift = small().tell(60)
    before = silos(shift)
    assert silos(shift.tell(60, "down", at=8, unit="Mill")).keys() == {"Smit-1"}
    assert silos(shift.withdraw(60, 1)) == before


def test_a_ground_job_keeps_the_rate_that_it_started_with():
    shift = small({"both_silos": "no"}).edit(20, rates="product,P1,P2\nA,6,12\nB,6,10\nC,6,")
    lengths = [end - start for start, end in map(shift.spans.get, ("A-1", "A-2", "A-7"))]
    assert lengths == approx([36, 36, 30])


def test_a_press_and_a_silo_can_be_renamed_or_removed_while_in_use():
    shift = small().tell(30)
    spans = shift.spans
    shift.edit(
        30,
        presses="press,cooler_seconds\nP1,600\nNew,300",
        silos="silo,press,capacity_kg\nS1,P1,12000\nS2,P1,12000\nT3,New,30000\nS4,New,30000",
        rates="product,P1,New\nA,6,10\nB,6,10\nC,6,",
    )
    assert (shift.spans, silos(shift)["A-1"][0]) == (spans, "T3")
    shift.edit(
        40,
        presses="press,cooler_seconds\nP1,600",
        silos="silo,press,capacity_kg\nS1,P1,12000\nS2,P1,12000",
        rates="product,P1\nA,6\nB,6\nC,6",
    )
    assert "A-2 lay in silo T3, which is gone" in shift.notes
    assert (shift.plan.summary["tonnes"], "A-2R" in queue(shift.plan, "P1")) == (66, True)
    planner, plan = shift.plant.planner, shift.plan
    assert all(planner.explain(plan, bar) for bar in planner.chart(plan).bars)
    assert planner.sheets(plan) and planner.actions(plan)
    assert shift.next_period(100).plan.history.batch["A-2"].outcome == "scrapped"


@pytest.mark.parametrize(("frozen", "place", "late"), [(0, 1, 0), (240, 4, 1)])
def test_frozen_minutes_keep_the_near_order(frozen, place, late):
    shift = small({"frozen_minutes": frozen}, orders="product,kg\nC,24000")
    shift.edit(1, strategy="cheapest", orders="product,kg,order,due\nC,24000,,\nC,6000,NEW,130")
    assert queue(shift.plan, "P1").index("NEW-1") == place
    assert shift.plan.summary["late_jobs"] == late


@pytest.mark.parametrize(
    ("planned_due", "new_due", "frozen", "place"),
    [("", 260, 0, 3), ("", 900, 0, 6), (380, 260, 0, 6), ("", 260, 240, 4)],
)
def test_waiting_fits_a_new_order_in_where_no_other_is_late_for_it(
    planned_due, new_due, frozen, place
):
    orders = f"product,kg,order,due\nC,36000,,{planned_due}"  # six jobs of an hour, from minute 10
    shift = small({"frozen_minutes": frozen}, orders=orders)
    shift.edit(1, orders=f"{orders}\nC,6000,NEW,{new_due}")
    pressed = queue(shift.plan, "P1")
    assert pressed.index("NEW-1") == place
    assert [name for name in pressed if name != "NEW-1"] == [f"C-{n}" for n in "123456"]


def test_a_remake_does_not_wait_behind_jobs_that_are_not_ground():
    shift = small(orders="product,kg\nC,48000").tell(75, "reject", batch="C-1")
    assert queue(shift.plan, "P1").index("C-1R") < queue(shift.plan, "P1").index("C-7")


@pytest.mark.parametrize("objective", ["makespan", "total makespan"])
def test_the_bound_counts_the_closed_hours(objective):
    hours = "day,from,until\nMon-Fri,06:00,08:30"  # five jobs of an hour take three days
    plan = small({"objective": objective}, orders="product,kg\nC,30000", shifts=hours).plan
    assert 2 * 1440 < plan.summary["lower_bound"] < plan.summary[plan.summary["objective"]]


def test_next_period_keeps_pins_the_open_run_and_the_die():
    shift = small()
    shift.plan = ip.edit(shift.plant, shift.plan, ip.SetPin(("A-5",), "position"))
    shift.next_period(100)
    assert shift.plan.pins == (ip.Pin("A-5", "position", 3),)
    shift.next_period(600).tell(0, "rush", product="A", kg=6000).tell(0, "down", unit="P2")
    assert find(shift.plan, "A-rush1", "die change").unit == "P1"


def test_late_and_overdue_held_jobs_say_by_how_much():
    shift = small(orders="product,kg,due\nC,6000,40\nM,6000,500")
    (late,) = (bar for bar in shift.bars(Style.BATCH) if bar.late)
    assert late.late_by == approx(late.end - 40)
    shift.tell(20, "down", unit="P1").tell(100)
    assert (shift.plan.summary["late_jobs"], shift.plan.summary["tardiness"]) == (1, 60)
    assert shift.plan.summary["status"] == "feasible"


def test_every_bar_is_labelled_with_its_product(day):
    assert {bar.label == bar.recipe for bar in day.bars(Style.BATCH, Style.WORK)} == {True}


@pytest.mark.parametrize("name", ["format-1.inkplan", "plan-format-1.json"])
def test_what_the_first_release_stored_opens_whole_and_carries_on(tmp_path, name):
    folder = shutil.copytree(DATA / "feed-mill", tmp_path / "stored")
    plant, plan = ip.load(folder / "format-1.inkplan"), ip.load_plan(folder / name)
    verdict = ip.check(plant, plan)
    assert verdict.valid
    assert replace(verdict.plan, summary=plan.summary) == plan
    assert (verdict.summary["tonnes"], verdict.summary["makespan"], len(plan.events)) == (
        55,
        289,
        8,
    )
    shift = Shift(plant, plan)
    before, spans = silos(shift), shift.spans
    assert (silos(shift.tell(72)), shift.spans) == (before, spans)
    shift.tell(100, "back", unit="P1").next_period(110)
    assert shift.plan.history.batch["A-3"].outcome == "scrapped"
    assert (shift.plan.history.batch["A-1"].start, shift.plan.history.batch["A-1"].end) == (
        -90,
        -47,
    )
    assert shift.plan.held == ()
    assert {"Bos-2R", "Smit-1"} <= shift.spans.keys() and "A-3R" not in shift.spans
