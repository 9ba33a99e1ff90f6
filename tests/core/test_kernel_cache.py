import sys
from collections import namedtuple
from importlib import import_module, invalidate_caches

import pytest

import ink_planner
from ink_planner.core import kernel_files
from ink_planner.core.compiled import kernel

SOURCES = {
    "compiled_here.py": """
from ink_planner.core.compiled import kernel
from ink_planner.trial import (
    first,
    second,
)
from ink_planner.trial.room import SHARED
from .helpers import doubled
import ink_planner.trial.dotted as dotted

@kernel
def total(x):
    return doubled(x) + first.A + second.B + SHARED + dotted.D
""",
    "helpers.py": """
from ink_planner.core.compiled import inner
from ink_planner.trial.deep import FACTOR

@inner
def doubled(x):
    return FACTOR * x + 0
""",
    "__init__.py": "",
    "deep.py": "FACTOR = 2 + 0",
    "first.py": "A = 0",
    "second.py": "B = 0",
    "dotted.py": "D = 0",
    "room/__init__.py": "from ink_planner.trial.room.inside import SHARED",
    "room/inside.py": "SHARED = 0",
    "unrelated.py": "E = 0",
}


class Trial:
    """A small package of kernels inside the product, which each run imports afresh."""

    def __init__(self, folder):
        self.folder = folder
        for name, text in SOURCES.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8")

    def forget(self):
        for name in [name for name in sys.modules if name.startswith("ink_planner.trial")]:
            del sys.modules[name]
        vars(ink_planner).pop("trial", None)
        kernel_files.sources_digest.cache_clear()
        kernel_files._scan.cache_clear()
        invalidate_caches()

    def run(self):
        """The kernel's answer, and whether it came from the cache."""
        self.forget()
        total = import_module("ink_planner.trial.compiled_here").total
        return total(1), bool(total.stats.cache_hits)


@pytest.fixture
def trial(tmp_path, monkeypatch):
    monkeypatch.setenv("INK_PLANNER_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(kernel_files, "used", set())
    monkeypatch.setattr(kernel_files, "PACKAGE", tmp_path / "ink_planner")
    monkeypatch.setattr(ink_planner, "__path__", [*ink_planner.__path__, str(kernel_files.PACKAGE)])
    trial = Trial(kernel_files.PACKAGE / "trial")
    (kernel_files.PACKAGE / "core").mkdir()
    (kernel_files.PACKAGE / "core" / "compiled.py").touch()
    yield trial
    trial.forget()


@pytest.mark.parametrize(
    "name", ["helpers.py", "deep.py", "first.py", "second.py", "dotted.py", "room/inside.py"]
)
def test_a_changed_constant_or_helper_is_compiled_in_however_it_is_imported(trial, name):
    assert trial.run() == (2, False)
    (trial.folder / name).write_text(SOURCES[name].replace("0", "40"), "utf-8")
    assert trial.run() == (42, False)


def test_a_change_elsewhere_costs_no_compile(trial):
    trial.run()
    (trial.folder / "unrelated.py").write_text("E = 1", "utf-8")
    assert trial.run() == (2, True)


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[: len(old) // 2], lambda old: old[:-900] + bytes(900)],
    ids=["empty", "cut off", "zeros"],
)
def test_a_damaged_file_costs_one_compile(trial, damage):
    trial.run()
    (file,) = kernel_files.kernel_folder().iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [trial.run(), trial.run()] == [(2, False), (2, True)]


def test_a_file_that_can_be_neither_read_nor_replaced_costs_only_compiles(trial):
    trial.run()
    (file,) = kernel_files.kernel_folder().iterdir()
    file.unlink()
    file.mkdir()
    assert trial.run() == (2, False)
    assert list(kernel_files.kernel_folder().iterdir()) == [file]
    assert not kernel_files.compiling


def test_without_a_cache_folder_it_compiles(trial, tmp_path):
    (tmp_path / "cache").write_text("in the way", "utf-8")
    assert trial.run() == (2, False)


def test_nothing_is_cached_where_a_source_is_missing(trial):
    (kernel_files.PACKAGE / "core" / "compiled.py").unlink()
    assert [trial.run(), trial.run()] == [(2, False), (2, False)]


def test_a_named_tuple_whose_fields_changed_places_is_another_signature(trial):
    def start_of(span):
        return span.start

    start_of.__module__ = "ink_planner.trial.first"
    for fields in ("start end", "end start"):
        assert kernel(start_of)(namedtuple("Span", fields)(start=1, end=2)) == 1


def test_every_module_of_the_product_has_a_key():
    root = kernel_files.PACKAGE
    for file in root.rglob("*.py"):
        module = ".".join(file.relative_to(root.parent).with_suffix("").parts)
        assert kernel_files.sources_digest(module.removesuffix(".__init__")), module
