"""Takes one event into a workload: refuses what makes no sense, and notes what it did."""

from bisect import bisect_right
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ink_planner.core.events import back_too_soon, find_name, not_down, yet_to_come
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError
from ink_planner.plants.bakery.plant.model import to_minutes, to_ticks
from ink_planner.plants.bakery.plant.schema import MOST_BATCHES
from ink_planner.plants.bakery.state.events import apply_events
from ink_planner.plants.bakery.state.workload import Placed, Workload, replay
from ink_planner.plants.bakery.timing.timeline import Run, Timeline


def record(work: Workload, event: Event) -> Workload:
    """The workload after the event, in the order that just waiting gives."""
    values = dict(event.values)
    if "batch" in values:
        values["batch"] = find_name(values["batch"], work.model.batches, "batch")
    if "unit" in values and values["unit"] not in work.model.stage_of:
        units = ", ".join(work.model.stage_of)
        raise InputError(f'This line has no "{values["unit"]}". Use one of {units}.')
    match event.kind:
        case "down":
            values |= _stoppage(work, values)
        case "back":
            _require_down(work, values["unit"])
        case "rush":
            values["boards"] = _rush_boards(work, values)
        case "cancel" if values["batch"] not in work.waiting:
            raise InputError(
                f"{values['batch']} has started, so it cannot be cancelled. Let it run out."
            )
        case "reject":
            if not _run_of(work, values["batch"], "rejected").batch.good_boards:
                raise InputError(f"{values['batch']} is already scrapped, and is made again.")
        case "started":
            work, values["time"] = _started(work, values["batch"], values.get("time"))
        case "done":
            work, values["time"] = _done(work, values["batch"], values.get("time"))
    return _applied(work, Event(event.kind, work.now, values))


def _applied(work: Workload, event: Event) -> Workload:
    model = apply_events(work.model, [event])
    new = [name for name in model.batches if name not in work.model.batches]
    if len(model.batches) > MOST_BATCHES and event.kind == "rush":
        raise InputError(f"A plan holds at most {MOST_BATCHES} batches. Start the next period.")
    waiting = [name for name in work.waiting if name in model.batches]
    locked = set(work.locks)
    place = next((n for n, name in enumerate(waiting) if name not in locked), len(waiting))
    if event.kind == "rush" and event.values.get("urgent", True):
        locked.update(new)
    elif event.kind == "rush":
        unlocked = (n for n, name in enumerate(waiting, 1) if name not in locked)
        place = max(unlocked, default=place)
    waiting[place:place] = new
    order = [*(one.batch for one in work.past), *waiting]
    locks = {name: place for place, name in enumerate(order, 1) if name in locked}
    events = (*work.events, event)
    return replace(work, model=model, waiting=tuple(waiting), locks=locks, events=events)


def _run_of(work: Workload, name: str, verb: str) -> Run:
    for run in work.timeline().runs:
        if run.batch.name == name:
            return run
    raise InputError(f"{name} has not started, so it cannot be {verb}. Mark it started first.")


def _stoppage(work: Workload, values: dict[str, Any]) -> dict[str, Any]:
    model, now, unit, until = work.model, to_ticks(work.now), values["unit"], values.get("until")
    if until is not None and to_ticks(until) <= now:
        raise back_too_soon(model.clock, unit, work.now, until)
    line = work.timeline()
    caught = [r for r in line.runs if any(p.unit == unit and p.last_exit > now for p in r.passages)]
    if until is not None and not values.get("scrap"):
        return {"halts": bool(caught)}
    stage = model.stage_of[unit]
    return {"good": {run.batch.name: _boards_past(line, run, stage, now) for run in caught}}


def _boards_past(line: Timeline, run: Run, stage: int, now: int) -> int:
    def leaves(board: int) -> int:
        return line.crossings(run.batch.recipe, run.start, run.belt, board)[stage + 1]

    return bisect_right(range(1, run.passages[stage].boards + 1), now, key=leaves)


def _require_down(work: Workload, unit: str) -> None:
    down = [stop.unit for stop in work.model.stops if stop.end > to_ticks(work.now)]
    if unit not in down:
        raise not_down(work.model.clock, unit, work.now, down)


def _rush_boards(work: Workload, values: dict[str, Any]) -> int:
    recipe = work.model.recipes[values["recipe"]]
    boards = recipe.daily_boards if values.get("boards") is None else values["boards"]
    if not boards:
        raise InputError(f"The rush order for {recipe.name} has no boards. Give 1 or more.")
    return int(boards)


def _actual(work: Workload, time: float | None, planned: int) -> int:
    now = to_ticks(work.now)
    if time is not None and to_ticks(time) > now:
        raise yet_to_come(work.model.clock, time, work.now)
    return min(planned, now) if time is None else to_ticks(time)


def _done(work: Workload, name: str, time: float | None) -> tuple[Workload, float]:
    """Boards never wait on a running line, so a batch that ends late has started that late."""
    run = _run_of(work, name, "done")
    if (actual := _actual(work, time, run.end)) < run.start:
        raise InputError(f"{name} only started at {work.model.label(run.start)}. Correct the time.")
    stood = any(stop.end > run.start for stop in work.model.stops)
    if actual > run.end and run.batch.started is None and not stood:
        with suppress(InputError):  # later marks build on its start, so the time is only noted
            work, _ = _started(work, name, to_minutes(run.start + actual - run.end))
    return work, to_minutes(actual)


def _started(work: Workload, name: str, time: float | None) -> tuple[Workload, float]:
    """Puts the batch at its real start. Unmarked batches after it follow as soon as they can."""
    model, now = work.model, to_ticks(work.now)
    names = [one.batch for one in work.past]
    count = names.index(name) if name in names else len(names)
    planned = work.past[count].start if name in names else now
    start = _actual(work, time, planned)
    if name in names and start == planned:
        return work, to_minutes(start)
    fixed = [model.batches[one] for one in names[count:]]
    if any(stop.start > min(start, planned) for stop in model.stops) or any(
        batch.cuts
        or batch.rejected
        or batch.done is not None
        or (batch.started is not None and batch.name != name)
        for batch in fixed
    ):
        raise InputError(
            f"The start of {name} can no longer be changed: later events build on it. "
            "Leave the time empty, or undo those first."
        )
    line, recipe = replay(model, work.past[:count]), model.batches[name].recipe
    earliest, belt = line.opening(recipe, 0, 0)
    if start < earliest:
        raise InputError(
            f"{name} cannot have started at {model.label(start)}: the line could not take it "
            f"until {model.label(earliest)}. Correct the time, or first the batch ahead of it."
        )
    line.put(model.batches[name], start, belt, 0)
    for one in work.past[count + 1 :]:
        batch = model.batches[one.batch]
        start_of_next, belt = line.opening(batch.recipe, one.start, 0)
        if start_of_next >= now:
            break
        line.put(batch, start_of_next, belt, 0)
    past = tuple(Placed(run.batch.name, run.start, run.belt, run.notice) for run in line.runs)
    begun = {one.batch for one in past}
    waiting = tuple(one for one in (*names, *work.waiting) if one not in begun)
    prepared = {model.batches[one].recipe.name: 0 for one in waiting[:1]}
    return replace(work, past=past, waiting=waiting, prepared=prepared), to_minutes(start)
