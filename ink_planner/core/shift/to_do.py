"""The list of next actions: which are ticked off, and which are overdue."""

import math
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from ink_planner.core.report import Action
from ink_planner.core.shift.notebook import Tick, origin
from ink_planner.core.shift.progress import UNMARKED, Progress
from ink_planner.core.shift.units import GRACE_MINUTES

OVERDUE_MINUTES = 8 * 60  # an action that nobody ticks off stays listed for a shift
TICKED_MINUTES = 2  # a ticked one stays this long, so that no row slides under the cursor
DRIFT_MINUTES = 4 * 60  # an action of no batch is still the same one if it has moved no further
_START = attrgetter("start")


class ToDo(NamedTuple):
    action: Action
    done: bool = False
    overdue: bool = False
    tick: Tick | None = None  # None also where a mark shows that it is done
    starts: bool = False  # it is the start of its batch, so that ticking it off is a mark


def to_do(
    progress: Progress, actions: Sequence[Action], ticks: Sequence[Tick], now: float
) -> list[ToDo]:
    """What is to come, what is overdue, and what has just been done, in time order."""
    zero = origin(progress.chart.clock)
    ticked = _matched(actions, ticks, zero)
    # A batch that is reported in a unit shows that all before it there has been seen to.
    reported = sorted(
        (progress.stays[n] for n in progress.marks if n in progress.stays), key=_START
    )
    cleared = {stay.unit: stay.start for stay in reported}
    listed = []
    for place, action in enumerate(actions):
        if action.at < now - OVERDUE_MINUTES:
            continue
        tick, marks = ticked.get(place), progress.marks.get(action.batch, UNMARKED)
        stay = progress.stays.get(action.batch)
        starts = stay is not None and stay.unit == action.unit and stay.start == action.at
        starts = starts and not action.key
        mark = (marks.started if stay and action.at <= stay.start else None) or marks.done
        done_at = tick.ticked - zero if tick else mark.time if mark and starts else None
        if done_at is not None:
            if max(done_at + TICKED_MINUTES, action.at) >= now:
                listed.append(ToDo(action, True, False, tick, starts))
        elif not mark and action.at >= cleared.get(action.unit, -math.inf):
            listed.append(ToDo(action, False, action.at < now - GRACE_MINUTES, None, starts))
    return listed


def tick_of(progress: Progress, action: Action, now: float) -> Tick:
    """What records that an action was ticked off at `now`."""
    zero = origin(progress.chart.clock)
    return Tick(action.unit, _what(action), zero + action.at, zero + now)


def _what(action: Action) -> str:
    return action.key or action.text


def _matched(actions: Sequence[Action], ticks: Sequence[Tick], zero: float) -> dict[int, Tick]:
    """By the place of an action: its tick. Each tick goes to the nearest action like its own."""
    alike = defaultdict(list)
    for tick in ticks:
        alike[tick.unit, tick.what].append(tick)
    pairs = []
    for place, action in enumerate(actions if ticks else ()):
        for tick in alike.get((action.unit, _what(action)), ()):
            drift = abs(tick.planned - zero - action.at)
            filed = tick.planned < zero <= zero + action.at
            if action.batch or (drift <= DRIFT_MINUTES and not filed):
                pairs.append((drift, place, tick))
    matched: dict[int, Tick] = {}
    used = set()
    for _, place, tick in sorted(pairs):
        if place not in matched and tick not in used:
            matched[place] = tick
            used.add(tick)
    return matched
