"""What the operator does, in time order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ink_planner.core.plan import Activity
from ink_planner.core.report import Action
from ink_planner.plants.feed_mill.plant.model import (
    COOLER,
    DIE_CHANGE,
    GRIND,
    MILL,
    PRESS,
    RINSE,
    STORE,
)
from ink_planner.plants.feed_mill.views.reading import Reading, tonnes


def actions_of(reading: Reading) -> list[Action]:
    presses = (action for press in reading.model.presses for action in _on_press(reading, press))
    return sorted((*_on_line(reading), *presses), key=lambda action: action.at)


def step_of(activities: Sequence[Activity]) -> str:
    """Where a job is, given its activities at one moment."""
    units = {activity.kind: activity.unit for activity in activities}
    if PRESS in units:
        return f"Pressing from silo {units[STORE]}" if STORE in units else "Pressing"
    if STORE in units:
        return f"In silo {units[STORE]}"
    return "Grinding" if GRIND in units else f"In {activities[0].unit}"


def _on_line(reading: Reading) -> Iterator[Action]:
    for activity in reading.on_unit[MILL]:
        job = reading.model.jobs[activity.batch]
        store = reading.traces[job.name].stages.get(STORE)
        if activity.kind != GRIND:
            text = f"Rinse the line before {job.product.name}"
        elif job.name in reading.model.scrapped and not store:
            text = f"Grind {job.name}, and set it aside after mixer 2"
        else:
            where = f"into silo {store.unit}" if store else "as meal"
            text = f"Grind {job.name}: {tonnes(job.kg)} of {job.product.name}, {where}"
        yield Action(activity.start, MILL, text, job.name)


def _on_press(reading: Reading, press: str) -> Iterator[Action]:
    jobs = reading.model.jobs
    for run in reading.runs(press):
        first, names = run[0], dict.fromkeys(part.batch for part in run)
        product = jobs[first.batch].product
        amount = tonnes(sum(jobs[name].kg for name in names))
        text = f"Start {product.name} from silo {reading.traces[first.batch].silo}: {amount}"
        if product.destination:
            conveyor = first.details.get("conveyor")
            text += f", to {product.destination}" + (f" over {conveyor}" if conveyor else "")
        yield Action(first.start, press, text, first.batch)
        for one, other in pairwise(run):
            if (silo := reading.traces[other.batch].silo) != reading.traces[one.batch].silo:
                yield Action(
                    other.start, press, f"Go on with {product.name} from silo {silo}", other.batch
                )
        for part in run:
            if part is not reading.traces[part.batch].pressings[0]:
                yield Action(part.start, press, f"Finish pressing {part.batch}", part.batch)
    for activity in reading.on_unit[press]:
        if activity.kind == COOLER:
            yield Action(activity.start, press, f"Empty the cooler of {activity.recipe}".strip())
        elif activity.kind in (RINSE, DIE_CHANGE):
            product = jobs[activity.batch].product
            what = "Rinse the press" if activity.kind == RINSE else f"Fit the {product.die} die"
            yield Action(activity.start, press, f"{what} for {product.name}", activity.batch)
