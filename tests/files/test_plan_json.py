import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from ink_planner import Activity, Event, Held, InputError, Pin, Plan
from ink_planner.files.plan_json import (
    plan_from_json,
    plan_to_json,
    read_plan_file,
    write_plan_file,
)

DATA = Path(__file__).parents[1] / "data"
RINSE = {"cleaning": "water rinse", "from": "Rosé", "to": "RAW18", "kind": "line"}
DOSE = {"vessel": "MV1", "step": 4, "material": "Rosé"}
FORMAT_1 = Plan(
    activities=(
        Activity("dose", "F-1", 31.0, 77.5, "007-1", "007", DOSE),
        Activity("cleaning", "F-1", 77.5, 97.0, details=RINSE),
    ),
    summary={"total_cost": 412.5, "makespan": 97.0, "lower_bound": None, "status": "feasible"},
    held=(Held("M5-1", "Line E is down"),),
    pins=(Pin("007-1", "time", 31.0), Pin("007-1", "line", "F-1", "4:Rosé")),
    events=(Event("down", 20.0, {"unit": "E", "until": None}),),
    start=datetime(2025, 3, 31, 6),
    now=20.0,
    cyclic=True,
    details={"order": ["007-1"]},
)


def test_a_file_of_format_1_opens_whole():
    assert read_plan_file(DATA / "plan-format-1.json") == FORMAT_1


def test_writing_gives_format_1_to_the_letter(tmp_path):
    write_plan_file(FORMAT_1, tmp_path / "plan.json")
    frozen = (DATA / "plan-format-1.json").read_text(encoding="utf-8")
    assert (tmp_path / "plan.json").read_text(encoding="utf-8") == frozen


def test_values_named_like_common_keys_survive():
    plan = Plan(events=(Event("rush", 5, {"kind": "urgent", "at": 9, "details": {"a": 1}}),))
    assert plan_from_json(plan_to_json(plan)) == plan


def test_numpy_and_infinite_numbers_become_strict_json():
    summary = {"a": np.float64(2), "b": np.int32(3), "c": float("inf"), "d": np.bool_(True)}
    text = json.dumps(plan_to_json(Plan(summary=summary))["summary"])
    assert text == '{"a": 2, "b": 3, "c": null, "d": true}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_bare_plan_from_another_program_is_read(tmp_path, encoding):
    mix = {"kind": "mix", "unit": 1, "start": 0, "end": 5, "batch": "A-1", "recipe": None}
    path = tmp_path / "plan.json"
    path.write_text(json.dumps({"activities": [mix], "held": None}), encoding=encoding)
    assert read_plan_file(path) == Plan(
        (Activity("mix", "1", 0, 5, "A-1"),), {"makespan": 5, "status": "feasible"}
    )


def test_the_reference_week_is_read():
    plan = read_plan_file(DATA / "master-week-plan.json")
    assert plan.summary["total_cost"] == 6912.65
    assert max(activity.end for activity in plan.activities) == 3322


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not valid JSON"),
        ('{"activities": [\n{', "line 2"),
        ("[]", "not a plan"),
        ('{"format": 1}', 'no "activities"'),
        ('{"format": 3, "work": []}', "newer Ink Planner"),
        ('{"format": "x", "activities": []}', "no plan format"),
        ('{"activities": [3]}', "a list of objects"),
        ('{"activities": [{"kind": "mix", "start": 1}]}', 'entry 1: "end" is missing'),
        ('{"activities": [{"kind": "mix", "start": NaN, "end": 1}]}', '"start" is NaN'),
        ('{"activities": [{"kind": "mix", "start": "6:00", "end": 1}]}', "number of minutes"),
        ('{"activities": [], "start": "Monday"}', "a date and time"),
        ('{"activities": [], "summary": 3}', "an object"),
    ],
)
def test_a_malformed_file_is_explained(tmp_path, text, message):
    (tmp_path / "plan.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_plan_file(tmp_path / "plan.json")
