import json
import threading
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.api.planning import check, solve, study
from ink_planner.api.running import event, replan
from ink_planner.cli import main
from ink_planner.core.problems import InputError
from ink_planner.core.tables import Table
from ink_planner.plants.dosing.studies.wheel.classic import estimates, shortest_tour
from ink_planner.plants.dosing.studies.wheel.pricing import price
from ink_planner.plants.dosing.studies.wheel.turns import LINKS, Turn, allocations, loads_of
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.oracles import published, sheet_of
from tests.support import DATA, sample, table

FIGURES = ("changeovers", "waste_kg", "changeover_cost")


def wheel(plant, brought=None, iterations=2000, seed=0, **inputs):
    tables = {"price": brought} if brought else None
    return study(plant, "wheel", inputs, tables=tables, iterations=iterations, seed=seed)


def figures(summary):
    return tuple(summary[key] for key in FIGURES)


def as_table(sheet):
    return Table.of(["recipe", *(title for title, _ in sheet.columns[1:])], sheet.rows)


def turns(grid):
    return [
        Turn(row.pop("recipe"), {line: held for line, held in row.items() if held})
        for row in grid.records()
    ]


def test_the_wheel_as_run_has_its_published_price():
    result = wheel(sample("pilot-as-run"), published("wheel-as-run"), iterations=50_000)
    assert figures(result.summary) == (21, 3465, 1428)
    counts = {row[1]: row[3] for row in sheet_of(result, "Totals").rows if "Your" in row[0]}
    assert [counts[f"code {code}"] for code in (1, 2, 3, 4)] == [3, 12, 1, 5]
    assert len(sheet_of(result, "Your wheel, priced").marked) == 21
    best = result.summary["best"]["changeover_cost"]
    assert result.summary["saving"]["changeover_cost"] == 1428 - best > 0
    assert f"saves EUR {1428 - best:,.2f}" in result.conclusion
    assert [offer.plan.summary["changeover_cost"] for offer in result.offers] == [best, 1428]


@pytest.mark.parametrize(
    ("name", "expected"), [("wheel-family-a", (2, 350, 168)), ("wheel-family-p", (2, 230, 56))]
)
def test_a_family_has_its_published_price_and_is_compared_with_its_own_recipes(name, expected):
    brought = published(name)
    summary = wheel(sample("pilot-study"), brought).summary
    assert figures(summary) == expected
    assert sorted(summary["best"]["order"]) == sorted(brought.column("recipe"))


def test_the_command_prices_a_file(capsys):
    path = DATA / "ink" / "wheel-as-run.csv"
    words = ["wheel", "sample:pilot-as-run", "--price", str(path), "--iterations", "0", "--json"]
    assert main(words) == 0
    assert figures(json.loads(capsys.readouterr().out)["summary"]) == (21, 3465, 1428)


@pytest.mark.parametrize(("name", "target"), [("pilot-as-run", 924), ("pilot-study", 955.5)])
def test_the_search_reaches_the_best_known_wheel(name, target):
    plant = sample(name)
    result = wheel(plant, iterations=400_000)
    assert result.summary["changeover_cost"] <= target
    assert figures(result.offers[0].plan.summary) == figures(result.summary)
    again = wheel(plant, as_table(result.sheets[0]), iterations=0).summary
    assert (figures(again), again["warnings"]) == (figures(result.summary), [])
    assert again["saving"]["changeover_cost"] == 0


def test_the_estimates_are_the_published_ones():
    listed = turns(published("wheel-family-a-allocations"))
    expected = [list(map(int, row[1:])) for row in published("wheel-family-a-estimates").rows]
    assert estimates(listed, listed).tolist() == expected


@pytest.mark.parametrize("link", LINKS)
def test_classic_keeps_families_together(link):
    plant = sample("pilot-study")
    result = wheel(plant, method="classic", link=link)
    families = [plant.planner.model.recipes[name].family for name in result.summary["order"]]
    assert families == sorted(families, key=families.index) and len(families) == 22
    assert 955.5 <= result.summary["changeover_cost"] < 2000
    assert figures(result.offers[0].plan.summary) == figures(result.summary)


@given(st.integers(0, 1000))
def test_a_tour_is_the_shortest(seed):
    rng, stops = np.random.default_rng(seed), [0, 0, 1, 2, 2, 3]
    distances, entry = rng.integers(9, size=(6, 6)) * 1.0, rng.integers(9, size=6) * 1.0

    def length(tour):
        return entry[tour[0]] + distances[tour[:-1], tour[1:]].sum()

    tours = [t for t in permutations(range(6), 4) if len({stops[node] for node in t}) == 4]
    found = tuple(shortest_tour(stops, distances, entry))
    assert found in tours and length(found) == min(map(length, tours))


@st.composite
def plants(draw):
    uses = [draw(st.sets(st.sampled_from("abcd"), min_size=1, max_size=2)) for _ in range(4)]
    ticks = [draw(st.sampled_from(["x,", "x,x"])) for _ in "abcd"]
    steps = (f"R{r},{n},{m},5" for r, own in enumerate(uses) for n, m in enumerate(sorted(own)))
    return small_plant(
        vessels="vessel\nV1",
        lines="line,type\nL1,one\nL2,one\nL3,two",
        materials="material,group\na,light\nb,light\nc,\nd,",
        compatibility="\n".join(
            ["material,one,two", *map(",".join, zip("abcd", ticks, strict=True))]
        ),
        recipes="recipe\nR0\nR1\nR2\nR3",
        steps="\n".join(["recipe,step,material,minutes", *steps]),
        cleanings="cleaning,minutes,cost,waste_kg\nrinse,5,10,90\ndeep,9,35,40\nwash,5,8,7",
        changeovers="on,from,to,cleaning\nvessel,R0,*,wash\none,light,*,rinse\n*,*,*,deep",
        orders="recipe,batches\nR0,1\nR1,1\nR2,1\nR3,1",
    )


@settings(max_examples=8)
@given(plants(), st.booleans(), st.sampled_from([("cost", 2), ("count", 0), ("waste", 1)]))
def test_a_small_wheel_is_the_best_of_all(plant, cyclic, aim):
    model, (objective, place) = plant.planner.model, aim
    ways = [[Turn(r, a) for a in allocations(model, *loads_of(model, r))] for r in model.recipes]
    every = (order for chosen in product(*ways) for order in permutations(chosen))
    orders = (order for order in every if not cyclic or order[0].recipe == "R0")
    least = min(
        figures(price(model, plant.parsed, order, cyclic=cyclic).figures)[place] for order in orders
    )
    result = wheel(plant, iterations=20_000, objective=objective, cyclic=cyclic)
    assert figures(result.summary)[place] == least
    assert figures(result.offers[0].plan.summary) == figures(result.summary)


def test_a_wheel_that_departs_from_the_plant_is_priced_as_given():
    result = wheel(small_plant(), table("recipe,W,P\nr,red,\nB,water,blue\nZ,green,"))
    assert figures(result.summary) == (2, 200, 24)
    assert result.summary["warnings"] == [
        "R: red may not go on W.",
        "R: It also needs water.",
        'Z: "green" on W is not a material of this plant.',
        "Z: It is not a recipe of this plant.",
    ]
    assert result.summary["saving"] is None
    assert [offer.title for offer in result.offers] == ["Plan with this wheel"]


def test_a_line_that_the_plant_lacks_cannot_be_priced():
    with pytest.raises(InputError, match='"PP" is not in lines'):
        wheel(small_plant(), table("recipe,W,PP\nR,water,red"))


CROWDED = {
    "compatibility": "material,water,pigment\nwater,x,\nred,,x\nblue,,x",
    "steps": "recipe,step,material,minutes\nR,1,red,5\nR,2,blue,5\nR,3,red,5\nB,1,blue,5",
}


@pytest.mark.parametrize("method", ["auto", "classic"])
def test_a_recipe_with_more_materials_than_lines_takes_several_rows(method):
    result = wheel(small_plant(**CROWDED), method=method)
    assert [row[2] for row in result.sheets[0].rows if row[0] == "R"] == ["red", "blue", "red"]
    assert result.summary["changeovers"] == 3
    with pytest.raises(InputError, match="R has too few lines"):
        wheel(small_plant({"change_lines_during_batch": "no"}, **CROWDED), method=method)


def test_a_plant_without_lines_or_orders_has_a_wheel():
    plant = small_plant(
        lines="line,type",
        materials="material",
        compatibility="material",
        steps="recipe,step,material,minutes\nR,1,MIX,5\nB,1,MIX,5",
        orders="recipe,batches",
    )
    result = wheel(plant)
    assert (figures(result.summary), result.offers) == ((0, 0, 2), ())


def by_vessel(plan):
    orders = {}
    for activity in plan.activities:
        if activity.batch:
            orders.setdefault(activity.details["vessel"], {})[activity.batch] = activity.recipe
    return {vessel: list(batches.values()) for vessel, batches in orders.items()}


def test_the_plan_follows_the_wheel_and_keeps_its_order():
    plant = sample("master-week")
    result = wheel(plant, iterations=20_000)
    plan, turn = result.offers[0].plan, result.summary["order"].index
    assert check(plant, plan).valid and plan.summary["batches"] == 37
    assert all(own == sorted(own, key=turn) for own in by_vessel(plan).values())
    assert by_vessel(solve(plant, start_from=plan, iterations=200)) == by_vessel(plan)
    stoppage = event(plant, "down", 3000, unit="DEMI", until=3100)
    assert replan(plant, plan, 3000, [stoppage], iterations=50).summary["batches"] == 37


def test_the_congruence_matrix_has_the_published_values():
    recipes = {
        "C4": "1 2 4 5 8 9 11 12 14 17",
        "M5": "1 2 3 6 7 8 9 11 14 16 19",
        "Y6": "1 2 6 8 10 13 14 15 20",
        "K7": "1 2 4 5 8 9 11 12 14 15 16 18",
    }
    steps = (f"{name},1,m{m},1" for name, own in recipes.items() for m in own.split())
    plant = small_plant(
        materials="\n".join(["material,manual", *(f"m{m},yes" for m in range(1, 21))]),
        compatibility="material",
        recipes="\n".join(["recipe", *recipes]),
        steps="\n".join(["recipe,step,material,minutes", *steps]),
        orders="recipe,batches",
    )
    sheet = sheet_of(wheel(plant), "Congruence")
    names = [row[0] for row in sheet.rows]
    pairs = [("C4", "M5"), ("C4", "Y6"), ("C4", "K7"), ("M5", "Y6"), ("M5", "K7"), ("Y6", "K7")]
    found = [sheet.rows[names.index(one)][names.index(other) + 1] / 100 for one, other in pairs]
    # M5 with Y6 is quoted as 6/14, but these two sets share 5 of 15 materials.
    assert found == pytest.approx([6 / 15, 4 / 15, 9 / 13, 5 / 15, 7 / 16, 5 / 16])


@pytest.mark.parametrize("method", ["auto", "classic"])
def test_a_search_that_is_stopped_at_once_has_a_wheel(method):
    stop = threading.Event()
    stop.set()
    result = study(sample("master-four"), "wheel", {"method": method}, seconds=600, stop=stop)
    assert len(result.summary["order"]) == 22
