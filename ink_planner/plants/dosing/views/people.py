"""How many operators are busy, against how many are present."""

from collections import Counter

from ink_planner.core.chart import Use
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.activities import attended_until
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.views.layout import Layout


def people_of(layout: Layout, start: float, end: float) -> tuple[Use, ...]:
    """Between two moments. In closed hours nobody is present but those who work overtime."""
    model = layout.model
    if not model.staffed:
        return ()
    first, last = to_seconds(start), to_seconds(end)
    busy: Counter[int] = Counter()
    for activity in layout.manned:
        busy[to_seconds(activity.start)] += activity.details["people"]
        busy[attended_until(activity)] -= activity.details["people"]
    closed: Counter[int] = Counter()
    for closes, opens in model.calendar.closed_since(first):
        if closes > last:
            break
        closed.update({closes: 1, opens: -1})
    crew = model.crew
    changes = (roster.start for roster in crew.rosters[crew.place(first) : crew.place(last) + 1])
    uses: list[Use] = []
    working = shut = 0
    for moment in sorted({first, *busy, *closed, *changes}):
        working += busy[moment]
        shut += closed[moment]
        present = min(working, crew.present(moment)) if shut else crew.present(moment)
        if first <= moment <= last and (not uses or uses[-1][1:] != (working, present)):
            uses.append(Use(moment / 60, working, present))
    return tuple(uses)


def waited_for_people(layout: Layout, ready: float, activity: Activity) -> bool:
    """Whether too few were free for this work to start just a second sooner."""
    start, people = to_seconds(activity.start), activity.details.get("people")
    if not people or start <= to_seconds(ready):
        return False
    others = (other for other in layout.manned if other is not activity)
    running = (a for a in others if to_seconds(a.start) < start <= attended_until(a))
    busy = sum(other.details["people"] for other in running)
    return bool(busy + people > layout.model.crew.present(start - 1))
