"""Running a shift from Now, the order book, the list of actions and the handover."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from ink_planner.core.chart import Style
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.plan_page.book_model import AMOUNT, DUE, NAME
from ink_planner.ui.plan_page.context_menu import ContextMenu
from tests.support import sample
from tests.ui.hands import click_cell, open_table, type_in
from tests.ui.plan_page.hands import LEFT, PLAIN, Key, Modifier


def card(hands, unit):
    QApplication.processEvents()
    return hands.page.orders.now.cards[unit]


def says(hands, unit):
    shown = card(hands, unit)
    parts = shown.state, shown.batch, shown.step, shown.timing, shown.following, shown.button
    return [part.text() for part in parts]


def mark(hands, minutes, unit, expected):
    hands.set_clock(minutes)
    assert card(hands, unit).button.text() == expected
    hands.press(card(hands, unit).button)
    hands.settle()


def book(hands):
    hands.turn_to(hands.page.orders.book)
    return {row.upper[NAME]: row for row in hands.page.orders.book.orders.rows}


def edit(hands, row, column, text):
    hands.turn_to(view := hands.page.orders.book)
    hands.click(hands.cell(view, row, column))
    hands.key(Key.Key_F2)
    hands.key(Key.Key_A, Modifier.ControlModifier)
    hands.type(text)
    hands.key(Key.Key_Return)


def to_do(hands, text):
    """The row and the item of an action, once the list has caught up with the plan."""
    view = hands.page.lists.next
    hands.wait(lambda: view._shown is hands.page.desk.shown)
    return next(((n, each) for n, each in enumerate(view.items) if text in each.action.text), None)


def tick(hands, text):
    view = hands.page.lists.next
    middle = hands.cell(view, to_do(hands, text)[0], 0)
    hands.click(QPoint(view.viewport().mapTo(hands.window, QPoint(12, 0)).x(), middle.y()))
    hands.settle()


def offered(hands, spot):
    page = hands.page
    menu = ContextMenu(page.desk, page.gantt, page.moving, page.reporting, spot)
    return " ".join(entry.text() for entry in menu.actions())


def break_down(hands, unit, reason=""):
    hands.right_click(hands.point(unit, 200), f"{unit}: Broken down")
    if reason:
        hands.fill("reason", reason)
    hands.accept()


def test_a_shift_from_the_first_start_to_the_handover(shift, folder):
    hands = shift
    assert hands.page.orders.now.isVisible()
    mark(hands, 4, "V1", "RED-1 started")
    mark(hands, 10, "V2", "BLUE-1 started")
    hands.set_clock(40)
    assert says(hands, "V1") == [
        *("Running", "RED-1", "Step 2: mixing", "ends 08:04"),
        *("Next: RED-2 at 08:04", "RED-1 done"),
    ]
    mark(hands, 125, "V2", "BLUE-1 done")
    hands.set_clock(135)  # the plan takes RED-2 to be running, but nobody has said so
    assert says(hands, "V1")[:4] == [
        "▲ Overdue",
        "RED-1",
        "Not yet marked done",
        "was to end 08:04",
    ]
    mark(hands, 140, "V1", "RED-1 done")
    mark(hands, 160, "V1", "RED-2 started")
    assert (hands.bar("RED-1")[1:3], hands.bar("RED-2")[1:3]) == ((4, 140), (160, 280))
    hands.set_clock(161)
    break_down(hands, "V2", "seal")
    assert says(hands, "V2")[0] == "Down"

    orders = book(hands)
    assert orders["SO-1"].upper == ("SO-1", "10:30", "2")
    assert orders["SO-1"].lower == ("RED", "ends 10:40", "late 1/2")
    assert orders["SO-2"].lower == ("BLUE", "", "held 1/2")
    hands.click(hands.cell(hands.page.orders.book, 0, NAME))
    assert hands.gantt.selected == ("RED-1", "RED-2")

    hands.set_clock(200)
    hands.press(hands.window.header.tabs["handover"])
    page = hands.window.page("handover")
    hands.wait(lambda: page.handover)
    assert page.title.text() == "Shift of Mon 11 Jan, 06:00 to 22:00"
    assert page.summary.text() == "2 batches made, of 4 planned (2 by now)"
    assert page.handover.made.rows[:2] == (
        ("BLUE-1", "SO-2", "08:00", "08:05", "5 min behind"),
        ("RED-1", "SO-1", "08:00", "08:20", "20 min behind"),
    )
    assert page.handover.running.rows[0][:2] == ("V1", "RED-2")
    assert page.handover.down.rows == (("V2", "Down since 08:41, until further notice: seal"),)
    late, held = page.handover.orders.rows
    assert late == ("SO-1", "10:30", "Late by 10 min: ends 10:40") and "V2" in held[2]
    assert page.handover.events.rows == (("08:41", "Broken down: V2, reason seal"),)
    hands.press(page.notes)
    hands.type("<b>Seal</b> is ordered")
    hands.press(page.to_pdf)
    hands.wait(lambda: "is written" in hands.message)
    assert next(folder.glob("*.pdf")).read_bytes().count(b"/Type /Page\n") == 1

    hands.press(hands.window.header.tabs["plan"])
    hands.menu("Report", "Next period")
    path = hands.document.path
    hands.document.close()
    hands.document.open(path)
    hands.set_clock(1440 - 200 + 10)  # Tuesday, 06:10: the night's notes are still the first thing
    hands.press(hands.window.header.tabs["handover"])
    assert page.notes.toPlainText() == "<b>Seal</b> is ordered"
    hands.wait(lambda: "by now" not in page.summary.text())
    assert page.summary.text() == "3 batches made, of 4 planned"
    page.later.trigger()
    assert page.notes.toPlainText() == "" and "Seal</b> is ordered" in page.earlier_notes.text()


@pytest.mark.parametrize("name", ["bakery-normal", "feed-mill-toy2", "ice-cream-rework"])
def test_other_kinds_are_marked_from_now_and_handed_over(hands, name):
    hands.page.desk.iterations = 20
    hands.open(sample(name, {"start": "2031-03-03 06:00"}))
    hands.press(hands.page.chart.buttons["Release"])
    hands.set_clock(0)
    reported = {}
    while not any(kind == "done" for kind, _ in reported):
        buttons = [c.button for c in hands.page.orders.now.cards.values() if c.button.mark]
        button = min(buttons, key=lambda each: each.mark)
        at = max(int(button.mark.time) + 1, int(hands.plan.now))
        hands.set_clock(at)
        reported[button.mark[1:]] = at
        hands.press(button)
        hands.settle()
        assert len(hands.plan.events) == len(reported), hands.page.reporting.obstacle
    stays = hands.page.desk.stored.progress.stays
    for (kind, batch), at in reported.items():
        assert (stays[batch].end if kind == "done" else stays[batch].start) == pytest.approx(at)
    # A run that a line starts the week with belongs to no row of the orders.
    (done,) = (batch for kind, batch in reported if kind == "done")
    register = hands.plan.register
    listed = register.order[register.batch[done].order].row is not None
    assert sum(row.line.done for row in book(hands).values()) == listed
    hands.press(hands.window.header.tabs["handover"])
    page = hands.window.page("handover")
    hands.wait(lambda: page.handover)
    assert page.handover.running.rows


def test_a_double_click_marks_once_and_two_quick_clicks_both_count(shift):
    shift.set_clock(3)
    first, second = card(shift, "V1").button, card(shift, "V2").button
    first.click()
    second.click()
    shift.settle()
    QApplication.processEvents()
    QTest.mouseDClick(first, LEFT, PLAIN)
    shift.settle()
    told = [(event.kind, event.values["batch"]) for event in shift.plan.events]
    assert told == [("started", "RED-1"), ("started", "BLUE-1")]


def test_one_who_marks_only_ends_is_offered_done(shift):
    mark(shift, 118, "V1", "RED-1 done")
    shift.set_clock(236)
    shift.press(card(shift, "V1").other)
    shift.settle()
    assert shift.bar("RED-2")[1:3] == (118, 236) and shift.bar("RED-2").mark == "done"


def test_a_tick_is_stored_undone_and_outlives_a_new_timing(shift):
    shift.set_clock(20)
    assert to_do(shift, "Connect red")[1].overdue
    assert "overdue" in shift.page.lists.tabText(0)
    tick(shift, "Connect red")
    assert to_do(shift, "Connect red")[1].done and not shift.plan.events
    shift.undo()
    assert to_do(shift, "Connect red")[1].overdue
    tick(shift, "Connect red")
    tick(shift, "Start BLUE-1")
    assert shift.bar("BLUE-1").start == 20 and to_do(shift, "Start BLUE-1")[1].done
    path = shift.document.path
    shift.document.close()
    shift.document.open(path)
    shift.set_clock(21)
    assert to_do(shift, "Connect red")[1].done
    shift.set_clock(30)
    assert to_do(shift, "Connect red") is None and to_do(shift, "Start RED-1")[1].overdue


def test_orders_are_edited_in_place(shift):
    shift.set_clock(30)
    edit(shift, 0, AMOUNT, "3")
    shift.await_repairs()
    shift.accept()
    assert book(shift)["SO-1"].lower == ("RED", "ends 12:00", "late 0/3")
    edit(shift, 0, DUE, "13:00")
    shift.await_repairs()
    shift.accept()
    assert shift.document.plant.tables["orders"].column("due")[0] == "2027-01-11 13:00"
    assert book(shift)["SO-1"].state == "running"
    edit(shift, 0, NAME, "SO-9")
    assert "SO-1 is now called SO-9" in shift.message and not shift.document.outdated
    edit(shift, 1, AMOUNT, "many")
    assert shift.page.orders.book.orders.fault(book(shift)["SO-2"], AMOUNT)
    assert book(shift)["SO-9"].state == "running"


@pytest.mark.parametrize("kept", [True, False])
def test_when_can_we_deliver(shift, kept):
    shift.set_clock(30)
    before = shift.plan
    shift.press(shift.page.orders.deliver)
    shift.fill("recipe", "RED")
    shift.fill("order", "SO-7")
    shift.await_repairs()
    texts = [each.text() for each in shift.page.reporting.form.findChildren(QLabel)]
    assert "Mon 11 Jan 10:00" in texts and "It makes late: SO-1 by 1 h 30 min." in texts
    shift.press(shift.page.choices.accept if kept else shift.page.choices.discard)
    shift.settle()
    assert (shift.plan is before) != kept
    if kept:
        assert book(shift)["SO-7"].lower == ("RED", "ends 10:00", "waiting 0/1")


def test_menus_offer_only_what_can_apply_and_an_open_stop_has_no_end(shift):
    mark(shift, 4, "V1", "RED-1 started")
    assert "Back in service" not in offered(shift, Spot("L2"))
    running, waiting = (offered(shift, Spot("V1", shift.bar(name))) for name in ("RED-1", "RED-2"))
    assert "RED-1: Mark started" not in running and "RED-1: Mark done" in running
    assert "Reject" in running and "Reject" not in waiting and "another order" not in running
    break_down(shift, "L2")
    assert "Back in service" in offered(shift, Spot("L2"))
    assert "Back in service" not in offered(shift, Spot("L1"))
    shift.gantt.show_period(3000, 4000)
    edge = shift.gantt.places.lane_rect("L2").center()
    edge.setX(shift.gantt.viewport().width() - 1)
    assert shift.gantt.bar_at(edge).style is Style.DOWN


def test_a_drop_that_lands_far_away_says_why_and_nights_fold(shift):
    gantt = shift.gantt
    gantt.show_period(0, 1800)
    night = gantt.places.x(1440) - gantt.places.x(960)
    assert night < gantt.places.x(60) - gantt.places.x(0)
    gantt.select(shift.bar("RED-2"))
    gantt.move_to(start=841)
    shift.settle()
    assert shift.message == (
        "RED-2 starts Tue 12 Jan 06:00, not Mon 20:01: it would end 1 min after closing."
    )
    shift.drag(shift.bar("RED-2"), "V1", 600)  # back across the fold
    assert shift.bar("RED-2").start == pytest.approx(600, abs=3)
    shift.drag(shift.bar("BLUE-2"), "V2", 1500)
    assert shift.bar("BLUE-2").start == pytest.approx(1500, abs=3)
    shift.press(shift.page.chart.fold)
    assert gantt.places.x(1440) - gantt.places.x(960) == pytest.approx(480 * gantt.places.scale)


def test_a_begun_order_is_renamed_on_the_plant_page_and_not_made_again(shift):
    mark(shift, 4, "V1", "RED-1 started")
    before = shift.plan
    click_cell(open_table(shift.window, "orders").editor, 0, "order")
    type_in("SO-9\n")
    assert "SO-1 is now called SO-9" in shift.message
    shift.press(shift.window.header.tabs["plan"])
    assert shift.page.reporting.matter is None and shift.plan.activities == before.activities
    assert book(shift)["SO-9"].lower[AMOUNT] == "running 0/2"
    shift.undo()
    assert shift.plan is before and book(shift)["SO-1"].state == "running"


@pytest.mark.parametrize("fitted", [True, False])
def test_a_fitted_view_widens_after_a_click_that_makes_the_plan_longer(shift, fitted):
    shift.gantt.fit() if fitted else shift.gantt.show_period(0, 200)
    before = shift.gantt.period
    mark(shift, 4, "V1", "RED-1 started")
    mark(shift, 170, "V1", "RED-1 done")
    assert shift.gantt.index.end > before[1]
    assert shift.gantt.period[1] > shift.gantt.index.end if fitted else shift.gantt.period == before


def test_the_handover_is_printed(shift, tmp_path, monkeypatch):
    paper, margins = tmp_path / "paper.pdf", []

    def to_file(dialog):
        margins.append(dialog.printer().pageLayout().margins(QPageLayout.Unit.Millimeter).left())
        dialog.printer().setOutputFileName(str(paper))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", to_file)
    mark(shift, 4, "V1", "RED-1 started")
    shift.set_clock(150)
    shift.press(shift.window.header.tabs["handover"])
    page = shift.window.page("handover")
    shift.wait(lambda: page.handover)
    shift.press(page.notes)
    shift.type("Filter <b>2</b> drips")
    shift.press(page.print)
    assert shift.message == "Sent to the printer."
    assert paper.read_bytes().count(b"/Type /Page\n") == 1
    assert margins == [pytest.approx(15, abs=0.5)]
    paper = tmp_path / "no such folder" / "paper.pdf"
    shift.press(page.print)
    assert shift.message.startswith("The printer did not take the handover.")
