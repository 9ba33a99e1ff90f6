"""The best cost of a tiny plant, from every plan on a ten-minute grid that the checker accepts."""

import math
from collections import namedtuple
from itertools import combinations, count, product

from hypothesis import strategies as st

from ink_planner.api.planning import check
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.activities import work
from tests.plants.dosing.small import small_plant

TICK = 600
Way = namedtuple("Way", "batch vessel places end uses busy")


def best_cost(plant, cyclic):
    model, best = plant.planner.model, math.inf
    for makespan in count(0, TICK):
        labour = model.calendar.open_seconds(makespan) / 3600 * model.labour_per_hour
        if labour >= best:
            break
        ways = [list(_ways(model, batch, makespan)) for batch in model.batches.values()]
        for chosen in _together(ways, frozenset()):
            if max(way.end for way in chosen) < makespan:
                continue
            cost = labour + _late_cost(model, chosen)
            if cost < best and (cost := cost + _cleaning_cost(model, chosen, cyclic)) < best:
                activities = (
                    work(w.batch, p[0], w.vessel, *p[1:]) for w in chosen for p in w.places
                )
                verdict = check(plant, Plan(tuple(activities), cyclic=cyclic))
                if verdict.valid:
                    assert verdict.summary["total_cost"] == round(cost, 2)
                    best = round(cost, 2)
    return best


def _ways(model, batch, until):
    """Each way to make a batch alone."""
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
            end = max(place[3] for place in chosen)
            uses = [(vessel, min(place[2] for place in chosen), end, recipe.name)]
            uses += [(*place[1:], place[0].material) for place in chosen if place[1]]
            busy = {(unit, at) for unit, start, stop, _ in uses for at in range(start, stop, TICK)}
            yield Way(batch, vessel, chosen, end, uses, busy)


def _together(ways, taken):
    if not ways:
        yield ()
        return
    for way in ways[0]:
        if taken.isdisjoint(way.busy):
            yield from ((way, *rest) for rest in _together(ways[1:], taken | way.busy))


def _late_cost(model, ways):
    late = {}
    for way in ways:
        if (order := way.batch.order).due is not None:
            late[order.key] = max(late.get(order.key, 0), (way.end - order.due) * order.priority)
    return sum(late.values()) / 3600 * model.late_cost_per_hour


def _cleaning_cost(model, ways, cyclic):
    """Infinite if a cleaning has no time between its neighbours."""
    holds, first, free, cost = dict(model.holds), dict(model.holds), {}, 0
    for unit, start, end, content in sorted(use for way in ways for use in way.uses):
        if cleaning := model.changeovers.between(unit, holds.get(unit), content):
            cost += cleaning.cost if start - free.get(unit, 0) >= cleaning.seconds else math.inf
        holds[unit], free[unit] = content, end
        first.setdefault(unit, content)
    back = (model.changeovers.between(unit, holds[unit], first[unit]) for unit in holds if cyclic)
    return cost + sum(cleaning.cost for cleaning in back if cleaning)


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
            "operators": 2,
            "late_cost_per_hour": pick(0, 45),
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
