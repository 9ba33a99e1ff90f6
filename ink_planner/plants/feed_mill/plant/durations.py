"""How long each stage of a job takes. For solvers and views: the checker has its own formulas."""

from ink_planner.plants.feed_mill.plant.model import USUAL_RATE, Job, Model, Product


def grinding(model: Model, job: Job) -> float:
    return model.stages.mill_seconds + model.stages.mill_seconds_per_kg * job.kg


def unloading(model: Model, job: Job) -> float:
    return model.stages.mill_unload_seconds + model.stages.mill_unload_seconds_per_kg * job.kg


def mixing(model: Model, job: Job) -> float:
    return job.product.mix_seconds + model.stages.minerals_seconds * job.product.minerals


def blending(model: Model, job: Job) -> float:
    usual = model.stages.mixer_2_seconds + model.stages.mixer_2_seconds_per_kg * job.kg
    return usual + job.extra * job.product.meal


def in_mill(model: Model, job: Job) -> float:
    """From the start of grinding until the mill is empty, if mixer 1 is free."""
    stages, grind = model.stages, grinding(model, job)
    unloaded = max(0.0, grind - stages.mill_unload_before_end) + unloading(model, job)
    return max(unloaded, grind + stages.mill_unload_after_end)


def rate(job: Job, press: str) -> float:
    """In t/h. A mark may put a job on a press that has no rate for it."""
    return job.product.rates.get(press) or min(job.product.rates.values(), default=USUAL_RATE)


def pressing(job: Job, press: str) -> float:
    return 3.6 * job.kg / rate(job, press) + job.extra


def start_up(model: Model, product: Product, press: str) -> float:
    """The time lost while the press speeds up, evenly, at the start of a run."""
    full = model.products[product.name].rates.get(press)
    ramp = model.presses[press].ramps.get(product.startup_program) if full else None
    if not full or ramp is None or full <= ramp.start:
        return 0.0
    return 60 * (full - ramp.start) ** 2 / (2 * ramp.increase * full)


def die_change(model: Model, before: Product | None, after: Product) -> float:
    return model.stages.die_change_seconds if before and before.die != after.die else 0.0
