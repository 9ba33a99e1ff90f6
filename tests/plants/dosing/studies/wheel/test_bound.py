"""The bound against every wheel of small plants, and the year against sums made by hand."""

from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.core.search import Search
from ink_planner.plants.dosing.studies.wheel.bound import lower_bound
from ink_planner.plants.dosing.studies.wheel.pricing import price
from ink_planner.plants.dosing.studies.wheel.rounds import FIGURE_OF
from ink_planner.plants.dosing.studies.wheel.turns import Turn, allocations, loads_of
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.oracles import published, sheet_of
from tests.plants.dosing.studies.wheel.test_wheel import wheel
from tests.support import sample, table

# In the first two no detour is cheaper than the direct change, so the bound is exact.
RULES = (
    "*,*,*,deep",
    "vessel,R0,*,wash\nvessel,*,*,rinse\none,light,light,rinse\n*,*,*,deep",
    "vessel,R0,R1,deep\nvessel,R2,*,wash\none,a,*,wash\n*,*,a,wash\ntwo,*,*,deep\n*,c,*,deep",
)
ONE_LINE = {
    "lines": "line,type\nW,water\nP,pigment",
    "compatibility": "material,water,pigment\nwater,x,\nred,,x\nblue,,x",
}
CLEANINGS = "cleaning,minutes,cost,waste_kg,polluted_kg\nrinse,20,10,100,{}\nwash,5,2,0,"


@st.composite
def plants(draw, rules):
    ticks = [draw(st.sampled_from(["x,", "x,", "x,x", ",x"])) for _ in "abcde"]
    uses = [draw(st.sets(st.sampled_from("abcde"), min_size=1, max_size=2)) for _ in range(4)]
    steps = (f"R{r},{n},{m},5" for r, own in enumerate(uses) for n, m in enumerate(sorted(own)))
    compatible = map(",".join, zip("abcde", ticks, strict=True))
    return small_plant(
        lines="line,type\nL1,one\nL2,one\nL3,two",
        materials="material,group\na,light\nb,light\nc,\nd,\ne,",
        compatibility="\n".join(["material,one,two", *compatible]),
        recipes="recipe\nR0\nR1\nR2\nR3",
        steps="\n".join(["recipe,step,material,minutes", *steps]),
        cleanings="cleaning,minutes,cost,waste_kg\nrinse,5,10,30\ndeep,9,35,40\nwash,5,8,25",
        changeovers=f"on,from,to,cleaning\n{rules}",
        orders="recipe,batches",
    )


def every_wheel(model, cyclic):
    def ways(recipe):
        rows = product(*(list(allocations(model, load)) for load in loads_of(model, recipe)))
        return [tuple(Turn(recipe, lines) for lines in way) for way in rows]

    for chosen in product(*map(ways, model.recipes)):
        for order in permutations(chosen):
            if not cyclic or order[0] is chosen[0]:
                yield sum(order, ())


@pytest.mark.parametrize("rules", RULES)
@settings(max_examples=settings().max_examples // 5)
@given(data=st.data(), cyclic=st.booleans(), objective=st.sampled_from(list(FIGURE_OF)))
def test_the_bound_is_true_whichever_wheel_it_starts_from(rules, data, cyclic, objective):
    plant = data.draw(plants(rules))
    model = plant.planner.model
    wheels = sorted(
        (price(model, plant.parsed, own, cyclic=cyclic) for own in every_wheel(model, cyclic)),
        key=lambda priced: priced.figures[FIGURE_OF[objective]],
    )
    least = wheels[0].figures[FIGURE_OF[objective]]
    for start in (wheels[0], wheels[-1]):
        assert lower_bound(model, start, objective, cyclic, Search(iterations=0)) <= least
        bound = lower_bound(model, start, objective, cyclic, Search(iterations=10**6))
        assert bound <= least
        if rules in RULES[:2] and len(start.wheel) == len(model.recipes):
            assert bound == least


def test_the_pilot_wheel_is_proven_and_labelled_as_from_empty_lines():
    result = wheel(sample("pilot-as-run"), iterations=400_000)
    summary = result.summary
    assert (summary["changeover_cost"], summary["lower_bound"]) == (924, 924)
    assert summary["status"] == "optimal"
    assert summary["best_repeated"]["changeover_cost"] == 1260
    assert result.conclusion.startswith("From empty lines, the best possible wheel for 22 recipes")


def test_a_bound_that_is_cut_short_claims_no_proof():
    result = wheel(sample("pilot-study"), iterations=2000)
    assert 0 < result.summary["lower_bound"] < 955.5 and result.summary["status"] == "feasible"
    assert "best wheel found" in result.conclusion and "at most" in result.notes[0]


def test_polluted_waste_is_what_the_pilot_plant_pays_for():
    summary = wheel(sample("pilot-as-run"), published("wheel-as-run"), iterations=0).summary
    assert summary["polluted_kg"] * 0.70 == pytest.approx(1428)
    assert summary["status"] == "feasible"


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_year_is_made_of_repeated_rounds(cyclic):
    # Red to blue is a rinse and a wash; going back to red is one more of each.
    plant = small_plant(**ONE_LINE, cleanings=CLEANINGS.format(30))
    result = wheel(plant, cyclic=cyclic, rounds_per_year=50)
    summary = result.summary
    assert summary["changeover_cost"] == summary["lower_bound"] == (24 if cyclic else 12)
    assert sheet_of(result, "A round and a year").rows == (("Best wheel", 12, 24, 1200, 10, 3, 7),)
    assert "EUR 1,200 and 10.0 t of waste (3.0 t polluted, 7.0 t not)" in result.conclusion
    assert ("Repeated, it costs EUR 24.00 a round" in result.conclusion) != cyclic


def test_the_best_from_empty_lines_need_not_be_the_best_to_repeat():
    # R, B, G costs 1 + 1 and then 30 to go back; R, G, B costs 5 each time.
    plant = small_plant(
        recipes="recipe\nR\nB\nG",
        steps="recipe,step,material,minutes\nR,1,MIX,5\nB,1,MIX,5\nG,1,MIX,5",
        cleanings="cleaning,minutes,cost\nlight,5,1\nusual,5,5\ndeep,5,30",
        changeovers="on,from,to,cleaning\nvessel,R,B,light\nvessel,B,G,light\nvessel,G,R,deep\n"
        "vessel,*,*,usual",
    )
    result = wheel(plant, table("recipe,W\nR,water\nB,\nG,"), rounds_per_year=10)
    rows = [row[:4] for row in sheet_of(result, "A round and a year").rows]
    assert rows[1:] == [("Best wheel", 2, 32, 320), ("Best to repeat", 10, 15, 150)]
    assert "yours comes to EUR 320 and 0.0 t" in result.conclusion
    assert "for repeating to EUR 150" in result.conclusion


def test_polluted_waste_is_not_guessed():
    result = wheel(small_plant(**ONE_LINE))
    assert result.summary["per_year"]["polluted_tonnes"] is None
    assert "polluted" not in result.conclusion and "Give polluted_kg" in result.notes[-1]


def test_polluted_waste_is_part_of_the_waste():
    (problem,) = small_plant(cleanings=CLEANINGS.format(101)).errors
    assert (problem.table, problem.column) == ("cleanings", "polluted_kg")
