"""Line faults and the other events, and the next period."""

import json
from dataclasses import replace

import pytest

from ink_planner import InputError, Move, check, edit, event, load, load_plan, next_period, replan
from ink_planner.api.running import start_over
from ink_planner.core.chart import Style
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from tests.plants.ice_cream.plants import HOUR, example, first_plan, of, order_on, run, simple
from tests.running.support import Shift
from tests.support import DATA

PLANT = example()
PLAN = first_plan(PLANT)  # L2: 500VAN from hour 32 to 44, then 500MIN, then 500CHO


def after(name, hour, plan=PLAN, strategy="wait", plant=PLANT, **values):
    happened = event(plant, name, hour * HOUR, **values)
    return replan(plant, plan, hour * HOUR, [happened], strategy=strategy, iterations=60)


def rework_rows(plant, plan, lot):
    sheet = next(sheet for sheet in plant.planner.sheets(plan) if sheet.title == "Rework")
    return [row for row in sheet.rows if row[0] == lot]


def test_a_fault_pauses_the_run_and_its_waste_is_made_again_and_reworked():
    plan = after("down", 37, strategy="cheapest", unit="L2", until=40 * HOUR, waste=0.5)
    before, after_it = of(plan, "run", batch="500VAN")
    assert (before.end, before.details["tonnes"], after_it.start) == (37 * HOUR, 10, 40 * HOUR)
    assert plan.events[0].values["new_lots"][0] | {"created": 0} == {
        "lot": "W3",
        "product": "500VAN",
        "tonnes": 0.5,
        "location": "unpacked",
        "storage": "chilled",
        "created": 0,
    }
    assert plan.summary["made_t"] + plan.summary["shortfall_t"] in (72.5, 74)
    assert sum(row[2] for row in rework_rows(PLANT, plan, "W3") if row[3] != "disposed of") == 500


def test_the_form_is_filled_in_from_the_plan_and_changes_nothing_as_it_stands():
    form = PLANT.planner.event_defaults(PLAN, "down", 26 * HOUR)
    assert form["line_state"] == [
        {"line": "L1", "product": "500VAN", "busy": 4},
        {"line": "L2", "product": "500VAN", "busy": 6},
    ]
    form = PLANT.planner.event_defaults(PLAN, "down", 35 * HOUR)
    started = sum(
        s.details["tonnes"] for s in of(PLAN, "mix", recipe="500VAN") if s.start < 35 * HOUR
    )
    assert {"product": "500VAN", "tonnes": 24 - started} in form["targets"]
    fault = {"unit": "L1", "until": 36 * HOUR}
    assert after("down", 35, **fault, **form).activities == after("down", 35, **fault).activities


def test_the_operator_corrects_the_state():
    corrections = {
        "targets": [{"product": "500CHO", "tonnes": 10}],
        "line_state": [{"line": "L2", "product": "500VAN", "busy": 9}],
        "mixer_busy": 4,
    }
    plan = after("down", 26, unit="L1", until=27 * HOUR, **corrections)
    assert run(plan, "500CHO").details["tonnes"] == 10
    assert run(plan, "500VAN/L2").end == 35 * HOUR
    assert of(plan, "mix")[0].start == 30 * HOUR


def test_another_product_found_on_an_idle_line_needs_its_changeover():
    plant = simple(orders="product,tonnes\n500MIN,8")
    found = [{"line": "L2", "product": "500CHO"}]
    plan = after("down", 0, first_plan(plant), plant=plant, unit="L1", line_state=found)
    assert plan.summary["startup_cost"] == 2 * 200


def test_a_line_down_for_good_holds_what_needs_it_and_back_brings_it_back():
    waiting, moved = (after("down", 33, strategy=s, unit="L2") for s in ("wait", "cheapest"))
    assert {held.batch for held in waiting.held} == {"500VAN", "500MIN", "500CHO"}
    assert [(h.batch, h.reason) for h in moved.held] == [
        ("500MIN", "it needs L2, which is down until further notice")
    ]
    assert "500CHO" in order_on(moved, "L1")
    assert waiting.summary["dumped_t"] > 0
    saved = plan_from_json(json.loads(json.dumps(plan_to_json(waiting))))
    back = after("back", 40, saved, unit="L2")
    assert (back.held, back.summary["shortfall_t"]) == ((), 0)
    assert back.summary["dumped_t"] < waiting.summary["dumped_t"]


def test_mix_that_would_age_too_long_is_dumped_and_made_again():
    plant = example({"max_aging": 10})
    plan = after("down", 33, first_plan(plant), plant=plant, unit="L2", until=50 * HOUR)
    assert plan.summary["dumped_t"] > 0
    assert plan.summary["made_t"] == 72
    assert plan.summary["material_cost"] == 77600 + 1000 * plan.summary["dumped_t"]


def test_fewest_changes_moves_a_run_only_if_that_saves_enough():
    def order(move_cost):
        plant = example({"move_cost": move_cost})
        plan = edit(plant, PLAN, Move(("500CHO",), "L1", 0))
        plan = replace(plan, pins=())
        return order_on(replan(plant, plan, 0, iterations=100), "L1")

    assert (order(5000), order(10)) == (["500CHO", "150VAN"], ["150VAN"])


def test_rush_cancel_and_late():
    assert after("rush", 33, product="500CHO", tonnes=6).summary["made_t"] == 78
    cancelled = after("cancel", 33, batch="500cho")
    assert (order_on(cancelled, "L2"), cancelled.summary["shortfall_t"]) == (
        ["500VAN", "500MIN"],
        0,
    )
    assert run(after("late", 33, batch="500MIN", minutes=90), "500MIN").start == 46.5 * HOUR
    late = after("late", 33, batch="500VAN", minutes=30)
    assert [part.start for part in of(late, "run", batch="500VAN")] == [32 * HOUR, 33.5 * HOUR]


def test_a_mark_changes_nothing_unless_the_work_was_late():
    marked = after("started", 33, batch="500VAN")
    assert marked.activities == PLAN.activities
    assert {bar.batch for bar in PLANT.planner.chart(marked).bars if bar.mark} == {"500VAN"}
    late = after("done", 44.5, batch="500VAN", time=44.5 * HOUR)
    assert run(late, "500MIN").start >= 45.5 * HOUR


def test_a_repair_frees_a_start_time_that_cannot_hold():
    pinned = edit(PLANT, PLAN, Move(("500CHO",), "L1", 70 * HOUR))
    assert after("down", 33, pinned, unit="L1", until=35 * HOUR).pins == pinned.pins
    plan = after("down", 33, pinned, unit="L1", until=75 * HOUR)
    assert {pin.aspect for pin in plan.pins} == {"line", "position"}
    assert PLANT.planner.figures(plan)[-1].value == "500CHO (time)"


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("down", {"unit": "L22"}, 'Did you mean "L2"'),
        ("down", {"unit": "L2", "until": 0}, "L2 cannot be back"),
        ("down", {"unit": "Mix plant", "waste": 1}, "Name the product"),
        ("done", {"batch": "500VAN", "time": 50 * HOUR}, "yet to come"),
        ("cancel", {"batch": "nothing"}, 'no batch "nothing"'),
    ],
)
def test_an_event_that_makes_no_sense_is_refused(name, values, message):
    with pytest.raises(InputError, match=message):
        after(name, 33, **values)


@pytest.mark.parametrize(
    ("settings", "lot", "reason"),
    [
        ({}, "MIN,1,0,treated", "the rework matrix lets MIN into nothing that is still mixed"),
        ({}, "VAN,1,-5000,treated", "before it can be treated"),
        ({}, "VAN,50,0,treated", "hold all that the matrix and treatment allow"),
        ({}, "VAN,0.01,0,treated", "less than the smallest dose"),
        ({"disposal_income": 2000}, "VAN,1,0,treated", "saves less than disposing of it"),
        ({}, "CAR,1,-4230,treated", "before 500CHO is mixed"),
    ],
)
def test_the_report_says_why_waste_is_disposed_of(settings, lot, reason):
    plant = simple(settings, waste=f"lot,product,tonnes,created,location\nW,{lot}")
    assert reason in rework_rows(plant, first_plan(plant), "W")[-1][-1]


def test_the_tables_of_the_next_period_have_the_tanks_orders_and_waste():
    following, plan = next_period(PLANT, PLAN, 37 * HOUR)
    tables = following.tables

    def tonnes(table, column="tonnes"):
        return sum(float(text or 0) for text in tables[table].column(column))

    assert (following.problems, tables.setting("week_end")) == ((), "79")
    run_so_far = 5 * 2 + (37 * HOUR - run(PLAN, "150VAN").start) / HOUR * 0.5
    to_mix = tonnes("orders") - tonnes("orders", "tonnes_started")
    assert tonnes("stock") + to_mix == pytest.approx(72 - run_so_far)
    dosed = sum(s.details.get("dose", 0) for s in of(PLAN, "mix") if s.start < 37 * HOUR)
    assert tonnes("waste") == pytest.approx(4.8 - dosed)
    assert tables["waste"].column("created") == [str(-12 * HOUR), str(-67 * HOUR)]
    assert (plan.summary["made_t"], plan.summary["reworked_t"]) == (72, 4)
    for afresh in (first_plan(following), start_over(following, plan)):
        assert afresh.summary["shortfall_t"] == 0
        assert sum(r.details["tonnes"] for r in of(afresh, "run")) == pytest.approx(72 - run_so_far)


@pytest.mark.parametrize("unit", ["L2", "L2 tank 2", "Mix plant"])
def test_a_unit_that_is_down_stays_down_in_the_next_period(unit):
    following, plan = next_period(PLANT, after("down", 37, unit=unit, until=42 * HOUR), 38 * HOUR)
    bars = following.planner.chart(plan).bars
    stops = [(bar.unit, bar.start, bar.end) for bar in bars if bar.style is Style.DOWN]
    assert stops == [(unit, -HOUR, 4 * HOUR)]


def test_a_tank_that_a_line_lacks_cannot_be_down():
    (error,) = simple({}, tanks_down="line,tank,down\nL2,9,4").errors
    assert (error.table, error.column, error.cause) == ("tanks_down", "tank", "L2 has no tank 9.")


def test_after_the_week_the_next_period_is_a_whole_new_week():
    following, plan = next_period(PLANT, PLAN, 100 * HOUR)
    tables = next_period(following, plan, 16 * HOUR)[0].tables
    assert (tables.setting("week_end"), tables["orders"].rows) == ("116", ())
    assert tables["state"].column("product") == ["150VAN", "500CHO"]


def test_a_repaired_plan_of_format_1_still_opens_and_takes_more_events():
    saved = load_plan(DATA / "ice-cream" / "repaired-format-1.json")
    verdict = check(PLANT, saved)
    assert (verdict.violations, verdict.summary) == ((), saved.summary)
    plan = after("rush", 50, saved, product="150VAN", tonnes=4)
    assert (plan.summary["made_t"], plan.summary["shortfall_t"]) == (72 + 4, 0.5)


def test_a_file_of_format_1_with_marks_and_a_next_period_is_carried_on():
    path = DATA / "ice-cream" / "carried-on-format-1.inkplan"
    plant, saved = load(path), load_plan(path)
    verdict = check(plant, saved)
    assert (verdict.violations, verdict.summary) == ((), saved.summary)
    day = Shift(plant, saved).tell(800)
    assert day.spans["500VAN/L2"] == (0, 430)
    assert (day.plan.summary["made_t"], day.plan.summary["shortfall_t"]) == (31.5, 0)
    assert day.withdraw(801, 4).plan.summary["made_t"] == 31.5 + 16  # the cancelled chocolate
    assert day.withdraw(802, 3).plan.summary["made_t"] == 28.5 + 16  # the rush order
    made = day.next_period(5000).plan.history.batches
    assert sum(row.amount for row in made if row.recipe == "500MIN") == pytest.approx(26.5)
