"""A day in the ice cream plant's control room, by a clock that the test sets."""

from ink_planner.core.chart import Style
from tests.support import sample

SETTINGS = {"start": "2027-01-11 06:00", "time_zone": "Europe/Amsterdam"}
SETTINGS |= {"plan_from": 0, "mixer_busy": 0}


def mark(hands, minutes, batch, what):
    hands.set_clock(minutes)
    hands.gantt.fit()
    hands.right_click(hands.middle(hands.bar(batch)), f"{batch}: Mark {what}")
    hands.settle()


def test_a_day_with_marks_a_line_fault_and_next_period(hands):
    hands.page.desk.iterations = 10
    hands.open(sample("ice-cream-rework", SETTINGS))
    hands.press(hands.page.chart.buttons["Release"])
    mark(hands, 355, "500VAN/L2", "done")
    mark(hands, 370, "500VAN", "started")
    assert (hands.bar("500VAN/L2").end, hands.bar("500VAN").start) == (355, 370)

    hands.set_clock(960)
    hands.right_click(hands.middle(hands.bar("500VAN")), "L2: Line fault")
    hands.fill("until", "23:00")
    hands.fill("waste", "1.9")
    hands.await_repairs()
    hands.accept()
    summary = hands.plan.summary
    assert (summary["dumped_t"], summary["shortfall_t"], summary["made_t"]) == (0, 0, 74)

    hands.set_clock(1000)
    hands.menu("Report", "Next period")
    assert hands.bar("500VAN").start == 370 - 1000
    assert [bar.unit for bar in hands.gantt.chart.bars if bar.style is Style.DOWN] == ["L2"]
