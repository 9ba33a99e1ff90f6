"""Builds plants for tests without going through the readers."""

import csv
from pathlib import Path

from ink_planner.core.folders import shipped
from ink_planner.core.plant import Plant
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

DATA = Path(__file__).parent / "data"


def table(text):
    """A table from CSV text, which may be indented."""
    header, *rows = csv.reader(line.strip() for line in text.strip().splitlines())
    return Table.of(header, rows)


def plant_of(tables):
    tables = Tables(tables)
    return Plant(find_kind(tables.setting("kind")), tables)


def changed(plant, settings=None, **texts):
    """The plant with some settings changed and some tables replaced by CSV text."""
    tables = plant.tables.with_settings(**settings or {})
    return plant_of({**tables, **{name: table(text) for name, text in texts.items()}})


def sample(name, settings=None, **texts):
    files = (shipped("resources") / "samples" / name).glob("*.csv")
    plant = plant_of({path.stem: table(path.read_text("utf-8")) for path in files})
    return changed(plant, settings, **texts)
