"""Works out the ways to repair a plan after an event, within the time that an operator waits."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ink_planner.api import running
from ink_planner.core.changes import compare
from ink_planner.core.events import CHEAPEST, STRATEGIES, WAIT, EventType
from ink_planner.core.plan import Event
from ink_planner.core.plant import Plant
from ink_planner.core.schema import Cell
from ink_planner.core.values import to_text
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.worker import Job

ALL_SECONDS = 1.8  # for all strategies together
LEAST_SECONDS = 0.2


@dataclass(frozen=True, slots=True)
class Repair:
    shown: Shown
    moved: int  # batches

    def beats(self, other: "Repair") -> bool:
        """Whether it is cheaper, else sooner, else moves less, with no more held or late."""
        theirs = {figure.key: figure.value for figure in other.shown.deciding()}
        ours = [f for f in self.shown.deciding() if f.key in theirs and f.key != "makespan"]
        cheaper = any(f.value < theirs[f.key] for f in ours if f.measure == "money")
        finish, their_finish = (each.shown.plan.summary["makespan"] for each in (self, other))
        return (
            len(self.shown.plan.held) <= len(other.shown.plan.held)
            and all(f.value <= theirs[f.key] for f in ours)
            and (cheaper or (finish, self.moved) < (their_finish, other.moved))
        )


def strategies_for(event_type: EventType) -> Sequence[str]:
    return (WAIT,) if event_type.progress else tuple(STRATEGIES)


def repair(
    before: Shown, event: Event, strategies: Sequence[str], iterations: int | None, job: Job
) -> Mapping[str, Repair]:
    """Each repair is reported as soon as it is there. Just waiting needs no search."""
    began, overhead = time.perf_counter(), 0.0
    repairs: dict[str, Repair] = {}
    for left, strategy in zip(range(len(strategies), 0, -1), strategies, strict=True):
        if job.stop.is_set():
            break
        share = (ALL_SECONDS - (time.perf_counter() - began)) / left - overhead
        plan = running.replan(
            before.plant,
            before.plan,
            event.at,
            [event],
            strategy=strategy,
            seconds=max(share, LEAST_SECONDS),
            iterations=iterations,
            stop=job.stop,
        )
        shown = Shown.of(before.plant, plan)
        moved = sum(change.moved for change in compare(before.chart, shown.chart))
        found = Repair(shown, moved)
        if strategy == CHEAPEST:  # its short search may miss what another strategy has found
            for other in repairs.values():
                found = other if other.beats(found) else found
        repairs = {**repairs, strategy: found}
        job.interim(repairs)
        overhead = overhead or time.perf_counter() - began  # each of the others has as much
    return repairs


def describe(plant: Plant, event_type: EventType, event: Event) -> str:
    """An event as a line for the log: `Broken down: B, until Tue 14 Jan 12:00, at ...`."""
    label = plant.planner.clock.label
    parts: list[str] = []
    for column in event_type.fields:
        value, word = event.values.get(column.name), column.name.replace("_", " ")
        usual = parts and column.default and to_text(value) == column.default
        if value is None or value in ("", []) or usual:
            continue
        if column.cell is Cell.MOMENT:
            parts.append(f"{word} {label(value)}")
        elif isinstance(value, bool):
            parts.append(word if value else f"not {word}")
        else:
            text = ", ".join(value) if isinstance(value, list) else to_text(value)
            parts.append(f"{word} {text}" if parts else text)
    return f"{event_type.title}: {', '.join(parts)} (at {label(event.at)})"
