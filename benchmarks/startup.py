"""How soon the window is up and ready to plan, how long it stalls meanwhile, and what saving costs.

    python -m benchmarks.startup [--sample NAME ...] [--runs N] [--cold]

Each run is a new process that opens a file with a plan in it, as a morning's start does. `--cold`
gives each an empty kernel cache.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

TICK_MILLISECONDS = 5
SAVES = 9


def watch_window(path: str, launched: float) -> dict[str, float]:
    """Runs in the measured process. Times are in seconds."""
    from dataclasses import replace

    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from ink_planner.api.planning import solve
    from ink_planner.ui.app import application, start
    from ink_planner.ui.worker import Worker, end_all_jobs

    window = start(path)
    application().processEvents()
    window.repaint()
    found = {"window up": time.time() - launched}
    document, loop, worker = window.document, QEventLoop(), Worker(window)
    ticks = [time.perf_counter()]
    timer = QTimer(interval=TICK_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    document.ready_changed.connect(loop.quit)
    loop.exec()
    timer.stop()
    found["ready"] = time.time() - launched
    found["longest stall"] = max(b - a for a, b in pairwise(ticks))

    plant, asked = document.plant, time.perf_counter()
    for signal in (worker.interim, worker.finished):
        signal.connect(loop.quit)
    worker.start(lambda job: solve(plant, stop=job.stop, on_plan=job.interim))
    loop.exec()
    found["first plan"] = time.perf_counter() - asked
    found["first plan from launch"] = time.time() - launched
    worker.cancel()
    end_all_jobs(60)

    file, saves = document.autosave.file, []
    for _ in range(SAVES):
        current = replace(file.contents.current, plan=replace(document.plan))
        began = time.perf_counter()
        file.save(replace(file.contents, current=current))
        saves.append(time.perf_counter() - began)
    window.close()
    return found | {"saving a plan": statistics.median(saves)}


def measure(sample: str, runs: int, cold: bool) -> dict[str, float]:
    from ink_planner.api.planning import solve
    from ink_planner.api.plants import load
    from ink_planner.files.store import write_plant

    plant, results = load(f"sample:{sample}"), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.inkplan"
        write_plant(path, plant.tables, solve(plant, seconds=0.2))
        for run in range(runs if cold else runs + 1):
            environment = os.environ | {"INK_PLANNER_DATA": folder}
            environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy has its bytecode
            if cold:
                environment["INK_PLANNER_CACHE"] = str(Path(folder) / f"cache {run}")
            watch = ["--watch", str(path), str(time.time())]
            command = [sys.executable, "-m", "benchmarks.startup", *watch]
            results.append(json.loads(subprocess.check_output(command, env=environment)))
    counted = results[-runs:]  # a warm start needs one before it
    return {
        name: (max if name == "longest stall" else statistics.median)(r[name] for r in counted)
        for name in counted[0]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sample", nargs="+", default=["master-week", "grown-quarter"])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("--watch", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.watch:
        print(json.dumps(watch_window(options.watch[0], float(options.watch[1]))))
        return
    for sample in options.sample:
        found = measure(sample, options.runs, options.cold)
        print(f"{sample}: " + ", ".join(f"{name} {value:.3f} s" for name, value in found.items()))


if __name__ == "__main__":
    main()
