"""Stock, filling, people and batch cards, through the window."""

import openpyxl
from PySide6.QtWidgets import QApplication

from ink_planner.core.chart import Style
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.plan_page.book_model import AMOUNT
from ink_planner.ui.plan_page.card_window import CardWindow
from ink_planner.ui.plan_page.context_menu import ContextMenu
from tests.plants.dosing.process.works import MONDAY, filling
from tests.ui.hands import open_table
from tests.ui.plan_page.test_shift import book, card, edit, mark, says

STEPS = """recipe,step,material,minutes,kg,people,equipment,after_vessel
    R,1,RAW16,10,200,,,\nR,2,MIX,50,,,,\nR,3,,45,,1,filler,yes"""


def start(hands):
    hands.open(
        filling(
            settings=MONDAY,
            steps=STEPS,
            materials="material,container_kg,swap_minutes\nRAW16,300,0",
            orders="recipe,kg,order\nR,3000,SO-1",
            stock="material,kg\nRAW16,460",
        )
    )
    hands.press(hands.page.chart.buttons["Release"])
    hands.set_clock(0)


def reports(hands):
    hands.page.commands.report.aboutToShow.emit()
    return [entry.text() for entry in hands.page.commands.report.actions()]


def test_a_batch_is_started_in_its_vessel_and_done_in_containers(hands):
    start(hands)
    mark(hands, 0, "V1", "R-1 started")
    assert says(hands, "V1")[1:4] == ["R-1", "Step 1: dosing RAW16", "leaves 07:00"]
    assert not card(hands, "V1").button.isVisible()
    mark(hands, 55, "V1", "R-2 started")
    assert says(hands, "Containers")[1:3] == ["R-1", "Step 3: on F"]
    mark(hands, 104, "Containers", "R-1 done")
    assert list(hands.page.orders.now.cards) == ["V1"]
    assert book(hands)["SO-1"].lower[AMOUNT] == "held 1/3"


def test_the_materials_view_shows_the_shortage_and_the_containers_of_this_shift(hands):
    start(hands)
    hands.press(hands.page.chart.buttons["Materials"])
    view = hands.page.chart.materials
    hands.wait(lambda: view.stocks.sheet.rows)
    assert view.isVisible() and not hands.page.gantt.isVisible()
    assert view.stocks.sheet.rows == (("RAW16", 460, "Mon 11 Jan 07:10", 140),)
    assert "It is 140 kg short, for SO-1." in view.story.text()
    assert [row[2] for row in view.fetches.sheet.rows] == [
        "Connect to L, for R-1",
        "Swap on L, for R-2",
    ]
    hands.press(hands.page.chart.buttons["Materials"])
    assert hands.page.gantt.isVisible()


def test_an_order_in_kg_is_edited_in_kg_and_can_become_one_in_batches(hands):
    start(hands)
    assert book(hands)["SO-1"].upper[AMOUNT] == "3000 kg"
    edit(hands, 0, AMOUNT, "1800")
    assert hands.window.document.plant.tables["orders"].records()[0]["kg"] == "1800"
    edit(hands, 0, AMOUNT, "1 batch")
    order = hands.window.document.plant.tables["orders"].records()[0]
    assert (order["kg"], order["batches"]) == ("", "1")


def test_the_strip_under_the_chart_tells_who_is_busy(hands):
    start(hands)
    gantt = hands.page.gantt
    assert gantt.people.isVisible()
    assert gantt.people.geometry().top() > gantt.viewport().geometry().bottom()
    assert gantt.people.tip_at(gantt.places.x(80)).endswith("1 busy, 3 present")
    assert "Stock count…" in reports(hands)


def test_a_batch_card_opens_from_the_menu_and_is_saved_for_excel(hands, folder):
    start(hands)
    page = hands.page
    bar = next(bar for bar in page.gantt.chart.bars if bar.style is Style.BATCH)
    page.gantt.menu_wanted.emit(Spot(bar.unit, bar, bar.start), page.gantt.pos())
    menu = page.findChild(ContextMenu)
    next(entry for entry in menu.actions() if entry.text() == "Batch card").trigger()
    menu.close()
    window = page.findChild(CardWindow)
    assert [row[1:4] for row in window.steps.sheet.rows] == [
        ("RAW16", 200, "L"),
        ("Mix", None, ""),
        ("filler", None, "F"),
    ]
    window.to_excel.click()
    hands.wait(lambda: list(folder.glob("*.xlsx")) and not page.commands.exporting.running)
    assert (
        openpyxl.load_workbook(next(folder.glob("*.xlsx"))).active["A1"].value == "Batch card R-1"
    )


def test_a_plant_without_them_sees_none_of_this_until_it_asks(planned):
    page = planned.page
    assert not (page.gantt.people.isVisible() or page.chart.buttons["Materials"].isVisible())
    assert "Stock count…" not in reports(planned)
    editor = open_table(planned.window, "lines").editor
    assert planned.window.page("plant").navigation.entries["stock"].isHidden()
    assert editor.model.headers == ["line", "type"]
    editor.more.click()
    QApplication.processEvents()
    assert editor.model.headers == ["line", "type", "kg_per_min", "prime_minutes", "vessels"]
