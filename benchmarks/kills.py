"""Kills a process in mid-edit, again and again, and looks for anything that was lost.

python -m benchmarks.kills [--kills 1000] [--seed 0]

The edits are those of a running plant: marks, a breakdown, releases, new periods with their
history, and named versions. They are made once. Each editor then opens the file and saves them in
turn, reporting every save that has returned, until it is killed at a random moment.
"""

import argparse
import multiprocessing
import os
import random
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from datetime import datetime
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path

from ink_planner import InputError, Plan, event, load, next_period, replan, solve
from ink_planner.files.store import database
from ink_planner.files.store.contents import Contents, LogEntry, Planned, Version
from ink_planner.files.store.plant_file import PlantFile

SAMPLE = "sample:master-week"
PERIODS = 3
MARKS_PER_PERIOD = 3
LATE_MINUTES = 4
LONGEST_LIFE_SECONDS = 0.02  # after an editor's first save
NOON = datetime(2025, 3, 31, 12)
# Forking after the imports makes an editor cost milliseconds. Windows has to start each afresh.
_PROCESSES = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")


def working_days() -> list[Contents]:
    """What the file holds after each edit."""
    plant = load(SAMPLE)
    plan = solve(plant, iterations=0)
    states = [Contents(plant.tables, Planned(plan, plant.tables))]

    def keep(**parts: object) -> None:
        current = Planned(plan, plant.tables)
        states.append(replace(states[-1], tables=plant.tables, current=current, **parts))

    for period in range(PERIODS):
        for _ in range(MARKS_PER_PERIOD):
            batch, end = _next_to_end(plan)
            done = event(plant, "done", end + LATE_MINUTES, batch=batch)
            plan = replan(plant, plan, done.at, [done], strategy="wait", iterations=0)
            keep()
        line = plant.tables["lines"].column("line")[period]
        down = event(plant, "down", plan.now, unit=line, until=plan.now + 30)
        plan = replan(plant, plan, down.at, [down], strategy="wait", iterations=0)
        keep(released=Planned(plan, plant.tables))
        version = Version.of(f"Period {period}", NOON, Planned(plan, plant.tables))
        plant, plan = next_period(plant, plan, plan.now)
        keep(versions=(*states[-1].versions, version))
    if plan.history.periods != PERIODS:
        raise RuntimeError("the edits have made no history")
    return states


def _next_to_end(plan: Plan) -> tuple[str, float]:
    ends: dict[str, float] = {}
    for activity in plan.activities:
        if activity.batch and activity.kind in ("dose", "mix", "drain"):
            ends[activity.batch] = max(activity.end, ends.get(activity.batch, 0))
    return min(((b, end) for b, end in ends.items() if end > plan.now), key=lambda pair: pair[1])


def after_edit(states: list[Contents], number: int) -> Contents:
    """The edits come round again, as after an undo. The log tells their number."""
    return replace(states[number % len(states)], log=(LogEntry(NOON, str(number)),))


def edit(path: Path, states: list[Contents], reports: Connection) -> None:
    file = PlantFile.open(path)
    for number in count(int(file.contents.log[-1].text) + 1):
        file.save(after_edit(states, number))
        reports.send(number)


def kill_an_editor(path: Path, states: list[Contents], life: float) -> int:
    """Gives the number of the last edit that it reported as saved."""
    reading, writing = _PROCESSES.Pipe(duplex=False)
    editor = _PROCESSES.Process(target=edit, args=(path, states, writing))
    editor.start()
    writing.close()
    saved = reading.recv()
    time.sleep(life)
    editor.kill()
    editor.join()
    with reading:
        try:
            while True:
                saved = reading.recv()
        except EOFError:
            return saved


def laid_out(contents: Contents) -> object:
    """All of it, in a form that can be compared."""
    plans = [(p.plan, p.plan.history, p.tables) for p in (contents.current, contents.released) if p]
    return contents.tables, plans, contents.versions


def measure(folder: Path, kills: int, seed: int) -> Counter[str]:
    states = working_days()
    rng = random.Random(seed)
    path = folder / "plant.inkplan"
    PlantFile.create(path, after_edit(states, 0)).release()
    found = Counter(
        {"kills": kills, "inside a transaction": 0, "lost": 0, "mixed": 0, "damaged": 0}
    )
    for _ in range(kills):
        saved = kill_an_editor(path, states, rng.uniform(0, LONGEST_LIFE_SECONDS))
        found["inside a transaction"] += Path(f"{path}-journal").exists()
        try:
            kept = database.read(path).contents
        except InputError:
            found["damaged"] += 1
            break
        number = int(kept.log[-1].text)
        found["lost"] += number < saved
        found["mixed"] += laid_out(kept) != laid_out(after_edit(states, number))
        found["edits"] = number
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["INK_PLANNER_DATA"] = folder  # for the backups
        found = measure(Path(folder), options.kills, options.seed)
    print(", ".join(f"{number} {what}" for what, number in found.items()))
    return 1 if found["lost"] or found["mixed"] or found["damaged"] else 0


if __name__ == "__main__":
    sys.exit(main())
