"""The bundle's entry point, its notices, and the versions that it is built from."""

import importlib.util
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ink_planner.cli import main
from ink_planner.cli.commands import window
from ink_planner.core.folders import data_folder

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.fixture
def script(monkeypatch):
    def script(name):
        path = ROOT / "installer" / f"{name}.py"
        monkeypatch.syspath_prepend(path.parent)
        spec = importlib.util.spec_from_file_location(path.stem, path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        return module

    return script


def fail(*_):
    raise ImportError("DLL load failed while importing QtWidgets")


@pytest.mark.parametrize("start", [fail, lambda: main([])], ids=["loading", "opening the window"])
def test_a_failed_start_shows_the_cause_and_the_logs_place(script, monkeypatch, start):
    monkeypatch.setattr(window, "open_window", fail)
    shown = []
    assert script("bundle/launcher").without_console(start, shown.append) == 3
    (message,) = shown
    log = Path(message.rpartition("The log is ")[2])
    assert log.parent == data_folder() / "logs"
    assert "ImportError: DLL load failed" in message
    assert "DLL load failed" in log.read_text("utf-8")


def test_without_a_data_folder_the_log_goes_elsewhere(script, monkeypatch, tmp_path):
    monkeypatch.setenv("INK_PLANNER_DATA", __file__)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert script("bundle/launcher").write_log("cause").parent == tmp_path


def test_a_good_run_shows_nothing(script):
    def start():
        print("Warning: something", file=sys.stderr)
        return 0

    assert script("bundle/launcher").without_console(start, pytest.fail) == 0


def test_every_library_inside_ortools_has_its_licence_text(script):
    inside, notices = script("bundle/inside_ortools"), script("bundle/notices")
    libraries = notices._ortools_libraries()
    assert any("scip" in name for name in libraries)
    assert "HiGHS" in inside.describe(libraries)
    texts = {file.stem for file in (ROOT / "installer/bundle/licences").iterdir()}
    assert {name for part in inside.PARTS for name in part.licences.split()} <= texts
    with pytest.raises(SystemExit, match="libglpk"):
        inside.describe(["libglpk.so"])


def test_a_release_pins_every_dependency_within_its_bounds():
    lines = (ROOT / "installer/constraints.txt").read_text("utf-8").splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pairs}
    needs = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["bundle"]
    for need in map(Requirement, needs):
        assert pins[canonicalize_name(need.name)] in need.specifier, need


def test_the_oldest_versions_are_the_lower_bounds(script):
    oldest = {
        need.name: need.specifier for need in map(Requirement, script("oldest").lower_bounds())
    }
    for need in map(Requirement, PROJECT["dependencies"]):
        bounds = [f"=={part.version}" for part in need.specifier if part.operator == ">="]
        assert list(map(str, oldest[need.name])) == bounds
