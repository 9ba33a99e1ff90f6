"""The lines and vessels during a replay: what each holds, when it is free, and its cleanings."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import itemgetter

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    attended_until,
    clean,
    content_of,
)
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.state.containers import Containers
from ink_planner.plants.dosing.state.replay.scripts import Cleanings

_end = itemgetter(1)
FURTHEST = 14 * 24 * 3600  # seconds; how far a cleaning looks for an open period


def first_stop(lists: Iterable[Sequence[Span]], start: int, end: int) -> Span | None:
    """The earliest of these spans that shares time with `start` to `end`, or holds `start`."""
    first = None
    for spans in lists:
        place = bisect_right(spans, start, key=_end)
        hits = place < len(spans) and spans[place][0] < max(end, start + 1)
        if hits and (first is None or spans[place] < first):
            first = spans[place]
    return first


class Units:
    def __init__(
        self,
        model: Model,
        since: int,
        holds: dict[str, str],
        settled: Sequence[Activity],
        earliest: int,
        containers: Containers,
    ) -> None:
        self.model = model
        self.since = since  # no new work starts before this
        self.holds = holds
        self.closed = model.calendar.closed_since(earliest)  # back to the first start that matters
        self.booked: list[Activity] = []
        self.containers = containers
        self._free: dict[str, int] = {}
        self._manned: list[tuple[int, int, int]] = []  # the start, end and people of work
        for activity in settled:
            if to_seconds(activity.end) > since:
                self._occupy(activity)

    def free(self, unit: str) -> int:
        return max(self.since, self._free.get(unit, self.since))

    def book(self, activity: Activity) -> None:
        self.booked.append(activity)
        self._occupy(activity)
        self.containers.follow(activity)
        details = activity.details
        if activity.kind != CLEANING:
            self.holds[activity.unit] = content_of(activity)
            if AFTER_VESSEL not in details:
                self.holds[details["vessel"]] = activity.recipe
        elif not details.get("cut"):
            self.holds[activity.unit] = details["to"]

    def book_all(self, cleanings: Iterable[Activity], planned: Cleanings | None = None) -> None:
        """These cleanings took the place of the planned ones."""
        if planned:
            planned.listed = []
        for cleaning in cleanings:
            self.book(cleaning)

    def keep(self, unit: str, until: int) -> None:
        """The unit is in use until then, without work to show for it."""
        self._free[unit] = max(self.free(unit), until)

    def go_on_with(self, cleaning: Activity) -> None:
        """Book a cleaning that was under way when something new happened."""
        details = {key: value for key, value in cleaning.details.items() if key != "cut"}
        start, end = to_seconds(cleaning.start), to_seconds(cleaning.end)
        rule = self.model.changeovers.between(cleaning.unit, details["from"], details["to"])
        if rule and cleaning.details.get("cut"):
            end = start + rule.seconds
        stop = first_stop([self.model.down(cleaning.unit)], self.since, end)
        if stop and end > self.since:
            end, details["cut"] = max(stop[0], self.since), True
        self.book(replace(cleaning, end=end / 60, details=details))

    def preparation(
        self, unit: str, content: str, planned: Sequence[Activity], closed: Sequence[Span]
    ) -> list[Activity]:
        """The cleanings that make a unit ready for `content`: the planned ones, where they fit."""
        cleanings = self.as_planned(unit, planned, closed)
        done = [each.details["to"] for each in cleanings if not each.details.get("cut")]
        holds = done[-1] if done else self.holds.get(unit)
        free = to_seconds(cleanings[-1].end) if cleanings else self.free(unit)
        while cleaning := self._cleaning(unit, holds, content, free, closed):
            cleanings.append(cleaning)
            free = to_seconds(cleaning.end)
            if not cleaning.details.get("cut"):
                break
        return cleanings

    def as_planned(
        self, unit: str, planned: Sequence[Activity], closed: Sequence[Span]
    ) -> list[Activity]:
        """Those of the planned cleanings that start from what the unit holds."""
        holds, free = self.holds.get(unit), self.free(unit)
        cleanings = []
        for old in planned:
            if old.details["from"] != (holds or ""):
                continue
            start = max(free, to_seconds(old.start))
            if cleaning := self._cleaning(unit, holds, old.details["to"], start, closed):
                cleanings.append(cleaning)
                free = to_seconds(cleaning.end)
                holds = holds if cleaning.details.get("cut") else old.details["to"]
        return cleanings

    def squeezed(self, cleanings: Sequence[Activity], until: int) -> list[Activity]:
        """The same change, made by `until`, because a fact says that the unit was in use then."""
        if not cleanings or to_seconds(cleanings[-1].end) <= until:
            return list(cleanings)
        unit, content = cleanings[-1].unit, cleanings[-1].details["to"]
        holds = self.holds.get(unit)
        rule = self.model.changeovers.between(unit, holds, content)
        if not rule:
            return []
        start = min(until, max(self.free(unit), until - rule.seconds))
        cleaning = clean(unit, rule, holds or "", content, start)
        if until - start == rule.seconds:
            return [cleaning]
        return [replace(cleaning, end=until / 60, details={**cleaning.details, "short": True})]

    def _cleaning(
        self, unit: str, holds: str | None, content: str, start: int, closed: Sequence[Span]
    ) -> Activity | None:
        rule = self.model.changeovers.between(unit, holds or None, content)
        if not rule:
            return None
        down, limit = self.model.down(unit), start + FURTHEST
        while start < limit:
            stop = first_stop([closed], start, start + rule.seconds) or first_stop(
                [down], start, start
            )
            later = stop[1] if stop else self._crew_free(start, rule.attended)
            if (later := self.people_free(later, rule.attended, rule.people)) == start:
                break
            start = later
        else:
            return clean(unit, rule, holds or "", content, FOREVER)
        cleaning = clean(unit, rule, holds or "", content, start)
        if stop := first_stop([down], start, start + rule.seconds):
            return replace(cleaning, end=stop[0] / 60, details={**cleaning.details, "cut": True})
        return cleaning

    def _crew_free(self, start: int, seconds: int) -> int:
        """`start`, or a later moment to try if too many cleanings run then."""
        if (most := self.model.max_parallel_cleanings) is None or not seconds:
            return start
        spans = (
            (to_seconds(a.start), attended_until(a)) for a in self.booked if a.kind == CLEANING
        )
        near = [(begin, end) for begin, end in spans if begin < start + seconds and end > start]
        for moment in (max(start, begin) for begin, _ in near):
            ends = [end for begin, end in near if begin <= moment < end]
            if len(ends) >= most:
                return min(ends)
        return start

    def people_free(self, start: int, seconds: int, people: int) -> int:
        """`start`, or a later moment to try if too few operators are free from then."""
        if not (people and seconds):
            return start
        crew = self.model.crew
        rosters = crew.rosters[crew.place(start) + 1 : crew.place(start + seconds - 1) + 2]
        changes = [roster.start for roster in rosters]
        near = [work for work in self._manned if work[0] < start + seconds and work[1] > start]
        moments = {start, *changes, *(begin for begin, _, _ in near)}
        for moment in sorted(m for m in moments if start <= m < start + seconds):
            busy = [work for work in near if work[0] <= moment < work[1]]
            if people + sum(work[2] for work in busy) > crew.present(moment):
                ends = (*(work[1] for work in busy), *changes)
                return min((end for end in ends if end > moment), default=FOREVER)
        return start

    def _occupy(self, activity: Activity) -> None:
        end, details = to_seconds(activity.end), activity.details
        vessel = activity.unit if AFTER_VESSEL in details else details.get("vessel", activity.unit)
        for unit in (activity.unit, vessel):
            self._free[unit] = max(self._free.get(unit, end), end)
        if people := details.get("people"):
            self._manned.append((to_seconds(activity.start), attended_until(activity), people))
