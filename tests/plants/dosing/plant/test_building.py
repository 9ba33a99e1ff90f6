import pytest

from ink_planner.plants.dosing.plant.building import build_model
from tests.support import changed, plant_of, table

PLANT = plant_of(
    {
        "settings": table("setting,value\noperators,1\noperator_hour_cost,60"),
        "vessels": table("vessel\nV1\nV2"),
        "lines": table("line,type\nL1,A\nL2,B"),
        "materials": table("material,manual\nwater,\nblue,"),
        "compatibility": table("material,A,B\nwater,x,2\nblue,x,"),
        "recipes": table("recipe\nInk"),
        "steps": table("recipe,step,material,minutes\nInk,2,blue,0.5\nInk,1,water,9\nInk,2,blue,1"),
        "cleanings": table("cleaning,minutes,cost\nrinse,5,1"),
        "changeovers": table("on,from,to,cleaning\n*,*,*,rinse"),
        "orders": table("recipe,batches\nInk,2\nInk,1"),
    }
)


def test_the_model_of_a_sound_plant():
    model = build_model(PLANT.parsed)
    assert PLANT.problems == ()
    assert list(model.batches) == ["Ink-1", "Ink-2", "Ink-3"]
    assert model.materials["water"].factors == {"L1": 1, "L2": 2}
    parts = [operation.part for operation in model.recipes["Ink"].operations]
    assert parts == ["1:water", "2:blue", "2:blue#2"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"vessels": "vessel"}, "vessels: The plant has no vessel."),
        (
            {"vessels": "vessel\n" + "\n".join(f"V{n}" for n in range(101))},
            "vessels: It has 101 rows; the limit is 100.",
        ),
        ({"vessels": "vessel\nl1"}, 'lines, row 2, line: "L1" is also the name of a vessel.'),
        (
            {"lines": "line,type\nL1,A\nL2,B\nL3,Vessel"},
            'lines, row 4, type: "Vessel" has a meaning of its own',
        ),
        (
            {"materials": "material\nwater\nblue\nmix"},
            "materials, row 4, material: MIX means mixing",
        ),
        (
            {"compatibility": "material,A\nwater,x\nblue,no"},
            "compatibility, row 3, material: No line can dose blue, which recipe Ink needs.",
        ),
        (
            {"compatibility": "material,A\nwater,x"},
            "steps, row 2, material: No line can dose blue, which recipe Ink needs.",
        ),
        (
            {"compatibility": "material,A\nwater,x\nblue,perhaps"},
            'compatibility, row 3, A: "perhaps" is neither a tick nor a number.',
        ),
        ({"recipes": "recipe\nInk\nNew"}, "recipes, row 3, recipe: New has no steps."),
        (
            {"steps": "recipe,step,material,minutes\nInk,1,MIX,-5"},
            "steps, row 2, minutes: -5 is negative.",
        ),
        ({"state": "unit,holds\nL1,Ink"}, 'state, row 2, holds: L1 holds a material, and "Ink" is'),
        ({"state": "unit,holds\nV1,blue"}, "state, row 2, holds: V1 holds a recipe"),
        (
            {"orders": "recipe,batches\nInk,5000\nInk,1"},
            "orders: The orders come to 5,001 batches",
        ),
        (
            {"orders": "recipe,batches,release\nInk,1,2025-01-06"},
            "orders, row 2, release: 2025-01-06 00:00 is a date, but the plan has no start.",
        ),
        (
            {"downtime": "unit,from,until\nL1,60,60"},
            "downtime, row 2, until: It does not end after",
        ),
        (
            {"downtime": "unit,from,applies_to\nL1,0,material"},
            'downtime, row 2, applies_to: "L1" is not a material.',
        ),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)
def test_one_fault_gives_one_error_with_place_and_remedy(tables, message):
    (error,) = changed(PLANT, **tables).errors
    assert str(error).startswith(message)
    assert error.remedy


def test_a_manual_material_needs_no_line():
    tables = {"materials": "material,manual\nwater,x\nblue,x", "compatibility": "material"}
    assert changed(PLANT, **tables).problems == ()


@pytest.mark.parametrize(
    ("settings", "tables", "cause"),
    [
        (
            {},
            {"changeovers": "on,from,to,cleaning\n*,water,*,rinse"},
            "No row matches blue to water",
        ),
        ({}, {"orders": "recipe,batches,due\nInk,1,60"}, "being late costs nothing"),
        (
            {"late_cost_per_hour": 1},
            {"orders": "recipe,batches,release,due\nInk,1,90,60"},
            "due before its release",
        ),
    ],
)
def test_a_doubt_is_a_warning_that_does_not_block_planning(settings, tables, cause):
    plant = changed(PLANT, settings, **tables)
    (warning,) = plant.problems
    assert (warning.warning, cause in warning.cause) == (True, True)
    assert plant.planner
