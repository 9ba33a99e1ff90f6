import shutil
import sqlite3
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.core.problems import InputError
from ink_planner.core.tables import Table, Tables
from ink_planner.files.store import (
    backups,
    database,
    plant_file,
    read_plan,
    read_tables,
    write_plant,
)
from ink_planner.files.store.contents import Contents, LogEntry, Planned
from ink_planner.files.store.errors import Damaged, NotSaved, TooNew
from ink_planner.files.store.migrations import migrated
from ink_planner.files.store.plant_file import PlantFile, replace_damaged, unused_path
from tests.files.store.examples import CONTENTS, EARLIER, NOON, PLAN, RELEASED, TABLES, laid_out
from tests.support import DATA


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "50% é #1.inkplan"
    PlantFile.create(path, CONTENTS).release()
    return path


@pytest.fixture
def file(path):
    file = PlantFile.open(path)
    yield file
    file.release()


def named(name):
    return replace(CONTENTS, tables=TABLES.with_settings(name=name))


def test_a_file_of_format_1_opens_whole(tmp_path):
    copy = shutil.copy(DATA / "format-1.inkplan", tmp_path / "old.inkplan")
    assert laid_out(database.read(copy).contents) == laid_out(CONTENTS)


def test_a_users_own_column_of_format_1_does_not_become_ours():
    steps = Table.of(("recipe", "people", "note"), [("C4", "day shift", "stir")])
    contents = Contents(Tables({"steps": steps}))
    assert migrated(contents, 1).tables["steps"].records() == [
        {"recipe": "C4", "people (not used)": "day shift", "note": "stir"}
    ]
    assert migrated(contents, 2).tables["steps"] == steps


def test_the_feed_mills_kg_stays_its_own():
    tables = Tables({"orders": Table.of(("product", "kg"), [("M202", 6000)])})
    tables = tables.with_settings(kind="feed-mill")
    assert migrated(Contents(tables), 1).tables == tables


def test_a_closed_file_stands_alone_and_gives_back_all(path):
    assert list(path.parent.iterdir()) == [path]
    assert laid_out(database.read(path).contents) == laid_out(CONTENTS)


def test_programs_write_and_read_without_a_window(tmp_path):
    path = tmp_path / "a.inkplan"
    write_plant(path, TABLES, PLAN)
    assert (read_tables(path), read_plan(path)) == (TABLES, PLAN)
    write_plant(path, EARLIER)
    assert read_plan(path) is None


_TABLES = st.sampled_from([TABLES, EARLIER, TABLES.with_table("orders", Table(("recipe",)))])
_PLANNED = st.none() | st.builds(Planned, st.sampled_from([PLAN, RELEASED]), _TABLES)
_LOG = st.lists(st.builds(LogEntry, st.just(NOON), st.sampled_from("ab")), max_size=3).map(tuple)
_VERSIONS = st.sampled_from([(), CONTENTS.versions, CONTENTS.versions * 2])


@settings(max_examples=25)
@given(st.lists(st.builds(Contents, _TABLES, _PLANNED, _PLANNED, _LOG, _VERSIONS), max_size=4))
def test_after_any_run_of_saves_the_file_holds_the_last(file, states):
    for state in states:
        file.save(state)
        assert laid_out(database.read(file.path).contents) == laid_out(state)


def test_only_what_changed_is_written(file, monkeypatch):
    packed, pack = [], database.pack
    monkeypatch.setattr(database, "pack", lambda data: packed.append(data) or pack(data))
    orders = TABLES["orders"].with_cell(0, "batches", "3")
    file.save(replace(file.contents, tables=TABLES.with_table("orders", orders)))
    assert packed == [{"columns": orders.columns, "rows": orders.rows}]


def test_a_newer_file_is_refused_untouched(path):
    with closing(sqlite3.connect(path)) as newer:
        newer.execute(f"PRAGMA user_version = {database.FORMAT + 1}")
    before = path.read_bytes()
    with pytest.raises(TooNew, match="newer version"):
        PlantFile.open(path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def flipped(data):
    at = data.index(CONTENTS.versions[0].packed) + 40
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    "harm",
    [
        lambda data: b"",
        lambda data: b"recipe,batches\n" * 20,
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + bytes(len(data) - 4096),
        flipped,
    ],
)
def test_damage_is_found_and_a_backup_restores_the_file(path, harm):
    PlantFile.open(path).release()
    path.write_bytes(damaged := harm(path.read_bytes()))
    with pytest.raises(Damaged):
        PlantFile.open(path)
    _, contents = backups.sound_backup(path)
    assert replace_damaged(path, contents).read_bytes() == damaged
    assert laid_out(database.read(path).contents) == laid_out(CONTENTS)


def test_a_missing_file_is_named_and_not_made(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_tables(tmp_path / "none.inkplan")
    assert not list(tmp_path.iterdir())


def test_backups_rotate_and_a_damaged_one_is_passed_over(file, monkeypatch):
    monkeypatch.setattr(plant_file, "BACKUP_SECONDS", -1)
    for number in range(backups.KEPT + 3):
        file.save(named(f"edit {number}"))
    file.back_up()  # nothing has changed, so it pushes no older one out
    kept = backups.backups_of(file.path)
    names = [read_tables(backup.path).setting("name") for backup in kept]
    assert names == [f"edit {number}" for number in range(12, 2, -1)]
    kept[0].path.write_bytes(b"rubbish")
    assert backups.sound_backup(file.path)[0] == kept[1]


def test_a_second_instance_reads_but_cannot_write(file):
    second = PlantFile.open(file.path)
    assert second.refusal == "it is open in another window"
    with pytest.raises(NotSaved, match="another window"):
        second.save(named("second"))
    with pytest.raises(NotSaved, match="another window"):
        write_plant(file.path, EARLIER)
    file.save(named("first"))
    file.release()
    with pytest.raises(NotSaved, match="changed elsewhere"):
        second.save(named("second"))
    second.release()
    assert read_tables(file.path).setting("name") == "first"


def test_a_full_disk_leaves_the_file_as_it_was_and_a_later_save_catches_up(file, monkeypatch):
    connect = database.connect

    @contextmanager
    def cramped(*arguments):
        with connect(*arguments) as connection:
            connection.execute("PRAGMA max_page_count = 1")  # no larger than it is now
            yield connection

    large = named(" ".join(str(number**3) for number in range(9000)))
    with monkeypatch.context() as patch, pytest.raises(NotSaved, match="the disk is full"):
        patch.setattr(database, "connect", cramped)
        file.save(large)
    assert read_tables(file.path) == TABLES
    file.save(replace(large, log=()))
    assert read_tables(file.path) == large.tables


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("Ink: line 1/2?", "Ink line 1 2"),
        ("..", "Plant"),
        ("NUL", "Plant NUL"),
        ("x" * 99, "x" * 60),
    ],
)
def test_a_new_file_is_named_after_its_plant_and_replaces_none(name, stem):
    assert unused_path(name).name == f"{stem}.inkplan"
    write_plant(unused_path(name), TABLES)
    assert unused_path(name).name == f"{stem} 2.inkplan"


def test_a_save_waits_until_the_end_of_its_journal_is_on_disk(path, monkeypatch):
    connect, modes = database.connect, []

    @contextmanager
    def watched(*arguments):
        with connect(*arguments) as connection:
            yield connection
            query = "SELECT * FROM pragma_journal_mode, pragma_synchronous"
            modes.append(connection.execute(query).fetchone())

    file = PlantFile.open(path)
    monkeypatch.setattr(database, "connect", watched)
    file.save(Contents(EARLIER))
    file.release()
    assert modes == [("delete", 3)]  # EXTRA
