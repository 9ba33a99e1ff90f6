import math
from collections import defaultdict
from itertools import combinations_with_replacement, pairwise, permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.ink_plants import reference_plant
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.proof.bounds import lower_bound, stronger_bound
from ink_planner.plants.dosing.state.workload import workload_of
from tests.plants.dosing.brute_force import best_cost, tiny_plants
from tests.plants.dosing.small import small_plant
from tests.support import changed

CENT = 0.0051
SHIFTS = ("daily,06:00,07:40", "daily,06:00,07:00\ndaily,07:20,08:30", "Mon-Fri,06:00,05:00", "")


def bound(plant):
    return stronger_bound(workload_of(plant.planner.model, Plan()), math.inf)


@st.composite
def mixing_plants(draw):
    """Up to five batches that need no line, so that their order decides everything."""

    def pick(*items):
        return draw(st.sampled_from(items))

    orders = [
        f"{pick(*'RBG')},{count},{pick('', '', 50)},{pick('', 30, 70, 100, 1500)},{pick(1, 3)}"
        for count in pick((2, 2, 1), (1, 1, 1, 1), (3, 1, 1), (1, 2, 1, 1))
    ]
    steps = [f"{recipe},1,MIX,{pick(20, 35, 50, 60)}" for recipe in "RBG"]
    return small_plant(
        {"start": "2025-03-03 06:00", "late_cost_per_hour": pick(6, 60, 0)},
        vessels=pick("vessel\nV1\nV2", "vessel\nV1"),
        recipes=f"recipe,vessels\nR,\nB,{pick('', 'V1')}\nG,",
        steps="\n".join(["recipe,step,material,minutes", *steps]),
        cleanings=f"cleaning,minutes,cost\nrinse,10,0\nwash,{pick(10, 25)},{pick(0, 4)}",
        changeovers=f"on,from,to,cleaning\nvessel,R,B,{pick('rinse', 'wash')}\nvessel,*,*,wash",
        orders="\n".join(["recipe,batches,release,due,priority", *orders]),
        state=pick("unit,holds", "unit,holds\nV1,R", "unit,holds\nV1,G"),
        shifts=f"day,from,until\n{pick(*SHIFTS)}",
    )


def best_of_all_orders(model):
    def fit(start, seconds):
        starts = ((max(start, opens), closes) for opens, closes in model.calendar.open)
        return next(at for at, closes in starts if at + seconds <= closes) + seconds

    def cost(rows):
        total, ends = 0, defaultdict(int)
        for vessel, row in zip(model.vessels, rows, strict=True):
            free, holds = 0, model.holds.get(vessel)
            for batch in row:
                recipe = model.recipes[batch.recipe]
                if vessel not in recipe.vessels:
                    return math.inf
                if wash := model.changeovers.between(vessel, holds, batch.recipe):
                    free = fit(free, wash.seconds)
                    total += wash.cost
                free = fit(max(free, batch.release), model.least_seconds(recipe))
                holds = batch.recipe
                ends[batch.order] = max(ends[batch.order], free)
        late = sum(o.priority * max(0, end - o.due) for o, end in ends.items() if o.due)
        paid = model.calendar.open_seconds(max(ends.values()))
        return total + (paid * model.labour_per_hour + late * model.late_cost_per_hour) / 3600

    size = len(model.batches)
    cuts = list(combinations_with_replacement(range(size + 1), len(model.vessels) - 1))
    return min(
        cost([order[a:b] for a, b in pairwise((0, *cut, size))])
        for order in permutations(model.batches.values())
        for cut in cuts
    )


@given(mixing_plants())
def test_no_order_of_the_batches_beats_the_bound(plant):
    assert bound(plant) <= best_of_all_orders(plant.planner.model) + CENT


@settings(max_examples=settings().max_examples // 8)
@given(tiny_plants(), st.sampled_from(["06:20", "06:30"]))
def test_no_plan_with_a_break_and_filled_lines_beats_the_bound(plant, pause):
    plant = changed(
        plant,
        shifts=f"day,from,until\ndaily,06:00,{pause}\ndaily,06:40,12:00",
        state="unit,holds\nP,red\nQ,water\nV1,B",
    )
    assert bound(plant) <= best_cost(plant, False) + CENT


def test_time_that_is_too_short_for_a_batch_is_lost():
    hours = "day,from,until\ndaily,00:00,01:00"
    plant = small_plant(vessels="vessel\nV1", orders="recipe,batches\nR,2", shifts=hours)
    assert lower_bound(workload_of(plant.planner.model, Plan())) == 70
    assert abs(bound(plant) - (60 + 35)) < CENT


def test_the_dated_week_is_proven_within_three_percent():
    assert 7306.20 / 1.03 <= bound(reference_plant("dated-week")) <= 7306.20
