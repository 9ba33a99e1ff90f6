"""Validation, and the rework matrix."""

import pytest

from ink_planner.plants.ice_cream import KIND
from tests.plants.ice_cream.plants import example, simple
from tests.support import plant_of, sample

WASTE = "lot,product,tonnes,created,location\n"
RECIPES = """recipe,base,allergens,darkness,strong_flavours,fair_trade,dairy,diabetic,yoghurt
    VAN,white,milk,0,,,,,
    CAR,white,milk,1,,,,,
    CHO,dark,milk,3,,,,,
    MIN,white,milk,1,mint,,,,
    NUT,dark,"Milk, nuts",3,,,,,
    FAIR,white,milk,0,,yes,,,
    SOY,white,milk,0,,,no,,
    DIET,white,milk,0,,,,yes,
    YOG,sour,milk,0,,,,,yes"""


@pytest.mark.parametrize("name", ["ice-cream-rework", "ice-cream-week"])
def test_samples_have_no_problems_and_say_that_they_are_invented(name):
    assert sample(name).problems == ()
    assert "invented" in sample(name).name


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        (
            {"week_end": 20},
            {},
            "settings, row 5, value: week_end (20 h) is not above plan_from (26 h).",
        ),
        ({"min_sublot": 17}, {}, "lines, row 2, tank_size: The tanks of L1 hold 16 t in all"),
        ({}, {"orders": "product,tonnes\n500VANN,3"}, 'Did you mean "500VAN"?'),
        (
            {},
            {"rates": "product,line,rate\n500VAN,L1,1"},
            "orders, row 3, product: No line can make 150VAN. Add",
        ),
        (
            {},
            {"orders": "product,tonnes\n500VAN,1e9"},
            "orders, row 2, tonnes: 1e9 is above the limit.",
        ),
        (
            {"min_sublot": 0.01},
            {"lines": "line,tanks,tank_size\nL1,2,0.01\nL2,2,0.01"},
            "7,200 tank loads; the limit is 3,000",
        ),
        (
            {},
            {"lines": "line,tanks,tank_size\nL1,2,8\nL2,4,4\nmix plant,1,8"},
            "lines, row 4, line: ",
        ),
        (
            {},
            {"treatment": "location,product,cost\ntreated,*,5"},
            "waste, row 2, location: Nothing says what treating packed VAN",
        ),
        (
            {},
            {"waste": WASTE + "W,VAN,1,2025-01-01 06:00,packed"},
            "waste, row 2, created: 2025-01-01 06:00 is a date, but",
        ),
        (
            {},
            {"stock": "line,product,tonnes\nL2,500MIN,5"},
            "stock, row 2, tonnes: The empty tanks of L2 hold only 4 t.",
        ),
        (
            {},
            {"stock": "line,product,tonnes\nL1,500MIN,1"},
            "stock, row 2, line: L1 cannot make 500MIN.",
        ),
    ],
)
def test_an_error_names_its_place_and_cause(settings, tables, message):
    errors = example(settings, **tables).errors
    assert any(message in str(error) and error.remedy for error in errors), errors


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"orders": "product,tonnes\n500VAN,1"}, "1 t of 500VAN is less than the smallest sublot"),
        (
            {"mix_changeovers": "from,to,hours\nwhite,dark,1"},
            "No row matches dark to white in the mix plant",
        ),
        (
            {"lines": "line,tanks,tank_size\nL1,2,8\nL2,1,16"},
            "a run of 500VAN there stops at about 16 t",
        ),
        (
            {"recipes": RECIPES, "rework": "waste,host,percent\nNUT,CHO,5"},
            "row 2, percent: This row is ignored: CHO does not carry nuts.",
        ),
    ],
)
def test_a_warning_does_not_block_planning(tables, message):
    plant = example(**tables)
    assert not plant.errors
    assert any(message in str(problem) for problem in plant.problems), plant.problems


def test_a_blank_plant_says_what_it_lacks_and_still_has_previews():
    plant = plant_of(KIND.schema.blank())
    assert {error.table for error in plant.errors} == {"settings", "lines"}
    before = list(plant.parsed.problems)
    assert KIND.preview(plant.parsed, "rework", "").sheets[0].rows == ()
    assert plant.parsed.problems == before


@pytest.mark.parametrize(
    ("waste", "host", "percent"),
    [
        ("NUT", "NUT", 10),
        ("VAN", "CAR", 8),  # one base
        ("VAN", "CHO", 5),  # light into dark
        ("CAR", "VAN", 0),
        ("VAN", "MIN", 8),
        ("MIN", "CHO", 0),  # a strong flavour
        ("CHO", "NUT", 8),
        ("NUT", "CHO", 0),  # an allergen
        ("FAIR", "VAN", 8),
        ("VAN", "FAIR", 0),
        ("YOG", "VAN", 2),
        ("VAN", "YOG", 0),
        *((a, b, 0) for other in ("SOY", "DIET") for a, b in (("VAN", other), (other, "VAN"))),
        ("CHO", "VAN", 1.5),  # typed, against the colours
        ("CAR", "CHO", 0),  # typed
    ],
)
def test_the_derived_matrix(waste, host, percent):
    typed = "waste,host,percent\nCHO,VAN,1.5\nCAR,CHO,0\nNUT,CHO,9"
    plant = example({"derive_rework": True, "same_base_share": 8}, recipes=RECIPES, rework=typed)
    (matrix,) = KIND.preview(plant.parsed, "rework", "").sheets
    row = next(row for row in matrix.rows if row[0] == waste)
    assert (row[[name for name, _ in matrix.columns].index(host)] or 0) == percent


def test_a_recipe_preview_says_why_a_host_is_forbidden():
    plant = example({"derive_rework": True}, recipes=RECIPES)
    hosts = KIND.preview(plant.parsed, "recipes", "nut").sheets[0]
    assert ("CHO", None, "CHO does not carry nuts") in hosts.rows


def test_slack_follows_from_the_tanks():
    # On L2: 12 t at 2 t/h, less 1 h of filling and 2 h of aging.
    assert simple({"slack": ""}).planner.model.slack == 3 * 3600
