"""How long and how to search, and how a search reports and is stopped."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError

DEFAULT_SECONDS = 10.0
REPORT_SECONDS = 0.25
REPORT_SHARE = 0.1  # of the time may go into building, checking and showing plans on the way


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True, slots=True)
class Search:
    method: str = "auto"
    seconds: float = DEFAULT_SECONDS
    # With `iterations` the clock is ignored, so that one seed gives one plan. That holds within one
    # operating system: given the same model, CP-SAT's builds search in different orders.
    iterations: int | None = None
    seed: int = 0
    cyclic: bool = False
    start_from: Plan | None = None  # improve this plan, keeping its pins, events and past
    stop: threading.Event = field(default_factory=threading.Event)  # set it to end the search
    on_plan: Callable[[Plan], None] = _ignore  # the first plan, then better ones, a few a second
    on_progress: Callable[[float], None] = _ignore  # the share done, from 0 to 1

    def __post_init__(self) -> None:
        if not (math.isfinite(self.seconds) and self.seconds >= 0):
            raise InputError(f"seconds is {self.seconds}. Give 0 or more.")
        if self.iterations is not None and self.iterations < 0:
            raise InputError(f"iterations is {self.iterations}. Give 0 or more.")
        if not 0 <= self.seed < 2**31:
            raise InputError(f"seed is {self.seed}. Give a whole number from 0 to {2**31 - 1}.")

    @property
    def watched(self) -> bool:
        """Whether anyone takes the plans on the way, which take time to build."""
        return self.on_plan is not _ignore

    def quiet(self) -> "Search":
        """The same search without its reports, for use inside a larger job."""
        return replace(self, on_plan=_ignore, on_progress=_ignore)


class Budget:
    """The running clock of one search. Create it once loading and compiling are done."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self._began = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        if self.search.iterations is not None:
            return math.inf
        return max(0.0, self.search.seconds - self.elapsed)

    def share(self, iterations: int = 0) -> float:
        """How much is used, from 0 to 1, after this many iterations."""
        if self.search.stop.is_set():
            return 1.0
        limit = self.search.iterations
        used, whole = (self.elapsed, self.search.seconds) if limit is None else (iterations, limit)
        return 1.0 if used >= whole else used / whole

    def spent(self, iterations: int = 0) -> bool:
        return self.share(iterations) >= 1


class Pace:
    """Spaces a search's reports: a few a second, and fewer where each takes long."""

    def __init__(self) -> None:
        self._next = -math.inf

    @property
    def due(self) -> bool:
        return time.perf_counter() >= self._next

    @contextmanager
    def reporting(self) -> Iterator[None]:
        began = time.perf_counter()
        yield
        ended = time.perf_counter()
        self._next = ended + max(REPORT_SECONDS, (ended - began) / REPORT_SHARE)


compiling_elsewhere = threading.Event()  # set while another process compiles a search for this one


def await_kernels(search: Search) -> bool:
    """Wait for kernels that are being compiled elsewhere. False if the search is stopped."""
    while compiling_elsewhere.is_set() and not search.stop.wait(0.05):
        pass
    return not search.stop.is_set()


def cores() -> int:
    """How many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
