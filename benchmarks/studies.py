"""Measures the wheel and the dosing studies against their targets.

python -m benchmarks.studies [--seeds N] [PART ...]
"""

import argparse
import time

from ink_planner.api.planning import study
from ink_planner.api.plants import load
from ink_planner.plants.dosing import KIND
from ink_planner.plants.dosing.studies.wheel.turns import LINKS

WHEEL_SECONDS = 5
WHEEL_TARGETS = {"pilot-as-run": 924, "pilot-study": 955.5}
BOUND_SECONDS = 30
BOUND_GAP = 0.05
STUDY_SECONDS = 120
PARTS = (
    "wheel-cost",
    "wheel-bound",
    "wheel-classic",
    *(each.name for each in KIND.studies if each.name != "reality"),
)


def wheel_cost(seeds: int, seconds: float) -> bool:
    met = True
    for name, target in WHEEL_TARGETS.items():
        plant = load(f"sample:{name}")
        results = (study(plant, "wheel", seconds=seconds, seed=seed) for seed in range(seeds))
        costs = [result.summary["changeover_cost"] for result in results]
        print(
            f"wheel, {name}, {seconds:g} s, {seeds} seeds: "
            f"EUR {min(costs):.2f} to {max(costs):.2f} (target {target:.2f})"
        )
        met &= max(costs) <= target
    return met


def wheel_bound() -> bool:
    met = True
    for name in WHEEL_TARGETS:
        for cyclic in (False, True):
            plant = load(f"sample:{name}")
            began = time.perf_counter()
            summary = study(plant, "wheel", {"cyclic": cyclic}, seconds=BOUND_SECONDS).summary
            cost = summary["changeover_cost"]
            print(
                f"wheel bound, {name}, {'repeated' if cyclic else 'from empty lines'}: "
                f"EUR {cost:.2f}, bound {summary['lower_bound']:.2f}, {summary['status']}, "
                f"{time.perf_counter() - began:.1f} s"
            )
            met &= cost <= summary["lower_bound"] * (1 + BOUND_GAP)
    return met


def wheel_classic() -> bool:
    for name in WHEEL_TARGETS:
        for link in LINKS:
            inputs = {"method": "classic", "link": link}
            summary = study(load(f"sample:{name}"), "wheel", inputs, seconds=0).summary
            print(
                f"classic wheel, {name}, {link}: {summary['changeovers']} changeovers, "
                f"EUR {summary['changeover_cost']:.2f}"
            )
    return True


def with_defaults(name: str) -> bool:
    began = time.perf_counter()
    result = study(load("sample:master-week"), name)
    seconds = time.perf_counter() - began
    print(f"{name}, master-week: {seconds:.1f} s (target {STUDY_SECONDS}). {result.conclusion}")
    return seconds <= STUDY_SECONDS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=10, help="for wheel-cost")
    parser.add_argument("--seconds", type=float, default=WHEEL_SECONDS, help="for wheel-cost")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"unknown: {', '.join(sorted(unknown))}")
    study(load("sample:master-four"), "wheel", iterations=1)  # loads or compiles the kernels
    met = True
    for part in given.parts or PARTS:
        if part == "wheel-cost":
            met &= wheel_cost(given.seeds, given.seconds)
        elif part == "wheel-bound":
            met &= wheel_bound()
        else:
            met &= wheel_classic() if part == "wheel-classic" else with_defaults(part)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
