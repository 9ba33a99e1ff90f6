"""Matrices, ruled lists, merged cells, and files that are not what their names say."""

import zipfile

import pytest

from ink_planner import InputError, load

ICE = "ice-cream-week"
RINSE = "water rinse"


@pytest.mark.parametrize(
    ("into", "name", "text", "rows"),
    [
        (
            "master-four",
            "changeovers",
            f"from/to,C4,M4\nC4,-,{RINSE}\nM4,,x",
            [f"vessel|C4|M4|{RINSE}"],
        ),
        ("master-four", "changeovers", f"To \\ From,C4,M4\nC4,,{RINSE}", [f"vessel|M4|C4|{RINSE}"]),
        (
            "master-four",
            "changeovers",
            f"Wash matrix\n\nvan/naar;DEMI;RAW16\nDEMI;;{RINSE}",
            [f"*|DEMI|RAW16|{RINSE}"],
        ),
        (
            "bakery-normal",
            "changeovers",
            "Oven from/to,Demi Baguette\nBaguette tradition,7",
            ["Oven|Baguette tradition|Demi Baguette|7"],
        ),
        (
            "feed-mill-toy1",
            "rinses",
            "from,20175,96404\n20175,0,5\n96404,0,0",
            ["20175|96404|5", "96404|20175|0"],
        ),
        (
            ICE,
            "line_changeovers",
            "line,from,Cookie 500\nL1,Vanilla 500,1\nL2,Vanilla 500,2",
            ["L1|Vanilla 500|Cookie 500|1", "L2|Vanilla 500|Cookie 500|2"],
        ),
        (
            ICE,
            "line_changeovers",
            "from/to (min),Cookie 500\nVanilla 500,30",
            ["*|Vanilla 500|Cookie 500|0.5"],
        ),
        (ICE, "rates", "product,L1,L2 (kg/h)\nCookie 500,0,1500", ["Cookie 500|L2|1.5"]),
        (
            "master-four",
            "steps",
            "recipe,DEMI,RAW16,MIX,Total\nC4,30,,90,120\nM4,0,5,1:00,65\nTotal,30,5,150,185",
            ["C4|1|DEMI|30", "C4|2|MIX|90", "M4|1|RAW16|5", "M4|2|MIX|60"],
        ),
        ("master-four", "steps", "DEMI,recipe,MIX\n30,C4,9", ["C4|1|DEMI|30", "C4|2|MIX|9"]),
        ("master-four", "steps", "recipe,Name,MIX,Note\nC4,Cyan,9,checked", ["C4|1|MIX|9"]),
        ("master-four", "steps", "material,C4\nDEMI,30\nMIX,9", ["C4|1|DEMI|30", "C4|2|MIX|9"]),
    ],
)
def test_a_matrix_becomes_rows(imported, into, name, text, rows):
    found, problems = imported(name, text, into)
    assert (found, [problem for problem in problems if not problem.warning]) == (rows, [])


@pytest.mark.parametrize(
    ("into", "name", "text", "row", "words"),
    [
        ("master-four", "steps", "recipe,DEMI,MIX\nC4,30,9", None, "read as minutes"),
        ("master-four", "steps", "In kg\nrecipe,DEMI,MIX\nC4,30,", 3, "cannot be converted"),
        ("master-four", "steps", "recipe,DEMI,MIX,DEMMI\n\nC4,3,9,1", 3, 'Did you mean "DEMI"'),
        ("master-four", "changeovers", f",C4,M4\nC4,,{RINSE}", None, "from each row's name"),
        ("bakery-normal", "changeovers", "from,Demi Baguette\nBaguette tradition,7", None, "Oven"),
    ],
)
def test_what_a_matrix_leaves_open_is_told(imported, into, name, text, row, words):
    first = imported(name, text, into)[1][0]
    assert (first.row, words in str(first)) == (row, True)


def test_a_matrix_in_a_whole_plant_knows_the_names_of_its_other_sheets(workbook):
    rows = [["from/to", "C4", "M4"], ["C4", None, RINSE], ["M4", RINSE]]
    changeovers = load(workbook(changeovers=rows)).planner.model.changeovers
    assert set(changeovers.vessel) == {("C4", "M4"), ("M4", "C4")}


@pytest.mark.parametrize(
    "text",
    [
        "day,hours\nMon-Fri,22:00-06:00",
        "day,from,until\nMon-Fri,22:00 \N{EN DASH} 06:00,",
        "Dag;Werktijd\nMon-Fri;22.00 tot 6.00",
        "day,shift,time\nMon-Fri,Night,10 pm to 6 am",
        "Tag;Zeit\nMon-Fri;22-6 Uhr",
    ],
)
def test_a_shift_in_one_cell(imported, text):
    assert imported("shifts", text) == (["Mon-Fri|22:00|06:00"], [])


@pytest.mark.parametrize(
    "text",
    [
        "day;hours\nMon;06:00-12:00, 13:00-17:00\nTue;closed",
        "day;hours\nMon;6-12 en 13-17\nTue;",
        "day;Early;Late\nMon;06:00-12:00;13:00-17:00\nTue;-;-",
    ],
)
def test_several_shifts_in_one_row(imported, text):
    assert imported("shifts", text) == (["Mon|06:00|12:00", "Mon|13:00|17:00", "Tue"], [])


def test_holidays_under_from_and_until(imported):
    rows, problems = imported("shifts", "day,from,until\nMon,6,14\nChristmas,24-12-2026,01-01-2027")
    assert (rows[1], problems) == ("2026-12-24 to 2027-01-01", [])


@pytest.mark.parametrize(
    "text",
    [
        "-----------\n|Material|Quantity|\n|---------|\n|C4      |      2 |\n|M4  |  3 |\n------",
        "21.12.2026  List  1\n-----\n|Material|Menge|\n-----\n|C4|2|\n-----\n"
        "\f21.12.2026  List  2\n-----\n|Material|Menge|\n-----\n|M4|3|\n|*|5|\n-----",
        "+------+-----+\n| item | qty |\n+======+=====+\n| C4   | 2   |\n| M4   | 3   |\n+---+---+",
        "| recipe | batches |\n|:---|---:|\n| C4 | 2 |\n| M4 | 3 |",
        "┌───┬───┐\n│item│qty│\n├───┼───┤\n│C4 │  2│\n│M4 │  3│\n└───┴───┘",
        "Item no   Quantity\n--------- --------\nC4              2\nM4              3\n\n(2 rows)",
        " recipe | batches\n--------+---------\n C4     |       2\n M4     |       3",
        "recipe;batches\n------;------\nC4;2\nM4;3",
    ],
)
def test_a_ruled_list(imported, text):
    assert imported("orders", text, suffix=".txt") == (["C4|2", "M4|3"], [])


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-8-sig", "cp1252"])
def test_text_named_xls(imported, encoding):
    data = "Material\tQuantity\r\nC4\t2\r\n".encode(encoding)
    assert imported("orders", data, suffix=".xls") == (["C4|2"], [])


@pytest.mark.parametrize("suffix", [".xls", ".csv"])
@pytest.mark.parametrize(
    "data",
    [
        b"MIME-Version: 1.0\nContent-Type: multipart/related\n\n<html>",
        b"From: <Saved by a browser>\nMIME-Version: 1.0\n",
        b"<!-- export -->\n<meta charset=utf-8><table>",
        b'<?xml version="1.0"?><html><body>',
        "<HTML><table>".encode("utf-16"),
    ],
)
def test_a_web_page_gets_the_right_advice(imported, data, suffix):
    with pytest.raises(InputError, match=r"is a web page.* save it as an Excel workbook"):
        imported("orders", data, suffix=suffix)


@pytest.mark.parametrize("code", ["020175", "000000000000020175", "0" * 35 + "20175"])
def test_a_code_padded_with_zeros(imported, code):
    rows, (doubt,) = imported("orders", f"product,kg\n{code},5", "feed-mill-toy1")
    assert (rows, doubt.warning) == (["20175|5"], True)


def test_long_codes_that_differ_in_their_last_digit_stay_apart(read):
    code = "12345678901234567"
    plant = read(recipes=f"recipe\n{code}1", orders=f"recipe,batches\n0{code}2,1")
    assert plant.tables["orders"].column("recipe") == [f"0{code}2"]


@pytest.mark.parametrize(
    ("second", "areas", "rows", "errors"),
    [
        ([None, None, "second line"], ["A2:A3", "B2:B3"], ["C4|2"], []),
        (["C4", None, "second line"], ["B2:B3"], ["C4|2"], []),
        ([None, 3], ["A2:A3"], ["C4|2", "C4|3"], []),
        ([None, 2], ["A2:A3"], ["C4|2", "C4|2"], []),
        (["M4"], ["B2:B3"], ["C4|2", "M4|[?] 2"], [3]),
    ],
)
def test_a_merged_quantity_counts_once(imported, workbook, second, areas, rows, errors):
    def merge(book):
        for area in areas:
            book["orders"].merge_cells(area)

    path = workbook(merge, orders=[["recipe", "batches", "Note"], ["C4", 2, "first"], second])
    found, problems = imported("orders", path)
    assert (found, [p.row for p in problems if not p.warning]) == (rows, errors)


def altered(path, change):
    """The workbook with each part, by name and content, passed through `change`."""
    with zipfile.ZipFile(path) as source:
        parts = [change(name, source.read(name)) for name in source.namelist()]
    with zipfile.ZipFile(path, "w") as target:
        for name, data in filter(None, parts):
            target.writestr(name, data)
    return path


@pytest.mark.parametrize(
    "cell",
    [
        b'<c r="B2" t="inlineStr"><v>77</v><is><t>77</t></is></c>',
        b'<c r="B2" t="inlineStr"><is><t>77</t></is><v>0</v></c>',
        b'<c r="B2" t="n"><v>77</v><is><t>77</t></is></c>',
        b'<c r="B2"><is><r><t>7</t></r><r><t>7</t></r></is></c>',
        b'<c r="B2" s="" t=""><v> 77 </v></c>',
        b'<c r="b2" s="-1"><v>77,0</v></c>',
        b'<c r="$B$2" s="0.0"><v>77</v></c>',
        b'<c r="" t="str"><v>77\x0b&#x1;</v></c>',
    ],
)
def test_cells_that_depart_from_the_standard(workbook, cell):
    path = workbook(orders=[["recipe", "batches"], ["C4", 4321]])
    old = b'<c r="B2" t="n"><v>4321</v></c>'
    plant = load(altered(path, lambda name, data: (name, data.replace(old, cell))))
    assert plant.parsed.rows["orders"][0]["batches"] == 77


@pytest.mark.parametrize(
    "change",
    [
        lambda name, data: (name, b"\r\n" + data + b"\0\0"),
        lambda name, data: (name, data.replace(b'<row r="2"', b'<row r=""')),
        lambda name, data: (name, data.replace(b'numFmtId="0"', b'numFmtId=""')),
        lambda name, data: (name, data.replace(b"</sheetData>", b"</sheetData><mergeCell/>")),
        lambda name, data: (name, data.replace(b"/xl/worksheets/", b"worksheets\\")),
        lambda name, data: (name, b"" if "styles" in name else data),
        lambda name, data: None if name.endswith(".rels") else (name, data),
        lambda name, data: (f"/{name}", data),
    ],
)
def test_workbooks_that_depart_from_the_standard(workbook, change):
    path = workbook()
    clean = load(path)
    assert load(altered(path, change)) == clean
