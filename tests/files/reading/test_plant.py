from datetime import datetime

import pytest

from ink_planner import InputError, load

ROWS = (("C4", "2"), ("M4", "3"))


@pytest.mark.parametrize(
    "text",
    [
        " Recipe\xa0,BATCHES *\n c4 ,2\nm4,3",
        "Orders of week 2\nRecipe:,all\n\nrecipe,batches\nC4,2\n\n,\nM4,3",
        ",recipe,,batches,\n,C4,,2,\n,M4,,3,",
        "recipe,batches\n,pcs\nC4,2\nrecipe,batches\nM4,3",
        "recipe,batches\nC4,2\nM4,3\nTotal,5",
        "recipe,batches\nC4,2\nC4 total,2\nM4,3\nSubtotal,3\nGrand Total:,5",
        "recipe,batches\nC4,2\nM4,3\n,5",
        "recipe,batches,batches\nC4,2,2\nM4,,3",
    ],
)
def test_untidy_layouts_give_the_clean_table(read, text):
    plant = read(orders=text)
    assert (plant.tables["orders"].columns, plant.tables["orders"].rows) == (
        ("recipe", "batches"),
        ROWS,
    )
    assert plant.problems == ()


def test_headings_in_any_order_and_with_units(read):
    text = "Waste (kg),Cost (EUR),Remark,Cleaning,Minutes (min)\n75,25,007,water rinse,20"
    assert read(cleanings=text).tables["cleanings"].records() == [
        {
            "waste_kg": "75",
            "cost": "25",
            "Remark": "007",
            "cleaning": "water rinse",
            "minutes": "20",
        }
    ]


@pytest.mark.parametrize(
    "text", ["cleaning,minutes (h),cost\nCIP,2,1", "cleaning,minutes,cost\n,h,EUR\nCIP,2,1"]
)
def test_another_unit_is_not_overlooked(read, text):
    assert read(cleanings=text).tables["cleanings"].rows == (("CIP", "120", "1"),)


def test_messages_give_the_row_in_the_file(read):
    (error,) = read(orders="Week 2\n\nrecipe,batches\nC4,1\n\nC44,1").errors
    assert str(error).startswith(
        'orders, row 6, recipe: "C44" is not in recipes. Did you mean "C4"'
    )


def test_a_total_that_does_not_add_up_is_mentioned(read):
    plant = read(orders="recipe,batches\nC4,2\nM4,3\nTotal,9")
    assert plant.tables["orders"].rows == ROWS
    assert [(p.row, p.warning) for p in plant.problems] == [(4, True)]


@pytest.mark.parametrize("footer", ["\nPrinted on 3 March 2025", "\nSource: ERP", "Total: 2"])
def test_a_footer_does_not_become_a_vessel(read, footer):
    plant = read(vessels=f"vessel\nMV1\nNew vessel\n{footer}")
    assert plant.tables["vessels"].column("vessel") == ["MV1", "New vessel"]
    assert [problem.warning for problem in plant.problems] == [True]


def test_a_long_name_is_no_footer(read):
    assert len(read(vessels="vessel\nMV1\nThe big new vessel").tables["vessels"].rows) == 2


def test_a_recipe_may_be_called_total(read):
    plant = read(
        recipes="recipe\nA\nTotal",
        steps="recipe,step,material,minutes\nA,1,MIX,5\nTotal,1,MIX,5",
        orders="recipe,batches\nA,2\nTotal,2",
    )
    assert (plant.tables["orders"].rows, plant.errors) == ((("A", "2"), ("Total", "2")), ())


def test_a_recipe_is_named_once_for_its_steps(read):
    text = "recipe,step,material,minutes\nC4,1,DEMI,5\n,2,MIX,6\nM4,,,\n,1,MIX,7"
    steps = read(steps=text).tables["steps"]
    assert (steps.column("recipe"), steps.source_rows) == (["C4", "C4", "M4"], (2, 3, 5))


def test_an_order_without_a_recipe_is_an_error(read):
    (error,) = read(orders="recipe,batches\nC4,2\n,2").errors
    assert (error.row, error.column) == (3, "recipe")


@pytest.mark.parametrize("text", ["C4,2", "C4,2\nM4,3"])
def test_a_table_without_a_header_loses_no_row(read, text):
    plant = read(orders=text)
    assert plant.tables["orders"].rows[0] == ("C4", "2")
    assert [error.column for error in plant.errors] == ["recipe", "batches"]


def test_a_grid_needs_no_corner(read, folder):
    clean = load(folder)
    text = (folder / "compatibility.csv").read_text().removeprefix("material").lower()
    assert read(compatibility=text) == clean


def test_settings_are_typed_and_need_no_header(read):
    text = "Name;1,5\nOperators;2,5\nOperator hour cost;€ 40,50\nStart;31-03-2025 6:00"
    settings = read(settings=text).parsed.settings
    assert [settings[name] for name in ("name", "operators", "operator_hour_cost", "start")] == [
        "1,5",
        2.5,
        40.5,
        datetime(2025, 3, 31, 6),
    ]


def test_columns_that_disagree_are_an_error(read):
    (error,) = read(orders="recipe,batches,Batches\nC4,2,3").errors
    assert error.cause == 'Columns B and C are both headed "batches", and give 2 or 3.'


def test_near_misses_are_mentioned(read):
    plant = read(orders="recipe,batches,prioriy\nC4,2,5", dowtime="unit,from\nMV1,0")
    assert [p.remedy for p in plant.problems] == [
        'If it means "downtime", name it so.',
        'If it means "priority", head it so.',
    ]


def test_a_name_that_became_a_number_finds_its_definition(read):
    plant = read(
        recipes="recipe\n007\n1.10",
        steps="recipe,step,material,minutes\n007,1,MIX,5\n1.10,1,MIX,5",
        orders="recipe;batches\n7;1\n1,1;1",
    )
    assert (plant.tables["orders"].column("recipe"), plant.errors) == (["007", "1.10"], ())
    assert [note.row for note in plant.notes] == [2, 3]


DUE = "recipe,batches,due\nC4,1,01/02/2025"


def test_an_ambiguous_date_is_one_error_that_names_the_cell(read):
    (error,) = read(orders=DUE).problems
    assert str(error).startswith(
        'orders, row 2, due: "01/02/2025" is ambiguous: it may be 1 February 2025'
    )


@pytest.mark.parametrize(("dates", "day"), [("day-first", "02-01"), ("month-first", "01-02")])
def test_the_order_of_dates_can_be_chosen(read, dates, day):
    plant = read({"dates": dates}, orders=DUE)
    assert (plant.tables["orders"].column("due"), plant.problems) == ([f"2025-{day}"], ())


def test_each_column_has_its_own_order_of_dates(read):
    text = "recipe,batches,release,due\nC4,1,13/01/2025,01/20/2025\nM4,1,01/02/2025,03/02/2025"
    row = read({"dates": "day-first"}, orders=text).tables["orders"].rows[1]
    assert row[2:] == ("2025-02-01 00:00", "2025-03-02")


def test_evidence_from_another_table_is_used_but_mentioned(read):
    plant = read(orders=DUE, downtime="unit,from\nMV1,13/01/2025")
    assert plant.tables["orders"].column("due") == ["2025-02-01"]
    assert [(p.column, p.warning) for p in plant.problems] == [("due", True)]


def test_an_ambiguous_number_stays_an_error_without_its_note(read):
    plant = read(orders="recipe;batches;priority\nC4;1;1.250")
    assert "may be 1.25 or 1250" in plant.errors[0].cause
    (error,) = plant.with_tables(plant.tables).errors
    assert (error.column, error.cause[:7]) == ("priority", '"1.250"')


@pytest.mark.parametrize(
    ("text", "options", "waste", "warnings"),
    [
        ("{0};20;25;1.250", {"decimal": "comma"}, 1250, 0),
        ("{0};20;25;1.250", {"decimal": "point"}, 1.25, 0),
        ("{0};20;25,5;1.250", {}, 1250, 0),
        ("{0},20,25,1.250", {}, 1.25, 0),
        ('{0},20,25,"1,250"', {}, 1250, 1),
    ],
)
def test_what_settles_a_number(read, text, options, waste, warnings):
    header = text[3].join(["cleaning", "minutes", "cost", "waste_kg"])
    plant = read(options, cleanings=f"{header}\n{text.format('CIP')}")
    assert plant.parsed.rows["cleanings"][0]["waste_kg"] == waste
    assert [note.warning for note in plant.notes] == [True] * warnings


@pytest.mark.parametrize(("text", "plain"), [("45670.25", "2025-01-13 06:00"), ("45670", "45670")])
def test_a_date_without_its_format_is_mentioned(read, text, plain):
    plant = read(orders=f"recipe,batches,due\nC4,1,{text}")
    assert plant.tables["orders"].column("due") == [plain]
    assert "2025-01-13" in plant.problems[0].cause


def test_a_billion_batches_are_refused(read):
    (error,) = read(orders="recipe,batches\nC4,1e9").errors
    assert (error.cause, error.remedy) == ("1e9 is above the limit.", "Enter 5,000 or less.")


@pytest.mark.parametrize("options", [{"dates": "dmy"}, {"decimal": ","}, {"encoding": "base64"}])
def test_wrong_options_are_refused(read, options):
    with pytest.raises(InputError, match=next(iter(options.values()))):
        read(options)
