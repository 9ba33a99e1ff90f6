"""A clock that stands while the mill is closed. No work is planned then, so on this clock the
bound can add up durations as if there were no shifts."""

import numpy as np

from ink_planner.core.compiled import Floats
from ink_planner.plants.feed_mill.plant.hours import Hours
from ink_planner.plants.feed_mill.timing.records import Mill

SLACK_SECONDS = 1.0  # work that overruns a closing by no more than this may be rounding


class OpenTime:
    """It agrees with the plan's clock up to `now`. Times are seconds."""

    def __init__(self, hours: Hours, now: float) -> None:
        closed = np.array(hours.closed_ahead(now), float).reshape(-1, 2).clip(now)
        self._starts, self._ends = closed.T
        self._lost = np.append(0, np.cumsum(self._ends - self._starts))  # before each closing
        self.stands = bool(len(closed))

    def of(self, moments: Floats) -> Floats:
        """What it shows at these moments."""
        over = np.searchsorted(self._ends, moments)
        closing = np.append(self._starts, np.inf)[over]
        shown: Floats = np.minimum(moments, closing) - self._lost[over]
        return shown

    def closed_by(self, shown: float) -> float:
        """For how long it has stood when it first shows this."""
        closings = self._starts - self._lost[:-1]
        return float(self._lost[np.searchsorted(closings, shown - SLACK_SECONDS)])

    def moment(self, shown: float) -> float:
        """The first at which it shows this."""
        return shown + self.closed_by(shown)

    def applied_to(self, mill: Mill) -> Mill:
        """The mill on this clock, without the waits that may pass while it is closed."""
        if not self.stands:
            return mill
        mill = mill.copy()
        line, jobs = mill.line, mill.jobs
        for records, names in (
            (line, ("mill_before", "mixer_1_before", "mixer_2_before")),
            (jobs, ("release", "entry")),
            (mill.presses, ("end_before",)),
        ):
            for name in names:
                records[name] = self.of(records[name])
        blending = jobs["blend"][: line["jobs"][0]]
        line["transfer"] = blending.min(initial=line["transfer"][0])
        line["setup"] *= ~line["anticipatory"]
        return mill
