"""Closed hours and downtime as arrays."""

from collections.abc import Sequence

import numpy as np

from ink_planner.core.calendar import Span, merged
from ink_planner.core.compiled import Ints, Records
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.state.holding import least_seconds
from ink_planner.plants.dosing.state.workload import Task
from ink_planner.plants.dosing.timing.arrays import IDLE, NEVER, SPAN


def blocked_spans(model: Model, contents: int) -> tuple[Records, Ints]:
    """`Problem.spans` and `Problem.span_lists`, for that many contents of lines."""
    lines = [model.down(line) for line in model.lines]
    vessels = [model.down(vessel) for vessel in model.vessels]
    materials = [model.down(material, material=True) for material in model.materials]
    materials += [()] * (contents - len(materials))
    supply = merged(span for spans in (*lines, *materials) for span in spans)
    closed = _closed(model)
    anything = merged(span for spans in (closed, supply, *vessels) for span in spans)
    lists = [anything, supply, closed, *lines, *vessels, *materials]
    rows = []
    for spans in lists:
        before = 0
        for start, end in spans:
            rows.append((start, end, before))
            before += end - start
    return np.array(rows, SPAN), np.cumsum([0, *map(len, lists)], dtype=np.int64)


def vessel_closings(model: Model, now: int) -> tuple[Records, list[int]]:
    """`Problem.closings`, and where each vessel's list begins. A list ends with a span at IDLE."""
    closed = np.array(_closed(model), np.int64).reshape(-1, 2)
    closed_before = np.cumsum([0, *(closed[:, 1] - closed[:, 0]).tolist()])
    lists: list[Records] = []
    first_of: dict[Sequence[Span], int] = {}
    for down in dict.fromkeys(map(model.down, model.vessels)):
        spans = merged((*_closed(model), *down)) if down else _closed(model)
        rows = [(start, end, 0) for start, end in spans if end > now]
        own = np.array([*rows, (IDLE, IDLE, 0)], SPAN)
        own["before"] = closed_before[np.searchsorted(closed[:, 0], own["start"])]
        first_of[down] = sum(map(len, lists))
        lists.append(own)
    closings = np.frombuffer(b"".join(own.tobytes() for own in lists), SPAN).copy()
    return closings, [first_of[model.down(vessel)] for vessel in model.vessels]


def longest_outage(model: Model, now: int, tasks: Sequence[Task]) -> Span:
    """A job's `outage_from` and `outage_end`. An outage without an end is left to the pass."""
    staged = not all(task.operation.bound_by_hours for task in tasks)
    if staged or not any(now < stop.end < NEVER for stop in model.downtime):
        return IDLE, 0
    steps = least_seconds(tasks)
    outages = [(0, IDLE, 0)]
    for task in tasks:
        step = task.operation.step
        seconds = min(task.lines.values(), default=task.seconds)
        head = sum(length for other, length in steps.items() if other < step)
        tail = sum(length for other, length in steps.items() if other > step)
        missing = model.down(task.operation.material or "", material=True)
        for start, end in (*missing, *_all_down(model, list(task.lines))):
            if now < end < NEVER:
                outages.append(
                    (end - max(start, now), start - head - seconds, end + seconds + tail)
                )
    return max(outages)[1:]


def _all_down(model: Model, lines: Sequence[str]) -> Sequence[Span]:
    spans: Sequence[Span] = model.down(lines[0]) if lines else ()
    for line in lines[1:]:
        shared = ((max(a, c), min(b, d)) for a, b in spans for c, d in model.down(line))
        spans = [(start, end) for start, end in shared if start < end]
    return spans


def _closed(model: Model) -> Sequence[Span]:
    return () if model.calendar.always_open else model.calendar.closed
