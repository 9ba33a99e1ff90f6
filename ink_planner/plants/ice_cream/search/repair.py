"""Replans the rest of the week after events."""

from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.events import FEWEST_CHANGES, MARKS, WAIT
from ink_planner.core.plan import FREED_PINS, Event, Held, Plan
from ink_planner.core.search import Search
from ink_planner.plants.ice_cream.plant.activities import ordered_runs
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.search.construction import construct, cut_back, hurried
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.names import AUTO
from ink_planner.plants.ice_cream.search.scoring import Scorer
from ink_planner.plants.ice_cream.search.solving import (
    completed,
    improve,
    offer_layouts,
    offer_plan,
)
from ink_planner.plants.ice_cream.state.pins import repinned
from ink_planner.plants.ice_cream.state.recording import recorded
from ink_planner.plants.ice_cream.state.workload import TIME, Workload, workload_of
from ink_planner.plants.ice_cream.timing.layout import USUAL, Layout, layout_of, open_part
from ink_planner.plants.ice_cream.timing.placing import place
from ink_planner.plants.ice_cream.timing.schedule import plan_of


def repair(
    plant: Model, plan: Plan, at: float, events: Sequence[Event], strategy: str, search: Search
) -> Plan:
    old = plan
    for event in events:
        plan = replace(plan, events=(*plan.events, recorded(plant, plan, at, event, old)))
    plan = replace(plan, now=at)
    new = plan.events[len(old.events) :]
    if new and all(_is_as_planned(event) for event in new):
        return plan
    repaired = _wait(plant, plan)
    if strategy != WAIT:
        repaired = _improved(plant, plan, repaired, strategy, search)
    kept = {(pin.batch, pin.aspect) for pin in repaired.pins}
    freed = [f"{p.batch} ({p.aspect})" for p in plan.pins if (p.batch, p.aspect) not in kept]
    return replace(repaired, details={**repaired.details, FREED_PINS: freed})


def _improved(plant: Model, plan: Plan, waiting: Plan, strategy: str, search: Search) -> Plan:
    work = workload_of(plant, replace(plan, pins=waiting.pins))
    anchor = _old_order(work, plan) if strategy == FEWEST_CHANGES else None
    best = Incumbent(plant, Scorer(work, anchor), AUTO)
    offer_plan(best, waiting)
    first = construct(work)
    offer_layouts(best, (first, hurried(work, first)))
    if best.best is None:
        return waiting
    improve(best, search)
    repaired = best.plan()
    return repaired if repaired.summary["total_cost"] <= waiting.summary["total_cost"] else waiting


def _is_as_planned(event: Event) -> bool:
    return event.kind in MARKS and not {"behind", "not_before"} & set(event.values)


def _old_order(work: Workload, plan: Plan) -> dict[str, list[str]]:
    """Per line, the products that are still open, each where its last run was."""
    last = {run.recipe: run for run in ordered_runs(plan.activities) if run.recipe in work.jobs}
    runs = sorted(last.values(), key=lambda run: run.start)
    return {line: [run.recipe for run in runs if run.unit == line] for line in work.model.lines}


def _wait(plant: Model, plan: Plan) -> Plan:
    """The same lines and order. What is new goes where it adds least; pins that fail are freed."""
    work = workload_of(plant, replace(plan, pins=tuple(p for p in plan.pins if p.aspect == TIME)))
    order = _old_order(work, plan)
    stuck = {
        p: line for line, row in order.items() for p in row if line not in work.jobs[p].options
    }
    kept = open_part(work, plan)
    rows = {line: tuple(p for p in row if p not in stuck) for line, row in order.items()}
    layout = completed(work, replace(layout_of(work, kept), lines=rows))
    for product in stuck:
        layout = layout.without(product)
    best = _timed(plant, work, layout, plan)
    while best.best is None and work.plan.pins:
        broken = place(work, layout, rescue=False).broken_pins(work)
        batches = {work.jobs[name].batch for name in broken}
        pins = tuple(pin for pin in work.plan.pins if pin.batch not in batches)
        work = workload_of(plant, replace(plan, pins=pins if pins != work.plan.pins else ()))
        best = _timed(plant, work, layout, plan)
    waiting = best.plan() if best.best else plan_of(work, place(work, layout))
    held = (
        Held(h.batch, f"it waits for {stuck[h.batch]}, which has no time left for it this week")
        if h.batch in stuck
        else h
        for h in waiting.held
    )
    return repinned(replace(waiting, held=tuple(held)), plan.pins)


def _timed(plant: Model, work: Workload, layout: Layout, plan: Plan) -> Incumbent:
    scorer = Scorer(work)
    best = Incumbent(plant, scorer, AUTO)
    best.offer(scorer.judge(layout, open_part(work, plan)))
    plain = replace(layout, feeding=dict.fromkeys(work.jobs, USUAL))
    usual = (layout, layout.whole_orders(), plain, hurried(work, layout))
    for number, option in enumerate((*usual, *cut_back(work, layout))):
        if number >= len(usual) and best.best and not best.best.faults:
            break
        best.offer(scorer.judge(option, place(work, option, rescue=not plan.events)))
    return best
