"""The materials view, and the report's sheets on stock, needs and containers."""

from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import takewhile

from ink_planner.core.calendar import DAY
from ink_planner.core.materials import Materials, stock_sheet
from ink_planner.core.plan import Plan
from ink_planner.core.report import Measure, Sheet
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.views.fetching import fetches
from ink_planner.plants.dosing.views.layout import Layout
from ink_planner.plants.dosing.views.stock import stock_of

Columns = tuple[tuple[str, Measure], ...]


def materials_of(model: Model, plan: Plan) -> Materials:
    return _materials(Layout(model, plan))


def _materials(layout: Layout) -> Materials:
    stocks = [stock_of(layout, material) for material in layout.books]
    stocks.sort(key=lambda s: (not s.short, s.runs_out is None, s.runs_out or 0))
    return Materials(tuple(stocks), tuple(fetches(layout)))


def material_sheets(layout: Layout) -> list[Sheet]:
    """Only those that have something to say."""
    materials = _materials(layout)
    stock = stock_sheet(materials, layout.model.clock, layout.plan.now)
    sheets = (stock, _needs(layout), _containers(layout, materials))
    return [sheet for sheet in sheets if sheet.rows]


def _needs(layout: Layout) -> Sheet:
    columns: Columns = (
        ("Shift", "moment"),
        ("Material", "text"),
        ("Needed", "weight"),
        ("Doses", "count"),
    )
    doses = [dose for listed in layout.doses.values() for dose in listed if dose.start >= 0]
    last = to_seconds(max((dose.start for dose in doses), default=0))
    shifts = takewhile(lambda shift: shift[0] <= last, layout.model.calendar.shifts)
    starts = sorted({start for start, _ in shifts}) or list(range(0, last + 1, DAY * 60))
    kg: dict[tuple[int, str], float] = defaultdict(float)
    counts: Counter[tuple[int, str]] = Counter()
    for dose in doses:
        shift = starts[max(0, bisect_right(starts, to_seconds(dose.start)) - 1)]
        kg[shift, dose.details["material"]] += dose.details["kg"]
        counts[shift, dose.details["material"]] += 1
    rows = tuple((key[0] / 60, key[1], round(kg[key], 3), counts[key]) for key in sorted(kg))
    per = "the shift" if layout.model.calendar.shifts else "the 24 hours"
    return Sheet("Needs per shift", columns, rows, f"A dose counts in {per} in which it starts.")


def _containers(layout: Layout, materials: Materials) -> Sheet:
    columns: Columns = (
        ("Needed at", "moment"),
        ("Material", "text"),
        ("Container", "kg"),
        ("Line", "text"),
        ("What", "text"),
        ("For batch", "text"),
        ("Fetched", "tick"),
    )
    sizes = {name: material.container / 1000 for name, material in layout.model.materials.items()}
    rows = tuple(
        (at, material, sizes[material], line, "swap" if is_swap else "connect", batch, None)
        for at, material, line, batch, is_swap in materials.fetches
    )
    return Sheet("Containers", columns, rows)
