"""Simulated annealing over layouts."""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random

from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.search.construction import inserted_best
from ink_planner.plants.ice_cream.search.scoring import Candidate, Scorer
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.layout import USUAL, Feeding, Layout, line_cost

# Temperatures as shares of what the start loses against lines that are never held up.
HOT, COLD = 0.03, 0.001


def anneal(
    scorer: Scorer,
    start: Candidate,
    rng: Random,
    share: Callable[[int], float],
    on_accepted: Callable[[Candidate, bool], None],
) -> None:
    """Runs until `share`, given the steps taken, reaches 1.

    `on_accepted` gets each candidate that it moves to, and whether that is its best so far.
    """
    work = scorer.work
    most_gain = (
        sum(
            work.waste[lot]
            * max(work.model.gain(work.lot(lot), work.jobs[p].product) for p in hosts)
            for lot, hosts in work.hosts.items()
        )
        / 1000
    )

    def hoped(layout: Layout) -> float:
        return sum(line_cost(work, line, row)[1] for line, row in layout.lines.items()) - most_gain

    current = best = start
    steps = 0
    while (done := share(steps)) < 1:
        steps += 1
        scale = max(1000.0, min(best.cost - hoped(best.layout), abs(best.cost) / 50))
        temperature = scale * HOT * (COLD / HOT) ** done
        limit = current.cost - temperature * math.log(1 - rng.random())
        layout = _neighbour(work, current, rng)
        if layout == current.layout:
            continue
        # What the lines alone lose is seldom won back in the mix plant, so it is not worth timing.
        before = hoped(current.layout)
        regained = (current.cost - before) * rng.random() ** 3
        if not current.faults and hoped(layout) - before > limit - current.cost + regained:
            continue
        candidate = scorer.evaluate(layout)
        if (candidate.faults, candidate.cost) <= (current.faults, limit):
            current = candidate
            best = min(best, candidate, key=lambda c: c.score)
            on_accepted(candidate, candidate is best)


def _neighbour(work: Workload, current: Candidate, rng: Random) -> Layout:
    layout, product, roll = current.layout, rng.choice(list(work.jobs)), rng.random()
    if roll < 0.25:
        return _relocated(work, layout, product, rng)
    if roll < 0.37:
        return _swapped(work, layout, product, rng.choice(list(work.jobs)))
    if roll < 0.45:
        chosen = rng.sample(list(work.jobs), min(len(work.jobs), rng.randint(2, 4)))
        for name in chosen:
            layout = layout.without(name).fed(name, USUAL)
        return inserted_best(work, layout, chosen)
    if roll < 0.48 and len(work.hosts) > 1:
        return replace(layout, lots=tuple(rng.sample(list(work.hosts), len(work.hosts))))
    if roll < 0.5 and not work.jobs[product].required:
        return layout.without(product)
    while True:
        layout = layout.fed(product, _refed(work, current, layout, product, rng))
        if rng.random() < 0.7:
            return layout
        product = rng.choice(list(work.jobs))


def _relocated(work: Workload, layout: Layout, product: str, rng: Random) -> Layout:
    """Move a run, sometimes with those that follow it."""
    line = rng.choice(list(work.jobs[product].options))
    row = next((row for row in layout.lines.values() if product in row), (product,))
    block = row[row.index(product) :][: rng.choice((1, 1, 1, 2, 3))]
    moved = [name for name in block if line in work.jobs[name].options]
    for name in moved:
        layout = layout.without(name)
    layout = layout.inserted(moved, line, rng.randint(0, len(layout.lines[line])))
    return layout.fed(product, USUAL) if rng.random() < 0.3 else layout


def _swapped(work: Workload, layout: Layout, one: str, other: str) -> Layout:
    swap = {one: other, other: one}
    lines = {line: tuple(swap.get(p, p) for p in row) for line, row in layout.lines.items()}
    fits = all(line in work.jobs[p].options for line, row in lines.items() for p in row)
    return replace(layout, lines=lines) if fits else layout


def _refed(
    work: Workload, current: Candidate, layout: Layout, product: str, rng: Random
) -> Feeding:
    feeding, job = layout.feeding.get(product, USUAL), work.jobs[product]
    run = next((run for run in current.schedule.runs if run.product == product), None)
    if run is None:
        return USUAL
    line, least = work.model.lines[run.line], work.model.min_sublot

    def nudged(seconds: int) -> int:
        step = rng.gauss(0, rng.choice((0.2, 1, 4)) * HOUR)
        return rng.choice((0, max(0, seconds + round(step / 60) * 60)))

    match rng.randrange(9):
        case 0 | 1:
            return replace(feeding, loads=rng.randint(1, len(line.tanks)))
        case 2 | 3:
            tanks = rng.randint(1, len(line.tanks)) * line.tank_kg
            some = round(rng.uniform(least, max(least, line.tank_kg)), -2)
            return replace(feeding, first=rng.choice((None, least, tanks, int(some))))
        case 4:
            return replace(feeding, delay=nudged(feeding.delay))
        case 5:
            return replace(feeding, spare=nudged(feeding.spare))
        case 6:
            return replace(feeding, rank=rng.choice((0, rng.randint(-30, 30) * HOUR)))
        case 7:
            return replace(feeding, eager=not feeding.eager)
    near = run.kg + int(round(rng.gauss(0, rng.choice((0.1, 1)) * line.tank_kg), -1))
    return replace(feeding, kg=rng.choice((None, job.kg, near, near)))
