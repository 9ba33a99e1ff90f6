import json
from dataclasses import replace

import pytest

from ink_planner.api.planning import checked
from ink_planner.core.chart import Style
from ink_planner.core.plan import Event, Held, Pin, Plan
from ink_planner.files.plan_json import plan_from_json
from tests.plants.dosing.small import small_plan, small_plant, waiting_plan
from tests.support import DATA, sample

PLANT = small_plant({"late_cost_per_hour": 6}, orders="recipe,batches,order,due\nR,1,,\nB,1,A7,65")
PLAN = checked(PLANT, replace(waiting_plan(), pins=(Pin("B-1", "line", "P", "2:blue"),)))
VIEW = PLANT.planner


def bars(style, plan=PLAN, view=VIEW):
    return [bar for bar in view.chart(plan).bars if bar.style is style]


def spans(style):
    return [(bar.unit, bar.start, bar.end, bar.label) for bar in bars(style)]


def test_chart_shows_batches_waits_contents_and_cleanings():
    assert [lane.unit for lane in VIEW.chart(PLAN).lanes] == ["V1", "V2", "W", "P", "Q"]
    assert spans(Style.BATCH) == [("V1", 0, 35, "R-1"), ("V2", 10, 75, "B-1")]
    assert spans(Style.WAIT) == [("V2", 20, 50, "")]
    assert spans(Style.HARD_CLEANING) == [("P", 30, 50, "rinse")]
    assert spans(Style.CONTENT) == [
        ("W", 0, 75, "water"),
        ("P", 10, 30, "red"),
        ("P", 50, 75, "blue"),
    ]
    assert [bar.late for bar in bars(Style.BATCH)] == [False, True]
    assert [(bar.part, bar.pins) for bar in bars(Style.WORK) if bar.pins] == [("2:blue", ("line",))]


def test_explains_a_wait_by_its_cause():
    cause = "Waited 30 min for line P, which was dosing R-1, then being cleaned from red to blue."
    assert VIEW.explain(PLAN, bars(Style.WAIT)[0])[1:] == [cause]
    assert VIEW.explain(PLAN, bars(Style.BATCH)[1]) == [
        "B-1 in V2, day 1, 00:10 to 01:15 (1 h 05 min)",
        "Order A7 is due day 1, 01:05; this batch is 10 min late.",
        "B-1 stands waiting for lines for 30 min.",
        "An earlier place in its vessel would not save it.",
        "Before starting, waited 10 min for line W, which was dosing R-1.",
        cause,
    ]
    assert VIEW.explain(PLAN, bars(Style.HARD_CLEANING)[0])[-1] == "Hard: B-1 waits for it in V2."


def test_explains_a_start_after_closed_hours():
    shifts = "day,from,until\nMon,00:00,01:00\nMon,02:00,03:00"
    plant = small_plant({"start": "2025-03-03 00:00"}, shifts=shifts)
    plan = checked(plant, small_plan(later=80))
    why = plant.planner.explain(plan, bars(Style.BATCH, plan, plant.planner)[1])
    assert "would not be done before closing on Mon 3 Mar 01:00" in why[1]
    assert plant.planner.chart(plan).closed[0] == (60, 120)


def test_actions_come_in_time_order():
    assert [(action.at, action.text) for action in VIEW.actions(PLAN)] == [
        (0, "Connect water to line W, for R-1"),
        (0, "Start R-1 in V1"),
        (10, "Connect red to line P, for R-1"),
        (10, "Start B-1 in V2, order A7"),
        (30, "Clean line P: red to blue (rinse, 20 min); a batch waits for it"),
        (50, "Connect blue to line P, for B-1"),
    ]


def test_six_headline_figures():
    headlines = [figure.value for figure in VIEW.figures(PLAN) if figure.headline]
    assert headlines == [75, 86, 1, 100, 1, "Not known"]


def test_sheets():
    sequence, lines, totals, late = VIEW.sheets(PLAN)
    assert sequence.rows[1][:9] == ("V2", 1, "B-1", "B", "A7", 10, 75, "", "10 min late")
    assert lines.rows[-1] == ("P", "red", "rinse", 30, "blue", 50, "B-1", "hard", None)
    assert totals.rows[-2] == ("All lines", 3, 1, 1, 20, 10, 100)
    assert [row[:8] for row in late.rows] == [("A7", "B", "B-1", "late", 65, 75, 10, 1)]
    assert late.rows[0][8].startswith("B-1 stands waiting for lines for 30 min.")


def test_shows_a_held_batch_and_open_ended_downtime():
    events = (Event("no-material", 10, {"material": "red"}),)
    activities = (waiting_plan().activities[0], *waiting_plan().activities[3:])
    plan = checked(PLANT, Plan(activities, held=(Held("R-1", "No red"),), events=events))
    (down,) = bars(Style.DOWN, plan)
    assert (down.unit, down.start, down.end) == ("red", 10, 195)
    assert VIEW.explain(plan, down)[0].endswith("until further notice")
    assert (
        VIEW.explain(plan, bars(Style.WAIT, plan)[0])[1] == "Held, and keeps V1 occupied: No red."
    )
    assert VIEW.sheets(plan)[-1].rows[0][-1] == "No red"


def test_every_wait_of_a_real_week_has_a_line_as_its_cause():
    plant = sample("master-week")
    plan = plan_from_json(json.loads((DATA / "master-week-plan.json").read_text("utf-8")))
    plan = checked(plant, plan)
    waits = bars(Style.WAIT, plan, plant.planner)
    assert waits
    assert all(" for line " in plant.planner.explain(plan, bar)[1] for bar in waits)


def test_an_empty_plan_has_views():
    plant = small_plant(orders="recipe,batches")
    plan = checked(plant, Plan())
    assert plant.planner.chart(plan).bars == ()
    assert plant.planner.figures(plan)[1].value == 0
    assert plant.planner.sheets(plan)[0].rows == ()


def test_previews():
    plant = sample("master-four")
    recipe = plant.kind.preview(plant.parsed, "recipes", "c4")
    assert "131 min" in recipe.text
    assert recipe.chart.end == 131
    matrices = {s.title: s for s in PLANT.kind.preview(PLANT.parsed, "changeovers", "").sheets}
    assert matrices["Line type pigment"].rows == (("red", "", "rinse"), ("blue", "rinse", ""))


@pytest.mark.parametrize("table", ["recipes", "changeovers", "compatibility"])
def test_previews_leave_a_half_finished_plant_as_it_is(table):
    plant = small_plant(materials="material,manual\nwater,\nred,perhaps", lines="line,type\nW,")
    before = plant.problems
    assert plant.kind.preview(plant.parsed, table, "R").text
    assert plant.problems == before


@pytest.mark.parametrize("day", range(7))
def test_the_first_sample_opens_on_any_weekday(day):
    plant = sample("ink-today", {"start": f"today+{day} 06:00"})
    assert plant.problems == ()
    assert plant.planner.model.calendar.open[0] == (0, 16 * 3600)
