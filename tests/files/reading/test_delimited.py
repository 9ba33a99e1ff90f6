import pytest

from ink_planner import InputError, load
from ink_planner.files.reading import read_clipboard

ORDERS = "recipe,batches,order\nC4,2,Müller\nM4,1,007\n"
ROWS = (("C4", "2", "Müller"), ("M4", "1", "007"))


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_delimiters_and_line_ends(read, delimiter, end):
    text = ORDERS.replace(",", delimiter).replace("\n", end)
    assert read(orders=text).tables["orders"].rows == ROWS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_unicode_needs_no_word(read, encoding):
    plant = read(orders=ORDERS.encode(encoding))
    assert (plant.tables["orders"].rows, plant.problems) == (ROWS, ())


@pytest.mark.parametrize(
    ("name", "page"),
    [("Crème €", "cp1252"), ("Żółty", "cp1250"), ("Синий", "cp1251"), ("Müller", "cp850")],
)
def test_a_code_page_is_recognised_and_named(read, name, page):
    plant = read(orders=ORDERS.replace("Müller", name).encode(page))
    assert plant.tables["orders"].rows[0][2] == name
    (note,) = plant.problems
    assert note.warning and page in note.cause


def test_the_code_page_can_be_chosen(read):
    plant = read({"encoding": "cp1250"}, orders=ORDERS.replace("Müller", "Černá").encode("cp1250"))
    assert (plant.tables["orders"].rows[0][2], plant.problems) == ("Černá", ())


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nrecipe;batches;order\nC4;2;Müller\nM4;1;007",
        'recipe, batches, order\nC4, 2, "Müller"\nM4, 1, ="007"\n\x1a',
        'recipe,batches,order\n"C4" ,2,Müller\0\0\nM4,1,\'007\n',
        "Orders, week 2, final\nrecipe;batches;order\nC4;2;Müller\nM4;1;007\n;;\n;;\n",
    ],
)
def test_habits_of_other_programs(read, text):
    assert read(orders=text).tables["orders"].rows == ROWS


def test_a_table_of_one_column_keeps_its_commas(read):
    assert read(vessels="vessel\nMV 1,5\nMV2\n").tables["vessels"].rows == (("MV 1,5",), ("MV2",))


def test_an_unquoted_decimal_comma_is_not_read_as_two_cells(read):
    plant = read(orders="recipe,batches,priority\nC4,2,1,5\n")
    (error,) = plant.errors
    assert (error.row, "more cells than the header" in error.cause) == (2, True)
    assert plant.with_tables(plant.tables).errors


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('recipe,batches\nC4,1\n"M4,1\nK4,1\n', "quotation mark in row 3"),
        ('recipe,batches\n"C4,1\nM4,1\n"K4,1\n', "quotation mark in row 2"),
        ("recipe,order\nC4,éé\nM4,".encode() + b"\xe9t", "not utf-8 text in line 3"),
        (b"PK\x03\x04 and so on", "is a workbook"),
        (bytes(range(128)), "not a text file"),
        ("recipe,batches\n" + "C4,1\n" * 50_000, "more than 50,000 rows"),
        ("recipe,batches\n" + "x," * 1001 + "x\n", "more than 1,000 columns"),
        ("x" * 20_000_001, "larger than 20 MB"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_unreadable_text_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=f"orders.csv.*{message}"):
        read(orders=content)


def test_file_names_in_any_case(folder):
    clean = load(folder)
    (folder / "orders.csv").rename(folder / " Orders .TXT")
    (folder / "compatibility.csv").rename(folder / "Line compatibility.csv")
    (folder / "notes.csv").write_bytes(b"\0\1 never read")
    assert load(folder) == clean


def test_two_files_for_one_table_are_refused(folder):
    (folder / "orders.tsv").write_text("recipe\tbatches\n")
    with pytest.raises(InputError, match=r'"orders\.csv", "orders\.tsv" could each be'):
        load(folder)


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("C4\t2\r\n\t\r\nM4\t\r\n", [["C4", "2"], ["", ""], ["M4", ""]]),
        ("1,5\n\n2,5\n", [["1,5"], [""], ["2,5"]]),
        ("MV1, MV2\nMV2, MV3", [["MV1, MV2"], ["MV2, MV3"]]),
        ("recipe,batches\nC4,2", [["recipe", "batches"], ["C4", "2"]]),
        ("C4;1,5\nM4;2", [["C4", "1,5"], ["M4", "2"]]),
        ('"two\nlines"\t\'=A1', [["two\nlines", "=A1"]]),
        ('"big" tank\t1', [['"big" tank', "1"]]),
        ("C4\t2" + "\r\n\t" * 1_000_000, [["C4", "2"]]),
        ("", [[""]]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_clipboard(text, block):
    assert read_clipboard(text) == block
