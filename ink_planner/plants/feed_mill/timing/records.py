"""The arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.compiled import Floats, Ints, Records

NONE = -1
TOTAL, MAXIMUM, LATE_JOBS = range(3)
MAKESPAN, TOTAL_MAKESPAN, PRESS_AND_FLOW = range(3)
MEASURE_CODES = {"tardiness": TOTAL, "max_tardiness": MAXIMUM, "late_jobs": LATE_JOBS}
OBJECTIVE_CODES = {
    "makespan": MAKESPAN,
    "total_makespan": TOTAL_MAKESPAN,
    "press_and_flow_time": PRESS_AND_FLOW,
}
LATE_JOB_SECONDS = 3600.0  # puts a count of late jobs on the scale of the other measures


def _record(floats: str, ints: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((floats, np.float64), (ints, np.int32), (flags, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# Each group lists what is given, then what `lay_out` derives, then what `time_plan` finds.
JOB = _record(
    "kg due release press_from grind unload mix blend in_mill pin_grind pin_start "
    "silo_from setup seconds need estimate "
    "grind_start mix_start mill_end blend_start blend_end entry start finish cooler",
    "product die store pin_rank pin_place old_press old_rank old_place "
    "press rank silo follows gate next_in_silo "
    "route",
    "meal in_silo routed opens closes ground pressed",
)
PRESS = _record(
    "cooler end_before urgency free end route_from first_cooler",
    "pressed first_silo end_silo product die silo route_before resumes next unfed route",
    "running unsound",
)
SILO = _record("capacity available load free", "ground_jobs waiting oldest newest gate")
ROUTE = _record("free_before free", "locks_before locks")
# A finished-product silo: it holds `product` from `since` to `until`.
BIN = _record("since_before until_before since until", "product_before product")
LINE = _record(
    "now unload_before unload_after mixer_unload setup transfer die_change same_product_bonus "
    "mill_before mixer_1_before mixer_2_before mill mixer_1 mixer_2 flow",
    "jobs product_before product head measure objective",
    "anticipatory routed rinsed both_silos pinned deferred stuck",
)


class Mill(NamedTuple):
    """One searcher's problem, solution and timing.

    After the jobs to plan, `jobs` has one record per silo for what the past leaves in it, and a
    last one, found at index NONE, that stands for no job and is long done.
    """

    line: Records  # one record
    jobs: Records
    presses: Records
    silos: Records
    queues: Ints  # the jobs of each press, and in the last row the order of grinding
    counts: Ints  # the length of each queue
    made: Ints  # the order in which the jobs were really ground
    seconds: Floats  # [job, press]; infinite where not allowed
    start_up: Floats  # [product, press]
    rinses: Floats  # [on the line or on a press, product before or NONE, product after]
    stops: Floats  # [queue, stop, start or end], closed by a row of infinities
    options: Ints  # [product, press, choice]: routes, closed by NONE
    clashes: NDArray[np.bool_]  # [route, route]
    routes: Records
    bins: Records
    stores: Ints  # where each store's bins begin, and where the last ones end

    def copy(self) -> "Mill":
        """For another thread. What no kernel writes to is shared."""
        written = ("line", "jobs", "presses", "silos", "queues", "counts", "made", "routes", "bins")
        return self._replace(**{name: getattr(self, name).copy() for name in written})


def empty_mill() -> Mill:
    """A mill without jobs or presses, with the types of any other."""
    return Mill(
        line=np.zeros(1, LINE),
        jobs=np.zeros(1, JOB),
        presses=np.zeros(0, PRESS),
        silos=np.zeros(0, SILO),
        queues=np.zeros((1, 1), np.int64),
        counts=np.zeros(1, np.int64),
        made=np.zeros(1, np.int64),
        seconds=np.zeros((0, 0)),
        start_up=np.zeros((0, 0)),
        rinses=np.zeros((2, 1, 1)),
        stops=np.full((1, 1, 2), np.inf),
        options=np.zeros((0, 0, 1), np.int64),
        clashes=np.zeros((0, 0), np.bool_),
        routes=np.zeros(0, ROUTE),
        bins=np.zeros(0, BIN),
        stores=np.zeros(1, np.int64),
    )
