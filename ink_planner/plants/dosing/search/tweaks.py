"""Changes to how the timing pass chooses lines and turns, aimed at where it cleaned or waited."""

from ink_planner.core.compiled import Records, below, inner, uniform
from ink_planner.plants.dosing.search.arrays import NONE, Problem, Solution, Timing

DRAWS = 60  # tries at finding a task worth changing


@inner
def _override_line(p: Problem, s: Solution, t: Timing, dice: Records, index: int) -> int:
    timed = t.tasks[index]
    if timed.line == NONE:
        return NONE
    if timed.cleaning:
        if uniform(dice) < 0.4:  # instead, keep what had to be cleaned out off this line
            index = timed.previous
            while index != NONE and t.tasks[index].before == p.tasks[index].material:
                index = t.tasks[index].previous
    elif timed.start == timed.ready and timed.before == p.tasks[index].material:
        return NONE
    if index == NONE:
        return NONE
    task = p.tasks[index]
    line = p.options[task.first_option + below(dice, task.end_option - task.first_option)].line
    return NONE if line == t.tasks[index].line else index * len(p.lines) + line


@inner
def tweak(p: Problem, s: Solution, t: Timing, dice: Records, undo: Records) -> tuple[int, int]:
    """Change one or two tasks' genes. Gives them, or NONE; `undo` keeps what they were."""
    draw = uniform(dice)
    for _ in range(DRAWS):
        index = below(dice, len(p.tasks))
        task, timed, gene = p.tasks[index], t.tasks[index], s.genes[index]
        if t.jobs[task.job].vessel == NONE:
            continue
        undo[0] = undo[1] = gene
        if draw < 0.2:
            if gene.line != NONE or gene.wait:
                gene.line, gene.wait = NONE, 0
                return index, index
        elif draw < 0.55:
            choice = _override_line(p, s, t, dice, index)
            if choice != NONE:
                index = choice // len(p.lines)
                undo[0] = undo[1] = s.genes[index]
                s.genes[index].line = choice % len(p.lines)
                return index, index
        elif timed.start > timed.ready or timed.cleaning:
            other = timed.previous
            if draw > 0.92 or (other != NONE and p.tasks[other].job == task.job):
                first, end = task.step_first, task.step_end
                index, other = first + below(dice, end - first), first + below(dice, end - first)
                if other != index:
                    undo[0], undo[1] = s.genes[index], s.genes[other]
                    s.genes[index].slot, s.genes[other].slot = undo[1].slot, undo[0].slot
                    return index, other
            elif other != NONE:
                behind = timed.ready + gene.wait - t.tasks[other].ready + 1
                if behind > p.rules[0].typical_job:
                    continue
                if uniform(dice) < 0.5:
                    gene.wait -= behind - s.genes[other].wait
                    return index, index
                undo[0] = undo[1] = s.genes[other]
                s.genes[other].wait = behind
                return other, other
    return NONE, NONE
