"""Puts the work that is left into the kernels' arrays."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ink_planner.core.compiled import Floats, Ints, Records
from ink_planner.core.plan import Pin
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    GRINDING,
    MILL,
    MIXER_1,
    MIXER_2,
    ON_LINE,
    ON_PRESS,
    STORES,
    Job,
    Product,
    Route,
    fits,
)
from ink_planner.plants.feed_mill.state.workload import Work
from ink_planner.plants.feed_mill.timing import records
from ink_planner.plants.feed_mill.timing.records import NONE, Mill

Queues = dict[str, list[str]]  # the jobs still to do, under MILL and under each press
Ways = Mapping[tuple[str, str], tuple[Route, ...]]  # by product and press
_UNSET = ("product", "die", "store", "pin_rank", "pin_place", "old_press", "old_place", "silo")


def _numbered(names: Iterable[Any]) -> dict[Any, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _records(dtype: np.dtype[np.void], rows: list[dict[str, Any]]) -> Records:
    array = np.zeros(len(rows), dtype)
    for name in rows[0] if rows else ():
        array[name] = [row[name] for row in rows]
    return array


class Problem:
    """The jobs in some queues, numbered, with their pins. `mill` starts with those queues."""

    def __init__(self, work: Work, queues: Queues, pins: Iterable[Pin] = ()) -> None:
        self.work, model = work, work.model
        queued = {name for queue in queues.values() for name in queue}
        self.jobs = [job for name, job in work.jobs.items() if name in queued]
        self.number = _numbered(job.name for job in self.jobs)
        self.presses = _numbered(model.presses)
        self.silos = _numbered(silo for press in model.presses.values() for silo in press.silos)
        earlier = (work.line_product, *(state.product for state in work.presses.values()))
        used = (*(job.product for job in self.jobs), *earlier, *(s.product for s in work.stored))
        self.products = [model.products[n] for n in dict.fromkeys(p.name for p in used if p)]
        self._product = _numbered(product.name for product in self.products)
        self._die = _numbered(product.die for product in self.products)
        ways = {(p.name, u): model.routes_of(u, p) for p in self.products for u in self.presses}
        self.routes: list[Route] = list(_numbered(r for way in ways.values() for r in way))
        clashes = np.array([[model.clash(a, b) for a in self.routes] for b in self.routes], bool)
        clashes = clashes.reshape(len(self.routes), len(self.routes))
        bins, stores = self._bins()
        self.unpinned_seconds = self._seconds()
        self.mill = Mill(
            line=self._line(),
            jobs=self._jobs(ways),
            presses=self._presses(),
            silos=self._silos(),
            queues=np.zeros((len(self.presses) + 1, len(self.jobs) + 1), np.int64),
            counts=np.zeros(len(self.presses) + 1, np.int64),
            made=np.zeros(len(self.jobs) + 1, np.int64),
            seconds=self.unpinned_seconds.copy(),
            start_up=self._start_up(),
            rinses=self._rinses(),
            stops=self._stops(),
            options=self._options(ways),
            clashes=clashes,
            routes=self._route_state(clashes),
            bins=bins,
            stores=stores,
        )
        for pin in pins:
            if pin.batch in self.number:
                self._pin(pin)
        self.load(queues)

    def load(self, queues: Queues) -> None:
        for row, unit in enumerate((*self.presses, MILL)):
            queue = [self.number[name] for name in queues.get(unit, ())]
            self.mill.queues[row, : len(queue)], self.mill.counts[row] = queue, len(queue)

    def named(self, queues: Ints, counts: Ints) -> Queues:
        return {
            unit: [self.jobs[index].name for index in queues[row, : counts[row]]]
            for row, unit in enumerate((*self.presses, MILL))
        }

    def _code(self, product: Product | None) -> int:
        return self._product[product.name] if product else NONE

    def _line(self) -> Records:
        work, stages = self.work, self.work.model.stages
        line = {
            "now": work.now,
            "unload_before": stages.mill_unload_before_end,
            "unload_after": stages.mill_unload_after_end,
            "mixer_unload": stages.mixer_1_unload_seconds,
            "setup": stages.mixer_2_setup_seconds,
            "transfer": stages.transfer_seconds,
            "die_change": stages.die_change_seconds,
            "mill_before": work.line_free[MILL],
            "mixer_1_before": work.line_free[MIXER_1],
            "mixer_2_before": work.line_free[MIXER_2],
            "jobs": len(self.jobs),
            "product_before": self._code(work.line_product),
            "measure": records.MEASURE_CODES[work.model.measure],
            "objective": records.OBJECTIVE_CODES[work.model.objective],
            "anticipatory": work.model.anticipatory,
            "routed": bool(self.routes),
            "rinsed": bool(work.model.rinses),
            "both_silos": work.model.both_silos,
            "pinned": any(place.entry > work.now for place in work.in_silo.values()),
        }
        return _records(records.LINE, [line])

    def _jobs(self, ways: Ways) -> Records:
        count = len(self.jobs)
        jobs = np.zeros(count + len(self.silos) + 1, records.JOB)
        jobs[:count] = _records(records.JOB, [self._job(job, ways) for job in self.jobs])
        for name in _UNSET:
            jobs[name][count if name in ("product", "die", "store", "silo") else 0 :] = NONE
        jobs["pin_start"] = jobs["pin_grind"] = NONE
        jobs["entry"][count:] = -math.inf
        jobs["ground"][count:] = jobs["pressed"][count:] = True
        for state in self.work.presses.values():
            if state.last:
                left = jobs[count + self.silos[state.silo]]
                left["product"], left["kg"] = self._code(state.product), state.last.kg
                left["finish"] = left["estimate"] = state.left
        return jobs

    def _job(self, job: Job, ways: Ways) -> dict[str, Any]:
        model, product, place = self.work.model, job.product, self.work.in_silo.get(job.name)
        stored = job.due is not None and product.store in model.store_limits
        presses = self.work.presses_for(job) if place else product.rates
        return {
            "kg": job.kg,
            "due": math.inf if job.due is None else job.due,
            "release": job.release,
            "press_from": job.press_from,
            "grind": durations.grinding(model, job),
            "unload": durations.unloading(model, job),
            "mix": durations.mixing(model, job),
            "blend": durations.blending(model, job),
            "in_mill": durations.in_mill(model, job),
            "product": self._code(product),
            "die": self._die[product.die],
            "store": STORES.index(product.store) if stored else NONE,
            "meal": product.meal,
            "routed": any(ways[product.name, press] for press in presses),
            "in_silo": place is not None,
            "silo": self.silos[place.silo] if place else NONE,
            "entry": place.entry if place else 0,
            "blend_end": place.blended if place else 0,
        }

    def _presses(self) -> Records:
        rows = []
        for name, state in self.work.presses.items():
            press = self.work.model.presses[name]
            keeps = state.keeps_route and state.route
            rows.append(
                {
                    "cooler": press.cooler_seconds,
                    "end_before": state.end,
                    "pressed": state.pressed,
                    "first_silo": self.silos[press.silos[0]],
                    "end_silo": self.silos[press.silos[-1]] + 1,
                    "product": self._code(state.product),
                    "die": self._die[state.product.die] if state.product else NONE,
                    "silo": self.silos.get(state.silo, NONE),
                    "route_before": self.routes.index(keeps) if keeps else NONE,
                    "resumes": self.number.get(state.resumes, NONE),
                    "running": state.running,
                }
            )
        return _records(records.PRESS, rows)

    def _silos(self) -> Records:
        model = self.work.model
        filled = [place.silo for name, place in self.work.in_silo.items() if name in self.number]
        rows = [
            {
                "capacity": model.silos[name].capacity,
                "available": model.available.get(name, 0.0),
                "ground_jobs": filled.count(name),
            }
            for name in self.silos
        ]
        return _records(records.SILO, rows)

    def _seconds(self) -> Floats:
        work, seconds = self.work, np.full((len(self.jobs), len(self.presses)), math.inf)
        shut = {press for press in self.presses if work.model.closes(press) <= work.now}
        shut |= work.stranded(self.number)
        for index, job in enumerate(self.jobs):
            ground = job.name in work.in_silo
            for press in work.presses_for(job) if ground else job.product.rates.keys() - shut:
                state = work.presses[press]
                whole = durations.pressing(job, press)
                seconds[index, self.presses[press]] = (
                    state.rest if state.resumes == job.name else whole
                )
        return seconds

    def _start_up(self) -> Floats:
        losses = np.zeros((len(self.products), len(self.presses)))
        for code, product in enumerate(self.products):
            for press in product.rates:
                losses[code, self.presses[press]] = durations.start_up(
                    self.work.model, product, press
                )
        return losses

    def _rinses(self) -> Floats:
        size = len(self.products) + 1 if self.work.model.rinses else 1
        rinses = np.zeros((2, size, size))
        for rule in reversed(self.work.model.rinses):
            before, after = (
                [code for code, product in enumerate(self.products) if fits(pattern, product)]
                for pattern in (rule.before, rule.after)
            )
            places = [n for n, on in enumerate((ON_LINE, ON_PRESS)) if rule.on in (on, "*")]
            rinses[np.ix_(places, before, after)] = rule.seconds
        rinses[:, range(size), range(size)] = 0
        return rinses

    def _stops(self) -> Floats:
        work = self.work
        closed = work.model.hours.closed_ahead(work.now)
        most = len(work.model.downtime) + len(closed) + 1
        stops = np.full((len(self.presses) + 1, most, 2), math.inf)
        for row, unit in enumerate((*self.presses, MILL)):
            down = [(s.start, s.end) for s in work.model.stops(unit) if s.end > work.now]
            if ahead := sorted((*down, *closed)):
                stops[row, : len(ahead)] = ahead
        return stops

    def _options(self, ways: Ways) -> Ints:
        most, number = max(map(len, ways.values()), default=0), _numbered(self.routes)
        options = np.full((len(self.products), len(self.presses), most + 1), NONE, np.int64)
        for (product, press), way in ways.items():
            options[self._product[product], self.presses[press], : len(way)] = [
                number[r] for r in way
            ]
        return options

    def _route_state(self, clashes: Any) -> Records:
        routes = np.zeros(len(self.routes), records.ROUTE)
        for state in self.work.presses.values():
            if state.route:
                barred = clashes[self.routes.index(state.route)]
                routes["free_before"][barred] = np.maximum(routes["free_before"][barred], state.end)
                routes["locks_before"][barred] += state.keeps_route
        return routes

    def _bins(self) -> tuple[Records, Ints]:
        work = self.work
        sizes = [min(work.model.store_limits.get(s, 0), len(self.products)) for s in STORES]
        stores = np.cumsum([0, *sizes], dtype=np.int64)
        bins = np.zeros(stores[-1], records.BIN)
        bins["product_before"] = NONE
        for product, start, end in sorted(work.stored, key=lambda stored: stored.start):
            store, code = STORES.index(product.store), self._code(product)
            own = bins[stores[store] : stores[store + 1]]
            if len(own) and end > max(start, work.now):
                shared = np.flatnonzero(own["product_before"] == code)
                kept = own[shared[0] if len(shared) else own["until_before"].argmin()]
                if end > kept["until_before"]:
                    if not len(shared):
                        kept["product_before"], kept["since_before"] = code, kept["until_before"]
                    kept["until_before"] = end
        return bins, stores

    def _pin(self, pin: Pin) -> None:
        index = self.number[pin.batch]
        job, work = self.mill.jobs[index], self.work
        on_line = pin.part == GRINDING or job["meal"]
        if job["in_silo"] and (on_line or self.mill.presses["resumes"].tolist().count(index)):
            return
        self.mill.line["pinned"] |= pin.aspect != "press"
        if pin.aspect == "press":
            others = [row for press, row in self.presses.items() if press != pin.value]
            self.mill.seconds[index, others] = math.inf
        elif pin.aspect == "time":
            job["pin_grind" if on_line else "pin_start"] = float(pin.value) * 60
        elif on_line:
            job["pin_place"] = int(pin.value) - 1 - work.ground
        else:
            job["pin_rank"] = int(pin.value) - 1
