"""Which vessel each marked batch was in, and in which order each vessel had its batches."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.plan import Plan
from ink_planner.core.running.floor import Stay
from ink_planner.core.running.journal import Marks
from ink_planner.core.running.recording import clash
from ink_planner.plants.dosing.plant.event_types import EVENT_TYPES
from ink_planner.plants.dosing.plant.model import FOREVER, Model
from ink_planner.plants.dosing.state.replay.scripts import Script

# An assumed batch shrinks to make room for a marked one if this much of its time is left, and else
# has not run. A mark of done alone only suggests when the next batch began, so more is asked then.
LEAST_BEFORE_START, LEAST_BEFORE_DONE = 0.5, 0.75


@dataclass(slots=True)
class Turn:
    """A batch's place in its vessel."""

    script: Script
    latest_start: int = FOREVER
    deadline: int = FOREVER  # to leave the vessel: by its mark of done, or the next marked batch
    least_share: float = 0  # of its length, that must fit before the deadline for it to have run


def vessels_of_marked(
    model: Model, plan: Plan, stays: Mapping[str, Stay], marks: Mapping[str, Marks]
) -> dict[str, str]:
    """Raises Clash where the marks put two batches in one vessel at one time.

    A vessel that no mark names is only assumed, so such a batch takes another if it must.
    """
    marked = [name for name in marks if name in model.batches]
    marked.sort(key=lambda name: (not marks[name].first.unit, marks[name].first.entry))
    inside: dict[str, list[str]] = defaultdict(list)
    vessels = {}
    # Of a batch that ends in containers, only the start says anything of its vessel.
    telling = {
        name: Marks(marks[name].started)
        if model.recipe_of(model.batches[name]).ends_in_containers
        else marks[name]
        for name in marked
    }
    for name in marked:
        own = marks[name]
        usual = own.first.unit or (stays[name].unit if name in stays else "")
        others = () if own.first.unit else model.recipe_of(model.batches[name]).vessels
        choices = list(dict.fromkeys(vessel for vessel in (usual, *others) if vessel))
        rivals = {
            v: [n for n in inside[v] if _collide(telling[name], telling[n])] for v in choices[:1]
        }
        if rivals[choices[0]]:
            rivals = {
                v: [n for n in inside[v] if _collide(telling[name], telling[n])] for v in choices
            }
        vessel = next((v for v, found in rivals.items() if not found), choices[0])
        for rival in rivals[vessel]:
            _refuse(model, plan, vessel, {name: telling[name], rival: telling[rival]})
        inside[vessel].append(name)
        vessels[name] = vessel
    return vessels


def _collide(one: Marks, other: Marks) -> bool:
    if not (any(one) and any(other)):
        return False
    start, end = one.first.time, (one.done or one.first).time
    other_start, other_end = other.first.time, (other.done or other.first).time
    if start == other_start and one.started and other.started:
        return not ((one.done and start == end) or (other.done and other_start == other_end))
    return start < other_end and other_start < end


def _refuse(model: Model, plan: Plan, vessel: str, marks: Mapping[str, Marks]) -> None:
    entries = {mark.entry: name for name, own in marks.items() for mark in own if mark}
    if all(plan.events[entry - 1].told is None for entry in entries):
        return  # format 1 took such marks, and they must not keep its plans from being carried on
    newest = entries[max(entries)]
    other = next(name for name in marks if name != newest)
    # A start in a vessel that is not yet empty clashes with the other batch's end.
    new, old = marks[newest], marks[other]
    starts_inside = new.started and new.started.entry == max(entries)
    starts_inside = starts_inside and new.first.time > old.first.time
    nearest = old.done if starts_inside and old.done else old.first
    why = f"{newest} and {other} cannot both be in {vessel}, which holds one batch at a time."
    raise clash(EVENT_TYPES, model.clock, plan.events, [nearest.entry], why)


def queues_of(scripts: Iterable[Script]) -> dict[str, list[Turn]]:
    """By vessel."""
    inside = defaultdict(list)
    for script in scripts:
        inside[script.vessel].append(script)
    return {vessel: _queue(listed) for vessel, listed in inside.items()}


def _queue(scripts: Sequence[Script]) -> list[Turn]:
    """Marked batches in the order of their marks, and the others as planned between them."""
    begun = sorted((script for script in scripts if script.begun), key=lambda s: s.start)
    marked = sorted((s for s in scripts if s.marked and not s.begun), key=_marked_times)
    anchors: list[Turn] = []
    for script in marked:
        before = anchors[-1].script if anchors else next((s for s in begun[::-1] if s.marked), None)
        anchors.append(Turn(script, _latest_start(script, before)))
    for place in range(len(anchors) - 2, -1, -1):
        turn, script = anchors[place], anchors[place].script
        if script.leaves and script.started is None:  # its end tells little of its start
            room = anchors[place + 1].latest_start - round(LEAST_BEFORE_START * script.length)
            earlier = (each.script.started for each in anchors[:place])
            turn.latest_start = max([min(turn.latest_start, room), *filter(None, earlier)])
    behind: list[list[Turn]] = [[Turn(script) for script in begun], *([each] for each in anchors)]
    for script in sorted((s for s in scripts if not (s.marked or s.begun)), key=lambda s: s.start):
        ahead = (n for n, anchor in enumerate(anchors, 1) if _comes_after(script, anchor))
        behind[max(ahead, default=0)].append(Turn(script))
    for turns, following in zip(behind, [*anchors, None], strict=True):
        for turn in turns:
            if turn.script.done is not None and not turn.script.leaves:
                turn.deadline = turn.script.done
            elif following:
                turn.deadline = following.latest_start
                exact = following.script.started is not None
                turn.least_share = LEAST_BEFORE_START if exact else LEAST_BEFORE_DONE
    return [turn for turns in behind for turn in turns]


def _marked_times(script: Script) -> tuple[int, int]:
    times = [time for time in (script.started, script.done) if time is not None]
    if script.leaves and script.started is None:
        times[0] = min(script.start, times[0] - script.length - script.tail)
    return times[0], FOREVER if script.done is None else script.done


def _latest_start(script: Script, before: Script | None) -> int:
    """`before` is the marked batch before it in its vessel."""
    if script.started is not None:
        return script.started
    assert script.done is not None
    length = script.length + script.tail
    latest = script.done - round(LEAST_BEFORE_DONE * length)
    if before and before.done is not None and not before.leaves:
        latest = max(latest, before.done)
    elif before and before.started is not None:
        share = before.length / max(1, before.length + length)
        latest = max(latest, before.started + round(share * (script.done - before.started)))
    return min(latest, script.done)


def _comes_after(script: Script, anchor: Turn) -> bool:
    """Whether it was planned behind the marked batch, or well after that has begun."""
    planned = anchor.script.planned
    if planned is not None and planned < script.start:
        return True
    return script.start >= anchor.latest_start + LEAST_BEFORE_START * anchor.script.length
