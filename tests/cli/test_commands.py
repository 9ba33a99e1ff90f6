import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook

from ink_planner import __version__, load, load_plan
from ink_planner.cli.commands import self_test, solve, window
from ink_planner.cli.progress import Progress
from tests.support import DATA

WEEK = DATA / "master-week-plan.json"
SOLVE = "solve sample:master-four --iterations 300"


def python(*arguments, **environment):
    command, root = [sys.executable, *arguments], Path(__file__).parents[2]
    return subprocess.run(command, capture_output=True, cwd=root, env=os.environ | environment)


def test_the_json_of_solve_is_a_plan_that_check_accepts(run):
    solved = run(SOLVE, "--json --out plan.json")
    Path("printed.json").write_text(solved.out, encoding="utf-8")
    assert load_plan("printed.json") == load_plan("plan.json")
    checked = run("check sample:master-four printed.json --json")
    assert (solved.status, checked.status, checked.json["valid"]) == (0, 0, True)
    assert checked.json["summary"]["total_cost"] == solved.json["summary"]["total_cost"]


def test_one_seed_gives_one_plan(run):
    first, second = (run(SOLVE, "--seed 7 --json").json["activities"] for _ in range(2))
    assert first == second


def test_a_person_gets_figures_and_the_sequence(run):
    outcome = run(SOLVE, "--out plan.xlsx")
    assert all(text in outcome.out for text in ("Cost", "MV1: ", "Written to plan.xlsx"))
    assert "\r" not in outcome.err, "no progress where nobody is watching"


def test_improving_never_makes_a_plan_worse(run):
    outcome = run("solve sample:master-week --iterations 20 --json --improve", WEEK)
    assert outcome.json["summary"]["total_cost"] <= 6912.65


def test_check_prices_a_plan_from_outside(run):
    assert "EUR 6,912.65" in run("check sample:master-week", WEEK).out


def test_a_broken_rule_is_status_1(run):
    plan = json.loads(WEEK.read_text(encoding="utf-8"))
    plan["activities"][0]["end"] -= 5
    Path("bad.json").write_text(json.dumps(plan), encoding="utf-8")
    outcome = run("check sample:master-week bad.json --json")
    assert (outcome.status, outcome.json["valid"]) == (1, False)
    assert "C5-1" in outcome.json["violations"][0]["message"]
    assert run("export sample:master-week bad.json plan.pdf").status == 1


def test_every_problem_of_a_plant_is_listed(run):
    run("convert sample:master-four plant")
    Path("plant/orders.csv").write_text("recipe,batches\nC44,1\nC4,-1\n", encoding="utf-8")
    outcome = run("check plant --json")
    errors = [(p["table"], p["row"]) for p in outcome.json["problems"] if not p["warning"]]
    assert (outcome.status, errors) == (2, [("orders", 2), ("orders", 3)])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("slove sample:master-four", 'Did you mean "solve"'),
        ("solve", "Missing argument"),
        ("solve nowhere.xlsx", "nowhere.xlsx"),
        ("solve sample:master-four --seconds soon", "--seconds"),
        ("solve sample:master-four --seconds nan", "0 or more"),
        ("solve sample:master-four --method exakt", 'Did you mean "exact"'),
        ("solve sample:master-four --seconds 999 --out plan.doc", "End it in"),
        ("solve sample:master-four --seconds 999 --out no/plan.json", "does not exist"),
        ("solve sample:master-four --seconds 999 --out a.pdf --day Monday", "not a day"),
        ("solve sample:master-four --seconds 999 --out a.pdf --day 2025-01-01", "has no start"),
        ("solve sample:master-four --seconds 999 --shift 1", "part of a report"),
        ("check sample:master-four plan.json", "does not exist"),
        ("study nothing sample:master-four", "no study"),
        ("template blank.xlsx --kind brewery", "not a kind"),
    ],
)
def test_bad_input_is_status_2_in_text_and_json(run, line, message):
    outcome = run(line, "--json")
    assert (outcome.status, outcome.json["summary"]["status"]) == (2, "error")
    assert message in outcome.json["error"] and message in outcome.err


def test_an_ambiguous_date_is_settled_by_a_flag(run):
    run("convert sample:ink-today plant")
    Path("plant/downtime.csv").write_text("unit,from\nB,03/04/2025 06:00\n", encoding="utf-8")
    assert run("check plant").status == 2
    run("convert plant settled --dates month-first")
    assert load("settled").tables["downtime"].column("from") == ["2025-03-04 06:00"]


def test_a_report_never_replaces_the_plant(run):
    run("convert sample:master-four plant.xlsx")
    run("convert plant.xlsx plant")
    assert run("solve plant.xlsx --out plant.xlsx").status == 2
    assert run("solve plant --out plant/orders.csv").status == 2
    assert run("template plant.xlsx").status == 2
    assert load("plant.xlsx").tables == load("plant").tables


def test_export_takes_a_day_and_a_shift(run):
    assert run("export sample:master-week", WEEK, "a.xlsx --day 2 --shift 3").status == 0
    assert load_workbook("a.xlsx")["Summary"]["A2"].value == "Day 2, 16:00 to 24:00"
    assert "has 7 shifts" in run("export sample:master-week", WEEK, "a.xlsx --shift 8").err


@pytest.mark.parametrize("part", ["--day 4", "--day 40 --shift 1"])
def test_a_day_after_the_plan_is_refused(run, tmp_path, part):
    result = run("export sample:master-week", WEEK, f"a.csv {part}")
    assert (result.status, "whose last day is Day 3" in result.err) == (2, True)
    assert not (tmp_path / "a.csv").exists()


def test_samples_template_and_version(run):
    assert {"name": "master-week", "kind": "dosing"}.items() <= next(
        sample
        for sample in run("samples --json").json["samples"]
        if sample["name"] == "master-week"
    ).items()
    run("template blank.xlsx --kind bakery")
    assert load("blank.xlsx").kind.schema.kind == "bakery"
    assert run("--version").out == f"Ink Planner {__version__}\n"


def test_without_a_display_the_solve_command_is_shown(run, monkeypatch):
    monkeypatch.setattr(window, "has_display", lambda: False)
    monkeypatch.delenv("INK_PLANNER_COMMAND", raising=False)
    assert "ink-planner solve week.xlsx --out plan.xlsx" in run("week.xlsx").err
    assert "no display" in run().err


def test_ctrl_c_gives_the_best_so_far(run, monkeypatch):
    pressed = []

    def press_once(progress, share):
        if not pressed:
            pressed.append(share)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Progress, "advance", press_once)
    outcome = run("solve sample:master-week --seconds 9999 --json --out plan.json")
    assert outcome.status == 0
    assert load_plan("plan.json").summary == outcome.json["summary"]


def test_an_unexpected_fault_is_logged_not_dumped(run, monkeypatch):
    monkeypatch.setattr(solve, "solve", lambda *_, **__: 1 / 0)
    outcome = run(SOLVE)
    assert outcome.status == 3 and "Traceback" not in outcome.err
    log = Path(outcome.err.rpartition("the file ")[2].rstrip(".\n"))
    assert "ZeroDivisionError" in log.read_text(encoding="utf-8")


def test_a_windows_code_page_cannot_break_the_output(run, tmp_path):
    run("convert sample:master-four plant")
    settings = Path("plant/settings.csv")
    name = load("plant").name
    settings.write_text(settings.read_text("utf-8").replace(name, "Łódź"), encoding="utf-8")
    done = python("-m", "ink_planner", "check", tmp_path / "plant", PYTHONIOENCODING="cp437")
    assert done.returncode == 0 and done.stdout.startswith(b"\\u0141\xa2d")


def test_help_loads_no_heavy_library():
    done = python("-X", "importtime", "-m", "ink_planner", "--help")
    heavy = (b"numba", b"numpy", b"ortools", b"openpyxl", b"PySide6")
    assert b"replan" in done.stdout and not [name for name in heavy if name in done.stderr]


def test_the_self_test_passes(tmp_path):
    done = python("-m", "ink_planner", "self-test", "--json", INK_PLANNER_DATA=str(tmp_path))
    steps = json.loads(done.stdout)["steps"]
    assert [step for step in steps if not step["passed"]] == []
    assert (done.returncode, len(steps), list(tmp_path.iterdir())) == (0, 7, [])


def test_a_failed_step_of_the_self_test_is_named(run, monkeypatch):
    for step in ("_files", "_kind", "_window"):
        monkeypatch.setattr(self_test, step, lambda *_: "skipped")
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    outcome = run("self-test")
    assert outcome.status == 1 and "FAILED CP-SAT" in outcome.out
