"""The time that one job spends on its press: cut by stops, and held to its marks."""

import math
from dataclasses import dataclass
from itertools import pairwise

from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import LEAST_REST, NEVER, TOLERANCE, Job
from ink_planner.plants.feed_mill.state.replay.facts import Facts

Part = tuple[float, float]


@dataclass
class Pressing:
    """Parts that begin after now only tell when the job will leave its silo."""

    job: Job
    parts: list[Part]
    end: float  # infinite if the press is down until further notice before that
    lost: bool = False

    @property
    def start(self) -> float:
        return self.parts[0][0]

    def end_at(self, moment: float) -> None:
        """Nothing of it is pressed after this."""
        if moment < self.end:
            first, *others = self.parts
            kept = (first, *(part for part in others if part[0] < moment))
            self.parts = [(start, max(start, min(end, moment))) for start, end in kept]
            self.end = self.parts[-1][1]

    def share_by(self, moment: float) -> float:
        """How much of what is timed is done by then."""
        whole = sum(end - start for start, end in self.parts)
        done = sum(max(0.0, min(end, moment) - start) for start, end in self.parts)
        return done / whole if whole else float(self.start <= moment)


def planned_parts(facts: Facts, name: str, press: str) -> list[Part]:
    """On this press, in the plan so far."""
    return [(a.start * 60, a.end * 60) for a in facts.traces[name].pressings if a.unit == press]


def length_of(facts: Facts, job: Job, press: str, *, opens: bool) -> float:
    """A job that has been timed before keeps its start-up loss, or the lack of one."""
    plain = durations.pressing(job, press)
    slower = plain + durations.start_up(facts.model, job.product, press)
    planned = sum(end - start for start, end in planned_parts(facts, job.name, press))
    usual = slower if opens else plain
    return next((each for each in (plain, slower) if abs(each - planned) < TOLERANCE), usual)


def pressed_until(facts: Facts, job: Job, press: str, start: float, done: float) -> Pressing:
    """A job with a reported end. It stood only for stops that were over by then."""
    parts: list[Part] = []
    for pause in facts.pauses(press, start, done):
        if pause.end < done and (parts or pause.start > start):
            if pause.start > start:
                parts.append((start, pause.start))
            start = max(start, pause.end)
    return Pressing(job, [*parts, (start, done)], done)


def pressed_from(facts: Facts, job: Job, press: str, start: float, length: float) -> Pressing:
    """A job that takes its usual time. What it did before the news stays as it is."""
    planned = planned_parts(facts, job.name, press)
    if planned and abs(planned[0][0] - start) > TOLERANCE:
        planned = []
    parts = [part for part in planned if part[1] < facts.since]
    if parts and parts == planned and not facts.was_cut(job.name):
        return Pressing(job, parts, parts[-1][1])
    rest = max(LEAST_REST, length - sum(end - begin for begin, end in parts)) if parts else length
    at = _resumption(facts, press, parts[-1], planned[len(parts) :]) if parts else start
    while at < NEVER:
        cut = _interruption(facts, job, press, at, rest, first=not parts)
        if cut is None:
            return Pressing(job, [*parts, (at, at + rest)], at + rest)
        if cut > at or not parts:
            parts.append((at, cut))
        rest = max(LEAST_REST, rest - (cut - at))
        resumed = facts.clear(press, cut)
        if not any(stop.unit == press for stop in facts.revision.lifted):
            resumed = max(resumed, _as_planned(planned, cut))
        at = facts.clear(press, resumed)
    return Pressing(job, parts, math.inf)


def _as_planned(planned: list[Part], cut: float) -> float:
    """When the plan took the job up again after this cut. It may have waited for a conveyor."""
    pairs = pairwise(planned)
    return next((after[0] for part, after in pairs if abs(part[1] - cut) < TOLERANCE), cut)


def _resumption(facts: Facts, press: str, last: Part, following: list[Part]) -> float:
    if following and following[0][0] < facts.since:
        return following[0][0]
    if any(stop.unit == press for stop in facts.revision.lifted):
        return facts.clear(press, max(last[1], facts.since + TOLERANCE))
    return facts.clear(press, following[0][0] if following else facts.now)


def _interruption(
    facts: Facts, job: Job, press: str, at: float, rest: float, *, first: bool
) -> float | None:
    """When the press stops next, if that is before the job is finished."""
    reported = first and job.name in facts.model.marks
    for pause in facts.pauses(press, max(at, facts.since) + 2 * TOLERANCE, at + rest - TOLERANCE):
        in_spite_of_it = reported and pause.start < at + (TOLERANCE if pause.closed else -TOLERANCE)
        overtime = pause.closed and at + rest - pause.start <= facts.model.hours.overtime
        cut = max(at, pause.start, facts.since + TOLERANCE)
        if not (in_spite_of_it or overtime) and cut < at + rest - TOLERANCE:
            return cut
    return None
