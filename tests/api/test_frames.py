from ink_planner import load, load_plan
from ink_planner.core.report import Sheet
from tests.support import DATA


def test_a_plan_gives_a_row_for_each_activity():
    plan = load_plan(DATA / "master-week-plan.json")
    frame = plan.to_frame()
    assert list(frame.columns[:6]) == ["kind", "unit", "start", "end", "batch", "recipe"]
    assert list(frame["end"]) == [activity.end for activity in plan.activities]
    doses = [a.details["material"] for a in plan.activities if a.kind == "dose"]
    assert list(frame[frame["kind"] == "dose"]["material"]) == doses


def test_a_sheet_keeps_its_numbers():
    sheet = Sheet("Waste", (("Line", "text"), ("Waste", "kg")), (("A", 1.5), ("B", 2)))
    assert sheet.to_frame().set_index("Line")["Waste"].to_dict() == {"A": 1.5, "B": 2}


def test_a_table_gives_its_text():
    orders = load("sample:master-four").tables["orders"]
    assert orders.to_frame().to_dict("records") == orders.records()
