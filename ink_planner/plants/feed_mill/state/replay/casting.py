"""Before the past is gone through: which press each job is for, and how soon it may be ground."""

import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field

from ink_planner.plants.feed_mill.plant.model import MILL, STORE, TOLERANCE, Job
from ink_planner.plants.feed_mill.state.replay.facts import AS_PLANNED, Facts
from ink_planner.plants.feed_mill.state.replay.line import LineReplay, Waiting
from ink_planner.plants.feed_mill.state.replay.passes import Pass, planned_pass, timed_pass
from ink_planner.plants.feed_mill.state.replay.press import PressReplay
from ink_planner.plants.feed_mill.state.replay.silos import Silos, Stored


@dataclass
class _Cast:
    marked: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    assumed: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    waiting: list[Waiting] = field(default_factory=list)
    lying: list[Stored] = field(default_factory=list)  # in a silo without having been ground


def line_replay(facts: Facts, not_ground: Container[str]) -> LineReplay:
    """Ready to run. The jobs in `not_ground` are left to the future."""
    cast = _Cast()
    for job in facts.model.jobs.values():
        if job.product.meal:
            _cast_meal(facts, cast, job)
        elif job.name not in not_ground:
            _cast_pellets(facts, cast, job)
    used = (*(each.press for each in cast.waiting), *(each.press for each in cast.lying))
    presses = {
        press: PressReplay(facts, press, cast.marked[press], cast.assumed[press])
        for press in dict.fromkeys((*facts.model.presses, *used))
        if press != MILL
    }
    silos = Silos(facts, presses)
    for stored in cast.lying:
        silos.enter(stored)
    for each in cast.waiting:
        if each.press != MILL and each.job.name in facts.model.marks:
            _bring_forward(facts, each, presses[each.press].timed[each.job.name].start)
    return LineReplay(facts, silos, cast.waiting)


def _lead(facts: Facts, job: Job) -> Pass:
    return timed_pass(facts.model, job, 0, None)


def _cast_meal(facts: Facts, cast: _Cast, job: Job) -> None:
    planned = planned_pass(facts, job)
    start = planned.start if planned else math.inf
    if job.name in facts.model.marks:
        started, done = (facts.mark(job.name, 0, start), facts.mark(job.name, 1, None))
        length = _lead(facts, job).blend_end
        if started is not None:
            start = started
        elif done is not None and start > done - length / 2:
            settled = planned and abs(planned.blend_end - done) < 1
            start = start if settled else done - length
    elif restored := facts.revision.restored.get(job.name):
        start = restored.start * 60
    _wait(facts, cast, Waiting(job, MILL, "", start, planned))


def _wait(facts: Facts, cast: _Cast, each: Waiting) -> bool:
    """Whether it may have been ground by now."""
    if each.planned and abs(each.planned.start - each.earliest) > TOLERANCE:
        each.planned = None
    begin = each.earliest - (each.planned.rinse if each.planned else 0)
    if begun := begin < facts.now - 1e-4 or each.job.name in facts.model.marks:
        cast.waiting.append(each)
    return begun


def _cast_pellets(facts: Facts, cast: _Cast, job: Job) -> None:
    name, trace = job.name, facts.traces[job.name]
    planned = planned_pass(facts, job)
    restored = facts.revision.restored.get(name)
    marked = name in facts.model.marks
    silo = planned.silo if planned else trace.silo
    start = planned.start if planned else math.inf
    if name in facts.regrind and (facts.regrind[name][1] < start or (planned and planned.implied)):
        silo, start = facts.regrind[name]
    elif restored and planned and (planned.implied or start >= facts.now) and not marked:
        silo = _silo_on(facts, restored.unit, silo)
        start = restored.start * 60 - _lead(facts, job).entry
    elif planned and planned.implied and name in facts.revision.remarked:
        start = math.inf
    press = _press_of(facts, job, silo)
    if not press:
        return
    if marked:
        silo = _silo_on(facts, press, silo)
        cast.marked[press].append(name)
    store = trace.stages.get(STORE)
    if store and not trace.line and (marked or store.start * 60 < facts.now):
        loss = facts.loss(name, press, -math.inf)
        cast.lying.append(Stored(job, silo, press, store.start * 60, loss))
    elif not _wait(facts, cast, Waiting(job, press, silo, start, planned)):
        return
    if marked:
        return
    if restored and restored.unit == press:
        cast.assumed[press][name] = restored.start * 60
    elif trace.pressings and trace.pressings[0].unit == press:
        cast.assumed[press][name] = trace.pressings[0].start * 60


def _press_of(facts: Facts, job: Job, silo: str) -> str:
    model, trace = facts.model, facts.traces[job.name]
    marks = model.marks.get(job.name)
    if marks and marks.started and marks.started.unit not in ("", MILL):
        return marks.started.unit
    planned = trace.pressings[0].unit if trace.pressings else ""
    if planned and silo == trace.silo and (trace.taken_up * 60 < facts.now or marks):
        return planned
    if silo in model.silos:
        return model.silos[silo].press
    if marks or trace.beginning * 60 < facts.now:
        return planned or next(iter(job.product.rates or model.presses), "")
    return ""


def _silo_on(facts: Facts, press: str, silo: str) -> str:
    """This silo if it feeds the press, or else the first that does."""
    known = facts.model.presses.get(press)
    return silo if known is None or silo in known.silos else known.silos[0]


def _bring_forward(facts: Facts, each: Waiting, deadline: float) -> None:
    if each.planned and each.planned.entry <= deadline + AS_PLANNED:
        return
    each.earliest = min(each.earliest, deadline - _lead(facts, each.job).entry)
    each.planned = None
