"""The feed mill on synthetic plants: auto against classic and due-date, size, edits and repairs.

python -m benchmarks.feed_mill [sets] [tight] [large] [edits] [repairs] [--only 0 3]
    [--objective NAME]

To time a cold compilation, point INK_PLANNER_CACHE at an empty folder.
"""

import argparse
import random
import statistics
import time
from collections.abc import Sequence
from contextlib import suppress

import ink_planner as ip
from benchmarks.feed_mill_plants import PRESSES, mill
from benchmarks.measuring import peak_megabytes
from ink_planner.core.changes import compare
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.plants.feed_mill import KIND
from ink_planner.plants.feed_mill.plant.model import OBJECTIVES

SET_SIZES = (60, 72, 84, 96, 108, 120, 132, 145, 158, 170)
FIRST_SEED = 100  # the search was tuned on lower seeds
UNLIMITED_SECONDS = 3600
LARGE_JOBS, LARGE_SECONDS = 1500, 25
TIGHT_SETS, TIGHT_LEEWAY = (0, 3, 6, 9), 0.2


def _worth(plan: ip.Plan) -> tuple[float, float]:
    return plan.summary["tardiness"], plan.summary[plan.summary["objective"]]


def _shown(plan: ip.Plan) -> str:
    return "{:7.1f} late {:8.1f}".format(*_worth(plan))


def sets(numbers: Sequence[int], objective: str, seconds: float) -> None:
    print(f"Total tardiness, then {objective}, in minutes. Classic runs its whole schedule.")
    gains: dict[str, list[float]] = {"due-date": [], "classic": [], "bound": []}
    ahead = 0
    for number in numbers:
        plant = mill(SET_SIZES[number], FIRST_SEED + number, objective=objective)
        plans = {
            m: ip.solve(plant, method=m, seconds=UNLIMITED_SECONDS) for m in ("due-date", "classic")
        }
        auto = ip.solve(plant, seconds=seconds)
        ahead += _worth(auto) <= _worth(plans["classic"])
        for method, plan in plans.items():
            gains[method].append(100 * (1 - _worth(auto)[1] / _worth(plan)[1]))
        gains["bound"].append(100 * (_worth(auto)[1] / auto.summary["lower_bound"] - 1))
        results = " | ".join(f"{m} {_shown(plan)}" for m, plan in {**plans, "auto": auto}.items())
        print(f"{SET_SIZES[number]:4} jobs | {results} | {gains['bound'][-1]:.1f}% above the bound")
    print(f"auto is at least as good as classic on {ahead} of {len(numbers)}")
    for method in ("classic", "due-date"):
        print(f"mean gain in {objective} over {method}: {statistics.mean(gains[method]):.1f}%")
    print(f"mean distance from the bound: {statistics.mean(gains['bound']):.1f}%")


def tight(numbers: Sequence[int], seconds: float) -> None:
    print("Tight due dates: total tardiness, then makespan, in minutes.")
    for number in numbers:
        plant = mill(SET_SIZES[number], FIRST_SEED + number, TIGHT_LEEWAY)
        limits = {"due-date": UNLIMITED_SECONDS, "classic": UNLIMITED_SECONDS, "auto": seconds}
        plans = {m: ip.solve(plant, method=m, seconds=limit) for m, limit in limits.items()}
        print(f"{SET_SIZES[number]:4} jobs", *(f"| {m} {_shown(p)}" for m, p in plans.items()))


def large() -> None:
    began, shown = time.perf_counter(), []
    plant = mill(LARGE_JOBS, FIRST_SEED)
    plan = ip.solve(
        plant, seconds=LARGE_SECONDS, on_plan=lambda p: shown.append((time.perf_counter(), p))
    )
    print(f"{LARGE_JOBS} jobs: first plan after {shown[0][0] - began:.1f} s, {_shown(shown[0][1])}")
    print(f"last after {time.perf_counter() - began:.1f} s, {_shown(plan)}")
    print(f"bound {plan.summary['lower_bound']:.1f}")
    print(f"peak memory {peak_megabytes():.0f} MB")


def edits() -> None:
    plant, rng, times = mill(150, FIRST_SEED), random.Random(0), []
    plan = ip.solve(plant, seconds=1)
    bars = [bar for bar in plant.planner.chart(plan).bars if bar.style is Style.BATCH]
    for bar in rng.sample(bars, 40):
        unit = rng.choice(plant.planner.targets(plan, bar))
        began = time.perf_counter()
        with suppress(ip.Refused):
            ip.edit(plant, plan, ip.Move((bar.batch,), unit, rng.uniform(0, bar.end)))
        times.append((time.perf_counter() - began) * 1000)
    print(f"a drop among 150 jobs, re-timed and checked: median {statistics.median(times):.0f} ms")


def repairs(count: int = 8) -> None:
    plant, rng = mill(150, FIRST_SEED), random.Random(0)
    plan, chart = ip.solve(plant, seconds=3), plant.planner.chart
    results: dict[str, list[tuple[float, ...]]] = {strategy: [] for strategy in STRATEGIES}
    for _ in range(count):
        at = rng.uniform(60, 600)
        down = ip.event(
            plant, "down", at, unit=rng.choice(PRESSES), until=at + rng.uniform(60, 360)
        )
        for strategy, rows in results.items():
            repaired = ip.replan(plant, plan, at, [down], strategy=strategy)
            moved = sum(change.moved for change in compare(chart(plan), chart(repaired)))
            rows.append((*_worth(repaired), moved))
    print(f"{count} presses down for 1 to 6 hours, means. Before: {_shown(plan)}")
    for strategy, rows in results.items():
        late, makespan, moved = map(statistics.mean, zip(*rows, strict=True))
        print(f"{strategy:15} {late:7.1f} late {makespan:8.1f}, {moved:.1f} jobs moved")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help="sets, tight, large, edits, repairs (default: all)"
    )
    parser.add_argument("--only", nargs="+", type=int, choices=range(len(SET_SIZES)))
    parser.add_argument("--objective", choices=list(OBJECTIVES), default="makespan")
    parser.add_argument("--seconds", type=float, default=10)
    given = parser.parse_args()
    numbers = given.only or range(len(SET_SIZES))
    parts = {
        "sets": lambda: sets(numbers, given.objective, given.seconds),
        "tight": lambda: tight(given.only or TIGHT_SETS, given.seconds),
        "large": large,
        "edits": edits,
        "repairs": repairs,
    }
    if unknown := set(given.parts) - parts.keys():
        parser.error(f"there is no part {unknown.pop()}")
    began = time.perf_counter()
    KIND.prepare()
    print(f"kernels ready after {time.perf_counter() - began:.1f} s")
    for name in given.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
