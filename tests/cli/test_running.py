"""A plan carried on from the command line."""

import csv
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

from ink_planner import load, load_plan
from ink_planner.files.store import write_plant
from ink_planner.files.store.plant_file import PlantFile
from tests.support import DATA


def spans(path):
    found = {}
    for activity in load_plan(path).activities:
        start, end = found.get(activity.batch, (activity.start, activity.end))
        found[activity.batch] = min(start, activity.start), max(end, activity.end)
    return found


@pytest.fixture
def day(run, tmp_path, monkeypatch):
    """Replans `plan.json` in place, for the plant in the folder `plant`."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DATA / "running" / "two-vessels", "plant")
    assert run("solve", "plant", "--iterations", "50", "--out", "plan.json").status == 0

    def replan(*flags):
        usual = ("--strategy", "wait", "--out", "plan.json")
        result = run("replan", "plant", "plan.json", *flags, *usual)
        assert result.status == 0, result.err
        return result.out

    return replan


def test_events_are_backdated_announced_and_withdrawn(day):
    printed = day("--at", "50", "--down", "V1", "--when", "20", "--until", "40")
    assert "when Mon 11 Jan 06:20 (entry 1)" in printed
    assert spans("plan.json")["RED-1"] == (0, 140)
    day("--at", "60", "--withdraw", "1", "--down", "V1", "--when", "130", "--until", "200")
    assert (spans("plan.json")["RED-1"], spans("plan.json")["RED-2"]) == ((0, 120), (200, 320))
    assert [entry.withdrawn for entry in load_plan("plan.json").events] == [True, False]


def test_a_batch_starts_in_another_vessel(day):
    day("--at", "130", "--started", "RED-2", "--when", "125", "--set", "unit=V2")
    work = [a for a in load_plan("plan.json").activities if a.batch == "RED-2"]
    assert ({a.details["vessel"] for a in work}, work[0].start) == ({"V2"}, 125)


def test_a_changed_plant_is_listed_against_the_plan_before(day, tmp_path):
    orders = tmp_path / "plant" / "orders.csv"
    orders.write_text(orders.read_text().rstrip() + "\nBLUE,1,SO-3,\n")
    changes = json.loads(day("--at", "30", "--json"))["changes"]
    assert [change["batch"] for change in changes] == ["BLUE-2"]


def test_real_times_come_from_a_sheet(day, tmp_path):
    (tmp_path / "times.csv").write_text(
        "batch,started,done\nRED-1,2027-01-11 06:03,2027-01-11 07:58"
    )
    day("--at", "130", "--times", "times.csv")
    assert spans("plan.json")["RED-1"] == (3, 118)


@pytest.mark.parametrize("plant", ["next", "next.xlsx", "next.inkplan"])
def test_next_period_writes_a_plant_and_a_plan_that_belong_together(day, run, plant):
    flags = ("--at", "150", "--out-plant", plant, "--out", "next.json")
    assert "2 batches moved to the history" in run("next-period", "plant", "plan.json", *flags).out
    assert spans("next.json") == {"RED-2": (-30, 90)}
    assert run("check", plant, "next.json").status == 0
    assert run("export", plant, "next.json", "report.xlsx").status == 0
    assert {"RED-1", "BLUE-1"} <= {
        cell.value for cell in load_workbook("report.xlsx")["Batch history"]["A"]
    }


def test_an_inkplan_file_is_exported_with_the_tables_that_its_plan_was_made_for(day, run):
    tables = load("plant").tables
    write_plant("own.inkplan", tables, load_plan("plan.json"))
    file = PlantFile.open(Path("own.inkplan"))
    file.save(replace(file.contents, tables=tables.without("vessels")))
    file.release()
    assert run("export", "own.inkplan", "own.json").status == 0
    assert spans("own.json") == spans("plan.json")
    assert run("export", "plant", "own.json").status == 2


def test_the_repeated_hour_is_marked_in_exports(run, tmp_path):
    plant = str(DATA / "running" / "autumn-night")
    for name in ("plan.csv", "plan.xlsx"):
        assert run("solve", plant, "--iterations", "0", "--out", str(tmp_path / name)).status == 0
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    times = {row["start"]: row["start_time"] for row in rows}
    assert (times["210"], times["240"]) == ("2026-10-25 02:45", "2026-10-25 02:15 (2nd)")
    cells = load_workbook(tmp_path / "plan.xlsx")["All operations"]["A"]
    assert [f"{cell.value:%H:%M}" for cell in cells if "(2nd)" in cell.number_format] == [
        "02:15",
        "02:45",
    ]
