"""Living with one plan in the window, by a clock that the test sets."""

from datetime import datetime

import pytest
from openpyxl import load_workbook
from PySide6.QtWidgets import QFileDialog

from ink_planner import load
from ink_planner.core.chart import Style
from ink_planner.ui.gantt import timeline
from ink_planner.ui.plan_page.orders import MORE
from tests.support import DATA, changed

ORDERS = "recipe,batches,order,due\nRED,2,SO-1,2027-01-11 10:30\nBLUE,2,SO-2,2027-01-12 18:00"


@pytest.fixture
def running(hands):
    """Two vessels, released on a Monday at 06:00. Each batch takes two hours."""
    hands.open(changed(load(DATA / "running" / "two-vessels"), orders=ORDERS))
    hands.press(hands.page.chart.buttons["Release"])
    hands.set_clock(0)
    return hands


def spans(hands):
    return {name: (bar.start, bar.end) for name, bar in hands.gantt.index.batches.items()}


def mark(hands, minutes, batch, what):
    hands.set_clock(minutes)
    hands.gantt.fit()
    hands.right_click(hands.middle(hands.bar(batch)), f"{batch}: Mark {what}")
    hands.settle()


def cell(view, row, column):
    return view.viewport().mapTo(
        view.window(), view.visualRect(view.model().index(row, column)).center()
    )


def order_one_more(hands, row):
    hands.turn_to(hands.page.orders.list)
    hands.click(cell(hands.page.orders.list, row, MORE))
    hands.await_repairs()


def pick_entry(hands, text):
    lists = hands.page.lists
    tab = lists.tabBar().tabRect(lists.indexOf(lists.log)).center()
    hands.click(lists.tabBar().mapTo(hands.window, tab))
    hands.wait(lambda: lists.log.sheet.rows)
    row = next(n for n, cells in enumerate(lists.log.sheet.rows) if text in cells[2])
    lists.log.scrollTo(lists.log.model().index(row, 0))
    hands.click(cell(lists.log, row, 2))


def test_two_days_with_marks_a_breakdown_an_order_and_corrections(running, folder):
    hands, page = running, running.page
    mark(hands, 4, "RED-1", "started")
    mark(hands, 10, "BLUE-1", "started")

    hands.set_clock(40)
    hands.right_click(hands.point("V2", 200), "V2: Broken down")
    hands.fill("when", "06:30")
    hands.fill("until", "07:00")
    hands.press(page.choices.cards["wait"])
    hands.accept()
    assert spans(hands)["BLUE-1"] == (10, 160)

    hands.set_clock(75)
    assert page.returns.question.text() == "Was V2 back on Mon 11 Jan 07:00, as expected?"
    hands.press(page.returns.later)
    hands.fill("when", "07:10")
    hands.accept()
    assert spans(hands)["BLUE-1"] == (10, 170)
    assert not page.returns.isVisible()

    mark(hands, 119, "RED-1", "done")
    mark(hands, 125, "RED-2", "started")
    hands.set_clock(130)
    order_one_more(hands, 0)
    assert hands.gantt.chart is page.desk.preview.chart and hands.document.outdated
    hands.accept()
    assert spans(hands)["RED-1"] == (4, 119) and spans(hands)["RED-3"] == (245, 365)
    assert [bar.unit for bar in hands.gantt.chart.bars if bar.style is Style.DOWN] == ["V2"]

    pick_entry(hands, "Mark done: RED-1")
    hands.press(page.lists.correct)
    hands.fill("time", "07:55")
    hands.accept()
    assert spans(hands)["RED-1"] == (4, 115)

    mark(hands, 135, "BLUE-1", "done")  # by mistake
    pick_entry(hands, "Mark done: BLUE-1")
    hands.press(page.lists.withdraw)
    hands.accept()
    assert spans(hands)["BLUE-1"] == (10, 170) and hands.bar("BLUE-1").mark == "started"

    hands.set_clock(300)
    hands.menu("Report", "Next period")
    assert spans(hands)["RED-3"] == (-55, 65)
    assert hands.plan.start == datetime(2027, 1, 11, 11)

    path = hands.document.path
    hands.document.close()
    hands.document.open(path)
    hands.set_clock(1140)  # Tuesday, 06:00
    order_one_more(hands, 1)
    hands.accept()
    assert spans(hands)["BLUE-3"] == (1140, 1260)
    mark(hands, 1145, "BLUE-3", "started")
    mark(hands, 1270, "BLUE-3", "done")
    hands.menu("Report", "Next period")
    hands.menu("Export", "history")
    hands.settle()

    (book,) = folder.glob("*history.xlsx")
    rows = {row[0]: row for row in load_workbook(book)["Batch history"].iter_rows(values_only=True)}
    assert {f"{ink}-{n}" for ink in ("RED", "BLUE") for n in (1, 2, 3)} <= rows.keys()
    monday, tuesday = (lambda *time, day=day: datetime(2027, 1, day, *time) for day in (11, 12))
    assert rows["RED-1"][2:6] == ("SO-1", 1, "V1", "made")
    assert rows["RED-1"][6:11] == (monday(6), monday(8), monday(6, 4), monday(7, 55), "reported")
    assert rows["BLUE-3"][8:10] == (tuesday(6, 5), tuesday(8, 10))


def test_changed_tables_can_be_put_off_and_keep_no_one_from_marking(running):
    running.set_clock(30)
    order_one_more(running, 0)
    mark(running, 31, "RED-1", "started")
    assert (
        running.plan.events[-1].values["time"] == 31 and "RED-3" not in running.plan.register.batch
    )
    running.await_repairs()
    running.press(running.page.choices.discard)
    assert "Out of date" in running.page.chart.notice.text()
    running.press(running.page.orders.generate)
    running.await_repairs()
    running.accept()
    assert "RED-3" in spans(running) and not running.document.outdated


@pytest.mark.parametrize(
    ("table", "text", "first_waiting"),
    [
        ("downtime", "unit,from,until\nV1,120,200", (200, 320)),
        ("shifts", "day,from,until\nMon,06:00,09:00\nTue-Fri,06:00,22:00", (1440, 1560)),
        ("steps", "recipe,step,material,minutes\nRED,1,red,50\nBLUE,1,blue,50", (120, 170)),
    ],
)
def test_an_edit_on_the_plant_page_leads_to_the_choices(running, table, text, first_waiting):
    running.set_clock(30)
    running.document.show_page("plant")
    running.document.commit("Edit", tables=changed(running.document.plant, **{table: text}).tables)
    assert running.page.reporting.matter is None
    running.document.show_page("plan")
    running.await_repairs()
    running.accept()
    assert (spans(running)["RED-1"], spans(running)["RED-2"]) == ((0, 120), first_waiting)


@pytest.mark.parametrize("remedy", ["correct", "withdraw"])
def test_a_clash_names_the_other_entry_and_offers_to_mend_it(running, remedy):
    mark(running, 0, "RED-1", "started")
    mark(running, 130, "RED-1", "done")
    running.right_click(running.middle(running.bar("RED-2")), "another time", "Mark started at")
    running.fill("time", "08:00")
    choices = running.page.choices
    running.wait(choices.correct.isVisible)
    assert 'entry 2, "Mark done: RED-1 (at Mon 11 Jan 08:10)"' in choices.obstacle.text()
    running.press(getattr(choices, remedy))
    if remedy == "correct":
        running.fill("time", "07:58")
    running.accept()
    assert spans(running)["RED-1"] == (0, 118 if remedy == "correct" else 120)
    assert spans(running)["RED-2"] == (120, 240) and running.bar("RED-2").mark == "started"


def test_a_unit_that_is_still_down_stays_down_without_a_gap(running):
    running.set_clock(10)
    running.right_click(running.point("V1", 200), "V1: Broken down")
    running.fill("until", "06:40")
    running.accept()
    running.set_clock(50)
    running.press(running.page.returns.still_down)
    running.fill("until", "07:30")
    running.accept()
    running.set_clock(95)
    running.press(running.page.returns.on_time)
    running.settle()
    assert [bar[:3] for bar in running.gantt.chart.bars if bar.style is Style.DOWN] == [
        ("V1", 10, 90)
    ]
    assert not running.page.returns.isVisible()


def test_real_times_are_previewed_and_then_imported(running, tmp_path, monkeypatch):
    sheet = tmp_path / "times.csv"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(sheet), ""))
    running.set_clock(140)
    sheet.write_text("Batch;Started;Done\nred-1;2027-01-11 06:05;2027-01-11 09:00\nRED-9;1;\n")
    running.menu("Report", "Import real times")
    assert "row 2, done: Mon 11 Jan 09:00 is yet to come" in running.message
    assert 'row 3, started: There is no batch "RED-9"' in running.message
    sheet.write_text("Batch;Started;Done\nred-1;2027-01-11 06:05;2027-01-11 08:10\n")
    running.menu("Report", "Import real times")
    running.wait(lambda: running.page.desk.preview)
    assert spans(running)["RED-1"] == (5, 130) and not running.plan.events
    running.accept()
    assert len(running.plan.events) == 2
    running.menu("Report", "Import real times")
    assert "in the log already" in running.message


def test_starting_over_keeps_the_history_and_gives_no_name_twice(running):
    running.set_clock(130)
    running.menu("Report", "Next period")
    running.page.searching.start_over()
    running.settle()
    assert running.plan.history.batch.keys() == {"RED-1", "BLUE-1"}
    assert spans(running).keys() == {"RED-3", "BLUE-3"}


def test_the_axis_marks_the_repeated_hour():
    clock = load(DATA / "running" / "autumn-night").planner.clock
    labels = [text for _, text in timeline.ticks(clock, 100, 300, 60)]
    assert labels == ["01:00", "02:00", "02:00 (2nd)", "03:00"]
