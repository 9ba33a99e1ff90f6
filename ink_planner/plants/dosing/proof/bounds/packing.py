"""A relaxation without lines: packing batches and washes into open periods, by their due dates.

The model chooses how many batches of each kind end in each bucket of open time. Washes are counted
as in capacitated lot sizing with setup carry-over. No batch crosses a closing. A due date inside an
open period is soft: its bucket may be stretched, for the price of that much lateness.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ink_planner.core.cpsat import run_cpsat
from ink_planner.plants.dosing.plant.model import Order
from ink_planner.plants.dosing.proof.bounds.buckets import Bucket, buckets_of, open_due
from ink_planner.plants.dosing.proof.bounds.entries import least_entries
from ink_planner.plants.dosing.proof.bounds.finish import least_paid_seconds
from ink_planner.plants.dosing.proof.bounds.remainder import Remainder

MOST_CELLS = 240  # kinds times buckets; a larger model proves nothing in seconds
PRECISION = 1e-4
# Shares of the time, and CP-SAT's linearization level. The linear relaxation soon prices an
# overload, but a tight packing is proven far sooner without it.
ATTEMPTS = ((0.2, 2), (0.8, 0))
ByRecipe = dict[str, Any]  # numbers or expressions


class Kind(NamedTuple):
    """What makes batches alike here. Times are open seconds."""

    recipe: str
    seconds: int
    vessels: frozenset[str]
    earliest_end: int


def packing_of(rest: Remainder) -> "Packing | None":
    """The model, unless there is nothing to pack or too much."""
    kinds: dict[Kind, Counter[Order]] = defaultdict(Counter)
    for left in rest.jobs:
        if left.vessels:
            kind = Kind(left.job.batch.recipe, left.shape.least, left.vessels, left.end)
            kinds[kind][left.job.batch.order] += 1
    finish = least_paid_seconds(rest)
    buckets = buckets_of(rest, finish)
    # Work that takes no time needs no open hours, and belongs to no bucket.
    if len(buckets) == 1 or not 0 < len(kinds) * len(buckets) <= MOST_CELLS or rest.timeless:
        return None
    return Packing(rest, kinds, buckets, finish)


class Packing:
    """The vessels count as one until the last open period, where each has its own finish."""

    def __init__(
        self, rest: Remainder, kinds: dict[Kind, Counter[Order]], buckets: list[Bucket], finish: int
    ) -> None:
        self._rest = rest
        self._kinds = kinds
        self._buckets = buckets
        self._least_finish = finish
        self._model = model = cp_model.CpModel()
        plant, tick = rest.work.model, rest.tick
        present = rest.recipes | {rest.work.holds.get(v) or "" for v in rest.vessel_free} - {""}
        self._washes = least_entries(plant.changeovers.vessel, present, lambda wash: wash.seconds)
        self._finish = model.new_int_var(finish // tick, buckets[-1].end // tick, "")
        self._stretches = [model.new_int_var(0, bucket.stretch // tick, "") for bucket in buckets]
        self._made: dict[tuple[Kind, int], list[Any]] = defaultdict(list)  # by kind and bucket
        self._entries: dict[tuple[str, int], list[Any]] = defaultdict(list)  # by recipe and bucket
        holds = self._first_contents()
        pooled = sum(bucket.opens < buckets[-1].opens for bucket in buckets) or len(buckets)
        holds = self._fill(list(rest.vessel_free), range(pooled), holds)
        if pooled < len(buckets):
            for vessel, own in zip(rest.vessel_free, self._shared_out(holds), strict=True):
                self._fill([vessel], range(pooled, len(buckets)), own)
        for kind, orders in kinds.items():
            model.add(self._made_by(kind, len(buckets) - 1) == orders.total())
        for recipe in holds:
            model.add(self._entered_by(recipe, len(buckets) - 1) >= 1)
        model.minimize(plant.crew.least_per_hour * tick / 3600 * self._finish + self._late_cost())

    def least_cost(self, seconds: float, should_stop: Callable[[], bool]) -> float:
        """The least cost of all labour, and of the lateness of orders with batches to start."""
        bound = 0.0
        for share, level in ATTEMPTS:
            solver, status = run_cpsat(
                self._model, share * seconds, should_stop, num_workers=1, linearization_level=level
            )
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                bound = max(bound, solver.best_objective_bound - PRECISION)
            if status == cp_model.OPTIMAL or should_stop():
                break
        return bound

    def _made_by(self, kind: Kind, last: int) -> Any:
        return sum(count for number in range(last + 1) for count in self._made[kind, number])

    def _entered_by(self, recipe: str, last: int) -> Any:
        return sum(entry for number in range(last + 1) for entry in self._entries[recipe, number])

    def _first_contents(self) -> ByRecipe:
        """How many vessels begin with each recipe. An empty one may begin with any."""
        rest, model = self._rest, self._model
        running = {v: left.job.batch.recipe for left in rest.started for v in left.vessels}
        known = Counter(running.get(v, rest.work.holds.get(v)) for v in rest.vessel_free)
        recipes = dict.fromkeys(kind.recipe for kind in self._kinds)
        chosen = {recipe: model.new_int_var(0, known[None], "") for recipe in recipes}
        model.add(sum(chosen.values()) <= known[None])
        holds = {recipe: known[recipe] + chosen[recipe] for recipe in recipes}
        for recipe, count in holds.items():
            self._entries[recipe, 0].append(count)
        return holds

    def _shared_out(self, holds: ByRecipe) -> list[ByRecipe]:
        """What each vessel holds, given how many hold each recipe."""
        model = self._model
        each = [{r: model.new_bool_var("") for r in holds} for _ in self._rest.vessel_free]
        for own in each:
            model.add_at_most_one(own.values())
        for recipe, count in holds.items():
            model.add(sum(own[recipe] for own in each) <= count)
        return each

    def _fill(self, vessels: Sequence[str], numbers: range, holds: ByRecipe) -> ByRecipe:
        """Fill these buckets of these vessels, taken together. Gives what they hold afterwards."""
        model, tick = self._model, self._rest.tick
        load: Any = 0  # since the period opened, in ticks
        for number in numbers:
            bucket = self._buckets[number]
            starts = [max(bucket.opens, self._rest.vessel_free[vessel]) for vessel in vessels]
            washed = {recipe: model.new_int_var(0, len(vessels), "") for recipe in holds}
            work = self._work(vessels, number, {r: holds[r] + washed[r] for r in holds})
            load = sum(work.values()) + (0 if bucket.start == bucket.opens else load)
            for recipe, washes in washed.items():
                load = load + int(self._washes.get(recipe, 0)) // tick * washes
                self._entries[recipe, number].append(washes)
            if number == len(self._buckets) - 1:
                lost = sum(min(start, self._least_finish) for start in starts) // tick
                model.add(lost + load <= len(vessels) * self._finish)
                break
            rooms = [max(0, bucket.end - start) // tick for start in starts]
            model.add(load <= sum(rooms) + len(vessels) * self._stretches[number])
            holds, unwashed = self._carried_over(len(vessels), holds, washed)
            if bucket.start == bucket.opens and not bucket.stretch:
                # A vessel that goes unwashed through a whole period makes nothing else in it.
                total = model.new_int_var(0, sum(rooms), "")
                model.add(total == load)
                for recipe, count in unwashed.items():
                    model.add(total - work[recipe] <= max(rooms) * (len(vessels) - count))
        return holds

    def _work(self, vessels: Sequence[str], number: int, prepared: ByRecipe) -> ByRecipe:
        """The ticks of the batches that end in a bucket, on the vessels prepared for them."""
        model = self._model
        bucket = self._buckets[number]
        latest = bucket.end + bucket.stretch
        room = latest - max(bucket.opens, min(self._rest.vessel_free[v] for v in vessels))
        work: ByRecipe = dict.fromkeys(prepared, 0)
        for kind, orders in self._kinds.items():
            most = min(orders.total(), room // kind.seconds)
            is_last = number == len(self._buckets) - 1
            if most > 0 and (kind.earliest_end <= latest or is_last) and kind.vessels & {*vessels}:
                count = model.new_int_var(0, min(orders.total(), most * len(vessels)), "")
                model.add(count <= most * prepared[kind.recipe])
                self._made[kind, number].append(count)
                work[kind.recipe] += kind.seconds // self._rest.tick * count
        return work

    def _carried_over(
        self, vessels: int, holds: ByRecipe, washed: ByRecipe
    ) -> tuple[ByRecipe, ByRecipe]:
        """How many vessels end a bucket with each recipe, and how many of them without a wash."""
        model = self._model
        after = {recipe: model.new_int_var(0, vessels, "") for recipe in holds}
        model.add(sum(after.values()) <= vessels)
        unwashed = {recipe: model.new_int_var(0, vessels, "") for recipe in holds}
        washed_vessels = model.new_int_var(0, vessels, "")
        model.add(sum(unwashed.values()) + washed_vessels <= vessels)
        for recipe, count in after.items():
            model.add(unwashed[recipe] <= holds[recipe])
            model.add(count <= unwashed[recipe] + washed[recipe])
            model.add(washed[recipe] <= washed_vessels)
        return after, unwashed

    def _late_cost(self) -> Any:
        """Each order pays for each cut that it misses; a stretch pays for one order's lateness."""
        model, rest = self._model, self._rest
        rate = rest.work.model.late_cost_per_hour / 3600
        parts: dict[Order, dict[Kind, int]] = defaultdict(dict)
        for kind, orders in self._kinds.items():
            for order, count in orders.items():
                parts[order][kind] = count
        costs = []
        needed = defaultdict(list)
        priorities = defaultdict(list)
        for order, own in parts.items():
            due = open_due(rest, order)
            charged = 0.0
            for number, bucket in enumerate(self._buckets[:-1]):
                if due is None or order.due is None or bucket.end < due:
                    continue
                if bucket.end == due:
                    priorities[number].append(order.priority)
                end = _end_if_missed(bucket, due, min(kind.seconds for kind in own))
                late = max(charged, rest.moment(end) - order.due)
                done = model.new_bool_var("")
                costs.append(rate * order.priority * (late - charged) * (1 - done))
                charged = late
                model.add(done <= self._entered_by(next(iter(own)).recipe, number))
                for kind, count in own.items():
                    needed[kind, number].append(count * done)
        for (kind, number), counts in needed.items():
            model.add(sum(counts) <= self._made_by(kind, number))
        for number, stretch in enumerate(self._stretches):
            costs.append(rate * min(priorities[number], default=0) * rest.tick * stretch)
        return sum(costs)


def _end_if_missed(bucket: Bucket, due: int, shortest: int) -> int:
    """The earliest end of an order that is not done with this bucket."""
    if not bucket.stretch:
        return bucket.end + shortest
    return bucket.end + bucket.stretch if bucket.end == due else bucket.end
