"""The feed mill's own mentions of a press or a silo that gets another name."""

from collections.abc import Mapping
from dataclasses import replace

from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.running.register import RecipeVersion
from ink_planner.plants.feed_mill.plant.model import SET_ASIDE
from ink_planner.plants.feed_mill.state.entries import GROUND

PRESSES, SILOS = "presses", "silos"  # the sorts in `Floor.names`


def renamed(plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
    """`names` gives the new name for each old one."""
    assert plan.register
    if sort == PRESSES:
        recipes = {key: _rates(v, names) for key, v in plan.register.recipes.items()}
        return replace(plan, register=replace(plan.register, recipes=recipes))
    if sort != SILOS:
        return plan
    return replace(
        plan,
        activities=tuple(_silo(activity, names) for activity in plan.activities),
        history=replace(plan.history, work=tuple(_silo(a, names) for a in plan.history.work)),
        events=tuple(_ground(event, names) for event in plan.events),
    )


def _rates(version: RecipeVersion, names: Mapping[str, str]) -> RecipeVersion:
    rates = {names.get(press, press): rate for press, rate in version.recipe["rates"].items()}
    return replace(version, recipe={**version.recipe, "rates": rates})


def _silo(activity: Activity, names: Mapping[str, str]) -> Activity:
    details = activity.details
    new = {key: names[details[key]] for key in ("silo", SET_ASIDE) if details.get(key) in names}
    return replace(activity, details={**details, **new}) if new else activity


def _ground(event: Event, names: Mapping[str, str]) -> Event:
    if not (ground := event.values.get(GROUND)):
        return event
    new = {job: [names.get(silo, silo), start] for job, (silo, start) in ground.items()}
    return replace(event, values={**event.values, GROUND: new})
