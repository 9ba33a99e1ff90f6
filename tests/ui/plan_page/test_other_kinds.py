import pytest
from openpyxl import load_workbook

from tests.support import sample
from tests.ui.plan_page.hands import Key


@pytest.mark.parametrize("name", ["bakery-normal", "feed-mill-toy2", "ice-cream-rework"])
def test_generate_drag_break_down_and_export(hands, folder, name):
    hands.page.desk.iterations = 20
    hands.open(sample(name))
    index = hands.gantt.index
    unit = max(
        (lane.unit for lane in hands.gantt.chart.lanes), key=lambda u: len(index.sequence(u))
    )
    first, *_, last = filter(hands.gantt.targets, index.sequence(unit))
    hands.drag(last, unit, first.start)
    assert hands.bar(last.batch).start < hands.bar(first.batch).start
    assert hands.bar(last.batch).pins

    results, sheets = hands.page.lists.results, hands.document.plant.planner.sheets(hands.plan)
    tabs = hands.page.lists.tabBar()
    hands.click(tabs.mapTo(hands.window, tabs.tabRect(tabs.count() - 1).center()))
    hands.wait(lambda: results.titles.count() == len(sheets) + 2)  # with history and log
    assert len(results.view.sheet.rows) == len(sheets[0].rows) > 0

    hands.gantt.fit()
    bar = hands.bar(last.batch)
    down = next(each for each in hands.document.plant.kind.event_types if each.name == "down")
    hands.right_click(hands.middle(bar), f"{unit}: {down.title}")
    hands.fill("until", str(round(bar.end + 60)))
    hands.await_repairs()
    hands.accept()
    assert hands.document.plant.kind.schema.title_of(hands.plan.events[-1].values["unit"]) == unit
    assert bar.start < hands.plan.now < bar.end

    hands.menu("Export", "Excel")
    hands.settle()
    (path,) = folder.iterdir()
    assert "Summary" in load_workbook(path).sheetnames


def test_a_typed_duration_replaces_the_offered_end_of_a_stoppage(hands):
    hands.open(sample("bakery-normal"))
    hands.right_click(hands.point("Oven", 200), "Stoppage")
    for key in (Key.Key_2, Key.Key_Space, Key.Key_H, Key.Key_Tab):
        hands.key(key)
    event = hands.page.reporting.form.read()
    assert event.values["until"] == event.at + 120
