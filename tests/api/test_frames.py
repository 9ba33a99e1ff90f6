import pandas as pd
import pytest

from ink_planner import InputError, load, load_plan
from ink_planner.api.frames import read_frames
from ink_planner.core.report import Sheet
from tests.support import DATA, sample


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


@pytest.fixture
def mill():
    return sample("feed-mill-toy1", {"start": "2026-12-21 06:00"})


def test_a_frame_is_read_as_a_file_is(mill):
    frame = pd.DataFrame(
        {
            "Item": [20175, 96404],
            "Quantity (t)": [1.25, 6],
            "Deadline": pd.to_datetime(["2026-12-22", None]),
            "release": pd.to_timedelta(["90min", None]),
        }
    )
    plant = load(mill, tables={"orders": frame})
    assert plant.tables["orders"].rows == (
        ("20175", "1250", "2026-12-22", "90 min"),
        ("96404", "6000", "", ""),
    )
    assert plant.problems == ()


@pytest.mark.parametrize("name", ["ink-today", "bakery-normal", "feed-mill-day", "ice-cream-week"])
def test_a_plant_comes_back_from_its_frames(name):
    plant = load(f"sample:{name}")
    again = load({name: table.to_frame() for name, table in plant.tables.items()})
    assert (again, again.problems) == (plant, ())


def test_a_pivoted_frame_is_a_matrix(mill):
    names = ["20175", "96404"]
    frame = pd.DataFrame([[None, 5], [7.5, None]], index=names, columns=names)
    rinses = load(mill, tables={"rinses": frame}).tables["rinses"]
    assert rinses.rows == (("20175", "96404", "5"), ("96404", "20175", "7.5"))


def test_with_tables_takes_a_frame_as_it_stands(mill):
    frame = pd.DataFrame({"product": [20175.0], "kg": [500], "Unit": ["t"]})
    plant = mill.with_tables({"orders": frame})
    assert plant.tables["orders"].rows == (("20175", "500", "t"),)
    assert [problem.cause for problem in plant.problems] == [
        'The column "Unit" is kept, but not used.'
    ]


@pytest.mark.parametrize(
    ("tables", "words"),
    [({"order": pd.DataFrame()}, 'Did you mean "orders"'), ({"orders": [1]}, "not a table")],
)
def test_what_is_no_table_of_the_plant_is_refused(mill, tables, words):
    with pytest.raises(InputError, match=words):
        load(mill, tables=tables)


def test_a_studys_input_table_may_be_a_frame(mill):
    schema = mill.kind.schema.table("orders")
    frame = pd.DataFrame({"Item": ["20175"], "Tonnes": [2], "Wanted": ["soon"]})
    with pytest.warns(UserWarning, match='"Wanted" is kept, but not used'):
        tables = read_frames({"orders": frame}, [schema], mill)
    assert tables["orders"].rows == (("20175", "2000", "soon"),)
