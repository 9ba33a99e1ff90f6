"""A workbook in the product's look, whose cells hold real dates and numbers and never a formula."""

import re
from copy import copy
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, Literal, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from ink_planner.core.calendar import DAY
from ink_planner.core.clock import Clock
from ink_planner.core.report import Measure
from ink_planner.core.values import SECOND_PASS, to_text
from ink_planner.files.plan_json import plain
from ink_planner.files.reports.contents import is_number

NAVY, INK, MUTED, RULE, ALARM = "#17315c", "#1b1f27", "#5b6472", "#c9ced6", "#b3261e"
BOX, TICKED = "☐", "☑"
FONT = "Arial"
LONGEST_TEXT, LONGEST_TITLE = 32767, 31  # Excel's limits
NUMBERED_DAYS = 60  # each takes a number format, of which Excel allows some two hundred
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
Edge = tuple[Literal["thin", "medium"], str] | None


class Look(NamedTuple):
    size: float = 10
    bold: bool = False
    colour: str = INK
    fill: str = ""
    align: str = "general"
    indent: int = 0
    wrap: bool = False
    turned: bool = False
    number_format: str = "General"
    left: Edge = None
    right: Edge = None
    top: Edge = None
    bottom: Edge = None


TITLE = Look(16, bold=True, colour=NAVY)
HEADING = Look(11, bold=True, colour=NAVY)
NOTE = Look(9, colour=MUTED)
HEADER = Look(bold=True, colour="#ffffff", fill=NAVY, wrap=True)
ROW = Look(bottom=("thin", RULE))


class Book:
    def __init__(self, name: str, clock: Clock, currency: str, scope: str = "") -> None:
        self.name, self.clock, self.scope = name, clock, scope
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.creator = "Ink Planner"
        self.workbook.properties.title = writable(name)
        self._styles: dict[Look, Any] = {}
        money = re.sub(r'["\\]', "", writable(currency))[:12]
        self._formats = {
            "count": "#,##0",
            "money": f'"{money}" #,##0.00',
            "kg": '#,##0" kg"',
            "percent": "0.0%",
        }

    def add_page(self, title: str, landscape: bool = True) -> Worksheet:
        """A sheet that prints on A4, one page wide."""
        page: Worksheet = self.workbook.create_sheet(self._free_title(title))
        page.sheet_view.showGridLines = False
        page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        page.page_setup.orientation = "landscape" if landscape else "portrait"
        page.page_setup.paperSize, page.page_setup.fitToHeight = 9, 0
        page.page_margins = PageMargins(0.45, 0.45, 0.8, 0.65, 0.4, 0.3)
        header, footer = page.oddHeader, page.oddFooter
        assert header is not None and footer is not None
        for part, text, style in (
            (header.left, _in_margin(title), "Bold"),
            (header.right, _in_margin(self.scope), "Regular"),
            (footer.left, _in_margin(self.name), "Regular"),
            (footer.right, "Printed &D &T, page &P of &N", "Regular"),
        ):
            part.text, part.font = text, f"{FONT},{style}"
        return page

    def put(self, page: Worksheet, row: int, column: int, value: Any, look: Look) -> None:
        cell: Any = page.cell(row, column)
        if isinstance(value, str):
            if value:
                cell.value = writable(value)
                cell.data_type = "s"  # else =1+1 is a formula and #N/A an error
        elif value is not None:
            cell.value = value
        # Assigning a font, a fill and the rest looks each up by its hash, which takes far longer.
        if look in self._styles:
            cell._style = copy(self._styles[look])
        else:
            _dress(cell, look)
            self._styles[look] = copy(cell._style)

    def typed(self, value: Any, measure: Measure, seconds: bool = False) -> tuple[Any, str]:
        """A cell's value and its number format."""
        hour = "hh:mm:ss" if seconds else "hh:mm"
        if isinstance(value, datetime):
            return value.replace(tzinfo=None), f"ddd d mmm {hour}" + f'"{SECOND_PASS}"' * value.fold
        if measure == "tick":
            return TICKED if value else BOX, "General"
        value = plain(value)
        if not is_number(value):
            return to_text(value), "General"
        if measure == "moment":
            minutes = round(value * 60) / 60 if seconds else round(value)
            if moment := self.clock.moment(minutes):
                return self.typed(moment, measure, seconds)
            # Without a date it is the time since the start, which still sorts and subtracts.
            day = int(minutes // DAY) + 1
            if minutes < 0:
                return minutes, '0" min"'
            return minutes / DAY, f'"day {day}, "{hour}' if day <= NUMBERED_DAYS else "[h]:mm"
        if measure == "duration":
            return value, '#,##0" min"' if value == round(value) else '#,##0.0" min"'
        if measure == "weight":
            decimals = len(f"{value:.{1 if abs(value) >= 100 else 3}f}".rstrip("0").split(".")[1])
            return value, f'#,##0{"." * bool(decimals)}{"0" * decimals}" kg"'
        if measure == "number":
            return value, "#,##0" if round(value, 2) == round(value) else "#,##0.0#"
        return value / 100 if measure == "percent" else value, self._formats.get(measure, "General")

    def save(self, path: Path) -> None:
        if not self.workbook.worksheets:
            self.add_page("Empty")
        with path.open("wb") as file:
            self.workbook.save(file)

    def _free_title(self, title: str) -> str:
        base = re.sub(r"[\[\]:*?/\\\s]+", " ", writable(title)).strip(" '") or "Sheet"
        taken = {"history", *(name.lower() for name in self.workbook.sheetnames)}
        endings = (f" {number}" if number > 1 else "" for number in count(1))
        names = (base[: LONGEST_TITLE - len(end)].rstrip(" '") + end for end in endings)
        return next(name for name in names if name.lower() not in taken)


def writable(text: str) -> str:
    return _UNWRITABLE.sub(" ", text)[:LONGEST_TEXT]


def _in_margin(text: str) -> str:
    return " ".join(writable(text).split())[:60].replace("&", "&&")


def _dress(cell: Any, look: Look) -> None:
    cell.font = Font(FONT, size=look.size, bold=look.bold, color=_argb(look.colour))
    if look.fill:
        cell.fill = PatternFill("solid", fgColor=_argb(look.fill))
    cell.alignment = Alignment(
        look.align, "center", 90 if look.turned else 0, look.wrap, indent=look.indent
    )
    edges = (look.left, look.right, look.top, look.bottom)
    left, right, top, bottom = (Side(e[0], color=_argb(e[1])) if e else Side() for e in edges)
    cell.border = Border(left, right, top, bottom)
    cell.number_format = look.number_format


def _argb(colour: str) -> str:
    return "FF" + colour[1:].upper()
