"""Simulated annealing (Kirkpatrick and others, 1983) over layouts.

A move changes the order of the runs, or how one run is fed. Timing a layout is slow, so a surrogate
cost, of the lines alone, first screens out most of the moves that could not be accepted.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random

from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.search.construction import inserted_best
from ink_planner.plants.ice_cream.search.scoring import Candidate, Scorer
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.layout import USUAL, Feeding, Layout, line_cost

# The first and last temperature, as shares of what the best plan costs above its surrogate.
HOT, COLD = 0.03, 0.001
# The field of `Feeding` that a move changes. Those listed twice are tried twice as often.
FEEDING_MOVES = ("loads", "loads", "first", "first", "delay", "spare", "rank", "eager", "kg")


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

    def surrogate(layout: Layout) -> float:
        """The cost if no line ever waited for mix, and all waste found its best host."""
        return sum(line_cost(work, line, row)[1] for line, row in layout.lines.items()) - most_gain

    current = best = start
    steps = 0
    while (done := share(steps)) < 1:
        steps += 1
        scale = max(1000.0, min(best.cost - surrogate(best.layout), abs(best.cost) / 50))
        temperature = scale * HOT * (COLD / HOT) ** done
        limit = current.cost - temperature * math.log(1 - rng.random())
        layout = _neighbour(work, current, rng)
        if layout == current.layout:
            continue
        # A move may win back some of what the mix plant loses now, but seldom much of it.
        before = surrogate(current.layout)
        won_back = (current.cost - before) * rng.random() ** 3
        if not current.faults and surrogate(layout) - before > limit - current.cost + won_back:
            continue
        candidate = scorer.evaluate(layout)
        if (candidate.faults, candidate.cost) <= (current.faults, limit):
            current = candidate
            best = min(best, candidate, key=lambda c: c.score)
            on_accepted(candidate, candidate is best)


def _neighbour(work: Workload, current: Candidate, rng: Random) -> Layout:
    layout = current.layout
    product = rng.choice(list(work.jobs))
    roll = rng.random()
    if roll < 0.25:
        return _relocated(work, layout, product, rng)
    if roll < 0.37:
        return _swapped(work, layout, product, rng.choice(list(work.jobs)))
    if roll < 0.45:
        # Ruin and recreate: a few runs are taken out, and each put back where it adds least.
        chosen = rng.sample(list(work.jobs), min(len(work.jobs), rng.randint(2, 4)))
        for name in chosen:
            layout = layout.without(name).fed(name, USUAL)
        return inserted_best(work, layout, chosen)
    if roll < 0.48 and len(work.hosts) > 1:
        return replace(layout, lots=tuple(rng.sample(list(work.hosts), len(work.hosts))))
    if roll < 0.5 and not work.jobs[product].required:
        return layout.without(product)
    while True:
        layout = layout.fed(product, _varied_feeding(work, current, layout, product, rng))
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


def _varied_feeding(
    work: Workload, current: Candidate, layout: Layout, product: str, rng: Random
) -> Feeding:
    """The product's feeding with one field changed."""
    feeding = layout.feeding.get(product, USUAL)
    job = work.jobs[product]
    run = next((run for run in current.schedule.runs if run.product == product), None)
    if run is None:
        return USUAL
    line = work.model.lines[run.line]
    least = work.model.min_sublot

    def nudged(seconds: int) -> int:
        step = rng.gauss(0, rng.choice((0.2, 1, 4)) * HOUR)
        return rng.choice((0, max(0, seconds + round(step / 60) * 60)))

    match rng.choice(FEEDING_MOVES):
        case "loads":
            return replace(feeding, loads=rng.randint(1, len(line.tanks)))
        case "first":
            whole_tanks = rng.randint(1, len(line.tanks)) * line.tank_kg
            part_tank = round(rng.uniform(least, max(least, line.tank_kg)), -2)
            return replace(feeding, first=rng.choice((None, least, whole_tanks, int(part_tank))))
        case "delay":
            return replace(feeding, delay=nudged(feeding.delay))
        case "spare":
            return replace(feeding, spare=nudged(feeding.spare))
        case "rank":
            return replace(feeding, rank=rng.choice((0, rng.randint(-30, 30) * HOUR)))
        case "eager":
            return replace(feeding, eager=not feeding.eager)
    near = run.kg + int(round(rng.gauss(0, rng.choice((0.1, 1)) * line.tank_kg), -1))
    return replace(feeding, kg=rng.choice((None, job.kg, near, near)))
