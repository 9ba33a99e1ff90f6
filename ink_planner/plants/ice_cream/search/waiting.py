"""Just waiting: the open work keeps its lines and its order, and is timed again.

This is right-shift rescheduling. The old sublots may no longer fit, so a few ways of feeding the
same order are timed too, and the cheapest is kept.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from ink_planner.core.events import WAIT
from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.search.construction import cut_back, hurried
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.scoring import Scorer
from ink_planner.plants.ice_cream.search.solving import completed
from ink_planner.plants.ice_cream.state.pins import repinned
from ink_planner.plants.ice_cream.state.workload import TIME, Workload, workload_of
from ink_planner.plants.ice_cream.timing.earliest import move_early
from ink_planner.plants.ice_cream.timing.layout import (
    USUAL,
    Layout,
    intended_order,
    layout_of,
    open_part,
)
from ink_planner.plants.ice_cream.timing.placing import place
from ink_planner.plants.ice_cream.timing.schedule import Schedule
from ink_planner.plants.ice_cream.timing.writing import plan_of


def just_wait(plant: Model, state: Plan, intent: Sequence[Activity]) -> Plan:
    """What is new goes where it adds least. Pins that cannot be kept are left out."""
    work = workload_of(plant, replace(state, pins=tuple(p for p in state.pins if p.aspect == TIME)))
    order = intended_order(work, intent)
    stuck = {
        p: line for line, row in order.items() for p in row if line not in work.jobs[p].options
    }
    kept = open_part(work, intent)
    rows = {line: tuple(p for p in row if p not in stuck) for line, row in order.items()}
    layout = completed(work, replace(layout_of(work, kept), lines=rows))
    for product, line in stuck.items():
        if line in work.jobs[product].product.routes:
            layout = layout.without(product)
    best = _timed(plant, work, layout, kept)
    while best.best is None and work.plan.pins:
        broken = place(work, layout, rescue=False).broken_pins(work)
        batches = {batch for name in broken for batch in work.jobs[name].batches}
        pins = tuple(pin for pin in work.plan.pins if pin.batch not in batches)
        work = workload_of(plant, replace(state, pins=pins if pins != work.plan.pins else ()))
        best = _timed(plant, work, layout, kept)
    waiting = best.plan() if best.best else plan_of(work, Schedule(()))
    held = tuple(_with_reason(work, each, stuck) for each in waiting.held)
    return check_plan(plant, repinned(replace(waiting, held=held), state.pins)).plan


def _with_reason(work: Workload, held: Held, stuck: dict[str, str]) -> Held:
    order = work.model.order_of(held.batch)
    if order is None or order.product not in stuck:
        return held
    line = stuck[order.product]
    return Held(held.batch, f"it waits for {line}, which has no time left for it this week")


def _timed(plant: Model, work: Workload, layout: Layout, kept: Schedule) -> Incumbent:
    """The cheapest timing of the layout's order. `kept` is the open work as it was planned."""
    scorer = Scorer(work)
    best = Incumbent(plant, scorer, WAIT)
    shifted = deepcopy(kept)
    move_early(work, shifted)
    for schedule in (kept, shifted):
        if all(row == tuple(r.product for r in schedule.on(n)) for n, row in layout.lines.items()):
            best.offer(scorer.judge(layout, schedule))
    plain = replace(layout, feeding=dict.fromkeys(work.jobs, USUAL))
    usual = (layout, layout.whole_orders(), plain, hurried(work, layout))
    for number, option in enumerate((*usual, *cut_back(work, layout))):
        if number >= len(usual) and best.best and not best.best.faults:
            break
        best.offer(scorer.judge(option, place(work, option, rescue=not work.plan.events)))
    planned = {run.product for run in kept.runs}
    for name, job in work.jobs.items():  # a small rest may not be worth its changeovers
        if best.best and not job.required and name not in planned:
            option = best.best.layout.without(name)
            if option != best.best.layout:
                best.offer(scorer.judge(option, place(work, option, rescue=False)))
    return best
