from datetime import datetime

from ink_planner.files.store import read_plan
from ink_planner.ui.plan_page.orders import MORE, QUANTITY
from tests.support import sample
from tests.ui.plan_page.hands import Key


def cell(hands, item, column, nth=0):
    hands.turn_to(orders := hands.page.orders.list)
    row = [n for n, entry in enumerate(orders.orders.entries) if entry.item == item][nth]
    orders.scrollTo(orders.orders.index(row, column))
    area = orders.visualRect(orders.orders.index(row, column))
    return orders.viewport().mapTo(hands.window, area.center())


def orders_of(hands):
    return [tuple(filter(None, row)) for row in hands.document.plant.tables["orders"].rows]


def test_typed_orders_are_planned_and_stored(hands):
    hands.document.create(sample("master-four", orders="recipe,batches").tables)
    assert hands.page.chart.heading.text() == "No plan yet"
    hands.click(cell(hands, "C4", QUANTITY))
    hands.type("2")
    hands.key(Key.Key_Return)
    following = hands.page.orders.list.currentIndex().siblingAtColumn(0).data()
    hands.type("1")  # not confirmed with Enter
    hands.generate()
    assert orders_of(hands) == [("C4", "2"), (following, "1")]
    assert set(hands.gantt.index.batches) == {"C4-1", "C4-2", f"{following}-1"}
    assert read_plan(hands.document.path) == hands.plan
    values = [tile.value.text() for tile in hands.page.figures.tiles]
    assert f"EUR {hands.plan.summary['total_cost']:,.2f}" in values
    hands.wait(lambda: hands.page.lists.next.sheet.rows)
    times = [row[0] for row in hands.page.lists.next.sheet.rows]
    assert times == sorted(times)


def test_one_order_changes_without_harm_to_the_others_of_its_recipe(hands):
    orders = "recipe,batches,order,due\nC4,1,A,600\nM4,1,,\nC4,2,B,900"
    hands.document.create(sample("master-four", orders=orders).tables)
    hands.click(cell(hands, "C4", MORE, nth=1))
    assert orders_of(hands) == [("C4", "1", "A", "600"), ("M4", "1"), ("C4", "3", "B", "900")]
    for item in ("C4", "M4"):
        hands.click(cell(hands, item, 0))
        hands.key(Key.Key_Delete)
    assert orders_of(hands) == [("C4", "0", "A", "600"), ("C4", "3", "B", "900")]


def test_a_faulty_order_is_kept_and_blocks_only_generate(planned):
    planned.click(cell(planned, "C4", QUANTITY))
    planned.type("many")
    planned.key(Key.Key_Return)
    panel = planned.page.orders
    assert orders_of(planned)[0] == ("C4", "many")
    assert not panel.generate.isEnabled()
    assert '"many" is not a number' in panel.problem.text()
    assert planned.page.chart.notice.text().startswith("Out of date")
    planned.drag(planned.bar("Y4-1"), "MV1", 150)
    assert planned.plan.pins and planned.document.outdated
    planned.press(panel.mend)
    assert planned.window.current_page == "plant"


def test_stop_keeps_the_best_plan_so_far(hands):
    hands.document.create(sample("master-week").tables)
    hands.page.desk.iterations, hands.page.searching.seconds = None, 3600
    hands.press(hands.page.orders.generate)
    hands.wait(lambda: hands.gantt.index.batches)
    seen = hands.page.desk.preview.plan.summary["total_cost"]
    assert hands.plan is None and hands.page.orders.generate.text() == "Stop"
    gap = next(t for t in hands.page.figures.tiles if t.title.text() == "Distance from best")
    assert gap.value.text() == "Searching…"
    hands.generate()
    assert gap.value.text().startswith("at most")
    assert hands.plan.summary["total_cost"] <= seen


def test_undo_during_a_search_ends_it(planned):
    planned.document.commit("Orders", tables=sample("master-week").tables)
    planned.generate()
    planned.page.desk.iterations, planned.page.searching.seconds = None, 3600
    planned.press(planned.page.orders.improve)
    planned.undo()
    assert not planned.page.searching.running
    assert len(planned.gantt.index.batches) == 6


def test_generate_waits_for_the_planner_and_says_so(hands):
    hands.document.set_ready(False)
    hands.press(hands.page.orders.generate)
    assert hands.page.chart.heading.text() == "Preparing the planner"
    hands.document.set_ready(True)
    hands.settle()
    assert len(hands.gantt.index.batches) == 4


def test_late_and_held_batches_are_listed_with_the_reason(hands):
    orders = "recipe,batches,due\nC4,1,30\nM4,1,"
    hands.open(sample("master-four", orders=orders))
    assert hands.bar("C4-1").late and not hands.bar("M4-1").late
    assert hands.page.lists.trouble.sheet.rows[0][1].startswith("Late")
    hands.open(sample("master-four", orders=orders, shifts="day,from,until\ndaily,06:00,07:00"))
    held = hands.plan.held[0]
    assert held.reason in hands.page.chart.notice.text()
    assert (held.batch, f"Held: {held.reason}") in hands.page.lists.trouble.sheet.rows


def test_a_plan_whose_start_has_passed_offers_to_start_now(planned):
    planned.set_clock(200.5)
    planned.generate()
    assert "It starts Mon 3 Mar 06:00, which has passed" in planned.message
    planned.answer("Plan from now")
    planned.settle()
    assert planned.plan.start == datetime(2031, 3, 3, 9, 20)
    assert len(planned.gantt.index.batches) == 6 and planned.gantt.now == 0
