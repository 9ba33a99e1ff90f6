"""The best cost of a tiny plant, from every plan on a ten-minute grid. The checker judges each."""

import math
from itertools import combinations, count, product

from hypothesis import strategies as st

from ink_planner.api.planning import check
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.activities import work
from tests.plants.dosing.small import small_plant

TICK = 600


def best_cost(plant, cyclic):
    model, best = plant.planner.model, math.inf
    for makespan in count(0, TICK):
        if model.calendar.open_seconds(makespan) / 3600 * model.labour_per_hour >= best:
            return best
        ways = [list(_ways(model, batch, makespan)) for batch in model.batches.values()]
        for activities in _together(ways, frozenset()):
            if max(activity.end for activity in activities) * 60 == makespan:
                verdict = check(plant, Plan(activities, cyclic=cyclic))
                best = min(best, verdict.summary["total_cost"]) if verdict.valid else best


def _ways(model, batch, until):
    """Each way to make a batch alone, with the ticks in which it occupies each unit."""
    recipe = model.recipes[batch.recipe]
    places = [
        [
            (operation, line, start, start + seconds)
            for line, seconds in (model.durations(operation) or {None: operation.seconds}).items()
            for start in range(batch.release, until - seconds + 1, TICK)
        ]
        for operation in recipe.operations
    ]
    for vessel, chosen in product(recipe.vessels, product(*places)):
        if all(a[0].step == b[0].step or a[3] <= b[2] for a, b in combinations(chosen, 2)):
            spans = [(vessel, min(c[2] for c in chosen), max(c[3] for c in chosen))]
            spans += [place[1:] for place in chosen if place[1]]
            busy = {(unit, at) for unit, start, end in spans for at in range(start, end, TICK)}
            yield tuple(work(batch, c[0], vessel, *c[1:]) for c in chosen), busy


def _together(ways, taken):
    if not ways:
        yield ()
        return
    for activities, busy in ways[0]:
        if taken.isdisjoint(busy):
            yield from ((*activities, *rest) for rest in _together(ways[1:], taken | busy))


@st.composite
def tiny_plants(draw):
    """At most four operations, under any mix of the rules, and nothing that must be held."""

    def pick(*items):
        return draw(st.sampled_from(items))

    def rows(header, *lines):
        return "\n".join([header, *filter(None, lines)])

    def operation(recipe, step):
        return f"{recipe},{step},{pick('red', 'blue', 'water', 'MIX')},{pick(10, 10, 20)}"

    (red, blue), batches = pick(((2, 2), 1), ((1, 1), 2), ((2, 1), 1), ((1, 2), 2))
    steps = [
        operation(recipe, pick(1, 2) if number else 1)
        for recipe, size in (("R", red), ("B", blue))
        for number in range(size)
    ]
    cleanings = "rinse", "flush"
    lines = pick("Q,pigment", "Q,slow", "Q,pigment\nW,slow")
    ticks = "material,pigment,slow\nwater,x,x\nred,x,2\nblue,x,x"
    return small_plant(
        {
            "start": "2025-03-03 06:00",
            "late_cost_per_hour": pick(0, 90),
            "change_lines_during_batch": pick("yes", "yes", "no"),
            "batches_may_pause": pick("no", "yes"),
            "max_parallel_cleanings": pick("", 1),
        },
        vessels=pick("vessel\nV1\nV2", "vessel\nV1"),
        lines=rows("line,type", "P,pigment", lines),
        compatibility=ticks if "slow" in lines else "material,pigment\nwater,x\nred,x\nblue,x",
        steps=rows("recipe,step,material,minutes", *steps),
        cleanings=rows(
            "cleaning,minutes,cost",
            f"rinse,{pick(10, 0)},7",
            f"flush,{pick(10, 20)},{pick(12, 3)}",
            f"wash,{pick(10, 0)},{pick(0, 4)}",
        ),
        changeovers=rows(
            "on,from,to,cleaning",
            "vessel,*,*,wash",
            f"*,red,{pick('blue', '*')},{pick(*cleanings)}",
            pick("*,*,*,flush", "*,*,*,rinse", "*,*,red,flush"),
        ),
        orders=rows(
            "recipe,batches,release,due,priority",
            f"R,{batches},,{pick('', 20)},1",
            f"B,1,{pick('', 10)},{pick('', 20, 30)},2",
        ),
        state=rows("unit,holds", pick("", "P,red"), pick("", "Q,water", "Q,red"), pick("", "V1,B")),
        shifts=rows("day,from,until", pick("", "daily,06:00,06:30\ndaily,06:40,12:00")),
        downtime=rows("unit,from,until", pick("", "", "P,10,20", "V1,20,30", "red,0,20")),
    )
