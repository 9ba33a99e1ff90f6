"""A plant of two recipes, and a plan for it that is short enough to follow by hand."""

from ink_planner.core.plan import Activity, Plan
from tests.support import changed, plant_of, table

TABLES = {
    "settings": "setting,value\nkind,dosing\noperators,1\noperator_hour_cost,60",
    "vessels": "vessel\nV1\nV2",
    "lines": "line,type\nW,water\nP,pigment\nQ,slow",
    "materials": "material\nwater\nred\nblue",
    "compatibility": "material,water,pigment,slow\nwater,x,,\nred,,x,2\nblue,,x,2",
    "recipes": "recipe,colour\nR,red\nB,blue",
    "steps": """recipe,step,material,minutes
        R,1,water,10\nR,2,red,20\nR,3,MIX,5\nB,1,water,10\nB,2,blue,20\nB,3,MIX,5""",
    "cleanings": "cleaning,minutes,cost,waste_kg\nrinse,20,10,100\nwash,5,2,0",
    "changeovers": "on,from,to,cleaning\nvessel,*,*,wash\n*,*,*,rinse",
    "orders": "recipe,batches\nR,1\nB,1",
}


def small_plant(settings=None, **texts):
    return changed(
        plant_of({name: table(text) for name, text in TABLES.items()}), settings, **texts
    )


def dose(batch, line, start, end, step, material, vessel="V1", **more):
    details = {"vessel": vessel, "step": step, "material": material, **more}
    return Activity("dose", line, start, end, batch, batch[0], details)


def mix(batch, start, end, vessel="V1"):
    return Activity("mix", vessel, start, end, batch, batch[0], {"vessel": vessel, "step": 3})


def cleaning(unit, start, end, before, after, name="rinse"):
    details = {"cleaning": name, "from": before, "to": after}
    return Activity("cleaning", unit, start, end, details=details)


def small_plan(later=0):
    """R-1 and then B-1 in V1, without their cleanings. B-1 is ready for line P as it gets clean."""
    return Plan(
        (
            dose("R-1", "W", 0, 10, 1, "water"),
            dose("R-1", "P", 10, 30, 2, "red"),
            mix("R-1", 30, 35),
            dose("B-1", "W", 40 + later, 50 + later, 1, "water"),
            dose("B-1", "P", 50 + later, 70 + later, 2, "blue"),
            mix("B-1", 70 + later, 75 + later),
        )
    )


def waiting_plan():
    """B-1 is in V2 instead, and waits for line P: while it doses R-1, then while it is rinsed."""
    in_second = (
        dose("B-1", "W", 10, 20, 1, "water", "V2"),
        dose("B-1", "P", 50, 70, 2, "blue", "V2"),
        mix("B-1", 70, 75, "V2"),
    )
    return Plan((*small_plan().activities[:3], *in_second))
