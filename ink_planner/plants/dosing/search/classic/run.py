"""One tabu search, between the workload and the kernels' arrays."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, zip_longest

import numpy as np

from ink_planner.core.compiled import Floats, Ints, Records, new_rng
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant import activities
from ink_planner.plants.dosing.plant.changeovers import Matrix
from ink_planner.plants.dosing.search.classic import timing
from ink_planner.plants.dosing.search.classic.tabu import PROGRESS, Tabu, advance
from ink_planner.plants.dosing.search.classic.timing import NONE, Arrays, Timing
from ink_planner.plants.dosing.state.workload import Workload

Numbers = Mapping[str | None, int]


def _numbered(names: Iterable[str]) -> Numbers:
    return {None: NONE, **{name: number for number, name in enumerate(dict.fromkeys(names))}}


def _matrices(matrices: list[Matrix], numbers: Numbers) -> tuple[Ints, Floats]:
    shape = len(matrices), len(numbers), len(numbers)
    seconds = np.zeros(shape, np.int64)
    cost = np.zeros(shape)
    for place, matrix in enumerate(matrices):
        for (before, after), cleaning in matrix.items():
            cell = place, numbers[before], numbers[after]
            seconds[cell] = cleaning.seconds
            cost[cell] = cleaning.cost
    return seconds, cost


class Shop:
    """A workload as arrays."""

    def __init__(self, work: Workload) -> None:
        self.work = work
        self.jobs = work.jobs
        model = work.model
        self.tasks = [(job, task) for job in work.jobs for task in job.tasks]
        self.size = max(1, len(self.tasks))
        self.lines = _numbered(model.lines)
        self.vessels = _numbered(model.vessels)
        self._types = _numbered(model.lines.values())
        materials = _numbered(model.materials)
        recipes = _numbered(model.recipes)
        due = {j.batch.order.key: j.batch.order for j in work.jobs if j.batch.order.due is not None}
        orders = _numbered(due)
        rate = model.late_cost_per_hour / 3600
        ends = accumulate(len(job.tasks) for job in work.jobs)
        jobs = [
            (end - len(job.tasks), end, recipes[job.batch.recipe], job.release, order)
            for job, end in zip(work.jobs, ends, strict=True)
            for order in [orders.get(job.batch.order.key, NONE)]
        ]
        tasks = [
            (task.operation.step, materials[task.operation.material], task.seconds, len(task.lines))
            for _, task in self.tasks
        ]
        seconds = [[task.lines.get(line, NONE) for line in model.lines] for _, task in self.tasks]
        matrices = model.changeovers.by_type
        by_type = [
            {} if kind in model.equipment else matrices[kind] for kind in self._types if kind
        ]
        wash_seconds, wash_cost = _matrices([model.changeovers.vessel], recipes)
        self.arrays = Arrays(
            np.array(jobs, timing.JOB),
            np.array(tasks, timing.TASK),
            self._units(model.lines, materials),
            self._units(model.vessels, recipes),
            np.array([(order.due, order.priority * rate) for order in due.values()], timing.ORDER),
            np.array(seconds, np.int64).reshape(len(tasks), len(model.lines)),
            *_matrices(by_type, materials),
            wash_seconds[0],
            wash_cost[0],
            model.labour_per_hour / 3600,
            work.base.cyclic,
        )

    def _units(self, names: Iterable[str], contents: Numbers) -> Records:
        work = self.work
        rows = [
            (
                self._types[work.model.lines.get(name)],
                contents.get(work.holds.get(name), NONE),
                contents.get(work.first_held.get(name), NONE),
                work.free_at[name],
            )
            for name in names
        ]
        return np.array(rows, timing.UNIT)


class Run:
    def __init__(
        self,
        shop: Shop,
        sequence: Mapping[str, list[int]],
        allocation: Mapping[str, str],
        seed: int,
    ) -> None:
        self.shop = shop
        self._sequence = sequence
        arrays = shop.arrays
        settings = shop.work.model.classic
        count = len(shop.tasks)
        rows = ([(job, shop.vessels[name]) for job in row] for name, row in sequence.items())
        turns = [turn for layer in zip_longest(*rows) for turn in layer if turn]
        usual = [shop.lines[allocation.get(name)] for name in shop.work.model.materials]
        line = np.array([*usual, NONE], np.int64)[arrays.tasks["material"]]
        for task in np.flatnonzero(line != NONE).tolist() if shop.work.base.pins else ():
            if arrays.seconds[task, line[task]] == NONE:
                line[task] = arrays.seconds[task].argmax()
        self._timing = Timing(
            np.array(turns, np.int64).reshape(-1, 2),
            line,
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            np.zeros((len(arrays.lines), count), np.int64),
            np.zeros(len(arrays.lines), np.int64),
            arrays.vessels.copy(),
            np.zeros(len(arrays.orders), np.int64),
        )
        flexible = np.flatnonzero(arrays.tasks["choices"] > 1).astype(np.int64)
        picks = np.cumsum(settings.picks) / sum(settings.picks)
        self._tabu = Tabu(
            np.array([(0, 0, np.inf)], PROGRESS),
            line.copy(),
            line.copy(),
            flexible,
            np.zeros(settings.tabu_length, np.uint64),
            new_rng(seed),
            np.array([picks[0], picks[1], settings.move_one_dose]),
            settings.iterations if len(flexible) else 0,
            settings.patience,
        )
        self.advance(0)

    @property
    def cost(self) -> float:
        return float(self._tabu.progress["best"][0])

    @property
    def finished(self) -> bool:
        iterations, stale, _ = self._tabu.progress[0].tolist()
        return bool(iterations >= self._tabu.most_iterations or stale >= self._tabu.patience)

    def advance(self, iterations: int) -> int:
        """Gives the iterations that it did."""
        before = self._tabu.progress["iterations"][0]
        advance(self.shop.arrays, self._timing, self._tabu, iterations)
        return int(self._tabu.progress["iterations"][0] - before)

    def orders(self) -> dict[str, list[str]]:
        jobs = self.shop.jobs
        return {vessel: [jobs[n].batch.name for n in row] for vessel, row in self._sequence.items()}

    def lines(self) -> dict[tuple[str, str], str]:
        names = list(self.shop.work.model.lines)
        best = zip(self.shop.tasks, self._tabu.best_line.tolist(), strict=True)
        return {(j.batch.name, t.operation.part): names[n] for (j, t), n in best if n != NONE}

    def activities(self) -> Iterator[Activity]:
        """The best solution's doses and mixing. The checker adds the cleanings."""
        shop = self.shop
        timed = self._timing._replace(line=self._tabu.best_line.copy())
        advance(shop.arrays, timed, self._tabu, 0)
        vessels = {batch: vessel for vessel, row in self.orders().items() for batch in row}
        lines = self.lines()
        times = zip(shop.tasks, timed.start.tolist(), timed.end.tolist(), strict=True)
        for (job, task), start, end in times:
            batch = job.batch
            operation = task.operation
            line = lines.get((batch.name, operation.part))
            yield activities.work(batch, operation, vessels[batch.name], line, start, end)
