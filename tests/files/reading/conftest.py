import shutil

import pytest
from openpyxl import Workbook

from ink_planner import load
from ink_planner.core.folders import shipped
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
