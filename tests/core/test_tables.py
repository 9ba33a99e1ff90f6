from datetime import datetime

from ink_planner.core.tables import Table, Tables

TABLE = Table(("a", "b"), (("1", "2"), ("3", "4")), source_rows=(5, 9))


def test_values_become_text_and_short_rows_are_padded():
    table = Table.of("abcd", [[0.1 + 0.2, True, datetime(2025, 1, 2, 3, 4)], [None, 2.0]])
    assert table.rows == (("0.3", "yes", "2025-01-02 03:04", ""), ("", "2", "", ""))


def test_rows_are_numbered_as_in_their_file_but_that_is_no_difference():
    plain = Table(TABLE.columns, TABLE.rows)
    assert (TABLE.row_number(1), plain.row_number(1), plain) == (9, 3, TABLE)


def test_a_changed_cell_keeps_row_numbers_and_may_add_a_column():
    assert TABLE.with_cell(0, "b", "x").rows == (("1", "x"), ("3", "4"))
    wider = TABLE.with_cell(1, "c", "x")
    assert (wider.column("c"), wider.row_number(1), TABLE.column("c")) == (["", "x"], 9, ["", ""])


def test_records_may_bring_new_columns():
    table = TABLE.with_records([{"b": 1, "c": 2}])
    assert (table.columns, table.rows) == (("a", "b", "c"), (("", "1", "2"),))


def test_a_setting_is_found_and_changed_in_any_spelling():
    settings = Table.of(["setting", "value", "remark"], [["Move cost", "5", "mine"]])
    tables = Tables({"settings": settings}).with_settings(move_cost=6, name="A")
    assert tables["settings"].rows == (("Move cost", "6", "mine"), ("name", "A", ""))
    assert (tables.setting("MOVE_COST"), tables.setting("start")) == ("6", "")


def test_changing_a_setting_loses_no_other_row():
    rows = [["", "a remark"], ["", "another"], ["name", "A"], ["name", "B"]]
    tables = Tables({"settings": Table.of(["setting", "value"], rows)}).with_settings(name="C")
    assert tables["settings"].column("value") == ["a remark", "another", "C", "B"]
