"""Stored files of every format open whole, and can be carried on. The samples are frozen."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from ink_planner import check, load, load_plan
from ink_planner.files.store.plant_file import PlantFile
from tests.running.support import Shift
from tests.support import DATA

FOLDER = DATA / "running"
# Written by the first release: a next period, then two marks, a rush order, a stop, a rejection,
# a cancellation and a delay.
FORMAT_1 = {"RED-1": (98, 218), "RED-1R": (278, 398), "BLUE-rush1": (438, 558)}


@pytest.mark.parametrize("name", ["format-1.inkplan", "format-1.json"])
def test_a_plan_of_format_1_opens_whole_and_is_carried_on(name):
    plant, plan = load(FOLDER / "format-1.inkplan"), load_plan(FOLDER / name)
    verdict = check(plant, plan)
    assert verdict.valid and verdict.plan.activities == plan.activities
    assert {key: verdict.summary[key] for key in plan.summary} == plan.summary
    day = Shift(plant, plan)
    assert (day.spans, len(plan.events)) == (FORMAT_1, 7)
    assert day.tell(260).spans == FORMAT_1
    day.add_order(270, recipe="BLUE", batches=1, order="NEW").withdraw(270, 6)
    assert sorted(day.left) == ["FRIDAY", "FRIDAY", "HOT", "NEW"]
    row = day.next_period(300).plan.history.batch["RED-1"]
    assert (row.outcome, row.start, row.end) == ("scrapped", 98 - 300, 218 - 300)


def test_a_plan_of_format_1_takes_a_new_order_at_its_first_repair():
    day = Shift(load(FOLDER / "format-1.inkplan"), load_plan(FOLDER / "format-1.json"))
    assert day.add_order(260, recipe="BLUE", batches=1, order="NEW").left == [
        "FRIDAY",
        "HOT",
        "NEW",
    ]


def test_a_file_of_format_1_becomes_format_2_with_its_first_save(tmp_path):
    def format_of(path):
        with closing(sqlite3.connect(path)) as database:
            return database.execute("PRAGMA user_version").fetchone()[0]

    path = shutil.copy(FOLDER / "format-1.inkplan", tmp_path / "plant.inkplan")
    file = PlantFile.open(path)
    old = file.contents
    assert format_of(path) == 1
    day = Shift(load(path), old.current.plan).next_period(300)
    current = replace(old.current, plan=day.plan, tables=day.plant.tables)
    file.save(replace(old, tables=day.plant.tables, current=current))
    file.release()
    again = PlantFile.open(path)
    again.release()
    new = again.contents
    assert format_of(path) == 2
    assert (new.current.plan, new.released.plan, new.log) == (day.plan, old.released.plan, old.log)
    assert new.versions[0].unpacked().plan == old.versions[0].unpacked().plan


def test_two_stops_of_format_1_on_one_unit_still_add_up():
    plant, plan = load(FOLDER / "format-1.inkplan"), load_plan(FOLDER / "format-1.json")
    stop = next(entry for entry in plan.events if entry.kind == "down")
    shorter = replace(stop, at=125, values={**stop.values, "until": 130})
    day = Shift(plant, replace(plan, events=(*plan.events, shorter)))
    assert ("L3", 120, 140) in day.down


@pytest.mark.parametrize("name", ["format-2.inkplan", "format-2.json"])
def test_a_plan_of_format_2_opens_whole_and_is_carried_on(name):
    plant, plan = load(FOLDER / "format-2.inkplan"), load_plan(FOLDER / name)
    assert check(plant, plan).summary == plan.summary
    day = Shift(plant, plan)
    assert day.spans == {"BLUE-2": (-10, 110), "RED-rush1": (140, 190), "BLUE-3": (220, 270)}
    assert [entry.withdrawn for entry in plan.events] == [False, False, False, True, False]
    assert len(plan.history.batches) == 5 and [stop.unit for stop in plan.history.stops] == ["L3"]
    assert day.mark("done", "BLUE-1", -12, told=30).plan.history.batch["BLUE-1"].end == -12
    assert len(day.next_period(1440).plan.history.batches) == 8
