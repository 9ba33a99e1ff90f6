"""Months on the simulated floor: python -m benchmarks.simulated_floor [--kind K] [--months N]"""

import argparse
import time
import traceback
from collections import Counter

from benchmarks.simulated_floor.kinds import MONTHS
from ink_planner import InputError


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", choices=MONTHS, default="dosing")
    parser.add_argument("--months", type=int, default=200)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    counts: Counter[str] = Counter({"months refused": 0, "months wrong": 0})
    began = time.perf_counter()
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.months):
        month = MONTHS[arguments.kind](seed, arguments.days)
        try:
            counts.update(month.run())
            counts["months right"] += 1
        except Exception as fault:
            counts["months refused" if isinstance(fault, InputError) else "months wrong"] += 1
            place = traceback.extract_tb(fault.__traceback__)[-1]
            print(f"Seed {seed}, minute {month.now:.0f}, in {place.name}: {fault!r}", flush=True)
    for name, number in sorted(counts.items()):
        print(f"{name:24}{number:9,}")
    print(f"{'seconds':24}{time.perf_counter() - began:9.0f}")
    return int(counts["months right"] < arguments.months)


if __name__ == "__main__":
    raise SystemExit(main())
