"""The rules of a running plant, on a bakery line."""

import pytest

from ink_planner import Move, SetPin, check, edit, load, load_plan, solve
from tests.plants.bakery.support import NAMES, case, order, passage, starts
from tests.running.support import Shift
from tests.support import DATA, changed

ONE, TWO, THREE, FOUR, FIVE, SIX = (NAMES[number] for number in range(1, 7))


def day_of(sequence="1 2 5 3 4", **settings):
    """The usual one starts its batches at 0, 143.1, 247.45, 285.4 and 332.95, and ends at 579."""
    plant = case(sequence, **settings)
    return Shift(plant, solve(plant, method="input"))


def with_cell(day, at, table, row, column, text):
    tables = day.plant.tables
    day.plant = day.plant.with_tables(
        tables.with_table(table, tables[table].with_cell(row, column, text))
    )
    return day.tell(at)


def test_a_batch_started_in_place_of_another_goes_first():
    day = day_of().mark("started", FIVE, 0, told=20)
    assert order(day.plan) == [FIVE, ONE, TWO, THREE, FOUR]


def test_a_start_earlier_than_the_line_allows_is_a_fact():
    day = day_of().mark("started", TWO, 120)
    assert day.spans[TWO][0] == 120
    assert passage(day.plan, ONE, "DoughDis").details["last_entry"] == 120


def test_a_very_late_start_keeps_the_others_behind_it():
    day = day_of().mark("started", ONE, 190, told=260)
    assert order(day.plan)[:2] == [ONE, TWO]
    assert starts(day.withdraw(261, 1).plan) == starts(day_of().plan)


def test_a_wrong_start_of_a_waiting_batch_is_withdrawn_to_its_old_turn():
    day = day_of().mark("started", THREE, 140).withdraw(141, 1)
    assert starts(day.plan) == starts(day_of().plan)


def test_a_withdrawn_cancellation_gives_the_batch_its_turn_back():
    day = day_of().tell(10, "cancel", batch=FIVE).withdraw(11, 1)
    assert starts(day.plan) == starts(day_of().plan)


def test_a_batch_that_was_done_is_not_scrapped_by_a_later_stop():
    day = day_of().tell(300, "down", unit="Cooler").mark("done", ONE, 295, told=305)
    assert day.spans[ONE][1] == 295
    assert f"{ONE} again" not in day.plan.register.batch


@pytest.mark.parametrize("marked", [True, False])
def test_the_good_boards_of_a_scrapped_batch_do_not_depend_on_the_next_start(marked):
    day = day_of().mark("started", ONE, 0) if marked else day_of()
    day.tell(40, "down", unit="Dough")
    assert day.plan.summary["boards"] == 239  # in 40 min, less the 4.1 in the dispenser
    day.tell(50, "back", unit="Dough").mark("started", TWO, 75)
    assert day.plan.register.batch[ONE].lost == 834 - 239


def test_a_batch_caught_by_a_lasting_stop_can_be_finished_by_hand():
    day = day_of().tell(50, "down", unit="Oven")
    assert day.plan.summary["scrapped_boards"] == 834
    day.mark("done", ONE, 400)
    assert (day.spans[ONE], day.plan.summary["scrapped_boards"]) == ((0, 400), 0)


def test_dough_that_was_timed_to_arrive_waits_when_the_oven_is_back_late():
    day = day_of("1").tell(0, "down", unit="Oven", until=120).tell(150, "back", unit="Oven")
    assert day.spans[ONE] == pytest.approx((23.9, 23.9 + 309.2 + 30))
    assert day.plan.summary["spoilt_boards"] == 640


def test_batches_are_fitted_around_a_stop_that_is_announced():
    day = day_of().tell(5, "down", at=260, unit="Oven", until=320, strategy="cheapest")
    ovens = [a for a in day.plan.activities if a.unit == "Oven" and a.batch]
    assert all(a.end <= 260 or a.start >= 320 for a in ovens)
    assert (day.spans[ONE], day.plan.summary["spoilt_boards"]) == ((0, 309.2), 0)
    spans = day.spans
    assert day.tell(300).tell(400).spans == spans


def test_what_fits_before_an_announced_lasting_stop_is_baked():
    day = day_of().tell(5, "down", at=345, unit="Oven")
    assert order(day.plan) == [ONE, TWO]
    assert [held.batch for held in day.plan.held] == [FIVE, THREE, FOUR]


def test_a_started_batch_keeps_its_recipe():
    day = day_of("1 2 1")
    spans = day.spans
    with_cell(day, 60, "recipes", 0, "bake_min", "28")
    assert day.spans[ONE] == spans[ONE]
    start, end = day.spans[f"{ONE}-2"]
    assert end - start == pytest.approx(309.2 + 10)


def test_a_started_batch_outlives_its_order_and_a_change_of_the_cooler():
    day = day_of("1 2")
    day.edit(60, {"double_cooler": "yes"}, orders=f"recipe\n{TWO}")
    assert day.spans[ONE] == (0, 309.2)
    assert day.edit(70, {"double_cooler": "no"}).spans[ONE] == (0, 309.2)


def test_more_boards_for_a_started_order_are_a_further_batch():
    day = with_cell(day_of("1 2"), 60, "orders", 0, "boards", "900")
    assert {b.name: b.amount for b in day.plan.register.batches} == {
        ONE: 834,
        TWO: 569,
        f"{ONE}-2": 66,
    }


def test_two_rush_orders_of_one_name_survive_next_period():
    day = day_of("1")
    for recipe in (TWO, SIX):
        day.tell(10, "rush", recipe=recipe, order="Hotel")
    assert order(day.next_period(20).plan) == [ONE, "Hotel", "Hotel-2"]


def test_tomorrows_batch_of_a_recipe_gets_a_name_of_its_own():
    day = day_of("1").next_period(1440).add_order(0, recipe=ONE)
    assert list(day.spans) == [f"{ONE}-2"]


@pytest.mark.parametrize(("frozen", "kept"), [(0, False), (300, True)])
def test_batches_that_start_soon_keep_their_order(frozen, kept):
    day = day_of("6 1 3 2 4 5", frozen_minutes=frozen)
    soon = [name for name, start in starts(day.plan).items() if start < 310]
    day.tell(10, "down", unit="Oven", until=20, strategy="cheapest")
    assert (order(day.plan)[: len(soon)] == soon) == kept
    assert day.plan.pins == ()


def test_a_lock_keeps_its_turn_through_a_rush_order_and_next_period():
    day = day_of()
    day.plan = edit(day.plant, day.plan, SetPin((THREE,), "position"))
    day.tell(150, "rush", recipe=SIX).next_period(320)
    assert order(day.plan) == [TWO, f"Rush {SIX}", FIVE, THREE, FOUR]
    assert not day.plan.details.get("freed_pins")
    moved = edit(day.plant, day.plan, Move((FOUR,), "Dough", starts(day.plan)[FIVE]))
    assert order(moved)[2:] == [FOUR, THREE, FIVE]


def test_a_position_typed_into_the_table_counts_while_the_line_runs():
    day = with_cell(day_of(), 60, "orders", 4, "position", "2")
    assert order(day.plan)[:2] == [ONE, FOUR]
    assert with_cell(day, 61, "orders", 4, "position", "").plan.pins == ()
    assert "too late" in with_cell(day, 62, "orders", 2, "position", "1").notes


def test_a_stoppage_in_the_state_table_ends_for_good():
    plant = changed(case("1"), state="unit,down\nProofer,yes")
    day = Shift(plant).next_period(100).tell(20, "back", unit="Proofer")
    assert day.spans[ONE][0] == 20
    day.next_period(600).next_period(20_000).next_period(100).add_order(0, recipe=TWO)
    assert (day.down, day.plan.held) == ([], ())


@pytest.mark.parametrize("name", ["format-1.inkplan", "format-1.json"])
def test_a_plan_of_format_1_opens_whole_and_is_carried_on(name):
    plant, plan = load(DATA / "bakery" / "format-1.inkplan"), load_plan(DATA / "bakery" / name)
    verdict = check(plant, plan)
    assert verdict.valid and starts(verdict.plan) == starts(plan)
    for key in ("makespan", "boards", "batches", "postponement", "lower_bound"):
        assert verdict.summary[key] == plan.summary[key]
    day = Shift(plant, verdict.plan)
    spans = day.spans
    assert day.tell(250).spans == spans
    assert day.plan.summary["scrapped_boards"] == 569 - 26 + 40 + 237
    day.add_order(260, recipe=ONE, boards=10, order="NEW").withdraw(260, 2)
    assert day.spans.keys() - spans.keys() == {"NEW", NAMES[7]}
    row = day.next_period(300).plan.history.batch[TWO]
    assert (row.amount - row.lost, row.start, row.end) == (26, 6 - 300, 200 - 300)


def test_a_plan_of_format_1_takes_a_new_order_at_its_first_repair():
    folder = DATA / "bakery"
    day = Shift(load(folder / "format-1.inkplan"), load_plan(folder / "format-1.json"))
    assert order(day.add_order(250, recipe=ONE, boards=10, order="NEW").plan)[-1] == "NEW"
