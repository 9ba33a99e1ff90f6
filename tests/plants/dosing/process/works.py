"""A plant of one recipe, to which each test adds just the features that it is about."""

from ink_planner import check, solve
from tests.support import changed, plant_of, table

TABLES = {
    "settings": "setting,value\nkind,dosing\noperators,3\noperator_hour_cost,20",
    "vessels": "vessel\nV1",
    "lines": "line,type\nL,pipe",
    "materials": "material,manual\nRAW16,\nsalt,yes",
    "compatibility": "material,pipe\nRAW16,x",
    "recipes": "recipe,batch_kg\nR,1000",
    "steps": "recipe,step,material,minutes,kg\nR,1,RAW16,10,200",
    "cleanings": "cleaning,minutes,cost",
    "changeovers": "on,from,to,cleaning",
    "orders": "recipe,batches\nR,1",
}
MONDAY = {"start": "2027-01-11 06:00", "time_zone": "Europe/Amsterdam"}
TWO_SHIFTS = "day,from,until\ndaily,06:00,22:00"
THREE_VESSELS = "vessel\nV1\nV2\nV3"
FILLER = "line,type\nL,pipe\nF,filler"


def works(settings=None, **texts):
    return changed(plant_of({n: table(text) for n, text in TABLES.items()}), settings, **texts)


def filling(after_vessel="yes", settings=None, **texts):
    """An hour in the vessel, and then 45 minutes on the one filler."""
    steps = f"""recipe,step,material,minutes,equipment,after_vessel
        R,1,MIX,60,,\nR,2,,45,filler,{after_vessel}"""
    usual = {"lines": FILLER, "steps": steps, "orders": "recipe,batches\nR,2"}
    return works(settings, **usual | texts)


def planned(plant, **options):
    plan = solve(plant, iterations=400, **options)
    assert check(plant, plan).valid
    return plan


def times(plan, kind, *keys):
    """The start and end of each activity of a kind, with some of its details."""
    own = (a for a in plan.activities if a.kind == kind)
    return [(a.start, a.end, *(a.details.get(key) for key in keys)) for a in own]


def starts(plan):
    found = {}
    for activity in plan.activities:
        if activity.batch:
            found.setdefault(activity.batch, activity.start)
    return found
