import re
import zipfile
from datetime import datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from ink_planner import InputError, load
from ink_planner.files.reading import limits
from tests.support import DATA

SUFFIXES = ["xlsx", "xls", "ods"]
ORDERS = [["recipe", "batches"], ["C4", 2]]


def rewritten(path, change, out=None):
    """The workbook with the part that holds its orders passed through `change`."""
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(out or path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name, data in parts.items():
            target.writestr(name, change(data) if b">batches<" in data.lower() else data)
    return out or path


def with_rows(path, rows):
    return rewritten(path, lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_untidy_workbook(suffix):
    plant = load(DATA / "reading" / f"untidy.{suffix}")
    rows = {name: ["|".join(row) for row in table.rows] for name, table in plant.tables.items()}
    assert rows["settings"][:5] == [
        "name|Café plant",
        "operators|3",
        "operator_hour_cost|40.5",
        "start|2025-03-03 06:00",
        "batches_may_pause|yes",
    ]
    assert (rows["vessels"], rows["lines"]) == (["1", "2"], ["L1|A", "L2|A"])
    assert rows["compatibility"] == ["Water|x", "007|1.5"]
    assert rows["recipes"] == ["Blue|", "Red|warm"]
    assert rows["steps"] == [
        "Blue|1|Water|90",
        "Blue|2|007|1560",
        "Blue|3|MIX|1560",
        "Red|1|Water|90",
    ]
    assert rows["cleanings"] == ["rinse|20|1234.5"]
    assert rows["orders"] == ["Blue|2|2025-03-04 14:30|[?] #DIV/0!", "Red|2|2025-03-05|"]
    (error,) = plant.problems
    assert str(error).startswith("orders, row 2, priority: The cell shows the error #DIV/0!.")


@pytest.mark.parametrize("iso", [False, True])
@pytest.mark.parametrize(
    ("value", "minutes"),
    [(time(1, 30), 90), (timedelta(hours=26), 1560), (datetime(1900, 1, 1, 2), 1560)],
)
def test_time_cells(workbook, value, minutes, iso):
    cleanings = [["cleaning", "minutes", "cost"], ["CIP", value, 1]]
    path = workbook(lambda book: setattr(book, "iso_dates", iso), cleanings=cleanings)
    assert load(path).parsed.rows["cleanings"][0]["minutes"] == minutes


def test_shifts_as_time_cells(workbook):
    shifts = [["day", "from", "until"], [datetime(2025, 1, 8), time(0), timedelta(1)]]
    assert load(workbook(shifts=shifts)).tables["shifts"].rows == (
        ("2025-01-08", "00:00", "24:00"),
    )


def test_dates_counted_from_1904(workbook):
    orders = [["recipe", "batches", "due"], ["C4", 1, datetime(2025, 1, 8, 6)]]
    path = workbook(lambda book: setattr(book, "epoch", CALENDAR_MAC_1904), orders=orders)
    assert load(path).tables["orders"].column("due") == ["2025-01-08 06:00"]


@pytest.mark.parametrize(
    "code", ['0 "batches"', "0.0\\s\\t", "#,##0.00 [$€-413];[Red]-0", "0.00E+00"]
)
def test_a_format_with_letters_is_no_date(workbook, code):
    def change(book):
        book["orders"]["B2"].number_format = code

    assert load(workbook(change, orders=ORDERS)).tables["orders"].rows == (("C4", "2"),)


@pytest.mark.parametrize(
    ("code", "minutes"), [('0.0 "h"', "90"), ('0.0" min"', "1.5"), ('0.0 "apples"', "1.5")]
)
def test_a_unit_in_the_format_counts(workbook, code, minutes):
    def change(book):
        book["cleanings"]["B2"].number_format = code

    path = workbook(change, cleanings=[["cleaning", "minutes", "cost"], ["CIP", 1.5, 1]])
    assert load(path).tables["cleanings"].column("minutes") == [minutes]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("=A1&B1", "does not hold its result"),
        ("#N/A", "shows the error #N/A"),
        (datetime(2025, 2, 1), "holds the date 2025-02-01, not a name"),
        (12345678901234567890, "lost its last digits"),
    ],
)
def test_a_cell_without_a_usable_value_is_named_and_stays_faulty(workbook, cell, cause):
    plant = load(workbook(orders=[["recipe", "batches", "order", "own"], ["C4", 1, cell, cell]]))
    (error,) = plant.errors
    assert (error.table, error.row, error.column) == ("orders", 2, "order")
    assert cause in error.cause
    assert [e.column for e in plant.with_tables(plant.tables).errors] == ["order"]


def test_a_stand_in_for_a_result_is_not_believed(workbook):
    path = workbook(orders=[ORDERS[0], ["C4", "=1+1"]])
    rewritten(path, lambda xml: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", xml))
    assert "does not hold its result" in load(path).errors[0].cause


def test_an_order_merged_over_two_rows_counts_once(workbook):
    def change(book):
        book["orders"].merge_cells("A2:A3")
        book["orders"].merge_cells("B2:B3")

    assert load(workbook(change, orders=ORDERS)).tables["orders"].rows == (("C4", "2"),)


def test_dates_that_the_spreadsheet_may_have_swapped_are_mentioned(workbook):
    orders = [
        ["recipe", "batches", "due"],
        ["C4", 1, datetime(2025, 12, 1)],
        ["M4", 1, "13/1/2025"],
    ]
    (note,) = load(workbook(orders=orders)).notes
    assert (note.row, "swapped" in note.cause) == (2, True)


def test_prefixes_and_cells_without_a_place(workbook):
    def change(xml):
        xml = re.sub(rb' r="\w+"', b"", xml).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml)

    assert load(rewritten(workbook(orders=ORDERS), change)).tables["orders"].rows == (("C4", "2"),)


def test_a_sheet_formatted_to_the_last_row_is_read(workbook):
    rows = [b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(3, 2**20 + 1)]
    rows[500_000 - 3] = (
        b'<row r="500000"><c r="A500000" t="inlineStr"><is><t>M4</t></is></c>'
        b'<c r="B500000"><v>3</v></c></row>'
    )
    orders = load(with_rows(workbook(orders=ORDERS), b"".join(rows))).tables["orders"]
    assert (orders.rows, orders.source_rows) == ((("C4", "2"), ("M4", "3")), (2, 500_000))


def test_too_many_rows_are_refused_only_on_a_sheet_that_counts(workbook):
    rows = b"".join(b'<row r="%d"><c><v>1</v></c></row>' % n for n in range(3, 60_000))
    with pytest.raises(InputError, match='"orders" has more than 50,000 rows'):
        load(with_rows(workbook(orders=ORDERS), rows))

    def rename(book):
        book["orders"].title = "history"

    assert "orders" not in load(with_rows(workbook(rename, orders=ORDERS), rows)).tables


@pytest.mark.parametrize("limit", ["ZIPPED_BYTES", "UNPACKED_BYTES", "CONTENT_BYTES"])
def test_sizes_are_limited(workbook, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5000)
    with pytest.raises(InputError, match="is larger than"):
        load(workbook())


def test_repeated_rows_count_towards_the_limit(tmp_path):
    def change(xml):
        head, row, tail = xml.partition(b'table:name="Orders"')
        many = b'<table:table-row table:number-rows-repeated="999999999" '
        return head + row + tail.replace(b"<table:table-row ", many, 1)

    with pytest.raises(InputError, match="more than 50,000 rows"):
        load(rewritten(DATA / "reading" / "untidy.ods", change, tmp_path / "plant.ods"))


def test_entities_are_not_expanded(workbook):
    path = rewritten(workbook(), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml)
    with pytest.raises(InputError, match="damaged"):
        load(path)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_password_is_named(suffix):
    with pytest.raises(InputError, match=f"protected.{suffix} is protected with a password"):
        load(DATA / "reading" / f"protected.{suffix}")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_truncated_workbook_is_named(tmp_path, suffix):
    path = tmp_path / f"plant.{suffix}"
    path.write_bytes((DATA / "reading" / f"untidy.{suffix}").read_bytes()[:6000])
    with pytest.raises(InputError, match=f"plant.{suffix} is damaged or cut off"):
        load(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"recipe,batches\n", "holds one table, and a plant has several"),
        (b"<html><table>", "is a web page"),
        (b"%PDF-1.7", "is a PDF document"),
        (b"", "is empty"),
    ],
)
def test_a_mislabelled_file_is_named(tmp_path, content, message):
    (tmp_path / "plant.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load(tmp_path / "plant.xlsx")


def test_a_workbook_under_another_suffix_is_read(workbook, tmp_path):
    clean = load(workbook())
    plant = load(workbook().rename(tmp_path / "plant.xls"))
    assert plant == clean
    assert plant.notes[0].cause == "plant.xls is really an .xlsx workbook, and is read as one."


@given(suffix=st.sampled_from(SUFFIXES), place=st.integers(0, 11_000), byte=st.integers(0, 255))
def test_a_damaged_byte_gives_a_plant_or_a_message(tmp_path, suffix, place, byte):
    data = bytearray((DATA / "reading" / f"untidy.{suffix}").read_bytes())
    data[place] = byte
    (path := tmp_path / f"plant.{suffix}").write_bytes(data)
    try:
        assert load(path).tables
    except InputError as fault:
        assert fault.problems[0].cause
