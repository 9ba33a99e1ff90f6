"""At no moment does work need more people than are present."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ink_planner.core.calendar import Span
from ink_planner.core.report import counted
from ink_planner.plants.dosing.checker.audit import Audit, Item
from ink_planner.plants.dosing.plant.model import FOREVER


class Stint(NamedTuple):
    """Some people's time at one piece of work."""

    start: int
    end: int
    people: int


def manned(items: Iterable[Item]) -> list[Stint]:
    stints = (Stint(item.start, item.attended_until, item.people) for item in items if item.people)
    return sorted(stint for stint in stints if stint.start < stint.end)


def check_people(audit: Audit) -> None:
    """The past is a record, but what still runs of it keeps its people from coming work."""
    items = [i for i in audit.items if i.people and max(i.start, audit.now) < i.attended_until]
    if not items:
        return
    crew = audit.model.crew
    last = max(item.attended_until for item in items)
    changes = crew.rosters[crew.place(audit.now) : crew.place(last) + 1]
    waiting = sorted(items, key=lambda item: -item.start)
    running: list[Item] = []
    blamed: set[Item] = set()
    for moment in sorted({*(item.start for item in items), *(roster.start for roster in changes)}):
        while waiting and waiting[-1].start <= moment:
            running.append(waiting.pop())
        running = [item for item in running if item.attended_until > moment]
        needed, present = sum(item.people for item in running), crew.present(moment)
        coming = [item for item in running if not item.past]
        if needed > present and coming and coming[-1] not in blamed:
            blamed.add(coming[-1])
            audit.report(
                "people",
                f"At {audit.at(moment)} the work needs {counted(needed, 'person', 'people')}, but "
                f"{present} {'is' if present == 1 else 'are'} present: "
                f"{', '.join(item.name for item in running)}.",
            )


def short_handed(audit: Audit, others: Sequence[Stint], wanted: Stint) -> Span | None:
    """The first stretch of `wanted` in which its people cannot be spared."""
    if not wanted.people or wanted.start >= wanted.end:
        return None
    crew = audit.model.crew
    near = [other for other in others if other.start < wanted.end and other.end > wanted.start]
    rosters = crew.rosters[crew.place(wanted.start) + 1 : crew.place(wanted.end) + 2]
    changes = [roster.start for roster in rosters]
    for moment in sorted({wanted.start, *changes, *(other.start for other in near)}):
        if wanted.start <= moment < wanted.end:
            busy = [other for other in near if other.start <= moment < other.end]
            if wanted.people + sum(other.people for other in busy) > crew.present(moment):
                ends = (*changes, *(other.end for other in busy))
                return moment, min((end for end in ends if end > moment), default=FOREVER)
    return None
