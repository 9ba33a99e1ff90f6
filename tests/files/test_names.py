from pathlib import PureWindowsPath

import pytest

from ink_planner import InputError, convert, export, load, load_plan, write_template
from ink_planner.files import names
from tests.support import DATA, sample


@pytest.fixture(autouse=True)
def on_windows(monkeypatch):
    monkeypatch.setattr(names, "ON_WINDOWS", True)


# Pure paths, which cannot open the devices that they name.
@pytest.mark.parametrize(
    "name",
    ["con.xlsx", "NUL", "Aux.plan.json", "com1 .pdf", r"C:\lpt1\plan.pdf", "06:00.pdf", "a?"],
)
def test_a_name_that_windows_forbids_is_refused(name):
    with pytest.raises(InputError, match=r"cannot be used: Windows.*Choose another name"):
        names.check_name(PureWindowsPath(name))


@pytest.mark.parametrize(
    "name", ["control.xlsx", "plan.con", "com10.pdf", r"C:\a\b.pdf", r"\\host\share\b", r"..\Łódź"]
)
def test_other_names_pass(name):
    assert names.check_name(PureWindowsPath(name)) is None


@pytest.mark.parametrize(
    "use",
    [
        lambda: export(
            sample("master-week"), load_plan(DATA / "master-week-plan.json"), "con.xlsx"
        ),
        lambda: convert("sample:master-four", "con.inkplan"),
        lambda: write_template("bakery", "con"),
        lambda: load("con.xlsx"),
        lambda: load_plan("con.json"),
    ],
)
def test_every_way_to_a_file_refuses_it(use, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match='keeps the name "con" for a device'):
        use()
    assert not list(tmp_path.iterdir())
