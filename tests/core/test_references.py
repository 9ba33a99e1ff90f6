import pytest

from ink_planner.core.references import Name, References
from ink_planner.core.schema import Cell, Column
from ink_planner.plants.dosing.plant.schema import SCHEMA
from tests.support import plant_of, sample, table

REFERENCES = References(SCHEMA.tables, SCHEMA.settings)


@pytest.fixture
def tables():
    texts = {
        "vessels": "vessel \n MV1 \n MV10",
        "lines": "line,type \n F-1,F \n F-2,F \n G-1,G",
        "materials": "material,group \n PF1,pigment \n PF2,pigment \n water,",
        "compatibility": "material,f,G \n PF1,x, \n PF2,x,2 \n water,,x",
        "recipes": 'recipe,family,vessels\nC4,cyan,"mv1; MV10"\nM5,,MV10',
        "steps": "recipe,step,material,minutes \n C4,1,pf1,5 \n M5,1,PF2,5 \n C4,2,MIX,3",
        "cleanings": "cleaning,minutes,cost \n rinse,5,1",
        "changeovers": "on,from,to,cleaning \n F,PF*,pigment,rinse \n vessel,C4,*,rinse",
        "orders": "recipe,batches \n C4,1",
    }
    return sample("master-four", **texts).tables


def test_a_name_is_followed_in_lists_in_any_case_and_only_whole(tables):
    renamed = REFERENCES.rename(tables, Name("vessels", "vessel", "MV1"), "Big").tables
    assert renamed["vessels"].column("vessel") == ["Big", "MV10"]
    assert renamed["recipes"].column("vessels") == ["Big, MV10", "MV10"]


def test_a_name_that_several_rows_define_is_followed_into_grid_headings(tables):
    renamed = REFERENCES.rename(tables, Name("lines", "type", "F"), "Flex").tables
    assert renamed["lines"].column("type") == ["Flex", "Flex", "G"]
    assert renamed["compatibility"].columns == ("material", "Flex", "G")
    assert renamed["changeovers"].column("on") == ["Flex", "vessel"]
    assert not plant_of(renamed).errors


def test_a_pattern_that_no_longer_matches_is_reported(tables):
    renaming = REFERENCES.rename(tables, Name("materials", "material", "PF1"), "Blue")
    assert renaming.tables["steps"].column("material") == ["Blue", "PF2", "MIX"]
    assert [(use.table, use.index, use.header) for use in renaming.doubtful] == [
        ("changeovers", 0, "from")
    ]
    assert not REFERENCES.rename(tables, Name("materials", "material", "PF1"), "PF9").doubtful


def test_a_name_with_two_meanings_is_left_and_reported(tables):
    tables = tables.with_table("materials", tables["materials"].with_cell(2, "group", "C4"))
    renaming = REFERENCES.rename(tables, Name("recipes", "recipe", "C4"), "C5")
    assert renaming.tables["orders"].column("recipe") == ["C5"]
    assert renaming.tables["changeovers"] == tables["changeovers"]
    assert [use.table for use in renaming.doubtful] == ["changeovers"]


def test_a_setting_that_names_a_row_is_followed(tables):
    references = References(SCHEMA.tables, [Column("spare", Cell.NAME, "", refers=("lines.line",))])
    renaming = references.rename(
        tables.with_settings(spare="G-1"), Name("lines", "line", "G-1"), "H"
    )
    assert renaming.tables.setting("spare") == "H"


@pytest.mark.parametrize(
    "source",
    ["vessels.vessel", "lines.line", "lines.type", "materials.material", "recipes.recipe"],
)
def test_renaming_every_name_of_a_real_plant_leaves_it_sound(source):
    tables, (home, column) = sample("master-week").tables, source.split(".")
    for old in set(tables[home].column(column)):
        tables = REFERENCES.rename(tables, Name(home, column, old), f"{old} new").tables
    assert all(name.endswith(" new") for name in tables[home].column(column))
    assert plant_of(tables).errors == ()


def test_deleting_takes_the_details_along_and_names_the_other_uses(tables):
    left, dangling = REFERENCES.delete(tables, "recipes", [0])
    assert left["steps"].column("recipe") == ["M5"]
    assert {name.text: [use.table for use in uses] for name, uses in dangling.items()} == {
        "C4": ["changeovers", "orders"]
    }


def test_a_shared_name_is_in_use_only_when_its_last_row_goes(tables):
    assert REFERENCES.delete(tables, "lines", [0])[1] == {}
    (uses,) = REFERENCES.delete(tables, "lines", [0, 1])[1].values()
    assert [(use.table, use.index) for use in uses] == [("compatibility", None), ("changeovers", 0)]


def test_a_duplicate_gets_a_free_name_and_its_own_details(tables):
    for _ in range(2):
        tables = REFERENCES.duplicate(tables, SCHEMA.table("recipes"), [0])
    assert tables["recipes"].column("recipe") == ["C4", "C4 copy 2", "C4 copy", "M5"]
    assert tables["steps"].rows[3:5] == table("a,b,c,d\nC4 copy,1,pf1,5\nC4 copy,2,MIX,3").rows
    tables = REFERENCES.duplicate(tables, SCHEMA.table("materials"), [1])
    assert tables["compatibility"].rows[-1] == ("PF2 copy", "x", "2")
    assert not plant_of(tables).errors
