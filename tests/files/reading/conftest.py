import shutil
from pathlib import Path

import pytest
from openpyxl import Workbook

from ink_planner import Plant, load
from ink_planner.core.folders import shipped
from ink_planner.files.reading.plant import read_table
from ink_planner.files.reading.questions import Answers, Findings
from ink_planner.files.reading.sources import open_book
from tests.support import sample


@pytest.fixture
def folder(tmp_path):
    """master-four as CSV files."""
    return shutil.copytree(shipped("resources") / "samples" / "master-four", tmp_path / "plant")


@pytest.fixture
def read(folder):
    """Loads master-four with some files replaced by text or bytes, and a start."""
    with (folder / "settings.csv").open("a") as settings:
        settings.write("start,2025-01-06 06:00\nlate_cost_per_hour,10\n")

    def read(options=None, **files):
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (folder / f"{name}.csv").write_bytes(data)
        return load(folder, **options or {})

    return read


@pytest.fixture
def imported(tmp_path):
    """Imports one table into a sample that starts on Monday 21 December 2026.

    Gives the filled cells of its rows, joined by `|`, and the problems of that table.
    """

    def imported(name, content, into="master-four", suffix=".csv", settings=None, **answers):
        dated = {"start": "2026-12-21 06:00", "time_zone": "Europe/Amsterdam"}
        plant = sample(into, dated | (settings or {}))
        path = tmp_path / f"file{suffix}"
        if isinstance(content, Path):
            path = content
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        schema = plant.kind.schema
        table = schema.table(name)
        findings = Findings(Answers(**answers))
        with open_book(path, findings) as book:
            read = read_table(book, table, plant.tables, findings, settings=schema.settings).table
        plant = Plant(plant.kind, plant.tables.with_table(name, read), tuple(findings.notes))
        own = read.columns if table.grid else [column.name for column in table.columns]
        rows = ["|".join(filter(None, map(record.get, own))) for record in read.records()]
        return rows, [problem for problem in plant.problems if problem.table == name]

    return imported


@pytest.fixture
def workbook(tmp_path):
    """Saves master-four with some sheets replaced by rows; `change` may then alter the workbook."""

    def save(change=lambda book: None, **sheets):
        book = Workbook()
        tables = sample("master-four", {"start": "2025-01-06 06:00"}).tables
        for name, rows in ({n: (t.columns, *t.rows) for n, t in tables.items()} | sheets).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "plant.xlsx")
        return tmp_path / "plant.xlsx"

    return save
