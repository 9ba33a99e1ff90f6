from pathlib import Path

import pytest

from ink_planner import InputError
from ink_planner.files.atomic import FileInUse, atomic_write, check_writable


@pytest.fixture
def report(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_text("old")
    return path


def test_the_file_is_replaced_only_at_the_end(report):
    with atomic_write(report) as temporary:
        temporary.write_text("new")
        assert report.read_text() == "old"
    assert report.read_text() == "new"
    assert list(report.parent.iterdir()) == [report]


def test_a_full_disk_keeps_the_old_file(report):
    with pytest.raises(InputError, match="disk space"), atomic_write(report) as temporary:
        temporary.write_text("ha")
        raise OSError(28, "No space left on device")
    assert report.read_text() == "old"
    assert list(report.parent.iterdir()) == [report]


def test_a_file_open_in_excel_gets_another_name_offered(report, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    (report.parent / "plan (2).xlsx").touch()
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(FileInUse) as caught, atomic_write(report) as temporary:
        temporary.write_text("new")
    assert caught.value.suggestion == report.parent / "plan (3).xlsx"
    assert report.read_text() == "old"


def test_a_bad_place_is_found_before_writing(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        check_writable(tmp_path / "missing" / "plan.json")
    with pytest.raises(InputError, match="is a folder"):
        check_writable(tmp_path)
    check_writable(tmp_path / "plan.json")
    assert not list(tmp_path.iterdir())
