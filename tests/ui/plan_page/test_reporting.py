from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from PySide6.QtCore import QPoint

from ink_planner.core.chart import Style
from ink_planner.core.clock import Clock
from ink_planner.core.events import CHEAPEST, FEWEST_CHANGES, WAIT
from ink_planner.ui.plan_page.moments import spelt_out
from tests.ui.plan_page.hands import Key


def past(plan, now):
    return {(a.unit, a.batch, a.start) for a in plan.activities if a.start < now}


def release_at(hands, minutes):
    hands.press(hands.page.chart.buttons["Release"])
    hands.set_clock(minutes)


def test_a_line_failure_takes_three_clicks(planned):
    release_at(planned, 100)
    before = planned.plan
    doses = (b for b in planned.gantt.chart.bars if b.style is Style.WORK and b.start > 110)
    line = next(bar.unit for bar in doses if len(planned.gantt.targets(bar)) > 1)
    planned.right_click(planned.point(line, 300), f"{line}: Broken down")
    planned.await_repairs()
    repairs = planned.page.reporting.repairs
    assert planned.plan is before
    assert planned.page.choices.cards[FEWEST_CHANGES].isChecked()
    planned.wait(lambda: planned.page.lists.changes.sheet.rows and planned.gantt.ghosts)
    planned.accept()
    assert planned.plan is repairs[FEWEST_CHANGES].shown.plan and not planned.gantt.ghosts
    assert planned.plan.now == 100 and past(planned.plan, 100) == past(before, 100)
    assert not [a for a in planned.plan.activities if a.unit == line and a.end > 100]
    assert [entry.text.split(".")[0] for entry in planned.document.log] == [
        "Plan released",
        f"Broken down: {line} (at Mon 3 Mar 07:40)",
        "Accepted: Fewest changes",
    ]
    planned.answer("Undo")
    assert planned.plan is before


def test_typing_a_duration_fills_the_form_and_does_not_accept(planned):
    release_at(planned, 100)
    before = planned.plan
    planned.right_click(planned.point("DEMI", 300), "Broken down")
    for key in (Key.Key_2, Key.Key_Space, Key.Key_H, Key.Key_Tab):
        planned.key(key)
    planned.await_repairs()
    assert planned.plan is before
    planned.accept()
    assert planned.plan.events[-1].values["until"] == 220
    assert planned.gantt.hasFocus()


def test_the_choices_follow_the_form_and_can_be_discarded(planned):
    before = planned.plan
    planned.right_click(planned.point("DEMI", 60), "Broken down")
    at = planned.page.reporting.form.read().at
    assert at == pytest.approx(60, abs=2)  # the plan does not run by the clock
    planned.fill("until", "soon")
    assert planned.page.choices.obstacle.text() == "Correct the marked field."
    planned.fill("until", "12:00")
    planned.await_repairs()
    costs = {}
    for strategy, card in planned.page.choices.cards.items():
        planned.press(card)
        shown = planned.page.desk.shown
        costs[strategy] = shown.plan.summary["total_cost"]
        assert shown.plan.events[-1].values["until"] == 360
        assert planned.gantt.chart is shown.chart
        assert card.lines[0][1].text() == f"EUR {costs[strategy]:,.2f}"
    assert costs[CHEAPEST] <= costs[WAIT] and costs[FEWEST_CHANGES] <= costs[WAIT]
    planned.key(Key.Key_Escape)
    assert planned.plan is before and planned.page.orders.isVisible()
    assert planned.document.log == ()


@pytest.mark.parametrize("scrap", [False, True])
def test_the_batch_in_a_broken_vessel_is_resumed_or_scrapped(planned, scrap):
    batch = planned.sequence("MV1")[0]
    planned.right_click(planned.middle(planned.bar(batch)), "MV1: Broken down")
    planned.fill("until", "2031-03-03 10:00")
    if scrap:
        box = planned.page.reporting.form.form.fields["scrap"]
        planned.click(box.mapTo(planned.window, QPoint(7, box.height() // 2)))
    planned.accept()  # before the repairs are there
    assert (planned.bar(batch).mark == "scrapped") == scrap
    assert len(planned.gantt.index.batches) == 6 + scrap
    assert (planned.bar(batch).end > 240) != scrap


def test_a_rush_order_asks_for_what_it_lacks(planned):
    planned.menu("Report", "Rush order")
    assert planned.page.choices.obstacle.text() == "Fill in: recipe."
    planned.fill("recipe", "c5")
    planned.accept()
    assert [bar.recipe for bar in planned.gantt.index.batches.values()].count("C5") == 1


def test_progress_is_marked_at_once_or_with_its_actual_time(planned):
    bar = planned.bar(planned.sequence("MV1")[0])
    planned.right_click(planned.middle(bar), "Mark started")
    planned.settle()
    assert planned.bar(bar.batch).mark == "started"
    planned.right_click(planned.middle(bar), "Mark at another time", "Mark done")
    planned.fill("time", str(round(bar.end + 20)))
    planned.accept()
    assert planned.bar(bar.batch).mark == "done"
    assert planned.plan.events[-1].values["time"] == round(bar.end + 20)


def test_a_released_plan_keeps_its_past_through_drags_improve_and_generate(planned):
    release_at(planned, 150)
    before, first = planned.plan, planned.bar(planned.sequence("MV1")[0])
    planned.drag(first, "MV2", 400)
    assert planned.plan is before and "has started" in planned.message
    last = max(planned.gantt.index.batches.values(), key=lambda bar: bar.start)
    planned.drag(last, last.unit, last.start + 30)
    assert planned.plan.now == 150
    planned.turn_to(planned.page.orders.list)
    for button in (planned.page.orders.improve, planned.page.orders.generate):
        planned.press(button)
        planned.settle()
        assert past(planned.plan, 150) == past(before, 150)
    assert "All before Mon 3 Mar 08:30" in planned.message


@pytest.mark.parametrize(
    ("typed", "ahead", "meant"),
    [
        ("6:00", True, "2025-03-30 06:00"),
        ("21:00", True, "2025-03-30 21:00"),
        ("21:00", False, "2025-03-29 21:00"),
        ("5 h", True, "2025-03-30 04:00"),  # the clocks go forward that night
        ("25:00", True, "25:00"),
    ],
)
def test_short_times_are_spelt_out(typed, ahead, meant):
    clock = Clock(datetime(2025, 3, 29, 22), ZoneInfo("Europe/Amsterdam"))
    assert spelt_out(clock, typed, 0, ahead=ahead) == meant


def test_a_pin_that_a_repair_cannot_keep_is_named(planned):
    batch = planned.sequence("MV1")[-1]
    planned.click(planned.middle(planned.bar(batch)))
    planned.key(Key.Key_P)
    planned.settle()
    planned.right_click(planned.point("MV1", 20), "MV1: Broken down")
    planned.await_repairs()
    assert planned.page.chart.notice.text().startswith(f"Pins freed: {batch}")
    planned.accept()
    assert planned.document.log[-1].text.startswith(f"Pins freed: {batch}")
