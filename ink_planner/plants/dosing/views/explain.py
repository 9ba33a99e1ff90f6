"""What a bar of the chart is, and why it lies where it does."""

from collections.abc import Iterator

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.report import counted, kg_label
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    DOSE,
    SETTLED,
    only_primes,
    part_of,
)
from ink_planner.plants.dosing.plant.model import FOREVER, Model, Order
from ink_planner.plants.dosing.state.workload import PIN_ASPECTS, TIME_PIN
from ink_planner.plants.dosing.views.causes import waits_of, why_starts, why_waited
from ink_planner.plants.dosing.views.late_orders import LateOrders
from ink_planner.plants.dosing.views.layout import INSTANT, Layout, Run

MOST_WAITS = 5
_RUNS_ON = "This step runs on through closed hours."
_MARKS = {"started": "Marked as started.", "done": "Marked as done."}


def explain(model: Model, plan: Plan, bar: Bar) -> list[str]:
    layout = Layout(model, plan)
    match bar.style:
        case Style.BATCH:
            return list(_batch(layout, layout.runs[bar.batch], bar))
        case Style.WAIT:
            return list(_wait(layout, layout.runs[bar.batch], bar))
        case Style.WINDOW:
            return [f"{bar.batch} needs nobody, {_when(layout, bar)}", _RUNS_ON]
        case Style.WORK if bar.activity < 0:
            return list(_in_containers(layout, layout.runs[bar.batch], bar))
        case Style.WORK:
            return list(_dose(layout, plan.activities[bar.activity], bar))
        case Style.CLEANING | Style.HARD_CLEANING:
            return list(_cleaning(layout, plan.activities[bar.activity], bar))
        case Style.CONTENT:
            return list(_content(layout, bar))
        case _:
            return list(_downtime(layout, bar))


def _when(layout: Layout, bar: Bar) -> str:
    clock = layout.model.clock
    start = clock.label(bar.start)
    day, time = clock.day_and_time(bar.end)
    end = time if start.startswith(f"{day} ") else f"{day} {time}"
    return f"{start} to {end} ({span_label(bar.end - bar.start)})"


def _batch(layout: Layout, run: Run, bar: Bar) -> Iterator[str]:
    model, name, order = layout.model, run.batch.name, run.batch.order
    yield f"{name} in {run.vessel}, {_when(layout, bar)}"
    if kg := model.recipe_of(run.batch).kg:
        yield f"It weighs {kg_label(kg)}."
    if run.end > run.leaves:
        yield f"It goes on in containers, and is finished {model.clock.label(run.end)}."
    whose = f"Order {order.name}" if order.name != order.recipe else f"The order of {order.recipe}"
    if order.due is not None:
        late = layout.late_by(run)
        outcome = f"; this batch is {span_label(late)} late" if late else ""
        yield f"{whose} is due {model.clock.label(order.due / 60)}{outcome}."
        if late:
            yield from _why_late(layout, order)
    elif order.name != order.recipe:
        yield f"{whose}."
    if bar.mark:
        yield _MARKS.get(bar.mark, "Scrapped, and made again.")
    settled = run.activities[-1].details.get(SETTLED) and not model.recipe_of(run.batch).staged
    if settled and run.vessel in model.recipe_of(run.batch).vessels:
        yield "It has started, so it is finished outside working hours."
    if name in model.kept:
        yield "It keeps the recipe that it started with."
    if name in layout.held:
        yield _held(layout, run)
    if bar.pins:
        yield f"Pinned: {' and '.join(PIN_ASPECTS[aspect] for aspect in bar.pins)}."
    if TIME_PIN not in bar.pins and name not in _timed_by_hand(layout):
        yield why_starts(layout, run)
    step_ends: dict[int, float] = {}
    for activity in run.activities:
        step = activity.details.get("step", -1)
        step_ends[step] = max(step_ends.get(step, activity.end), activity.end)
    # A dose that starts late, but is over before a longer one beside it, holds nothing up.
    waits = [w for w in waits_of(run) if w.activity.end >= step_ends[w.activity.details["step"]]]
    longest = sorted(waits, key=lambda wait: wait.ready - wait.activity.start)[:MOST_WAITS]
    yield from (why_waited(layout, run, wait) for wait in waits if wait in longest)
    if len(waits) > MOST_WAITS:
        yield f"And {counted(len(waits) - MOST_WAITS, 'shorter wait')}."
    elif not waits and not any(run.idle()):
        yield "It never waits for a line."


def _why_late(layout: Layout, order: Order) -> list[str]:
    late = [run for run in layout.runs.values() if run.batch.order == order and layout.late_by(run)]
    orders = LateOrders(layout)
    return [orders.reason(order, late), *orders.remedies(order, late)]


def _timed_by_hand(layout: Layout) -> set[str]:
    return {name for name, marks in marks_of(layout.plan.events).items() if marks.started}


def _held(layout: Layout, run: Run) -> str:
    place = f", and keeps {run.vessel} occupied" if layout.is_stuck(run) else " in containers"
    return f"Held{place}: {layout.held[run.batch.name].rstrip('.')}."


def _wait(layout: Layout, run: Run, bar: Bar) -> Iterator[str]:
    place = run.vessel if bar.unit == run.vessel else "containers"
    yield f"{run.batch.name} waits in {place}, {_when(layout, bar)}"
    ended_by = [wait for wait in waits_of(run) if abs(wait.activity.start - bar.end) < INSTANT]
    yield from dict.fromkeys(why_waited(layout, run, wait) for wait in ended_by)
    if bar.start >= run.end and run.batch.name in layout.held:
        yield _held(layout, run)
    elif not ended_by and any(activity.kind == DELAY for activity in run.activities):
        yield "The batch ran late."


def _in_containers(layout: Layout, run: Run, bar: Bar) -> Iterator[str]:
    yield f"{run.batch.name} in containers, {_when(layout, bar)}"
    yield f"It was made in {run.vessel}, which is free meanwhile."
    outside = (wait for wait in waits_of(run) if AFTER_VESSEL in wait.activity.details)
    yield from (why_waited(layout, run, wait) for wait in outside)
    if run.batch.name in layout.held:
        yield _held(layout, run)


def _dose(layout: Layout, dose: Activity, bar: Bar) -> Iterator[str]:
    model, run, details = layout.model, layout.runs[dose.batch], dose.details
    material = details.get("material")
    weight = f"{kg_label(details['kg'])} of " if "kg" in details else ""
    if dose.kind == DOSE:
        yield f"{weight}{material} on line {dose.unit} for {dose.batch}, {_when(layout, bar)}"
    else:
        yield f"{weight}{dose.batch} on {dose.unit}, {_when(layout, bar)}"
    place = "containers" if AFTER_VESSEL in details else run.vessel
    yield f"Step {details['step']} of {dose.recipe}, {'into' if material else 'from'} {place}."
    if swaps := details.get("swaps"):
        pause = span_label(swaps * model.materials[details["material"]].swap / 60)
        yield f"It pauses {pause} to swap {counted(swaps, 'empty container')}."
    if dose.details.get("cut"):
        yield "Cut short by a breakdown."
    if bar.pins:
        yield "Pinned to this line."
    yield from (why_waited(layout, run, wait) for wait in waits_of(run) if wait.activity is dose)
    operation = next(op for op in model.recipe_of(run.batch).operations if op.part == part_of(dose))
    seconds = model.durations(operation, run.vessel)
    if not seconds.keys() - {dose.unit}:
        reaching = f" that reaches {run.vessel}" * (len(model.durations(operation)) > 1)
        yield f"No other line{reaching} can {f'dose {material}' if material else 'do this step'}."
    elif seconds.get(dose.unit, 0) > (fastest := min(seconds.values())) > 0:
        yield f"This line takes {seconds[dose.unit] / fastest:.3g} times as long as the fastest."


def _cleaning(layout: Layout, cleaning: Activity, bar: Bar) -> Iterator[str]:
    model, details, unit = layout.model, cleaning.details, cleaning.unit
    place = f"line {unit}" if unit in model.lines else unit
    if only_primes(cleaning):
        yield f"Priming of {place}, {_when(layout, bar)}"
        yield f"{details['to']} circulates, as it is newly connected."
        return
    yield f"Cleaning of {place} ({details['cleaning']}), {_when(layout, bar)}"
    rule = model.changeovers.between(unit, details["from"], details["to"])
    if rule is None and not details.get("cut"):
        yield f"From {details['from']} to {details['to']}. The tables no longer ask for it."
        return
    if details.get("cut") or rule is None:
        yield f"Cut short by a breakdown, so {unit} still holds {details['from']}."
        return
    waste = f" and {rule.waste_kg:,.0f} kg of waste water" if rule.waste_kg else ""
    price = f": {model.currency} {rule.cost:,.2f}{waste}" if rule.cost or waste else ""
    yield f"From {details['from']} to {details['to']}{price}."
    if priming := details.get("priming"):
        yield f"In the last {span_label(priming)}, {details['to']} circulates."
    if details.get("short"):
        yield "The reported times leave it less than its usual time."
    if unit not in model.lines:
        return
    doses = next((turn.doses for turn in layout.turns(unit) if turn.cleaning is cleaning), [])
    if not doses:
        yield f"Since the plan changed, nothing needs {details['to']} on this line."
    elif details.get("hard"):
        outside = AFTER_VESSEL in doses[0].details
        place = "containers" if outside else doses[0].details["vessel"]
        yield f"Hard: {doses[0].batch} waits for it in {place}."
    else:
        needed = model.clock.label(doses[0].start)
        yield f"Soft: nothing waits for it. {doses[0].batch} needs the line on {needed}."


def _content(layout: Layout, bar: Bar) -> Iterator[str]:
    yield f"Line {bar.unit} holds {bar.label}, {_when(layout, bar)}"
    doses = [a for a in layout.on_unit[bar.unit] if a.kind != CLEANING]
    batches = list(dict.fromkeys(a.batch for a in doses if bar.start <= a.start < bar.end))
    if len(batches) > MOST_WAITS:
        yield f"It serves {len(batches)} batches, from {batches[0]} to {batches[-1]}."
    else:
        yield f"It serves {', '.join(batches) or 'no batch'}."


def _downtime(layout: Layout, bar: Bar) -> Iterator[str]:
    model = layout.model
    stops = [s for s in model.downtime if s.start / 60 <= bar.start < s.end / 60]
    stops.sort(key=lambda stop: -stop.start)
    stop = next((s for s in stops if s.name == bar.unit), stops[0])
    state = f"{stop.name} is {'not available' if stop.material else 'down'}"
    if stop.end >= FOREVER:
        yield f"{state} from {model.clock.label(stop.start / 60)} until further notice"
    else:
        yield f"{state}, {_when(layout, bar)}"
    if stop.reason:
        yield stop.reason
