import json
import re

import pytest

import ink_planner
from ink_planner.core.schema import COMMON_SETTINGS, Cell
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from tools.make_reference import FOLDER, pages


def read(name):
    return (FOLDER / name).read_text(encoding="utf-8")


def example(name, language):
    return re.search(f"```{language}\n(.*?)```", read(name), re.DOTALL)[1]


def test_the_generated_pages_are_current():
    stale = [name for name, text in pages().items() if read(name) != text]
    assert not stale, "Run python -m tools.make_reference"


def test_common_settings_and_types_of_cell_are_explained():
    page = read("../reference.md")
    assert [s.name for s in COMMON_SETTINGS if f"| `{s.name}` |" not in page] == []
    assert {cell for cell in Cell if cell.value not in page} <= {Cell.TEXT, Cell.CHOICE}


def test_every_public_name_is_documented():
    page = read("python.md")
    assert [name for name in ink_planner.__all__ if not re.search(f"`{name}[`(]", page)] == []


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(example("python.md", "python"), names)
    assert [event.kind for event in names["repaired"].events] == ["down"]
    assert (tmp_path / "repaired.xlsx").is_file()


def test_the_plan_file_example_is_read_and_written_as_shown():
    shown = json.loads(example("plan-file.md", "json"))
    assert plan_to_json(plan_from_json(shown)) == shown


@pytest.mark.parametrize("page", sorted(FOLDER.glob("*.md")), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, heading in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", read(page.name)):
        assert heading.replace("-", " ") in read(path).lower()
