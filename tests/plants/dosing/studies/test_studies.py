import threading

import pytest

from ink_planner.api.exports import export_study
from ink_planner.api.planning import solve, study
from ink_planner.core.problems import InputError
from ink_planner.plants.dosing import KIND
from ink_planner.plants.dosing.plant.schema import MONTHS
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.oracles import sheet_of
from tests.support import table

NAMES = [each.name for each in KIND.studies]
ONE_LINE = {
    "vessels": "vessel\nV1",
    "lines": "line,type\nW,water\nP,pigment",
    "compatibility": "material,water,pigment\nwater,x,\nred,,x\nblue,,x",
}
HEADER = "scenario,change,what,number,investment,name,recipes\n"


def demand(**monthly):
    rows = (",".join([recipe, *[str(count)] * 12]) for recipe, count in monthly.items())
    return "\n".join([",".join(["recipe", *MONTHS]), *rows])


def run(plant, name, tables=None, **inputs):
    given = {key: table(text) for key, text in (tables or {}).items()}
    return study(plant, name, inputs, tables=given, iterations=300)


@pytest.mark.parametrize("stopped", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_every_study_answers_with_its_defaults(name, stopped, tmp_path):
    plant, stop, shares = small_plant(demand=demand(R=4, B=1)), threading.Event(), []
    if stopped:
        stop.set()
    plan = solve(plant, iterations=0) if name == "reality" else None
    result = study(plant, name, plan=plan, iterations=20, stop=stop, on_progress=shares.append)
    assert result.conclusion.endswith(".") and all(0 <= share <= 1 for share in shares)
    assert all(len(row) == len(sheet.columns) for sheet in result.sheets for row in sheet.rows)
    assert all(len(series.values) == len(result.graph.labels) for series in result.graph.series)
    assert not any(plant.with_tables(offer.tables).errors for offer in result.offers)
    for suffix in (".xlsx", ".json"):
        export_study(plant, result, tmp_path / f"study{suffix}")


@pytest.mark.parametrize(
    ("name", "lacking"),
    [
        ("cycle", "demand"),
        ("level", "demand"),
        ("what-if", "orders"),
        ("capacity", "orders"),
        ("robustness", "orders"),
    ],
)
def test_a_study_names_the_table_that_it_lacks(name, lacking):
    with pytest.raises(InputError) as fault:
        run(small_plant(orders="recipe,batches"), name)
    assert fault.value.problems[0].table == lacking


def test_a_dearer_batch_shortens_the_cycle():
    plant = small_plant(**ONE_LINE, demand=demand(R=4, B=4))
    lengths = {"shortest": 1, "longest": 2, "step": 1, "working_weeks": 48, "storage": 0}
    result = run(plant, "cycle", **lengths)
    # Each cycle has 35 minutes a batch, a wait of 5 for the one line, and 24 of cleanings.
    assert [each["cycle_cost"] for each in result.summary["lengths"]] == [99, 169]
    assert [each["production_cost"] for each in result.summary["lengths"]] == [99 * 48, 169 * 24]
    assert (result.summary["best_weeks"], result.summary["missing"]) == (2, ["batch_value"])
    assert "from EUR 2,282 a batch, 1 week would win" in result.conclusion
    assert result.offers[0].tables["orders"].rows == (("R", "2"), ("B", "2"))
    for value, weeks in ((2281, 2), (2283, 1)):
        assert run(plant, "cycle", **lengths, batch_value=value).summary["best_weeks"] == weeks


def test_a_rare_recipe_is_paid_for_in_its_share_of_cycles():
    plant = small_plant(**ONE_LINE, demand=demand(R=4, B=1))
    result = run(plant, "cycle", shortest=1, longest=1, working_weeks=48)
    assert result.summary["lengths"][0]["cycle_cost"] == 35 + (99 - 35) / 4
    assert sheet_of(result, "Batches per cycle").rows[1] == ("B", 12, "1 in 4")


def test_levelling_flags_weeks_and_offers_them():
    plant = small_plant(**ONE_LINE, demand=demand(R=5))
    result = run(plant, "level", month="Feb", open_hours=1, reduced_hours=1, oee=100)
    assert [week["makespan"] for week in result.summary["weeks"]] == [70, 35, 35, 35]
    assert result.summary["extra_shift"] == ["Feb 1"]
    assert result.summary["drop_shift"] == ["Feb 2", "Feb 3", "Feb 4"]
    assert result.offers[0].tables["orders"].rows == (("R", "2"),)


def test_fractions_of_demand_carry_over():
    weeks = run(small_plant(demand=demand(R=0.25)), "level").summary["weeks"]
    assert sum(week["batches"]["R"] for week in weeks) == 3


def test_what_to_buy_is_ranked_by_payback():
    plant = small_plant(**ONE_LINE)
    result = run(plant, "what-if", line_price=980, vessel_price=98_000)
    base, first, *_ = result.summary["scenarios"]
    assert (first["scenario"], first["saving"]) == ("Extra pigment line", 20)
    assert (first["payback_years"], first["worth"]) == (1, 20 * 49 * 3)
    assert (base["line_types"]["pigment"], first["line_types"]["pigment"]) == (2, 0)
    verdicts = dict(row[:2] for row in sheet_of(result, "Ranking").rows)
    assert verdicts["Extra water line"] == "no difference"
    assert result.offers[0].tables["lines"].rows[-1] == ("pigment-2", "pigment")
    assert "give line_price" in run(plant, "what-if").conclusion


def test_changes_combine_and_leave_a_sound_plant():
    plant = small_plant(
        state="unit,holds\nQ,red\nV2,B",
        recipes="recipe,vessels\nR,V1\nB,",
        demand=demand(R=1, B=1),
    )
    rows = """new,add recipe,R,2,,G,
        new,add material,red,,100,green,G
        new,add vessel,V1,,50,,
        new,operators,,2,,,
        less,remove line,slow,,,,
        less,remove vessel,,,,,
        less,remove recipe,B,,,,
        less,remove material,red,,,blue,"""
    result = run(plant, "what-if", {"scenarios": HEADER + rows})
    less, new = (plant.with_tables(offer.tables).planner.model for offer in result.offers)
    assert (new.recipes["G"].materials, new.recipes["R"].materials) == (
        {"water", "green"},
        {"water", "red"},
    )
    assert (new.recipes["G"].vessels, new.labour_per_hour, len(new.batches)) == (
        ("V1", "V3"),
        120,
        4,
    )
    assert (less.vessels, list(less.lines), less.holds) == (("V1",), ["W", "P"], {})
    assert (list(less.demand), less.recipes["R"].materials) == (["R"], {"water", "blue"})
    assert result.summary["scenarios"][2]["investment"] == 150


@pytest.mark.parametrize(
    ("row", "told"),
    [
        ("x,add line,pigmnt", 'no line type "pigmnt". Did you mean "pigment"'),
        ("x,add line", "Fill in what"),
        ("x,add line,water,1.5", "whole number"),
        ("x,remove line,W", "No line can dose water"),
        ("x,remove vessel,,2", "No vessel would be left"),
        ("x,add vessel,,,,P", "name of another unit"),
        ("x,add material,red,,,,B", "B has no red"),
        ("x,operators", "Fill in number"),
        ("x,paint", "not known"),
    ],
)
def test_a_faulty_scenario_is_told_by_row(row, told):
    with pytest.raises(InputError, match=f"scenarios, row 2.*{told}"):
        run(small_plant(), "what-if", {"scenarios": HEADER + row})


def test_capacity_names_the_bottleneck_and_the_year():
    plant = small_plant(**ONE_LINE, orders="recipe,batches\nR,6")
    tables = {
        "years": "year,batches\n2027,3000\n2028,5000\n2029,99999",
        "systems": "system,hours,hour_cost\ndays,35,10",
    }
    result = run(plant, "capacity", tables, oee=100, working_weeks=50)
    options = result.summary["options"]
    assert [(o["makespan"], o["batches_per_year"]) for o in options[:2]] == [
        (210, 3000),
        (135, 4666),
    ]
    assert [o["bottleneck"] for o in options] == ["the vessels", *["line type pigment"] * 2]
    assert options[0]["labour_per_year"] == 50 * 35 * 10
    assert [bool(year["needs"]) for year in result.summary["years"]] == [True, False, False]
    assert "no option meets the demand of 2028." in result.conclusion
    assert "give years" in run(plant, "capacity").conclusion
