"""Changes to how the timing pass chooses lines and turns, aimed at where it cleaned or waited.

The greedy choice sees one dose at a time. A *tweak* overrules it for one dose: another line, or
another turn on its line. A change of *preferences* steers it for a material throughout the plan.
"""

from ink_planner.core.compiled import Records, below, inner, uniform
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timing
from ink_planner.plants.dosing.timing.homes import AWAY

DRAWS = 60  # tries at finding a task worth changing
CLAIM_SHARE = 0.15  # of the tweaks, where stock is scarce
YIELD_SHARE = 0.15  # and where work needs people


@inner
def _override_line(p: Problem, s: Solution, t: Timing, rng: Records, index: int) -> tuple[int, int]:
    """A dose and another line for it that may save this dose's cleaning or wait; or NONE."""
    timed = t.tasks[index]
    if timed.line == NONE:
        return NONE, NONE
    if timed.cleaning:
        if uniform(rng) < 0.4:  # instead, keep what had to be cleaned out off this line
            index = timed.previous
            while index != NONE and t.tasks[index].before == p.tasks[index].material:
                index = t.tasks[index].previous
    elif timed.start == timed.ready and timed.before == p.tasks[index].material:
        return NONE, NONE
    if index == NONE:
        return NONE, NONE
    task = p.tasks[index]
    line = p.options[task.first_option + below(rng, task.end_option - task.first_option)].line
    return (NONE, NONE) if line == t.tasks[index].line else (index, line)


@inner
def _change_claims(
    p: Problem, s: Solution, t: Timing, rng: Records, undo: Records
) -> tuple[int, int]:
    """Let a job take stock sooner or later, maybe in exchange with one that needs the same.

    Gives their first tasks, the one that is timed first in front; or NONE.
    """
    needs = p.process.needs
    number = below(rng, len(needs))
    need = needs[number]
    first = p.jobs[need.job].first
    time = p.process.supply[need.first_level + below(rng, need.end_level - need.first_level)].time
    other = first
    for _ in range(DRAWS if uniform(rng) < 0.5 else 0):
        rival = needs[below(rng, len(needs))]
        waits_less = t.tasks[p.jobs[rival.job].first].start < t.tasks[first].start
        if rival.first_level == need.first_level and waits_less:
            other = p.jobs[rival.job].first
            break
    if other == first and s.genes[first].claim == time:
        return NONE, NONE
    if t.jobs[p.tasks[other].job].checkpoint < t.jobs[need.job].checkpoint:
        undo[0], undo[1] = s.genes[other], s.genes[first]
        changed = other, first
    else:
        undo[0], undo[1] = s.genes[first], s.genes[other]
        changed = first, other
    if other == first:
        s.genes[first].claim = time
    else:
        s.genes[first].claim = 0
        for level in range(need.first_level, need.end_level):
            if p.process.supply[level].time <= t.tasks[first].start:
                s.genes[other].claim = p.process.supply[level].time
    return changed


@inner
def _give_way(p: Problem, s: Solution, rng: Records, undo: Records) -> int:
    """Let work that needs people take its turn later, such as after a wash. Gives it, or NONE."""
    for _ in range(DRAWS):
        index = below(rng, len(p.tasks))
        if p.process.duties[index].people:
            undo[0] = undo[1] = s.genes[index]
            s.genes[index].wait = 1 + int(uniform(rng) ** 2 * p.rules[0].typical_job / 2)
            return index
    return NONE


@inner
def _rival(p: Problem, t: Timing, index: int) -> int:
    """The task that this one may have waited for: one whose people it took over, or its line's."""
    timed = t.tasks[index]
    if p.rules[0].staffed and p.process.duties[index].people and timed.start > timed.ready:
        for other in range(len(p.tasks)):
            ends_then = t.tasks[other].end == timed.start and p.process.duties[other].people
            if ends_then and other != index and t.jobs[p.tasks[other].job].vessel != NONE:
                return other
    return int(timed.previous)


@inner
def tweak(
    p: Problem, s: Solution, t: Timing, rng: Records, undo: Records, tasks: tuple[int, int]
) -> tuple[int, int]:
    """Change the genes of a task in that range, or of one beside it.

    Gives the one or two tasks, or NONE; `undo` keeps what their genes were.
    """
    draw = uniform(rng)
    if len(p.process.needs) and uniform(rng) < CLAIM_SHARE:
        return _change_claims(p, s, t, rng, undo)
    if p.rules[0].staffed and uniform(rng) < YIELD_SHARE:
        index = _give_way(p, s, rng, undo)
        return index, index
    for _ in range(DRAWS):
        index = tasks[0] + below(rng, tasks[1] - tasks[0])
        task = p.tasks[index]
        timed = t.tasks[index]
        gene = s.genes[index]
        if t.jobs[task.job].vessel == NONE:
            continue
        undo[0] = undo[1] = gene
        if draw < 0.2:
            if gene.line != NONE or gene.wait:
                gene.line = NONE
                gene.wait = 0
                return index, index
        elif draw < 0.55:
            index, line = _override_line(p, s, t, rng, index)
            if index != NONE:
                undo[0] = undo[1] = s.genes[index]
                s.genes[index].line = line
                return index, index
        elif timed.start > timed.ready or timed.cleaning:
            other = _rival(p, t, index)
            if draw > 0.92 or (other != NONE and p.tasks[other].job == task.job):
                first, end = task.step_first, task.step_end
                index = first + below(rng, end - first)
                other = first + below(rng, end - first)
                if other != index:
                    undo[0], undo[1] = s.genes[index], s.genes[other]
                    s.genes[index].slot = undo[1].slot
                    s.genes[other].slot = undo[0].slot
                    return index, other
            elif other != NONE:
                behind = timed.ready + gene.wait - t.tasks[other].ready + 1
                if behind > p.rules[0].typical_job:
                    continue
                if uniform(rng) < 0.5:
                    gene.wait -= behind - s.genes[other].wait
                    return index, index
                undo[0] = undo[1] = s.genes[other]
                s.genes[other].wait = behind
                return other, other
    return NONE, NONE


@inner
def _lines_of(p: Problem, rng: Records, t: Timing) -> tuple[int, int]:
    """A task with a choice of lines, for preference one that loads its line, and one such line."""
    for draw in range(DRAWS):
        index = below(rng, len(p.tasks))
        task = p.tasks[index]
        choices = task.end_option - task.first_option
        if choices > 1 and (t.tasks[index].before != task.material or draw > DRAWS // 2):
            return index, p.options[task.first_option + below(rng, choices)].line
    return NONE, NONE


@inner
def change_preferences(p: Problem, s: Solution, t: Timing, rng: Records) -> None:
    """Change what steers the greedy choice throughout the plan."""
    draw = uniform(rng)
    unit = p.rules[0].typical_cleaning
    index, line = _lines_of(p, rng, t)
    if draw < 0.15 or index == NONE:
        which = below(rng, len(s.weights))
        s.weights[which] = min(8.0, max(0.1, s.weights[which] * 2 ** (uniform(rng) - 0.5)))
        return
    material = p.tasks[index].material
    value = AWAY * uniform(rng) ** 2 * unit
    old = t.tasks[index].line
    if draw < 0.45:
        for other in range(len(p.lines)):
            if p.lines[other].type == p.lines[line].type:
                s.preference[material, other] = value
    elif draw < 0.55 or old == NONE:
        for other in range(len(p.lines)):
            s.preference[material, other] *= 0.3
    else:  # a new home, and maybe its old one for a material that was there
        for other in range(len(p.lines)):
            s.preference[material, other] = 0 if other == line else AWAY * unit
        for _ in range(DRAWS if draw < 0.8 else 0):
            index = below(rng, len(p.tasks))
            if t.tasks[index].line == line and p.tasks[index].material != material:
                ousted = s.preference[p.tasks[index].material]
                ousted[line] = AWAY * unit
                ousted[old] = 0
                break
