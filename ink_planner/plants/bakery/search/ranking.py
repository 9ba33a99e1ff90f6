"""The best orders met so far, and the lower bound.

All steps of a search share it, so each starts from the best plan, and the operator can be offered
the runners-up.
"""

from collections.abc import Iterable

import numpy as np

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Pace, Search
from ink_planner.plants.bakery.plant.model import KEPT, to_minutes
from ink_planner.plants.bakery.search.distances import FREE, Ints, distances_of, quick_bound
from ink_planner.plants.bakery.search.kernels import finish_of, price_moves
from ink_planner.plants.bakery.state.workload import Workload


class Ranking:
    """One search's state. Orders are arrays of the unlocked batches' numbers."""

    def __init__(self, work: Workload, search: Search) -> None:
        self.work = work
        self.search = search
        self.budget = Budget(search)
        self.distances = distances_of(work)
        self.given = self.unlocked(range(len(work.waiting)))
        self.unlocked_bound = quick_bound(self.distances, work.model.stages[-1].tolerance)
        self.bound = self.unlocked_bound
        self.complete = False  # every order has been tried, so none is missing from the list
        batches = [work.model.batches[name] for name in work.waiting]
        alike = [(batch.recipe, batch.boards) for batch in batches]
        # For each batch the first that is just like it. Orders that only exchange twins are one.
        self.twin = np.array([alike.index(key) for key in alike], np.int64)
        self._orders: dict[bytes, tuple[int, Ints]] = {}
        self._reported = -1
        self._pace = Pace()
        # The kernels know no stop that lies ahead, so orders are then timed once more with it.
        self.stops_ahead = any(stop.start > work.now for stop in work.model.stops)
        self.around_stops: list[Ints] = []

    def unlocked(self, whole: Iterable[int]) -> Ints:
        locked = set(self.distances.slots.tolist())
        return np.array([batch for batch in whole if batch not in locked], np.int64)

    def whole(self, order: Ints) -> Ints:
        whole = self.distances.slots.copy()
        whole[whole == FREE] = order
        return whole

    def names(self, order: Ints) -> list[str]:
        return [self.work.waiting[batch] for batch in self.whole(order)]

    def finish(self, order: Ints) -> int:
        return finish_of(self.distances, order)

    def true_finish(self, order: Ints) -> int:
        """With the stops that lie ahead."""
        return self.work.timeline(self.names(order)).end if self.stops_ahead else self.finish(order)

    def moves(self, order: Ints, place: int, swap: bool = False) -> Ints:
        """The finish with one batch at each position."""
        finishes = np.empty(len(order), np.int64)
        price_moves(self.distances, order, place, swap, finishes)
        return finishes

    def add(self, order: Ints, finish: int | None = None) -> None:
        """Of equals the earlier stays ahead, so that a plan changes only for a gain."""
        finish = self.finish(order) if finish is None else finish
        self._orders.setdefault(self.twin[order].tobytes(), (finish, order.copy()))
        if len(self._orders) > KEPT:
            self._orders = dict(sorted(self._orders.items(), key=lambda item: item[1][0])[:KEPT])

    @property
    def ranked(self) -> list[Ints]:
        return [order for _, order in sorted(self._orders.values(), key=lambda entry: entry[0])]

    @property
    def best(self) -> Ints:
        return min(self._orders.values(), key=lambda entry: entry[0])[1]

    @property
    def best_finish(self) -> int:
        return min(finish for finish, _ in self._orders.values())

    @property
    def proven(self) -> bool:
        return self.best_finish <= self.bound

    def raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        if len(self.given) == len(self.work.waiting):
            self.unlocked_bound = self.bound

    def spent(self, iterations: int = 0) -> bool:
        """Whether to stop. Also the moment at which progress and a better plan are reported."""
        if self._orders and self._pace.due:
            with self._pace.reporting():
                self.search.on_progress(self.budget.share(iterations))
                if self.search.watched and self.best_finish != self._reported:
                    self._reported = self.best_finish
                    self.search.on_plan(self.plan())
        return self.budget.spent(iterations)

    def plan(self, order: Ints | None = None) -> Plan:
        details = {
            "best_orders": [self.names(one) for one in (*self.around_stops[-1:], *self.ranked)],
            "all_orders_tried": self.complete and not self.stops_ahead,
            "unlocked_bound": to_minutes(self.unlocked_bound),
        }
        if order is None:
            order = self.around_stops[-1] if self.around_stops else self.best
        bound = self.unlocked_bound if self.work.frozen else self.bound
        if self.stops_ahead and self.distances.two_belts:  # a stop may change who takes which belt
            bound = quick_bound(self.distances, self.work.model.stages[-1].tolerance)
            details["unlocked_bound"] = to_minutes(bound)
        return self.work.plan(self.names(order), self.search.method, bound, details)


def moved(order: Ints, place: int, to: int, swap: bool = False) -> Ints:
    """The order with the batch at `place` moved to, or swapped with, another position."""
    batches = order.tolist()
    if swap:
        batches[place], batches[to] = batches[to], batches[place]
    else:
        batches.insert(to, batches.pop(place))
    return np.array(batches, np.int64)
