"""How long a dosing plan takes to check, draw and bound.

python -m benchmarks.checking [SAMPLE ...]
"""

import sys
import time
from collections.abc import Callable
from statistics import median

from ink_planner.api.planning import solve
from ink_planner.api.plants import load
from ink_planner.plants.dosing.proof.bounds import lower_bound, stronger_bound
from ink_planner.plants.dosing.state.workload import workload_of

REPEATS = 7


def milliseconds(work: Callable[[], object]) -> str:
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return f"{median(times) * 1000:.0f} ms"


def report(name: str) -> None:
    plant = load(f"sample:{name}")
    planner, plan = plant.planner, solve(plant, iterations=0)
    work = workload_of(planner.model, plan)
    print(
        f"{name} ({len(plan.activities):,} activities):",
        f"check {milliseconds(lambda: planner.check(plan))},",
        f"chart {milliseconds(lambda: planner.chart(plan))},",
        f"actions {milliseconds(lambda: planner.actions(plan))},",
        f"bound {lower_bound(work):,.2f} in {milliseconds(lambda: lower_bound(work))},",
        f"stronger {stronger_bound(work, 10):,.2f}",
        f"in {milliseconds(lambda: stronger_bound(work, 10))}",
    )


if __name__ == "__main__":
    for sample in sys.argv[1:] or ("master-week", "grown-quarter"):
        report(sample)
