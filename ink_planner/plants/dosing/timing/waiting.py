"""Just waiting: the intended order, vessels and lines, timed from the plant's state now."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ink_planner.core.plan import Activity, Pin, Plan
from ink_planner.plants.dosing.plant.activities import AFTER_VESSEL, DOSE, EQUIPMENT, part_of
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.state.running_model import running_model
from ink_planner.plants.dosing.state.workload import LINE_PIN, TIME_PIN, VESSEL_PIN, workload_of
from ink_planner.plants.dosing.timing.arrays import Timed
from ink_planner.plants.dosing.timing.decoding import plan_of, priced
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import cheapest, completed
from ink_planner.plants.dosing.timing.solutions import following


def just_wait(plant: Model, state: Plan, intent: Sequence[Activity]) -> Plan:
    """A priced plan. Pins that a stop defeats, or a start that cannot be met, are freed."""
    model = running_model(plant, state)
    state = replace(state, pins=tuple(p for p in state.pins if _holds(model, state, intent, p)))
    while True:
        work = workload_of(plant, state)
        encoding = Encoding(work)
        timing = _as_intended(encoding, Plan(tuple(intent))).timing
        failed = np.flatnonzero(timing.jobs["missed"] | (timing.jobs["vessel"] < 0))
        pinned = [job for n in failed if (job := encoding.jobs[n]).pinned_start is not None]
        if not pinned:
            return priced(work, plan_of(encoding, timing))
        name = min(pinned, key=lambda job: job.pinned_start or 0).batch.name
        pins = tuple(pin for pin in state.pins if (pin.batch, pin.aspect) != (name, TIME_PIN))
        state = replace(state, pins=pins)


def _holds(model: Model, state: Plan, intent: Sequence[Activity], pin: Pin) -> bool:
    """Whether a pinned vessel or line can still do its work as it was planned."""
    if pin.aspect not in (VESSEL_PIN, LINE_PIN):
        return True
    recipe, unit = model.recipe_of(model.batches[pin.batch]), str(pin.value)
    work = [a for a in intent if a.batch == pin.batch and a.end > state.now]
    if pin.aspect == LINE_PIN:
        operation = next((op for op in recipe.operations if op.part == pin.part), None)
        vessel = work[0].details["vessel"] if work else None
        allowed = operation is not None and unit in model.durations(operation, vessel)
        work = [a for a in work if a.kind in (DOSE, EQUIPMENT) and part_of(a) == pin.part]
    else:
        allowed = unit in recipe.vessels
        work = [a for a in work if AFTER_VESSEL not in a.details]
    return allowed and not any(
        end >= FOREVER or any(to_seconds(a.start) < end and start < to_seconds(a.end) for a in work)
        for start, end in model.down(unit)
        if end > to_seconds(state.now)
    )


def _as_intended(encoding: Encoding, intent: Plan) -> Timed:
    """Each line serves in the old order, or as vessels come: whichever is cheaper."""
    problem, vessels = encoding.problem, encoding.vessels
    known = tuple(a for a in intent.activities if a.details["vessel"] in vessels)
    orders, timed = encoding.locate(replace(intent, activities=known))
    started = {n: vessels[job.vessels[0]] for n, job in enumerate(encoding.jobs) if job.started}
    orders = [
        [*(n for n in started if started[n] == vessel), *(n for n in row if n not in started)]
        for vessel, row in enumerate(orders)
    ]
    orders = completed(encoding, orders)
    solutions = [following(problem, orders, timed, in_turn=turn) for turn in (True, False)]
    best = cheapest(problem, solutions)
    if not any(best.timing.jobs["missed"][list(started)]):
        return best
    # A started batch would stand through closing, so try it with first call on every line.
    first = timed.copy()
    first["start"][~problem.jobs["started"][problem.tasks["job"]]] += timed["start"].max() + 1
    return cheapest(problem, [*solutions, following(problem, orders, first, in_turn=True)])
