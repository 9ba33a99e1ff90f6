"""The workbook of a study: its conclusion, a chart that Excel draws itself, and its tables."""

from pathlib import Path

import openpyxl  # noqa: F401  Its top first, or two threads may each load half of it.
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from ink_planner.core.clock import Clock
from ink_planner.core.plant import Plant
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.study import Graph, StudyResult
from ink_planner.files.reports.excel.book import RULE, TITLE, Book, Look, writable
from ink_planner.files.reports.excel.lists import (
    add_list,
    column_widths,
    put_paragraph,
    put_table,
    set_widths,
)

# They differ in lightness too, for a black and white print.
COLOURS = ("17315C", "35B6D9", "F0CF3E", "B3407F", "9AA1AB", "2F7D45", "EC9640", "D9DDE3")
DASHES = ("solid", "dash", "sysDot", "dashDot")
PAGE_CHARACTERS = 88
CHART_ROW, CHART_ROWS, CHART_CM = 4, 21, (18, 10)


def write_study_book(plant: Plant, clock: Clock, result: StudyResult, path: Path) -> None:
    book = Book(plant.name, clock, plant.currency)
    page = book.add_page("Conclusion", landscape=False)
    data = _data(result.graph) if result.graph and result.graph.labels else None
    widths = column_widths(book, data) if data else []
    widths.append(max(1, PAGE_CHARACTERS - sum(widths)))
    set_widths(page, widths)
    put_paragraph(book, page, 1, plant.name, widths, TITLE)
    put_paragraph(book, page, 2, result.conclusion, widths, Look(12))
    if result.notes:
        put_paragraph(book, page, 3, " ".join(result.notes), widths, Look())
    if data and result.graph:
        put_table(book, page, data, CHART_ROW + CHART_ROWS, widths)
        _add_chart(page, result.graph, CHART_ROW + CHART_ROWS)
    for sheet in result.sheets:
        add_list(book, sheet)
    book.save(path)


def _data(graph: Graph) -> Sheet:
    columns: list[tuple[str, Measure]] = [(graph.x_title, "text")]
    columns += [(series.name, "number") for series in graph.series]
    rows = zip(graph.labels, *(series.values for series in graph.series), strict=True)
    return Sheet("", tuple(columns), tuple(rows))


def _add_chart(page: Worksheet, graph: Graph, top: int) -> None:
    bars, lines, last = BarChart(), LineChart(), top + len(graph.labels)
    bars.gapWidth = 60
    if graph.stacked:
        bars.grouping, bars.overlap = "stacked", 100
    for number, series in enumerate(graph.series):
        drawn = Series(Reference(page, number + 2, top, number + 2, last), title_from_data=True)
        colour = COLOURS[number % len(COLOURS)]
        if series.style == "bar":
            drawn.graphicalProperties = GraphicalProperties(solidFill=colour)
            drawn.invertIfNegative = False
            bars.series.append(drawn)
        else:
            dash = DASHES[len(lines.series) % len(DASHES)]
            line = LineProperties(solidFill=colour, w=25400, prstDash=dash)  # type: ignore[arg-type]
            drawn.graphicalProperties, drawn.smooth = GraphicalProperties(ln=line), False
            lines.series.append(drawn)
    charts = [chart for chart in (bars, lines) if chart.series]
    for chart in charts:
        chart.set_categories(Reference(page, 1, top + 1, 1, last))
        for axis, title in ((chart.x_axis, graph.x_title), (chart.y_axis, graph.y_title)):
            axis.title, axis.delete = writable(title) or None, False
            if axis.title:
                axis.title.overlay = False
        chart.x_axis.tickLblPos = "low"
        chart.y_axis.majorGridlines = ChartLines(
            GraphicalProperties(ln=LineProperties(solidFill=RULE[1:]))
        )
    if charts:
        first = charts[0]
        for other in charts[1:]:
            first += other
        first.width, first.height = CHART_CM
        first.roundedCorners = False
        if len(graph.series) > 1 and first.legend:
            first.legend.position = "b"
        else:
            first.legend = None
        page.add_chart(first, f"A{CHART_ROW}")
