import csv
from datetime import datetime

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from ink_planner import InputError, convert, load, write_template
from ink_planner.core.tables import Table
from ink_planner.plants import KIND_NAMES, find_kind
from tests.support import DATA, changed, plant_of, sample

FORMS = ["plant.xlsx", "plant", "plant.inkplan"]
OF_EACH_KIND = ["ink-today", "bakery-normal", "feed-mill-day", "ice-cream-week"]
AWKWARD = ["", " ", "007", "1.500", "1,5", "=1+1", "'=1", "'", "'7", '="7"', "#N/A", "-5", "Total"]
AWKWARD += ["_x0041_", "a\r\nb", "\x01", "sep=;", "1e22", "today", "2025-01-02 03:04:05", "a;b;c"]
CELLS = st.sampled_from(AWKWARD) | st.text(
    st.characters(codec="utf-8", min_codepoint=1), max_size=6
)
COLUMNS = ["recipe", "batches", "due", "order", "My own"]
HALF_FINISHED = {
    "settings": Table.of(["setting", "value"], [["name", "Café"]]),
    "steps": Table.of(["recipe", "minutes"], [["A", "1.500"], ["", "1:30"], [], ["Total", "=1"]]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", OF_EACH_KIND)
def test_a_plant_comes_back_identical(tmp_path, name, form):
    plant = load(f"sample:{name}")
    convert(plant, tmp_path / form)
    again = load(tmp_path / form)
    assert (again, again.kind, again.notes) == (plant, plant.kind, ())


@pytest.mark.parametrize("name", OF_EACH_KIND)
def test_a_sound_plant_does_not_depend_on_its_seals(tmp_path, name):
    plant, path = load(f"sample:{name}"), tmp_path / "plant.xlsx"
    convert(plant, path)
    book = load_workbook(path)
    book.custom_doc_props.props.clear()
    book.save(path)
    convert(plant, tmp_path / "plant")
    (tmp_path / "plant" / "ink-planner-export.json").unlink()
    assert load(path) == load(tmp_path / "plant") == plant


@pytest.mark.parametrize("form", FORMS[:2])
@settings(max_examples=settings().max_examples // 2)
@given(
    columns=st.lists(st.sampled_from(COLUMNS), min_size=1, unique=True),
    rows=st.lists(st.lists(CELLS, min_size=5, max_size=5), max_size=5),
)
@example(columns=COLUMNS, rows=[[text] * 5 for text in AWKWARD])
@example(columns=["recipe"], rows=[[text] for text in AWKWARD])
def test_any_text_comes_back_identical(tmp_path, form, columns, rows):
    orders = Table.of(columns, (row[: len(columns)] for row in rows))
    plant = plant_of(HALF_FINISHED | {"orders": orders})
    convert(plant, tmp_path / form)
    assert load(tmp_path / form).tables == plant.tables


@pytest.mark.parametrize("name", ["export-1.xlsx", "export-1"])
def test_exports_of_format_1_still_open_whole(name):
    assert load(DATA / "reading" / name).tables == plant_of(HALF_FINISHED).tables


def test_an_edited_export_is_read_like_any_file(tmp_path):
    convert("sample:master-four", tmp_path / "plant.xlsx")
    book = load_workbook(tmp_path / "plant.xlsx")
    book["cleanings"]["B2"] = "1,5 h"
    book.save(tmp_path / "plant.xlsx")
    assert load(tmp_path / "plant.xlsx").tables["cleanings"].rows[0][1] == "90"


def test_cells_have_real_types_and_text_is_never_a_formula(tmp_path):
    orders = "recipe,batches,due,order\nC4,2,2025-01-08 06:30,=1+1\nC4,1,,007"
    plant = sample("master-four", orders=orders)
    convert(plant, tmp_path / "plant.xlsx")
    sheet = load_workbook(tmp_path / "plant.xlsx")["orders"]
    assert [cell.value for cell in sheet[2]] == ["C4", 2, datetime(2025, 1, 8, 6, 30), "=1+1"]
    assert (sheet["D2"].data_type, sheet["D3"].value, sheet.freeze_panes) == ("s", "007", "A2")
    convert(plant, tmp_path / "plant")
    rows = list(csv.reader((tmp_path / "plant" / "orders.csv").read_text().splitlines()))
    assert rows[1][3] == "'=1+1"


def test_tables_of_an_earlier_export_are_set_aside(tmp_path):
    plant = sample("master-four")
    convert(changed(plant, downtime="unit,from\nMV1,0"), tmp_path)
    (tmp_path / "Shifts.txt").write_text("day,from,until\nMon,6,7")
    (tmp_path / "notes.csv").write_text("mine")
    convert(plant, tmp_path)
    assert load(tmp_path) == plant
    assert {"downtime.csv.old", "Shifts.txt.old", "notes.csv"} < {
        p.name for p in tmp_path.iterdir()
    }


def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path):
    convert("sample:master-four", tmp_path)
    (tmp_path / "demand.csv").mkdir()
    with pytest.raises(InputError, match=r"demand\.csv is a folder"):
        convert("sample:master-week", tmp_path)
    assert load(tmp_path) == load("sample:master-four")


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_a_template_explains_every_column_and_loads(tmp_path, kind):
    write_template(kind, tmp_path / "blank.xlsx")
    schema, book = find_kind(kind).schema, load_workbook(tmp_path / "blank.xlsx")
    for table in schema.tables:
        notes = [cell.comment.text for cell in book[table.name][1]]
        assert all(c.help in note for c, note in zip(table.columns, notes, strict=True))
    notes = {name.value: value.comment.text for name, value in book["settings"].iter_rows(2)}
    assert all(setting.help in notes[setting.name] for setting in schema.settings)
    plant = load(tmp_path / "blank.xlsx")
    assert (plant.kind.schema, plant.notes) == (schema, ())


def test_a_template_has_drop_downs_and_keeps_names_text(tmp_path):
    write_template("dosing", tmp_path / "blank.xlsx")
    book = load_workbook(tmp_path / "blank.xlsx")

    def lists(name):
        rules = book[name].data_validations.dataValidation
        return {str(rule.sqref)[0]: rule.formula1 for rule in rules}

    assert lists("orders") == {"A": "'recipes'!$A$2:$A$1000"}
    assert lists("materials") == {"C": '"yes,no"'}
    assert book["recipes"].column_dimensions["A"].number_format == "@"
