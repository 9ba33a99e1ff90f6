"""Times a layout: run by run, each at the first start at which its line never starves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ink_planner.plants.ice_cream.plant.durations import duration, lead_range, loads_of
from ink_planner.plants.ice_cream.plant.model import FOREVER, HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Job, Workload
from ink_planner.plants.ice_cream.timing.blending import blend
from ink_planner.plants.ice_cream.timing.layout import USUAL, Feeding, Layout
from ink_planner.plants.ice_cream.timing.mix_queue import MixQueue
from ink_planner.plants.ice_cream.timing.schedule import Run, Schedule, Sublot

FIRST_STEP = 900  # by which a run that starves is put off; each further step is twice as long
REFINEMENTS = 3


@dataclass(slots=True)
class _Attempt:
    run: Run
    kg: int
    complete: bool  # it makes all that it has time for
    queue: MixQueue
    tanks: list[int]


def place(work: Workload, layout: Layout, *, rescue: bool = True) -> Schedule:
    """With `rescue`, a product left without a run is tried at the end of each of its lines."""
    return _Placer(work, layout).place_all(rescue)


class _Placer:
    def __init__(self, work: Workload, layout: Layout) -> None:
        self.work, self.model, self.layout = work, work.model, layout
        past = work.past
        self.queue = MixQueue(
            self.model.mix_changeovers, past.holds[MIX_PLANT], past.free[MIX_PLANT]
        )
        self.free, self.holds = dict(past.free), dict(past.holds)
        self.tanks = {
            n: sorted(past.free[t] for t in ln.tanks) for n, ln in self.model.lines.items()
        }
        self.last: dict[str, Sublot] = {}  # a line's sublots are mixed in the order of their use
        self.runs: list[Run] = []

    def place_all(self, rescue: bool) -> Schedule:
        jobs = self.work.jobs
        rows = {line: [jobs[p] for p in row] for line, row in self.layout.lines.items() if row}

        def urgency(line: str) -> tuple[bool, int]:
            unpinned = all(job.time is None for job in rows[line])
            return unpinned, self.free[line] - self._feeding(rows[line][0]).rank

        while rows:
            line = min(rows, key=urgency)
            self._place(rows[line].pop(0), line, rows[line])
            if not rows[line]:
                del rows[line]
        for name in Schedule(tuple(self.runs)).missing(self.work) if rescue else ():
            any(self._place(jobs[name], line, ()) for line in jobs[name].options)
        blend(self.work, self.queue, self.layout.lots)
        for sublot, start in zip(self.queue.sublots, self.queue.early, strict=True):
            sublot.start = start
        return Schedule(tuple(self.runs))

    def _feeding(self, job: Job) -> Feeding:
        return self.layout.feeding.get(job.product.name, USUAL)

    def _wanted(self, job: Job, line: str) -> int:
        option, kg = job.options[line], self._feeding(job).kg
        if kg is None:
            return option.most if option.worth > 0 else option.least
        return max(option.least, min(option.most, kg))

    def _end_by(self, job: Job, line: str, later: Sequence[Job]) -> int:
        """Leave room for what follows: for all of a run that earns more an hour, else its least."""
        own = job.options[line]
        needed, holds = self._feeding(job).spare if later else 0, job.product.name
        for other in later:
            needed += self.model.line_changeover(line, holds, other.product.name)
            if other.time is not None:
                return other.time - needed
            option, holds = other.options[line], other.product.name
            better = option.worth * option.rate > own.worth * own.rate
            needed += duration(self._wanted(other, line) if better else option.least, option.rate)
        latest = later[-1].options[line].latest if later else own.latest
        if self.work.stops_ahead:  # the work will be shifted by these
            stops = (s for s in self.model.stops if s.unit == line and s.end < latest)
            needed += sum(s.end - s.start for s in stops if s.start > self.work.past.free[line])
        return latest - needed

    def _place(self, job: Job, line: str, later: Sequence[Job]) -> bool:
        name, option = job.product.name, job.options[line]
        change = self.model.line_changeover(line, self.holds[line], name)
        earliest = max(option.earliest, self.free[line] + change)
        end_by = self._end_by(job, line, later)
        if job.time is None:
            start = self._first_start(job, line, earliest) + self._feeding(job).delay
            best = self._best_attempt(job, line, start, end_by)
            if not best and start > earliest:
                best = self._best_attempt(job, line, earliest, end_by)
        else:
            best = self._attempt(job, line, job.time, end_by) if job.time >= earliest else None
        if not best:
            return False
        self.queue, self.tanks[line], self.last[line] = best.queue, best.tanks, best.run.sublots[-1]
        self.free[line], self.holds[line] = best.run.end(self.work), name
        self.runs.append(best.run)
        return True

    def _best_attempt(self, job: Job, line: str, start: int, end_by: int) -> _Attempt | None:
        option = job.options[line]
        latest = option.latest - duration(option.least, option.rate)
        best, failed, step = None, start, FIRST_STEP
        while start <= latest:
            attempt = self._attempt(job, line, start, end_by)
            if attempt and attempt.complete:
                for _ in range(REFINEMENTS if start > failed else 0):
                    middle = (failed + start) // 2
                    sooner = self._attempt(job, line, middle, end_by)
                    if sooner and sooner.complete:
                        attempt, start = sooner, middle
                    else:
                        failed = middle
            if attempt and (best is None or attempt.kg > best.kg):
                best = attempt
            if (attempt and attempt.complete) or start == latest:
                break
            failed, start, step = start, min(latest, start + step), 2 * step
        return best

    def _after(self, line: str) -> int:
        last = self.last.get(line)
        return next((n for n, sublot in enumerate(self.queue.sublots) if sublot is last), 0)

    def _first_start(self, job: Job, line: str, earliest: int) -> int:
        """When a first sublot of the chosen size can be ready."""
        kg = next(self._sizes(job, line, self._wanted(job, line), 0), 0)
        if not kg:
            return earliest
        opens, closes, _ = self._window(job, line, earliest, 0, kg, self.tanks[line])
        length, base = duration(kg, job.product.mix_rate), job.product.recipe.base
        found = self.queue.find(base, length, opens, FOREVER, self._after(line), True)
        return earliest + max(0, found[1] - closes) if found else earliest

    def _attempt(self, job: Job, line: str, start: int, end_by: int) -> _Attempt | None:
        option, product, eager = job.options[line], job.product, self._feeding(job).eager
        wanted = max(
            option.least, min(self._wanted(job, line), (end_by - start) * option.rate // HOUR)
        )
        if start + duration(wanted, option.rate) > option.latest:
            return None
        queue, tanks, after = self.queue.copy(), self.tanks[line], self._after(line)
        run, made, base = Run(product.name, line, start, []), 0, product.recipe.base
        while made < wanted:
            for kg in self._sizes(job, line, wanted - made, len(run.sublots)):
                opens, closes, freed = self._window(job, line, start, made, kg, tanks)
                length = duration(kg, product.mix_rate)
                if opens <= closes and (
                    found := queue.find(base, length, opens, closes, after, eager)
                ):
                    after, tanks, made = found[0], freed, made + kg
                    run.sublots.append(Sublot(product.name, kg))
                    queue.insert(after, run.sublots[-1], base, length, opens, closes)
                    break
            else:
                break
        return _Attempt(run, made, made == wanted, queue, tanks) if made >= option.least else None

    def _sizes(self, job: Job, name: str, left: int, done: int) -> Iterator[int]:
        """Sizes to try for the next sublot, the preferred first. None leaves a useless rest."""
        line, least, feeding = self.model.lines[name], self.model.min_sublot, self._feeding(job)
        size = feeding.first if feeding.first and not done else feeding.loads * line.tank_kg
        floor = least
        if not self.work.real_tanks:
            slots = self.work.most_sublots(job) - done
            if slots <= 0:
                return
            floor = max(least, -(-left // slots))
        previous = 0
        while left >= least:
            kg = min(left, line.capacity, max(size, floor))
            if 0 < left - kg < least:
                kg = left - least if left >= 2 * least else min(left, line.capacity)
            if kg != previous:
                yield kg
            if size <= floor:
                return
            previous, size = kg, min(size, kg)
            size = (
                (size - 1) // line.tank_kg * line.tank_kg if size > line.tank_kg else size * 2 // 3
            )

    def _window(
        self, job: Job, name: str, start: int, before: int, kg: int, tanks: list[int]
    ) -> tuple[int, int, list[int]]:
        """When a sublot may be mixed, and when the tanks are free after it."""
        model, line = self.model, self.model.lines[name]
        if not self.work.real_tanks:
            opens, closes = lead_range(model, job.product, line, before, kg, False)
            return start + opens, start + closes, tanks
        opens, closes, freed = 0, FOREVER, []
        for free, load in zip(tanks, loads_of(model, job.product, line, before, kg), strict=False):
            rest = start + load.drain - load.filled
            opens = max(opens, free - load.fill, rest - model.max_aging)
            closes = min(closes, rest - model.min_aging)
            freed.append(start + load.drained + model.tank_cleaning)
        return opens, closes, sorted(tanks[len(freed) :] + freed)
