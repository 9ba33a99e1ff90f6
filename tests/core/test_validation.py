import pytest

from ink_planner.core.problems import InputError
from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Table
from ink_planner.core.validation import parse_inputs
from tests.support import plant_of, sample


def places(plant):
    return [(p.table, p.row, p.column) for p in plant.errors]


def test_every_fault_is_reported_at_once_with_a_remedy():
    plant = sample(
        "master-four",
        {"operators": "many"},
        vessels="vessel\nMV1\nmv1",
        orders="recipe,batches\nC44,1\nC4,-1\nC4,\nC4,-1",
    )
    assert [error.cause for error in plant.errors] == [
        '"mv1" is a duplicate of row 2.',
        '"C44" is not in recipes.',
        "-1 is negative.",
        "No value is given.",
        "-1 is negative.",
        'operators: "many" is not a number.',
    ]
    assert [row for _, row, _ in places(plant)] == [3, 2, 3, 4, 5, 4]
    assert plant.errors[1].remedy.startswith('Did you mean "C4"?')
    assert all(error.remedy for error in plant.errors)
    with pytest.raises(InputError) as refusal:
        _ = plant.planner
    assert refusal.value.problems == plant.errors


def test_names_take_the_spelling_of_their_definition_and_defaults_fill_in():
    (row,) = sample("master-four", orders="recipe,batches\n,\nc4,2").parsed.rows["orders"]
    assert (row["recipe"], row["priority"], row["due"], row.number) == ("C4", 1, None, 3)


def test_a_missing_column_is_one_error():
    (error,) = sample("master-four", orders="recipe,batchs\nC4,1\nM4,1").errors
    assert str(error) == (
        'orders, batches: The column is missing. Is it "batchs"? Head a column "batches".'
    )


def test_only_required_tables_are_missed():
    assert places(plant_of(sample("master-week").tables.without("orders", "demand"))) == [
        ("orders", None, "")
    ]


def test_an_unknown_setting_is_a_warning():
    (warning,) = sample("master-four", {"move_cots": 5}).problems
    assert (warning.warning, warning.remedy[:25]) == (True, 'Did you mean "move_cost"?')


def test_ticks_under_an_unknown_heading_are_mentioned():
    tables = sample("master-four").tables
    grid = tables["compatibility"].with_cell(0, "Z", "x").with_cell(0, "Empty", "")
    (warning,) = plant_of(tables.with_table("compatibility", grid)).problems
    assert (warning.column, warning.warning) == ("Z", True)


def test_a_full_stop_in_a_name_does_not_end_the_cause():
    (error,) = sample("master-four", orders="recipe,batches\nNo. 5,1").errors
    assert error.cause == '"No. 5" is not in recipes.'


def test_a_cell_that_import_could_not_read_is_faulty_in_any_column():
    tables = sample("master-four").tables.with_table(
        "vessels", Table.of(["vessel"], [["[?] #REF!"]])
    )
    assert places(plant_of(tables)) == [("vessels", 2, "vessel")]


def test_inputs_are_typed_and_all_their_faults_named():
    columns = [
        Column("units", Cell.NAMES, "", refers=("vessels.vessel",)),
        Column("runs", Cell.INTEGER, "", default="3", maximum=9),
    ]
    tables = sample("master-four").tables
    assert parse_inputs(columns, {"units": ["mv1", "MV2"]}, tables, "study") == {
        "units": ("MV1", "MV2"),
        "runs": 3,
    }
    with pytest.raises(InputError) as refusal:
        parse_inputs(columns, {"runs": 10, "rnus": 1}, tables, "study")
    assert [p.cause for p in refusal.value.problems] == [
        'There is no input "rnus".',
        "10 is above the limit.",
    ]
