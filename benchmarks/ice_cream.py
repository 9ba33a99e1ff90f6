"""The ice cream plant: known optima, gaps on generated weeks, drags and repairs.

python -m benchmarks.ice_cream [example] [weeks] [classic] [hands] [largest] [--seconds S]
"""

import argparse
import random
import statistics
import time
from contextlib import suppress

from benchmarks.ice_cream_weeks import largest_week, week
from benchmarks.measuring import peak_megabytes
from ink_planner import Move, Plan, Plant, Refused, edit, event, replan, solve
from ink_planner.api.plants import load
from ink_planner.core.tables import Table

# The arguments of `week`: seed, products, load of the lines, and rate of the mix plant.
WEEKS = {
    "sample": (1, 13, 0.75, 7),
    "light": (11, 13, 0.5, 7),
    "usual": (12, 13, 0.8, 7),
    "full": (13, 13, 0.95, 7),
    "overfull": (14, 13, 1.15, 7),
    "slow-mixer": (15, 13, 0.8, 4.5),
    "mixer-bound": (16, 13, 1.1, 4),
    "26-products": (17, 26, 0.7, 7),
    "busy-overfull": (24, 13, 1.3, 5),
    "busy-full": (25, 13, 0.95, 4.4),
}
DEAR = Table.of(
    ("location", "product", "hours_per_tonne", "cost"),
    (("treated", "*", 0, 1200), ("packed", "*", 2, 1200)),
)


def timed_solve(
    plant: Plant, method: str, seconds: float, iterations: int | None = None
) -> tuple[Plan, float, float, float]:
    """The plan, and the seconds to the first plan, to the last improvement and to the end."""
    began, seen = time.perf_counter(), []

    def note(plan: Plan) -> None:
        seen.append((time.perf_counter() - began, plan.summary["total_cost"]))

    plan = solve(plant, method=method, seconds=seconds, iterations=iterations, on_plan=note)
    note(plan)
    best = next(moment for moment, cost in seen if cost <= plan.summary["total_cost"])
    return plan, seen[0][0], best, seen[-1][0]


def example(options: argparse.Namespace) -> None:
    plant = load("sample:ice-cream-rework")
    tables = plant.tables
    cases = {
        "no rework": (tables.with_settings(rework_matrix="none"), 86635),
        "limited": (tables.with_settings(rework_matrix="limited"), 84555),
        "general": (tables, 83265),
        "dear rework": (tables.with_table("treatment", DEAR), 86635),
        "short week": (tables.with_settings(rework_matrix="none", week_end=60), 98605),
    }
    print("case          known  classic  status    found s  ended s  tank clashes")
    for name, (case, known) in cases.items():
        plan, _, found, ended = timed_solve(plant.with_tables(case), "classic", options.seconds)
        s = plan.summary
        print(
            f"{name:12}{known:7}{s['total_cost']:9.0f}  {s['status']:9}"
            f"{found:8.1f}{ended:9.1f}{s['tank_clashes']:14}"
        )


def weeks(options: argparse.Namespace, method: str = "auto") -> None:
    print(f"{method:12} first s       cost      bound   gap %  short t  clashes  peak MB")
    for name in options.week or (WEEKS if method == "auto" else ["sample"]):
        plan, first, _, _ = timed_solve(
            week(*WEEKS[name]), method, options.seconds, options.iterations
        )
        s = plan.summary
        gap = 100 * (s["total_cost"] / s["lower_bound"] - 1)
        print(
            f"{name:12}{first:8.2f}{s['total_cost']:11.0f}{s['lower_bound']:11.0f}{gap:8.2f}"
            f"{s['shortfall_t']:9.1f}{s['tank_clashes']:9}{peak_megabytes():9.0f}"
        )


def hands(_: argparse.Namespace) -> None:
    """Drags, and line faults repaired in 2 s each."""
    rng, plant = random.Random(0), load("sample:ice-cream-week")
    plan = solve(plant, seconds=2)
    planner, times = plant.planner, []
    bars = [(bar, to) for bar in planner.chart(plan).bars for to in planner.targets(plan, bar)]
    for bar, line in rng.choices(bars, k=100):
        began = time.perf_counter()
        with suppress(Refused):
            edit(plant, plan, Move((bar.batch,), line, rng.uniform(0, 116 * 60)))
        times.append(1000 * (time.perf_counter() - began))
    print(f"drop, checked: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")
    savings = []
    for _fault in range(8):
        at, line = rng.uniform(5, 70) * 60, rng.choice(("L1", "L2", "L3"))
        fault = event(plant, "down", at, unit=line, until=at + rng.uniform(2, 24) * 60, waste=1.5)
        waiting, repaired = (
            replan(plant, plan, at, [fault], strategy=strategy).summary["total_cost"]
            for strategy in ("wait", "fewest-changes")
        )
        savings.append(waiting - repaired)
    print(
        f"repair saves over waiting: median EUR {statistics.median(savings):,.0f}, "
        f"from {min(savings):,.0f} to {max(savings):,.0f}"
    )


def largest(options: argparse.Namespace) -> None:
    plan, first, _, ended = timed_solve(largest_week(), "auto", options.seconds)
    gap = 100 * (plan.summary["total_cost"] / plan.summary["lower_bound"] - 1)
    print(
        f"60 products on 12 lines, given {options.seconds:g} s: first plan after {first:.1f} s, "
        f"last after {ended:.1f} s, gap {gap:.1f}%, {peak_megabytes():.0f} MB"
    )


def main() -> None:
    parts = {
        "example": example,
        "weeks": weeks,
        "classic": lambda options: weeks(options, "classic"),
        "hands": hands,
        "largest": largest,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--iterations", type=int, help="for the weeks, in place of seconds")
    parser.add_argument("--week", action="append", choices=WEEKS)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {', '.join(sorted(unknown))}")
    for name in options.parts or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
