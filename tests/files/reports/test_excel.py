import csv
import itertools
from dataclasses import replace
from datetime import datetime
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from ink_planner import InputError, InvalidPlan, StudyResult, export, export_study
from ink_planner.api.exports import export_sheets
from ink_planner.core.report import Sheet
from ink_planner.core.study import Graph, Series
from tests.support import sample

HOSTILE = ["=1+1", "#N/A", "+31 6", "@SUM(A1)", "-2+3", "007", "bell\x07"]


def rows(page):
    return list(page.iter_rows(min_row=2, values_only=True))


@pytest.fixture(scope="module")
def book(dated_week, tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / "week.xlsx"
    export(*dated_week, path)
    return load_workbook(path)


def test_the_summary_holds_real_numbers_and_dates(book):
    figures = {row[0].value: row[1] for row in book["Summary"].iter_rows()}
    assert figures["Cost"].value == 6912.65
    assert "EUR" in figures["Cost"].number_format
    assert figures["Finish"].value == datetime(2025, 4, 2, 13, 22)


def test_every_operation_is_listed_in_time_order(book, week):
    listed = rows(book["All operations"])
    assert len(listed) == len(week[1].activities)
    assert listed[0][0] == datetime(2025, 3, 31, 6)
    assert [row[0] for row in listed] == sorted(row[0] for row in listed)


def test_lists_are_ready_to_filter_and_print(book):
    assert book.sheetnames[:2] == ["Summary", "Gantt"]
    for page in (page for page in book.worksheets[2:] if page.title != "Batch cards"):
        assert (page.freeze_panes, page.print_title_rows) == ("A2", "$1:$1")
        assert page.sheet_properties.pageSetUpPr.fitToPage
    assert book["To do"].auto_filter.ref == f"A1:D{book['To do'].max_row}"
    assert {row[0] for row in rows(book["To do"])} == {"☐"}


def test_the_gantt_shows_every_batch_in_its_colour(book, week):
    plant, plan = week
    cells = {cell.value: cell for row in book["Gantt"].iter_rows() for cell in row}
    for bar in plant.planner.chart(plan).bars:
        if bar.style.value == "batch":
            assert cells[bar.label].fill.fgColor.rgb == "FF" + bar.colour[1:].upper()
    merged = [cell for area in book["Gantt"].merged_cells.ranges for cell in area.cells]
    assert len(merged) == len(set(merged)), "Excel refuses merged cells that overlap"


def test_the_gantt_draws_waits_under_their_lane(book, week):
    plant, plan = week
    waiting = {bar.unit for bar in plant.planner.chart(plan).bars if bar.style.value == "wait"}
    rows = list(book["Gantt"].iter_rows())
    under = {
        above[1].value
        for above, row in itertools.pairwise(rows)
        if any(cell.fill.fgColor.rgb == "FFC62828" for cell in row)
    }
    assert waiting and under - {None} == waiting
    assert any(cell.value == "Waiting" for row in rows for cell in row)
    assert book["Gantt"].max_column <= book["Gantt"].column_dimensions["C"].max


def test_a_shift_keeps_only_its_work(week, tmp_path):
    export(*week, tmp_path / "shift.xlsx", period=(480, 960))
    book = load_workbook(tmp_path / "shift.xlsx")
    expected = [a for a in week[1].activities if a.start < 960 and a.end > 480]
    assert len(rows(book["All operations"])) == len(expected)
    when = [row[1] for row in book["To do"].iter_rows(min_row=2)]
    assert when and all(8 <= cell.value.hour < 16 for cell in when)
    assert when[0].number_format.startswith('"day 1, "hh:mm')


def test_changes_are_listed_against_the_released_plan(week, tmp_path):
    plant, plan = week
    later = [replace(a, start=a.start + 30, end=a.end + 30) for a in plan.activities]
    export(
        plant, replace(plan, activities=later), tmp_path / "a.xlsx", period=(0, 60), released=plan
    )
    changes = rows(load_workbook(tmp_path / "a.xlsx")["Changes"])
    assert {row[:2] for row in changes if row[1]} == {
        ("Y4-6", "starts 30 min later"),
        ("K7-1", "starts 30 min later"),
    }


def test_a_released_plan_for_other_tables_does_not_stop_the_report(week, tmp_path):
    plant, plan = week
    unfit = replace(plan, activities=plan.activities[:5])
    export(plant, plan, tmp_path / "a.xlsx", period=(0, 60), released=unfit)
    assert "cannot be compared" in load_workbook(tmp_path / "a.xlsx")["Changes"]["A3"].value


def test_text_is_never_a_formula(tmp_path):
    plant = sample("master-four", {"name": "=R&D"})
    sheet = Sheet("a/b: [c]", (("=Name", "text"), ("N", "number")), tuple((t, -1) for t in HOSTILE))
    export_sheets(plant, [sheet, sheet], tmp_path / "a.xlsx")
    book = load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["a b c", "a b c 2"]
    assert {cell.data_type for cell in book.active["A"]} == {"s"}
    assert [row[0] for row in rows(book.active)] == [*HOSTILE[:-1], "bell "]
    assert book.active.oddFooter.left.text == "=R&&D"

    export_sheets(plant, [sheet], tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert lines[:6] == ["'=Name,N", "'=1+1,-1", "#N/A,-1", "'+31 6,-1", "'@SUM(A1),-1", "'-2+3,-1"]


def test_the_csv_has_minutes_and_clock_times(dated_week, tmp_path):
    export(*dated_week, tmp_path / "week.csv")
    with (tmp_path / "week.csv").open(encoding="utf-8-sig", newline="") as file:
        last = list(csv.DictReader(file))[-1]
    assert (last["kind"], last["end"], last["end_time"]) == ("mix", "3322", "2025-04-02 13:22")


def test_a_study_gets_a_chart_of_its_own_cells(week, tmp_path):
    series = (Series("Stock", (1.0, 2.0)), Series("Total", (5.0, float("nan")), "line"))
    graph = Graph("Weeks", "EUR", ("1", "2"), series)
    table = Sheet("Costs", (("Share", "percent"),), ((12.5,),))
    export_study(week[0], StudyResult("Two is best.", {}, (table,), graph), tmp_path / "a.xlsx")
    book = load_workbook(tmp_path / "a.xlsx")
    assert book["Conclusion"]["A2"].value == "Two is best."
    assert rows(book["Conclusion"])[-1][:3] == ("2", 2, None)
    assert book["Costs"]["A2"].value == 0.125
    with ZipFile(tmp_path / "a.xlsx") as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    assert "barChart" in chart and "lineChart" in chart and "$B$26:$B$27" in chart


def test_nothing_is_written_for_a_broken_plan_or_an_unknown_format(week, tmp_path):
    plant, plan = week
    with pytest.raises(InvalidPlan):
        export(plant, replace(plan, activities=plan.activities[:5]), tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"\.json, \.xlsx"):
        export(plant, plan, tmp_path / "a.docx")
    assert not list(tmp_path.iterdir())
