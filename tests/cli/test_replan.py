from pathlib import Path

import pytest

from ink_planner import load, load_plan
from ink_planner.cli.event_flags import describe, events_from
from tests.support import DATA


@pytest.fixture
def replan(run):
    week = DATA / "master-week-plan.json"
    return lambda flags, plan=week: run("replan sample:master-week", plan, "--iterations 20", flags)


def test_each_detail_goes_with_the_event_before_it(replan):
    flags = "--down F-1 --down MV2 --scrap --rush C4 --until 900 --batches 2 --down B --until 700"
    events = replan(f"--at 600 {flags} --json").json["events"]
    assert [(e.get("unit"), e.get("until"), e.get("scrap"), e.get("batches")) for e in events] == [
        ("F-1", None, False, None),
        ("MV2", 900, True, None),
        (None, None, None, 2),
        ("B", 700, False, None),
    ]


def test_a_detail_may_also_come_first(replan):
    outcome = replan("--until 700 --down B --at 600 --strategy wait")
    assert "Broken down: unit B, until day 1, 11:40" in outcome.out
    assert "batches moved: 0" in outcome.out and "later" in outcome.out


def test_repairs_stack_through_saved_files(run, replan):
    first = replan("--at 600 --down E --out one.json --json").json
    assert first["held"] and first["changes"]
    assert first["summary"]["batches_moved"] == sum(c["moved"] for c in first["changes"])
    assert replan("--at 700 --back E --out two.json", Path("one.json")).status == 0
    assert not load_plan("two.json").held
    assert run("check sample:master-week two.json").status == 0
    assert "in the past" in replan("--at 650", Path("two.json")).err


@pytest.mark.parametrize(
    ("flags", "kind"),
    [
        ("--no-material RAW20 --until 800", "no-material"),
        ("--late Y4-8 --minutes 0:30", "late"),
        ("--reject Y4-6 --reason lumps", "reject"),
        ("--cancel P6-1 --set whole_order=no", "cancel"),
        ("--started Y4-8", "started"),
        ("--done Y4-6", "done"),
        ("--event down --set unit=B --set until=650", "down"),
    ],
)
def test_every_event_has_a_flag(replan, flags, kind):
    assert [event["kind"] for event in replan(f"--at 600 {flags} --json").json["events"]] == [kind]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--down B", "--at"),
        ("--at noon", "not a moment"),
        ("--at 600 --down F1", 'Did you mean "F-1"'),
        ("--at 600 --until 900", "none of the events"),
        ("--at 600 --down B --until 700 --until 800", "twice"),
        ("--at 600 --down B --set colour=red", "down takes unit, until"),
        ("--at 600 --event fire", 'no event "fire"'),
    ],
)
def test_a_senseless_event_is_explained(replan, flags, message):
    outcome = replan(flags)
    assert outcome.status == 2 and message in outcome.err


def test_an_events_table_is_read_from_a_file(tmp_path):
    plant = load("sample:ice-cream-rework")
    (tmp_path / "state.csv").write_text("Line;Busy\nL2;1,5\n", encoding="utf-8")
    flags = [("down", "L1"), ("set", "waste=2.5"), ("set", f"line_state={tmp_path / 'state.csv'}")]
    (fault,) = events_from(plant, 1600, flags)
    assert fault.values["line_state"] == [{"line": "L2", "product": None, "busy": 1.5}]
    assert "until further notice, waste 2.5" in describe(plant, fault, 1600)
