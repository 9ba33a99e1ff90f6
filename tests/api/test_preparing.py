import threading

import pytest

from ink_planner import solve
from ink_planner.api import preparing
from ink_planner.core import kernel_files
from ink_planner.core.search import compiling_elsewhere
from tests.support import sample


@pytest.fixture
def calls(monkeypatch, tmp_path):
    calls = []
    monkeypatch.setenv("INK_PLANNER_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(preparing, "_load", lambda prepare: calls.append("here"))
    return calls


@pytest.fixture
def child(calls, monkeypatch):
    """Fills the cache with one file, as a child process would with a kind's kernels."""

    def fill(kind, *_):
        calls.append("child")
        kernel_files.write("search.kernel", b"machine code")
        preparing.prepare_now(kind)

    monkeypatch.setattr(kernel_files, "used", {"search.kernel"})
    monkeypatch.setattr(preparing, "_prepare_in_child", fill)


def test_a_child_compiles_only_while_the_cache_is_cold(calls, child):
    for _ in range(2):
        preparing.prepare_gently("ice_cream", threading.Event())
    assert calls == ["child", "here", "here", "here"]  # from a warm cache it loads in two parts


def test_a_child_compiles_again_what_a_power_cut_has_damaged(calls, child):
    preparing.prepare_gently("ice_cream", threading.Event())
    (kernel_files.kernel_folder() / "search.kernel").write_bytes(b"")
    preparing.prepare_gently("ice_cream", threading.Event())
    assert calls == ["child", "here", "child", "here"]


def test_from_a_warm_cache_a_first_plan_does_not_wait_for_the_whole_search(calls, monkeypatch):
    monkeypatch.setattr(preparing, "is_prepared", lambda kind: True)
    preparing.prepare_gently("dosing", threading.Event(), lambda: calls.append("first plan"))
    assert calls == ["here", "first plan", "here"]


def test_a_new_version_is_not_prepared(child, monkeypatch):
    preparing.prepare_gently("ice_cream", threading.Event())
    monkeypatch.setattr(preparing, "__version__", "99.0")
    assert not preparing.is_prepared("ice_cream")


def test_without_a_cache_folder_it_still_prepares(calls, tmp_path):
    (tmp_path / "cache").write_text("in the way", "utf-8")
    preparing.prepare_gently("dosing", threading.Event())
    assert calls == ["here"]


def test_a_stopped_child_ends_and_the_cache_does_not_count_as_filled(calls):
    stop = threading.Event()
    stop.set()
    preparing.prepare_gently("dosing", stop)
    assert calls == []
    assert not preparing.is_prepared("dosing")


def test_a_first_plan_comes_while_the_search_is_compiled_elsewhere():
    stop, seen = threading.Event(), []
    compiling_elsewhere.set()
    try:
        threading.Timer(0.3, stop.set).start()
        plan = solve(sample("master-week"), seconds=600, stop=stop, on_plan=seen.append)
    finally:
        compiling_elsewhere.clear()
    assert seen == [plan]
