"""A morning on the bakery line, in the window."""

from tests.support import sample
from tests.ui.plan_page.hands import Key

FIRST = "Baguette tradition"


def card(hands):
    lines = hands.page.choices.cards["wait"].lines
    return {name.text(): value.text() for name, value in lines}


def test_a_standstill_is_remade_and_a_belt_hands_over(hands):
    settings = {"start": "2027-03-22 04:00", "time_zone": "Europe/Amsterdam", "double_cooler": True}
    hands.open(sample("bakery-normal", settings, orders=f"recipe\n{FIRST}"))
    hands.press(hands.page.chart.buttons["Release"])
    hands.set_clock(120)
    hands.gantt.fit()
    hands.right_click(hands.point("Oven", 150), "Oven: Stoppage")
    hands.fill("until", "1 h")
    hands.await_repairs()
    assert (card(hands)["Boards spoilt"], card(hands)["Boards scrapped"]) == ("761", "0")
    hands.press(hands.page.reporting.form.form.fields["remake"])
    hands.key(Key.Key_Space)
    hands.wait(lambda: card(hands).get("Boards scrapped") == "761")
    hands.await_repairs()
    hands.accept()
    assert hands.plan.register.batch[f"{FIRST} again"].amount == 761

    hands.set_clock(200)
    hands.gantt.fit()
    hands.right_click(hands.point("Cooler 1", 220), "Cooler 1: Stoppage")
    hands.fill("until", "2 h")
    hands.await_repairs()
    hands.accept()
    belts = [a.unit for a in hands.plan.activities if a.batch == FIRST][4:]
    assert belts == ["CoolFreeze 1", "CoolFreeze 2"]

    hands.set_clock(600)
    hands.gantt.fit()
    end = max(activity.end for activity in hands.plan.activities if activity.batch == FIRST)
    hands.right_click(hands.middle(hands.bar(FIRST)), "Mark at another time", "done as planned")
    hands.settle()
    assert hands.plan.events[-1].values["time"] == end
