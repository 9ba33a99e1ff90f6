"""How long things take, for the solvers. Every duration is rounded up to the second."""

from collections.abc import Iterator
from typing import NamedTuple

from ink_planner.plants.ice_cream.plant.model import HOUR, Line, Lot, Model, Product


class Load(NamedTuple):
    """One tank's part of a sublot."""

    kg: int
    fill: int  # this and the next count from the start of mixing
    filled: int
    drain: int  # this and the next count from the start of the run
    drained: int


def duration(kg: int, rate: int) -> int:
    return -(-kg * HOUR // rate)


def treating(lot: Lot, kg: int) -> int:
    return -(-kg * lot.treatment.seconds_per_tonne // 1000)


def loads_of(model: Model, product: Product, line: Line, before: int, kg: int) -> Iterator[Load]:
    """The loads of a sublot that follows `before` kg in its run: all full but the last."""
    mix_rate, rate = product.mix_rate, product.routes[line.name].rate
    through = duration(model.min_sublot, mix_rate)
    need, done = duration(before, rate), duration(before + kg, rate)
    for low in range(0, kg, line.tank_kg):
        high = min(kg, low + line.tank_kg)
        yield Load(
            high - low,
            through + duration(low, mix_rate),
            through + duration(high, mix_rate),
            min(done, need + duration(low, rate)),
            done if high == kg else min(done, need + duration(high, rate)),
        )


def lead(model: Model, product: Product, kg: int) -> int:
    """From the start of mixing until a first load of `kg` has aged."""
    rate = product.mix_rate
    return duration(model.min_sublot, rate) + duration(kg, rate) + model.min_aging


def lead_range(
    model: Model, product: Product, line: Line, before: int, kg: int, real_tanks: bool
) -> tuple[int, int]:
    """The earliest and latest start of a sublot that aging allows, from the start of its run."""
    if real_tanks:
        gaps = [load.drain - load.filled for load in loads_of(model, product, line, before, kg)]
        return max(gaps) - model.max_aging, min(gaps) - model.min_aging
    first = min(kg, line.tank_kg) if model.refined_lead else line.tank_kg
    latest = duration(before, product.routes[line.name].rate) - lead(model, product, first)
    return latest - model.slack, latest
