"""What the control room reads of a running plan, without the window."""

import pytest

from ink_planner import event, load, next_period, replan, solve
from ink_planner.api.shift import recent_shifts, shift_to_hand_over, standings
from ink_planner.core.report import Action
from ink_planner.core.shift.notebook import Notebook
from ink_planner.core.shift.progress import Progress
from ink_planner.core.shift.to_do import tick_of, to_do
from ink_planner.core.shift.units import units_now
from tests.support import DATA, changed


@pytest.fixture(scope="module")
def plant():
    return changed(load(DATA / "running" / "two-vessels"), orders="recipe,batches,order\nRED,5,A")


def progress_of(plant, plan):
    return Progress(plant.planner, plan, plant.planner.chart(plan))


def test_a_missing_mark_is_awaited_for_a_while_and_then_the_plan_is_believed(plant):
    started = [event(plant, "started", 0, batch="RED-1")]
    progress = progress_of(
        plant, replan(plant, solve(plant, iterations=0), 0, started, iterations=0)
    )
    assert [units_now(progress, now)[0].batch for now in (100, 350, 370)] == ["RED-1"] * 2 + [
        "RED-4"
    ]
    assert [standings(plant, progress, now).by_row[0].done for now in (100, 350, 370)] == [0, 0, 3]


def test_next_period_changes_no_order_and_no_tick(plant):
    plan = solve(plant, iterations=0)
    before, after = progress_of(plant, plan), progress_of(*(moved := next_period(plant, plan, 250)))
    line = standings(moved[0], after, 0).by_row[0]
    assert (line.state, line.done, line.total, line.finish) == ("running", 2, 5, 350)

    def cleanings(*moments):
        return [Action(at, "L1", "Clean L1") for at in moments]

    ticks = [tick_of(before, action, 240) for action in cleanings(200, 400)]
    listed = to_do(after, cleanings(20, 170, 300), ticks, 0)
    assert [item.done for item in listed] == [False, True, False]


def test_the_handover_is_of_the_shift_that_is_leaving(plant):
    two_shifts = changed(plant, shifts="day,from,until\nMon-Fri,06:00,14:00\nMon-Fri,14:00,22:00")
    picked = [
        shift_to_hand_over(recent_shifts(two_shifts, at), at, 0) for at in (5, 490, 520, 1000)
    ]
    assert picked == [(0, 480, 480), (0, 480, 480), (480, 960, 1440), (480, 960, 1440)]


def test_a_note_replaces_that_of_its_own_shift_only():
    notebook = Notebook().with_note(0, 480, "early").with_note(480, 960, "late")
    assert notebook.with_note(0, 480, "again").notes_in(0, 960) == "again\nlate"
    assert notebook.with_note(0, 480, " ").notes_in(0, 960) == "late"
