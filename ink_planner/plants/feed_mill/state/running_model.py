"""The mill as a plan's journal and register have it. Solvers, checker and views all read this."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Event, Plan, is_number
from ink_planner.core.problems import InputError
from ink_planner.core.running.adopting import misfit, register_for
from ink_planner.core.running.checking import check_entries
from ink_planner.core.running.downtime import downtime_record
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import in_force, marks_of
from ink_planner.core.running.register import SCRAPPED, Register
from ink_planner.plants.feed_mill.plant.event_types import EVENT_TYPES
from ink_planner.plants.feed_mill.plant.model import (
    LINE,
    MEAL,
    TO_STOCK,
    Job,
    Model,
    Product,
    downtime_of,
)
from ink_planner.plants.feed_mill.plant.orders import job_of

RETIRED_COLOUR = "#9aa1ab"

_last: tuple[tuple[object, ...], Model] | None = None


def running_model(plant: Model, plan: Plan) -> Model:
    """Raises InputError for a journal that does not fit the plant."""
    global _last  # each step of a repair, and each view, asks for the same one
    if not (plan.register or plan.events):
        return plant
    sources, last = (plant, plan.register, plan.events, plan.history), _last
    if last and all(new is old for new, old in zip(sources, last[0], strict=True)):
        return last[1]
    check_entries(EVENT_TYPES, plan.events)
    for number, event in in_force(plan.events, "down"):
        # A plan that has been carried on may speak of a press that has since been removed.
        if not (plan.register and plan.register.revised) and event.values["unit"] not in (
            *LINE,
            *plant.presses,
        ):
            raise misfit(number, event, f"there is no {event.values['unit']}")
    register = register_for(plant.book, plan)
    jobs = _jobs(plant, register)
    for number, event in in_force(plan.events, "late"):
        if job := jobs.get(event.values["batch"]):
            jobs[job.name] = _delayed(job, number, event)
    stops = stops_of(plant, plan.events) if plan.register else _each_stop(plant, plan.events)
    model = replace(
        plant,
        jobs=jobs,
        products={job.product.name: job.product for job in jobs.values()} | dict(plant.products),
        downtime=tuple(map(downtime_of, stops)),
        scrapped=frozenset(b.name for b in register.batches if b.in_plan and b.fate == SCRAPPED),
        marks={name: own for name, own in marks_of(plan.events).items() if name in jobs},
    )
    if register is plan.register:  # or else it depends on what has started
        _last = sources, model
    return model


def stops_of(plant: Model, events: Sequence[Event]) -> tuple[Stop, ...]:
    """The downtime record."""
    return downtime_record(plant.planned_stops, events)


def _each_stop(plant: Model, events: Sequence[Event]) -> tuple[Stop, ...]:
    """In a plan of format 1, until it is carried on, no stop cuts another short."""
    returns = [event for event in events if event.kind == "back"]
    stops = list(downtime_record(plant.planned_stops, returns))
    for number, event in in_force(events, "down"):
        later = (each for each in events[number:] if each.kind == "back")
        stops += downtime_record((), (event, *later))
    return tuple(stops)


def recipe_value(product: Product) -> dict[str, Any]:
    """What a job keeps of its product once it is ground, as JSON."""
    return {
        "meal": product.meal,
        "mix_seconds": product.mix_seconds,
        "minerals": product.minerals,
        "rates": dict(product.rates),
    }


def _jobs(plant: Model, register: Register) -> dict[str, Job]:
    outdated = {
        key: _as_it_was(plant, version.item, version.recipe)
        for key, version in register.recipes.items()
        if version.until is not None
    }
    jobs = {}
    for batch in register.batches:
        if not batch.in_plan:
            continue
        product = outdated.get(batch.recipe) or plant.products.get(batch.item)
        if product is None:
            raise InputError(
                f"The plan has jobs of {batch.item}, which is no product of this plant. "
                "Use the plant that the plan was made for, or replan with this one."
            )
        job = job_of(register, batch, product)
        jobs[job.name] = job if job.silo in plant.silos else replace(job, silo="")
    return jobs


def _as_it_was(plant: Model, name: str, recipe: Mapping[str, Any]) -> Product:
    """Die, group and destination follow the tables, as they hold for a whole run."""
    present = plant.products.get(name)
    try:
        meal = bool(recipe["meal"])
        store = MEAL if meal else present.store if present and not present.meal else TO_STOCK
        rates = {p: float(rate) for p, rate in recipe["rates"].items() if p in plant.presses}
        return replace(
            present or Product(name, meal, store, 0, False, "", "", "", "", RETIRED_COLOUR, {}),
            meal=meal,
            store=store,
            mix_seconds=float(recipe["mix_seconds"]),
            minerals=bool(recipe["minerals"]),
            rates={press: rate for press, rate in rates.items() if rate > 0},
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"The plan's copy of product {name} is damaged.") from None


def _delayed(job: Job, number: int, event: Event) -> Job:
    """A job that had not started goes on from `not_before`; else it takes `longer`."""
    waits = "not_before" in event.values
    minutes = event.values["not_before"] if waits else event.values.get("longer", 0)
    if not is_number(minutes):
        raise misfit(number, event, f"{minutes} is not a time")
    if not waits:
        return replace(job, extra=job.extra + minutes * 60)
    if job.product.meal:
        return replace(job, release=max(job.release, minutes * 60))
    return replace(job, press_from=max(job.press_from, minutes * 60))
