"""Hand edits: a job to another place or press, and pins."""

from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import HORIZON_MINUTES
from ink_planner.core.edits import Edit, Move, Refused, SetPin, refuse_unknown
from ink_planner.core.plan import Pin, Plan
from ink_planner.plants.feed_mill.plant.model import (
    GRINDING,
    MILL,
    PIN_ASPECTS,
    STORE,
    Model,
)
from ink_planner.plants.feed_mill.state.running_model import running_model
from ink_planner.plants.feed_mill.state.traces import Trace, as_planned, traces_of
from ink_planner.plants.feed_mill.state.workload import Work, work_of


def drop_targets(plant: Model, plan: Plan, bar: Bar) -> Sequence[str]:
    model = running_model(plant, plan)
    trace = traces_of(a for a in plan.activities if a.batch == bar.batch).get(bar.batch)
    out = {*model.scrapped, *(entry.batch for entry in plan.held)}
    if not (bar.style is Style.BATCH or bar.part) or trace is None or bar.batch in out:
        return ()
    if bar.batch in model.marks:
        return ()
    if bar.unit == MILL:
        return () if trace.ground(plan.now) else (MILL,)
    if trace.begun(plan.now):
        return ()
    if trace.ground(plan.now):
        return (bar.unit,)
    rates = model.jobs[bar.batch].product.rates
    return tuple(press for press in rates if model.closes(press) > plan.now * 60)


def edit_plan(plant: Model, plan: Plan, edit: Edit) -> Plan:
    traces = traces_of(plan.activities)
    held = {entry.batch: entry.reason for entry in plan.held}
    refuse_unknown(edit, traces.keys() | held.keys(), PIN_ASPECTS, "job")
    scrapped = running_model(plant, plan).scrapped
    for name in edit.batches:
        if name in held:
            raise Refused(f"{name} is held. {held[name]}.")
        if name in scrapped:
            raise Refused(f"{name} is scrapped.")
    if edit.part not in ("", GRINDING):
        raise Refused(f'A job has no part "{edit.part}". Only its {GRINDING} moves on its own.')
    if isinstance(edit, SetPin):
        return _set_pin(plan, traces, edit)
    from ink_planner.plants.feed_mill.search.dropping import drop

    work = work_of(plant, plan)
    _refuse_impossible(work, edit)
    return drop(work, traces, edit)


def _set_pin(plan: Plan, traces: dict[str, Trace], edit: SetPin) -> Plan:
    part = "" if edit.aspect == "press" else edit.part
    wanted = [
        Pin(name, edit.aspect, 0, part if STORE in traces[name].stages else "")
        for name in dict.fromkeys(edit.batches)
    ]
    parts = ("", GRINDING) if not (edit.pinned or part) else ()
    named = {(pin.batch, pin.aspect, p) for pin in wanted for p in (pin.part, *parts)}
    pins = [pin for pin in plan.pins if (pin.batch, pin.aspect, pin.part) not in named]
    added = list(as_planned(plan, wanted)) if edit.pinned else []
    if edit.pinned and not added:
        what = "does not go through a press" if edit.aspect == "press" else "is not ground here"
        raise Refused(f"{edit.batches[0]} {what}, so there is nothing to pin.")
    return replace(plan, pins=(*pins, *added))


def _refuse_impossible(work: Work, move: Move) -> None:
    model, unit = work.model, move.unit
    if unit != MILL and unit not in model.presses:
        raise Refused("Drop a job on the mill to change when it is ground, or on a press.")
    if not abs(move.start) <= HORIZON_MINUTES:
        raise Refused("That is more than three years from the plan's start.")
    if move.part and unit != MILL:
        raise Refused("Grinding stays on the mill. Drag the job's bar on its press instead.")
    planned = work.jobs.keys() - {entry.batch for entry in work.base.held}
    for name in move.batches:
        if name not in work.jobs or any(state.resumes == name for state in work.presses.values()):
            raise Refused(f"{name} has already started.")
        product, ground = work.jobs[name].product, work.in_silo.get(name)
        if unit == MILL:
            if ground:
                raise Refused(f"{name} is already ground.")
        elif product.meal:
            raise Refused(f"{name} is meal, which goes through no press.")
        elif unit not in product.rates and not (ground and unit == model.silos[ground.silo].press):
            raise Refused(f"{product.name} can be made only on {', '.join(product.rates)}.")
        elif ground and unit != (fed := model.silos[ground.silo].press):
            raise Refused(f"{name} already lies in silo {ground.silo}, which feeds only {fed}.")
        elif model.closes(unit) <= work.now or (unit in work.stranded(planned) and not ground):
            raise Refused(f"{unit} is down until further notice.")
