import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QImage, QPageLayout, QPageRanges
from PySide6.QtPrintSupport import QPrinter

from ink_planner import InputError, Plan, check, export
from ink_planner.core.report import Action
from ink_planner.files.reports.contents import Report
from ink_planner.files.reports.paper.canvas import Canvas
from ink_planner.files.reports.printing import paint_report, write_pdf
from tests.support import sample

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def written(monkeypatch):
    """Every text that is drawn, and whether it had room."""
    texts, draw = {}, Canvas.text

    def note(canvas, box, text, size, **style):
        room = box.height() if style.get("turned") else box.width()
        texts[text] = canvas.width(text, size, style.get("bold", False)) <= room + 0.5
        draw(canvas, box, text, size, **style)

    monkeypatch.setattr(Canvas, "text", note)
    return texts


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_a_week_shows_every_batch_and_action_uncut(dated_week, tmp_path, written):
    plant, plan = dated_week
    export(plant, plan, tmp_path / "week.pdf")
    assert {activity.batch for activity in plan.activities} <= written.keys()
    assert {action.text for action in plant.planner.actions(plan)} <= written.keys()
    assert "EUR 6,912.65" in written
    assert [text for text, fits in written.items() if not fits] == []
    assert page_count(tmp_path / "week.pdf") == 1 + 3 + 7  # overview, days, shifts


def test_a_shift_is_its_gantt_and_its_sheet(dated_week, tmp_path, written):
    plant, plan = dated_week
    export(plant, plan, tmp_path / "shift.pdf", period=(480, 960))
    assert page_count(tmp_path / "shift.pdf") == 2
    assert "Mon 31 Mar, 14:00 to 22:00" in written
    for action in plant.planner.actions(plan):
        if action.text.startswith("Start"):
            assert (action.text in written) == (480 <= action.at < 960)


def test_a_long_list_runs_on_without_losing_a_line(week, tmp_path, written):
    report = Report(*week, period=(0, 480))
    vars(report)["actions"] = [Action(n, "MV1", f"Step {n}") for n in range(100)]
    write_pdf(report, tmp_path / "long.pdf")
    assert {f"Step {n}" for n in range(100)} <= written.keys()
    assert "Shift sheet, continued" in written


def test_a_printer_gets_the_same_pages(week, printer, tmp_path):
    paint_report(printer, *week, (480, 960))
    assert page_count(tmp_path / "printed.pdf") == 2


@pytest.fixture
def printer(tmp_path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    return printer


@pytest.mark.parametrize(
    ("chosen", "order", "numbers"),
    [
        ("2-3", QPrinter.PageOrder.FirstPageFirst, [2, 3]),
        ("1,5,10-99", QPrinter.PageOrder.FirstPageFirst, [1, 5, 10, 11]),
        ("2-3", QPrinter.PageOrder.LastPageFirst, [3, 2]),
    ],
)
def test_only_the_chosen_pages_are_printed(dated_week, printer, written, chosen, order, numbers):
    printer.setPageRanges(QPageRanges.fromString(chosen))
    printer.setPageOrder(order)
    paint_report(printer, *dated_week)
    assert page_count(Path(printer.outputFileName())) == len(numbers)
    assert [int(n) for n in re.findall(r"(\d+) of 11", "\n".join(written))] == numbers


def test_a_range_beyond_the_report_prints_nothing_and_says_so(dated_week, printer):
    printer.setFromTo(12, 14)
    with pytest.raises(InputError, match=r"has 11 pages.*begin at 12"):
        paint_report(printer, *dated_week)
    assert not Path(printer.outputFileName()).exists()


def test_a_picture_has_the_inks_colours(week, tmp_path):
    export(*week, tmp_path / "week.png")
    picture = QImage(str(tmp_path / "week.png"))
    seen = {picture.pixelColor(x, y).name() for x in range(0, 4000, 40) for y in range(0, 700, 9)}
    assert {"#f0cf3e", "#35b6d9"} <= seen


@pytest.mark.parametrize("suffix", [".pdf", ".png", ".xlsx", ".csv"])
def test_a_plan_without_work_is_reported(tmp_path, suffix):
    plant = sample("master-four", orders="recipe,batches")
    export(plant, check(plant, Plan()).plan, tmp_path / f"none{suffix}")
    assert (tmp_path / f"none{suffix}").stat().st_size > 0


@pytest.mark.skipif(sys.platform != "linux", reason="hides the fonts through fontconfig")
def test_without_system_fonts_those_of_windows_are_taken(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    (tmp_path / "Fonts").mkdir()
    (tmp_path / "Fonts/arial.ttf").symlink_to(next(Path("/usr/share/fonts").rglob("*Sans*.ttf")))
    script = "from ink_planner.files.reports.offscreen import *; ensure_application()"
    bare = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    without, with_fonts = (
        subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
        for env in (bare, bare | {"WINDIR": str(tmp_path)})
    )
    assert "no fonts" in without.stderr
    assert with_fonts.returncode == 0
