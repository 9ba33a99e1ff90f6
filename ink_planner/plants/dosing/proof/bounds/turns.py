"""A relaxation without a clock: which pool each dose goes to, and the changes that this forces.

The units of a pool walk from class to class. Only the number of changes between each pair of
classes is chosen, so the model's size depends neither on the units nor on the batches.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.core.cpsat import run_cpsat
from ink_planner.plants.dosing.proof.bounds.finish import least_paid_seconds
from ink_planner.plants.dosing.proof.bounds.pools import Pool, pools_of
from ink_planner.plants.dosing.proof.bounds.remainder import Remainder

MOST_CHANGES = 5000  # pairs of classes, over all pools
MOST_CONNECTED = 16  # classes of a pool whose walks are made to hang together
PRECISION = 1e-4
LATEST_TICK = 2**40


def least_running_cost(
    rest: Remainder, labour_per_hour: float, seconds: float, should_stop: Callable[[], bool]
) -> float:
    """The least cost of all labour and of the cleanings to come."""
    pools = list(pools_of(rest))
    if should_stop() or sum(len(pool.changes) for pool in pools) > MOST_CHANGES:
        return 0.0
    turns = _Turns(rest, pools)
    turns.model.minimize(labour_per_hour * rest.tick / 3600 * turns.finish + sum(turns.costs))
    solver, status = run_cpsat(
        turns.model, seconds, should_stop, num_workers=1, linearization_level=2
    )
    solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return max(0.0, solver.best_objective_bound - PRECISION) if solved else 0.0


class _Turns:
    def __init__(self, rest: Remainder, pools: list[Pool]) -> None:
        self.rest = rest
        self.model = cp_model.CpModel()
        self.earliest = least_paid_seconds(rest)
        self.finish = self.model.new_int_var(self.earliest // rest.tick, LATEST_TICK, "")
        self.costs: list[Any] = []
        self.uses: dict[str | None, dict[str, Any]] = defaultdict(dict)
        self.loads: dict[str | None, list[Any]] = defaultdict(list)
        self.margins: dict[str | None, tuple[int, int]] = {None: (0, 0)}
        self._share_out_doses()
        for left in rest.jobs:
            if left.vessels:
                self.uses[None][left.job.batch.recipe] = 1
                self.loads[None].append(left.shape.least)
        for pool in pools:
            self._fit(pool, self._walk(pool) if pool.changes else 0)

    def _share_out_doses(self) -> None:
        model, types = self.model, self.rest.work.model.lines
        alike: Counter[tuple[str, tuple[tuple[str, int], ...]]] = Counter()
        for shape, count in self.rest.shapes.items():
            for dose in shape.doses:
                options = {types[line]: seconds for line, seconds in dose.lines.items()}
                alike[dose.material, tuple(options.items())] += count
                for kind in options:
                    head, tail = self.margins.get(kind, (dose.head, dose.tail))
                    self.margins[kind] = min(head, dose.head), min(tail, dose.tail)
        for (material, choices), count in alike.items():
            shares = [model.new_int_var(0, count, "") for _ in choices]
            model.add(sum(shares) == count)
            for (kind, seconds), share in zip(choices, shares, strict=True):
                if material not in self.uses[kind]:
                    self.uses[kind][material] = model.new_bool_var("")
                model.add(share <= count * self.uses[kind][material])
                self.loads[kind].append(seconds * share)
            model.add_bool_or(self.uses[kind][material] for kind, _ in choices)

    def _fit(self, pool: Pool, cleaning_seconds: Any) -> None:
        """The pool's work fits before the finish. Cleaning may pass before the first dose."""
        if not self.loads[pool.name]:
            return
        head, tail = self.margins[pool.name]
        for extra, opens in ((cleaning_seconds, 0), (0, head)):
            lost = sum(min(max(free, opens) + tail, self.earliest) for free in pool.free.values())
            room = len(pool.free) * self.rest.tick * self.finish - lost
            self.model.add(sum(self.loads[pool.name]) + extra <= room)

    def _walk(self, pool: Pool) -> Any:
        """Add the pool's changes, and give the seconds that they take."""
        model = self.model
        work = self.rest.work
        class_of = pool.class_of
        classes = range(max(class_of.values()) + 1)
        filled = [unit for unit in pool.free if unit in work.holds]
        given = {work.holds[unit] for unit in filled}
        given |= {work.first_held[unit] for unit in filled if work.base.cyclic}
        empty = len(pool.free) - len(filled)
        most = len(class_of) * len(pool.free)
        fills = [model.new_int_var(0, empty, "") for _ in classes]
        model.add(sum(fills) <= empty)
        holding = Counter(class_of[work.holds[unit]] for unit in filled)
        changes = {pair: model.new_int_var(0, most, "") for pair in pool.changes}
        into = _by_end(changes, 1)
        out_of = _by_end(changes, 0)
        wanted = defaultdict(list)
        for content, used in self.uses[pool.name].items():
            if content not in given:
                wanted[class_of[content]].append(used)
        starts = [holding[c] + fills[c] for c in classes]
        ends = [starts[c] + into[c] - out_of[c] for c in classes]
        for c in classes:
            model.add(fills[c] + into[c] >= sum(wanted[c]))
            model.add(ends[c] >= 0)
        if work.base.cyclic:
            staying = self._return(pool, filled, fills, ends)
            starts = [start - stay for start, stay in zip(starts, staying, strict=True)]
        if len(classes) <= MOST_CONNECTED:
            self._connect(changes, starts, most)
        self.costs += [pool.changes[pair][0] * count for pair, count in changes.items()]
        return sum(pool.changes[pair][1] * count for pair, count in changes.items())

    def _return(
        self, pool: Pool, filled: list[str], fills: list[Any], ends: list[Any]
    ) -> list[Any]:
        """Every unit changes back, unless it stays with one content; give those, by class."""
        model = self.model
        work = self.rest.work
        units = len(pool.free)
        firsts = Counter(pool.class_of[work.first_held[unit]] for unit in filled)
        unchanged = (unit for unit in filled if work.holds[unit] == work.first_held[unit])
        at_home = Counter(pool.class_of[work.holds[unit]] for unit in unchanged)
        returns = {pair: model.new_int_var(0, units, "") for pair in pool.changes}
        into = _by_end(returns, 1)
        out_of = _by_end(returns, 0)
        staying = [model.new_int_var(0, units, "") for _ in ends]
        for c, stay in enumerate(staying):
            model.add(stay <= at_home[c] + fills[c])
            model.add(stay + out_of[c] == ends[c])
            model.add(stay + into[c] == firsts[c] + fills[c])
        self.costs += [pool.changes[pair][0] * count for pair, count in returns.items()]
        return staying

    def _connect(
        self, changes: Mapping[tuple[int, int], Any], starts: list[Any], most: int
    ) -> None:
        """Changes out of a class need a unit that starts there, or comes from an earlier class."""
        model = self.model
        depth = [model.new_int_var(0, len(starts), "") for _ in starts]
        reached = defaultdict(list)
        for (before, after), count in changes.items():
            if before != after:
                reached[after].append(first := model.new_bool_var(""))
                model.add(first <= count)
                model.add(depth[after] > depth[before]).only_enforce_if(first)
        out_of = _by_end(changes, 0)
        for c, start in enumerate(starts):
            visited = model.new_bool_var("")
            model.add(out_of[c] <= most * visited)
            model.add(visited <= start + sum(reached[c]))


def _by_end(counts: Mapping[tuple[int, int], Any], end: int) -> dict[int, Any]:
    listed = defaultdict(list)
    for pair, count in counts.items():
        listed[pair[end]].append(count)
    return defaultdict(int, {c: sum(terms) for c, terms in listed.items()})
