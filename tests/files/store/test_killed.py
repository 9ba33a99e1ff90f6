import random
import subprocess
import sys
import time
from pathlib import Path

from ink_planner.files.store import write_plant
from ink_planner.files.store.plant_file import PlantFile
from tests.files.store.examples import TABLES

# Each edit changes a table, the plan and the log, and is reported once it is complete.
EDITOR = """
import sys
from dataclasses import replace
from pathlib import Path
from ink_planner.files.store.contents import LogEntry, Planned
from ink_planner.files.store.plant_file import PlantFile
from tests.files.store.examples import NOON, PLAN

file = PlantFile.open(Path(sys.argv[1]))
while True:
    old = file.contents
    number = len(old.log) + 1
    tables = old.tables.with_settings(edit=number)
    current = Planned(replace(PLAN, now=number), tables)
    file.save(replace(old, tables=tables, current=current, log=(*old.log, LogEntry(NOON, "edit"))))
    print(number, flush=True)
"""


def test_a_process_killed_in_mid_edit_loses_no_completed_edit(tmp_path):
    path, dice = tmp_path / "plant.inkplan", random.Random(1)
    write_plant(path, TABLES)
    for _ in range(12):
        command = [sys.executable, "-c", EDITOR, str(path)]
        root = Path(__file__).parents[3]
        with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as editor:
            first = editor.stdout.readline()
            time.sleep(dice.uniform(0, 0.03))
            editor.kill()
            completed = int((first + editor.stdout.read()).rpartition("\n")[0].split()[-1])
        file = PlantFile.open(path)
        file.release()
        kept = file.contents
        assert not file.refusal
        assert len(kept.log) in (completed, completed + 1)
        assert int(kept.tables.setting("edit")) == kept.current.plan.now == len(kept.log)
