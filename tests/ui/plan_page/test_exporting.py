import csv
from pathlib import Path

from openpyxl import load_workbook
from PySide6.QtPrintSupport import QPrintDialog

from ink_planner.api.exports import load_plan


def export(hands, *titles):
    hands.menu("Export", *titles)
    hands.settle()


def test_every_format_is_written(planned, folder):
    for title in ("Excel", "PDF", "PNG", "CSV", "JSON"):
        export(planned, title)
        assert "is written" in planned.message
    files = {path.suffix: path for path in folder.iterdir()}
    assert load_plan(files[".json"]) == planned.plan
    assert "Summary" in load_workbook(files[".xlsx"]).sheetnames
    assert files[".pdf"].read_bytes().startswith(b"%PDF")
    assert files[".png"].read_bytes().startswith(b"\x89PNG")
    assert "Y4-1" in files[".csv"].read_text("utf-8")


def test_a_shift_report_holds_only_that_shift(planned, folder):
    last = max(planned.gantt.index.batches.values(), key=lambda bar: bar.start)
    planned.gantt.show_period(0, 900)
    planned.drag(last, last.unit, 600)
    export(planned, "Shift: Mon 3 Mar, 14:00 to 22:00", "CSV")
    (path,) = folder.iterdir()
    cells = {cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row}
    assert last.batch in cells and planned.sequence("MV1")[0] not in cells


def test_a_file_that_is_open_in_excel_gets_another_name(planned, folder, monkeypatch):
    export(planned, "CSV")
    (locked,) = folder.iterdir()
    opener = Path.open

    def open_as_windows_does(path, mode="r", *rest, **named):
        if path == locked and "+" in mode:
            raise PermissionError
        return opener(path, mode, *rest, **named)

    monkeypatch.setattr(Path, "open", open_as_windows_does)
    export(planned, "CSV")
    assert "is open in another program" in planned.message
    other = folder / f"{locked.stem} (2).csv"
    planned.answer(f"Save as {other.name}")
    planned.settle()
    assert other.read_bytes() == locked.read_bytes()


def test_the_plan_is_printed(planned, tmp_path, monkeypatch):
    paper = tmp_path / "paper.pdf"
    monkeypatch.setattr(
        QPrintDialog, "exec", lambda d: d.printer().setOutputFileName(str(paper)) or 1
    )
    export(planned, "Print")
    assert planned.message == "Sent to the printer."
    assert paper.read_bytes().startswith(b"%PDF")


def test_the_log_is_exported_for_the_handover(planned, folder):
    planned.press(planned.page.chart.buttons["Release"])
    planned.menu("Report", "Next period")
    planned.page.lists.setCurrentWidget(planned.page.lists.log)
    planned.press(planned.page.lists.export_log)
    planned.settle()
    (path,) = folder.iterdir()
    cells = [cell for row in load_workbook(path)["Shift log"].values for cell in row]
    assert planned.document.log[0].text in cells
