"""Follow-ups that mend what a move upsets: level vessels, and pinned batches in their place.

Labour is paid until the last vessel ends, so a move that unbalances the vessels is turned down,
however good it is otherwise. Mending it first lets such moves be judged on their merits.
"""

from ink_planner.core.compiled import Ints, Records, below, inner, uniform
from ink_planner.plants.dosing.search.annealing.layout import Layout
from ink_planner.plants.dosing.search.annealing.moves import append
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution

PAIRS = 12


@inner
def _load(p: Problem, s: Solution, now: Layout, vessel: int, loads: Ints) -> int:
    """Fill in the expected start of each position; gives the vessel's expected finish."""
    total, holds = p.vessels[vessel].step_end, p.vessels[vessel].holds
    for position in range(s.counts[vessel]):
        job = s.sequence[vessel, position]
        loads[position] = total
        total += now.length[job] + p.cleanings[p.vessel_change[holds, p.jobs[job].recipe]].seconds
        holds = p.jobs[job].recipe
    loads[s.counts[vessel]] = total
    return int(total)


@inner
def level(p: Problem, s: Solution, now: Layout, starts: Ints, rng: Records) -> None:
    """Level the fullest and the emptiest vessel."""
    full = 0
    empty = 0
    for vessel in range(len(s.counts)):
        now.load[vessel] = _load(p, s, now, vessel, starts[vessel])
        full = vessel if now.load[vessel] > now.load[full] else full
        empty = vessel if now.load[vessel] < now.load[empty] else empty
    if uniform(rng) < 0.5:
        _swap_tails(p, s, now, starts, full, empty)
    else:
        _swap_runs(p, s, now, starts, rng, full, empty)


@inner
def _run_at(p: Problem, row: Ints, first: int, end: int, position: int) -> tuple[int, int]:
    recipe = p.jobs[row[position]].recipe
    start = position
    while start > first and p.jobs[row[start - 1]].recipe == recipe:
        start -= 1
    while position < end and p.jobs[row[position]].recipe == recipe:
        position += 1
    return start, position


@inner
def _swap_runs(
    p: Problem, s: Solution, now: Layout, starts: Ints, rng: Records, full: int, empty: int
) -> None:
    """Of some pairs of runs, the pair that levels best and is not far apart in time."""
    one = s.sequence[full]
    two = s.sequence[empty]
    low = now.fixed[full]
    other_low = now.fixed[empty]
    count, other_count = s.counts[full], s.counts[empty]
    if low == count or other_low == other_count:
        return
    gap = now.load[full] - now.load[empty]
    best = gap
    chosen = (0, 0, 0, 0)
    for _ in range(PAIRS):
        a, b = _run_at(p, one, low, count, low + below(rng, count - low))
        near = min(other_count - 1, max(other_low, a - 4 + below(rng, 9)))
        c, d = _run_at(p, two, other_low, other_count, near)
        shift = starts[full, b] - starts[full, a] - starts[empty, d] + starts[empty, c]
        worth = abs(gap - 2 * shift) + abs(starts[full, a] - starts[empty, c]) // 64
        if worth < best:
            best = worth
            chosen = (a, b, c, d)
    if best < gap:
        _swap(s, now.list, full, empty, chosen[0], chosen[1], chosen[2], chosen[3])


@inner
def _swap(s: Solution, spare: Ints, full: int, empty: int, a: int, b: int, c: int, d: int) -> None:
    """Positions a to b of one vessel for c to d of the other."""
    one, two = s.sequence[full], s.sequence[empty]
    middle = append(spare, 0, one, a, s.counts[full], False)
    end = append(spare, middle, two, d, s.counts[empty], False)
    at = append(one, a, two, c, d, False)
    s.counts[full] = append(one, at, spare, b - a, middle, False)
    at = append(two, c, spare, 0, b - a, False)
    s.counts[empty] = append(two, at, spare, middle, end, False)


@inner
def _swap_tails(p: Problem, s: Solution, now: Layout, starts: Ints, full: int, empty: int) -> None:
    """Cut where that levels best, which may split a run."""
    gap = now.load[full] - now.load[empty]
    one, two = s.sequence[full], s.sequence[empty]
    best = gap
    best_a = NONE
    best_b = NONE
    low = now.fixed[empty]
    for a in range(now.fixed[full], s.counts[full]):
        while low < s.counts[empty] and starts[empty, low] < starts[full, a] - now.length[one[a]]:
            low += 1
        for b in range(max(low - 1, now.fixed[empty]), s.counts[empty] + 1):
            shift = starts[empty, b] - starts[full, a]
            if shift > 0:
                break
            worth = abs(gap + 2 * shift)
            if a and p.jobs[one[a]].recipe == p.jobs[one[a - 1]].recipe:
                worth += p.rules[0].typical_job // 4  # splitting a run costs a wash
            if 0 < b < s.counts[empty] and p.jobs[two[b]].recipe == p.jobs[two[b - 1]].recipe:
                worth += p.rules[0].typical_job // 4
            if worth < best:
                best = worth
                best_a = a
                best_b = b
    if best_a != NONE:
        _swap(s, now.list, full, empty, best_a, s.counts[full], best_b, s.counts[empty])


@inner
def seat_pinned(p: Problem, s: Solution, now: Layout, starts: Ints) -> None:
    """Put each job with a pinned start behind the jobs that are expected to end before it."""
    for vessel in range(len(s.counts)):
        row = s.sequence[vessel]
        for position in range(now.fixed[vessel], s.counts[vessel]):
            pinned = p.jobs[row[position]].pinned_start
            if pinned == NONE:
                continue
            _load(p, s, now, vessel, starts[vessel])
            place = position
            while place > now.fixed[vessel] and starts[vessel, place] > pinned:
                row[place - 1], row[place] = row[place], row[place - 1]
                place -= 1
            while (
                position <= place < s.counts[vessel] - 1
                and starts[vessel, place + 2] - now.length[row[place]] <= pinned
            ):
                row[place + 1], row[place] = row[place], row[place + 1]
                place += 1
