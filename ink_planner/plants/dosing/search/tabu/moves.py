"""Tabu search on the network: move a dose that delays the finish to its best place on any line.

The neighbourhood follows Mastrolilli and Gambardella's for the flexible job shop, with cleanings.
"""

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Ints, Records, below, inlined, inner, lean_kernel, uniform
from ink_planner.plants.dosing.search.tabu.network import (
    Network,
    change,
    end_of,
    find_paths,
    tail_after,
)
from ink_planner.plants.dosing.timing.arrays import NONE, Problem

MOST_CANDIDATES = 48  # of a longer critical path, one stretch is tried
WORK_WEIGHT = 0.05  # prefers the quicker line where the finish seems the same
TABU_COST = 1e9
NO_MOVE = 1e30


@inner
def _critical_path(g: Network) -> int:
    """Fill `g.path` with doses on a longest path, drawn at random; gives their number."""
    doses = g.doses
    finish = g.standing[0].finish
    count = 0
    end = 0
    for node in g.order:  # by head within any one path
        if node < 0 or doses[node].head + doses[node].tail < finish or doses[node].head < end:
            continue
        if uniform(g.rng) < 0.97:
            g.path[count], end = node, doses[node].head + doses[node].seconds
            count += 1
    return count


@inlined
def _may_precede(g: Network, other: int, dose: int) -> bool:
    """True only if `other` surely does not wait for `dose` by way of its vessel."""
    after = g.stages[g.doses[dose].stage + 1]
    return bool(g.doses[other].tail > after.tail or g.doses[other].head < after.head)


@inlined
def _may_follow(g: Network, other: int, dose: int) -> bool:
    stage = g.stages[g.doses[dose].stage]
    them = g.doses[other]
    return bool(them.head + them.seconds > stage.head or them.tail - them.seconds < stage.tail)


@inner
def _best_place(p: Problem, g: Network, index: int, line: int, seconds: int) -> tuple[float, int]:
    """The estimated cost at a dose's best place on a line, and the dose that it then follows."""
    dose = g.doses[index]
    doses = g.doses
    ready = g.stages[dose.stage].head
    rest = tail_after(g, index)
    closing = p.cleanings[change(p, g, dose.line, dose.previous, dose.next)]
    saved = p.cleanings[change(p, g, dose.line, dose.previous, index)].cost - closing.cost
    saved += p.cleanings[change(p, g, dose.line, index, dose.next)].cost
    best = NO_MOVE
    best_before = NONE
    # On its own line the doses that it passes shift, so their paths are worked out on the way.
    for backward in range(1 + (line == dose.line)):
        before = NONE
        after = g.firsts[line]
        passed = 0
        if line == dose.line:
            before, after = dose.previous, dose.next
        elif dose.next != NONE:
            passed = (
                end_of(p, g, dose.line, dose.previous) + closing.seconds + doses[dose.next].tail
            )
        free = end_of(p, g, line, before)
        tail = 0 if after == NONE else doses[after].tail
        step = line == dose.line
        while True:
            if step and backward:
                if before == NONE or not _may_follow(g, before, index):
                    break
                tail += p.cleanings[change(p, g, line, before, after)].seconds
                tail = doses[before].seconds + max(tail, tail_after(g, before))
                passed = max(passed, g.stages[doses[before].stage].head + tail)
                before, after = doses[before].previous, before
                free = end_of(p, g, line, before)
            elif step:
                if after == NONE or not _may_precede(g, after, index):
                    break
                if line == dose.line:
                    free += p.cleanings[change(p, g, line, before, after)].seconds
                    free = max(free, g.stages[doses[after].stage].head) + doses[after].seconds
                    passed = max(passed, free + tail_after(g, after))
                else:
                    free = end_of(p, g, line, after)
                before = after
                after = doses[after].next
                tail = 0 if after == NONE else doses[after].tail
            step = True
            if after != NONE and not _may_follow(g, after, index):
                continue
            into = p.cleanings[change(p, g, line, before, index)]
            out = p.cleanings[change(p, g, line, index, after)]
            through = max(ready, free + into.seconds) + seconds + max(rest, out.seconds + tail)
            cost = into.cost + out.cost - p.cleanings[change(p, g, line, before, after)].cost
            length = max(through, passed) + WORK_WEIGHT * (seconds - dose.seconds)
            cost += p.rules[0].labour * (length + uniform(g.rng)) - saved
            if cost < best:
                best = cost
                best_before = before
    return best, best_before


@inner
def _relink(g: Network, index: int, line: int, before: int) -> None:
    dose = g.doses[index]
    if dose.previous == NONE:
        g.firsts[dose.line] = dose.next
    else:
        g.doses[dose.previous].next = dose.next
    if dose.next != NONE:
        g.doses[dose.next].previous = dose.previous
    dose.line = line
    dose.previous = before
    if before == NONE:
        dose.next, g.firsts[line] = g.firsts[line], index
    else:
        dose.next = g.doses[before].next
        g.doses[before].next = index
    if dose.next != NONE:
        g.doses[dose.next].previous = index


@inner
def _copy(doses: Records, firsts: Ints, to_doses: Records, to_firsts: Ints) -> None:
    for index in range(len(doses)):
        to_doses[index] = doses[index]
    for line in range(len(firsts)):
        to_firsts[line] = firsts[line]


@lean_kernel
def tabu_search(problem: Problem, network: Network, iterations: int, patience: int) -> None:
    """After `patience` moves without a new best, it goes back to the best."""
    p = by_reference(problem)
    g = by_reference(network)
    standing = g.standing[0]
    for _ in range(iterations):
        if standing.iteration - standing.best_at > patience:
            _copy(g.best_doses, g.best_firsts, g.doses, g.firsts)
            standing.best_at = standing.iteration
        find_paths(p, g)
        if standing.cost <= standing.best_cost:
            if standing.cost < standing.best_cost:
                standing.best_cost = standing.cost
                standing.best_at = standing.iteration
            _copy(g.doses, g.firsts, g.best_doses, g.best_firsts)
        standing.iteration += 1
        count = _critical_path(g)
        first = below(g.rng, max(1, count - MOST_CANDIDATES + 1))
        best = NO_MOVE
        chosen = NONE
        chosen_option = NONE
        chosen_before = NONE
        for place in range(first, min(count, first + MOST_CANDIDATES)):
            index = g.path[place]
            task = p.tasks[g.doses[index].task]
            for option in range(task.first_option, task.end_option):
                line = p.options[option].line
                cost, before = _best_place(p, g, index, line, p.options[option].seconds)
                if g.tabu[index, line] > standing.iteration:
                    cost += TABU_COST * (1 + uniform(g.rng))
                if cost < best:
                    best = cost
                    chosen = index
                    chosen_option = option
                    chosen_before = before
        if chosen == NONE:
            continue
        dose = g.doses[chosen]
        option = p.options[chosen_option]
        until = standing.iteration + 2 + below(g.rng, 4 + min(count, MOST_CANDIDATES))
        g.tabu[chosen, dose.line] = until
        if option.line == dose.line:  # or the dose that it passed would swap straight back
            passed = dose.next if dose.next == chosen_before else dose.previous
            if passed != NONE:
                g.tabu[passed, dose.line] = max(g.tabu[passed, dose.line], until)
        dose.seconds = option.seconds
        _relink(g, chosen, option.line, chosen_before)
