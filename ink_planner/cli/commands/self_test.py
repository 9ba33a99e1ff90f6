"""`ink-planner self-test`: whether an installation is whole."""

import os
import pkgutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from zoneinfo import ZoneInfo

import click

import ink_planner
from ink_planner.api.exports import PLAN_SUFFIXES, export, load_plan
from ink_planner.api.planning import checked, solve
from ink_planner.api.plants import convert, load, samples
from ink_planner.cli import console, options
from ink_planner.core.folders import shipped
from ink_planner.core.kernel_files import source_of
from ink_planner.core.plant import Plant
from ink_planner.plants import KIND_NAMES
from ink_planner.version import __version__

SEARCH_SECONDS = 0.5


@click.command("self-test")
@options.json_option
def command() -> int:
    """Try every kind of plant, CP-SAT and the window.

    It touches none of your plans. The exit status is 1 if a step fails.
    """
    steps = []
    with _scratch_folder() as folder:
        trials: dict[str, Callable[[], str]] = {
            "files": _files,
            **{kind: partial(_kind, kind, folder) for kind in KIND_NAMES},
            "CP-SAT": _cp_sat,
            "window": _window,
        }
        for name, trial in trials.items():
            began = time.perf_counter()
            try:
                passed, text = True, trial()
            except Exception as fault:
                passed, text = False, f"{type(fault).__name__}: {fault}"
            seconds = round(time.perf_counter() - began, 1)
            steps.append({"name": name, "passed": passed, "seconds": seconds, "message": text})
            if not console.wants_json():
                click.echo(f"{'ok' if passed else 'FAILED':6} {name:10} {seconds:5.1f} s  {text}")
    failed = sum(not step["passed"] for step in steps)
    summary = {"version": __version__, "passed": len(steps) - failed, "failed": failed}
    closing = f"Ink Planner {__version__}: {summary['passed']} passed, {failed} failed"
    console.answer({"summary": summary, "steps": steps}, [closing])
    return 1 if failed else 0


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    before = os.environ.get("INK_PLANNER_DATA", "")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["INK_PLANNER_DATA"] = folder
        try:
            yield Path(folder)
        finally:
            os.environ["INK_PLANNER_DATA"] = before


def _expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)


def _files() -> str:
    _expect((shipped("docs") / "operator-guide.md").is_file(), "the operator's guide is missing")
    ZoneInfo("Europe/Amsterdam")
    # A library that is missing would otherwise show only when its feature is first used.
    for module in pkgutil.walk_packages(ink_planner.__path__, "ink_planner."):
        import_module(module.name)
        _expect(source_of(module.name), f"{module.name} lacks its source, which the cache needs")
    import_module("xlrd")
    return f"every module loads; the guide, time zones and {len(samples())} samples are there"


def _smallest_sample(kind: str) -> tuple[str, Plant]:
    plants = {
        sample.name: load(f"sample:{sample.name}") for sample in samples() if sample.kind == kind
    }
    _expect(plants, "it has no sample")
    name = min(plants, key=lambda name: sum(len(t.rows) for t in plants[name].tables.values()))
    return name, plants[name]


def _kind(kind: str, folder: Path) -> str:
    name, plant = _smallest_sample(kind)
    for suffix in (".xlsx", ".inkplan"):
        convert(plant, copy := folder / f"{name}-plant{suffix}")
        _expect(not load(copy).errors, f"the plant does not survive {suffix}")
    plan = solve(plant, seconds=SEARCH_SECONDS)
    _expect(plan.activities, "the plan is empty")
    for suffix in PLAN_SUFFIXES:
        export(plant, plan, folder / f"{name}{suffix}")
    checked(plant, load_plan(folder / f"{name}.json"))
    return f"solved, checked and exported {name}"


def _cp_sat() -> str:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    starts = [model.new_int_var(0, 20, f"start {n}") for n in range(3)]
    model.add_no_overlap(model.new_fixed_size_interval_var(start, 5, "") for start in starts)
    model.minimize(sum(starts))
    solver.solve(model)
    _expect(solver.objective_value == 0 + 5 + 10, "it gave a wrong answer")
    return "proved a small schedule"


def _window() -> str:
    from ink_planner.files.reports.offscreen import ensure_application

    ensure_application()
    from ink_planner.ui.app import application
    from ink_planner.ui.document import Document
    from ink_planner.ui.window import Window

    app, window = application(), Window(Document())
    window.show()
    window.files.open_first("sample:ink-today")
    app.processEvents()
    _expect(window.document.plant is not None, "the sample did not open")
    for page in ("plant", "studies", "plan"):
        window.document.show_page(page)
        app.processEvents()
        _expect(not window.grab().isNull(), f"the {page} page draws nothing")
    window.close()
    window.document.close()
    return "opened offscreen, and drew every page"
