"""How long an export takes: python -m benchmarks.export [SAMPLE ...]

Each is timed in a new process, so that it includes loading openpyxl or Qt, as a user's first does.
"""

import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from ink_planner import export, load, load_plan, solve

TARGET_SECONDS = {"master-week": 2, "grown-quarter": 10}
SUFFIXES = (".xlsx", ".pdf")
RUNS = 3


def time_export(sample: str, saved: Path, suffix: str) -> float:
    plant, plan = load(f"sample:{sample}"), load_plan(saved)
    began = time.perf_counter()
    export(plant, plan, saved.with_suffix(suffix), released=plan)
    return time.perf_counter() - began


def main(samples: list[str]) -> None:
    print("| Sample | Activities | Excel | PDF | Target |\n|---|---|---|---|---|")
    fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, fresh:
        for sample in samples:
            plant, saved = load(f"sample:{sample}"), Path(folder, "plan.json")
            export(plant, plan := solve(plant, seconds=1), saved)
            medians = [
                statistics.median(
                    fresh.submit(time_export, sample, saved, suffix).result() for _ in range(RUNS)
                )
                for suffix in SUFFIXES
            ]
            times = " | ".join(f"{seconds:.1f} s" for seconds in medians)
            target = f"{TARGET_SECONDS[sample]} s" if sample in TARGET_SECONDS else ""
            print(f"| `{sample}` | {len(plan.activities):,} | {times} | {target} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(TARGET_SECONDS))
