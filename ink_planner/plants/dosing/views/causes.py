"""Why work starts later than it was ready to."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    EQUIPMENT,
    UNATTENDED,
    only_primes,
)
from ink_planner.plants.dosing.views.actions import doing
from ink_planner.plants.dosing.views.layout import INSTANT, Layout, Run
from ink_planner.plants.dosing.views.people import waited_for_people
from ink_planner.plants.dosing.views.stock import awaited_delivery

MOST_NAMED = 3


class Wait(NamedTuple):
    ready: float
    activity: Activity


def waits_of(run: Run) -> Iterator[Wait]:
    """The operations that start later than the step before, or their own first part, ended."""
    step, ready, reached = None, run.start, run.start
    cut: dict[tuple[object, object], float] = {}
    work = (activity for activity in run.activities if activity.kind != DELAY)
    for activity in sorted(work, key=lambda activity: activity.details["step"]):
        details = activity.details
        if details["step"] != step:
            step, ready, cut = details["step"], reached, {}
        key = details.get("material") or details.get("equipment"), details.get("part")
        if activity.start > (since := cut.pop(key, ready)) + INSTANT:
            yield Wait(since, activity)
        if details.get("cut"):
            cut[key] = activity.end
        reached = max(reached, activity.end)


def why_waited(layout: Layout, run: Run, wait: Wait) -> str:
    ready, activity = wait
    waited = f"Waited {span_label(activity.start - ready)}"
    if any(a.kind == DELAY and a.start < activity.start and a.end > ready for a in run.activities):
        return f"{waited} because the batch ran late."
    if cause := obstacle(layout, run, ready, activity):
        return f"{waited} {cause}."
    step = f"step {activity.details['step']}"
    what = doing(activity) if activity.kind != EQUIPMENT and is_plain(activity) else step
    return f"{waited} before {what}, with nothing in the way."


def is_plain(activity: Activity) -> bool:
    """Whether it is attended, and in the vessel."""
    return not (AFTER_VESSEL in activity.details or UNATTENDED in activity.details)


def obstacle(layout: Layout, run: Run, ready: float, activity: Activity) -> str:
    """What was in the way between `ready` and an operation, as words that follow "waited"."""
    model, start = layout.model, activity.start
    material = activity.details.get("material")
    causes: list[tuple[float, str]] = []  # when each ended
    vessel = "" if AFTER_VESSEL in activity.details else run.vessel
    for stop in model.downtime:
        concerns = stop.name == material if stop.material else stop.name in (activity.unit, vessel)
        if concerns and ready + INSTANT < stop.end / 60 <= start + INSTANT:
            state = "not available" if stop.material else "down"
            name = (
                f"line {stop.name}" if not stop.material and stop.name in model.lines else stop.name
            )
            reason = f" ({stop.reason})" if stop.reason else ""
            causes.append((stop.end / 60, f"for {name}, which was {state}{reason}"))
    opens = [end / 60 for _, end in model.calendar.closed if ready < end / 60 <= start + INSTANT]
    if opens:
        causes.append((opens[-1], f"for the plant to open on {model.clock.label(opens[-1])}"))
    if activity.unit in model.lines:
        earlier = (a for a in layout.on_unit[activity.unit] if a is not activity)
        if busy := [a for a in earlier if ready + INSTANT < a.end <= start + INSTANT]:
            causes.append(
                (busy[-1].end, f"for line {activity.unit}, which was {_doing(busy, run)}")
            )
            if busy[-1].kind == CLEANING and waited_for_people(layout, ready, busy[-1]):
                causes.append((busy[-1].start, f"for an operator to clean {activity.unit}"))
    if activity is run.activities[0] and (delivery := awaited_delivery(layout, run, ready)):
        causes.append((delivery[0], f"for the delivery of {delivery[1]}"))
    if waited_for_people(layout, max([ready, *(end for end, _ in causes)]), activity):
        people = activity.details["people"]
        causes.append((start, "for an operator" if people == 1 else f"for {people} operators"))
    if not causes and abs(start - layout.plan.now) < INSTANT:
        return "until the plan was rescheduled"
    return ", and ".join(text for _, text in sorted(causes))


def _doing(busy: Sequence[Activity], run: Run) -> str:
    doings = []
    for activity in busy[-MOST_NAMED:]:
        details = activity.details
        if activity.kind == CLEANING and only_primes(activity):
            doings.append(f"being primed with {details['to']}")
        elif activity.kind == EQUIPMENT:
            doings.append(f"in use for {activity.batch}")
        elif activity.kind == CLEANING:
            doings.append(f"being cleaned from {details['from']} to {details['to']}")
        elif activity.batch == run.batch.name:
            doings.append(f"dosing {details['material']} for this batch")
        else:
            doings.append(f"dosing {activity.batch}")
    return ", then ".join(dict.fromkeys(doings))


def why_starts(layout: Layout, run: Run) -> str:
    """Why a batch starts no sooner."""
    model, label = layout.model, layout.model.clock.label
    before = [
        *(
            (r.leaves, f"{r.batch.name} {'is done' if r.leaves == r.end else 'is in containers'}")
            for r in layout.in_vessel(run.vessel)
            if r is not run
        ),
        *((a.end, f"{run.vessel} is washed") for a in layout.on_unit[run.vessel]),
    ]
    release = run.batch.release / 60
    before.append((release, "its order allows" if release else "the plan does"))
    ready, event = max((b for b in before if b[0] <= run.start + INSTANT), default=(0.0, ""))
    if run.start <= ready + INSTANT:
        return f"Starts as soon as {event}." if event else "Started before the plan did."
    if not model.batches_may_pause and not awaited_delivery(layout, run, ready):
        stretch = max((a.end for a in takewhile(is_plain, run.activities)), default=run.start)
        closings = (start / 60 for start, end in model.calendar.closed if end <= run.start * 60 + 1)
        closes = next((at for at in closings if ready < at < ready + stretch - run.start), None)
        if closes is not None:
            what = "the batch" if stretch == run.end else "its first steps"
            return (
                f"{run.vessel} is free from {label(ready)}, but {what} would not be done "
                f"before closing on {label(closes)}."
            )
    if cause := obstacle(layout, run, ready, run.activities[0]):
        return f"Before starting, waited {span_label(run.start - ready)} {cause}."
    idle = span_label(run.start - ready)
    return f"Starts {idle} after {event.replace('does', 'begins')}."
