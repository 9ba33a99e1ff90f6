"""The command as a process: its pipes, an early Ctrl+C, and a cold cache."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import ink_planner
from ink_planner import convert
from ink_planner.api.preparing import is_prepared
from ink_planner.cli.commands import prepare, solve
from ink_planner.cli.progress import COMPILING, Progress
from ink_planner.core import kernel_files
from ink_planner.core.plant import Plant
from ink_planner.plants import find_kind
from tests.support import sample

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "ink_planner"]
INTERRUPTED_START = """
import runpy, signal, sys

def interrupt(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        signal.raise_signal(signal.SIGINT)

sys.addaudithook(interrupt)
sys.argv[1:] = ["samples", "--json"]
runpy.run_module("ink_planner", run_name="__main__")
"""


@pytest.mark.parametrize(
    ("words", "status"), [("samples", 0), ("--help", 0), ("check nowhere.xlsx --json", 2)]
)
def test_a_closed_pipe_changes_neither_the_status_nor_the_messages(words, status):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*COMMAND, *words.split()], stdout=writing, stderr=subprocess.PIPE, cwd=ROOT
    )
    os.close(writing)
    assert done.returncode == status
    assert [line for line in done.stderr.splitlines() if b"nowhere.xlsx" not in line] == []


def test_a_pipe_gets_every_name_in_utf_8_whatever_the_code_page(tmp_path):
    plant = sample("master-four")
    convert(Plant(plant.kind, plant.tables.with_settings(name="Łódź 工場")), tmp_path / "plant")
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    environment = os.environ | ascii_only | {"PYTHONIOENCODING": ""}
    done = subprocess.run(
        [*COMMAND, "check", tmp_path / "plant"], capture_output=True, cwd=ROOT, env=environment
    )
    assert done.stdout.decode("utf-8").startswith("Łódź 工場")


@pytest.mark.parametrize("module", ["click", "ink_planner.core.plan"])
def test_ctrl_c_while_it_starts_is_an_ordinary_interruption(module):
    command = [sys.executable, "-c", INTERRUPTED_START.format(module=module)]
    done = subprocess.run(command, capture_output=True, cwd=ROOT, text=True)
    assert (done.returncode, done.stderr) == (130, "Error: Interrupted.\n")
    assert '"error": "Interrupted."' in done.stdout


def test_the_package_hands_out_its_names_as_if_they_were_loaded():
    names = {}
    exec("from ink_planner import *", names)
    assert names.keys() - {"__builtins__"} == set(ink_planner.__all__) <= set(dir(ink_planner))
    assert not hasattr(ink_planner, "solver")


def test_a_file_that_ends_too_soon_is_not_called_an_interruption(run, monkeypatch):
    def fail(*_, **__):
        raise EOFError("Ran out of input")

    monkeypatch.setattr(solve, "solve", fail)
    outcome = run("solve sample:master-four")
    assert outcome.status == 3 and "EOFError: Ran out of input" in outcome.err


def test_solve_says_once_that_it_is_compiling(run, monkeypatch):
    def slowly(*arguments, **options):
        monkeypatch.setattr(kernel_files, "compiling", {"search.kernel"})
        time.sleep(0.35)
        return ink_planner.solve(*arguments, **options)

    monkeypatch.setattr(solve, "solve", slowly)
    assert run("solve sample:master-four --seconds 0").err.count(COMPILING) == 1


def test_a_terminal_shows_compiling_also_after_the_first_plan(monkeypatch):
    progress = Progress()
    progress.note = "EUR 100.00"
    monkeypatch.setattr(kernel_files, "compiling", {"search.kernel"})
    assert progress._line() == COMPILING
    kernel_files.compiling.clear()
    assert "EUR 100.00" in progress._line()


def test_prepare_leaves_nothing_for_the_window_to_do(run, monkeypatch, tmp_path):
    monkeypatch.setenv("INK_PLANNER_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(kernel_files, "used", set())
    monkeypatch.setattr(prepare, "all_kinds", lambda: [find_kind("ice_cream")])
    assert run("prepare").status == 0 and is_prepared("ice_cream")
    monkeypatch.setenv("INK_PLANNER_CACHE", __file__)
    outcome = run("prepare")
    assert outcome.status == 2 and "INK_PLANNER_CACHE" in outcome.err
