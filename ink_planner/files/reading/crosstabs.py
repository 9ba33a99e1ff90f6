"""Tables that are kept as a matrix, such as from/to changeovers or recipes by materials."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from ink_planner.core.problems import Problem
from ink_planner.core.schema import Cell, Column, Crosstab, TableSchema
from ink_planner.core.validation import Names
from ink_planner.core.values import NO, fold, tidy
from ink_planner.files.reading import limits
from ink_planner.files.reading.headings import columns_meant
from ink_planner.files.reading.laid import Laid, Rows, is_blank
from ink_planner.files.reading.matching import name_fit
from ink_planner.files.reading.measures import with_unit
from ink_planner.files.reading.rows import is_total
from ink_planner.files.reading.sheet import Raw, Sheet, shown
from ink_planner.files.reading.spelling import Speller
from ink_planner.files.reading.units import split_heading

_ROWS_SEARCHED = 20
_ROWS_JUDGED = 100
_FROM, _TO = r"\b(from|van|von)\b", r"\b(to|naar|nach|zu)\b"


@dataclass(frozen=True, slots=True)
class _Frame:
    """Where a matrix lies on its sheet."""

    top: int  # the number of the row with the names
    left: int  # the position of the column with the names
    turned: bool  # its rows are the `across` names
    cells: tuple[int, ...]  # the positions of its columns
    others: tuple[int, ...]  # those of filled columns that are no part of it


def read_crosstab(sheet: Sheet, rows: Rows, schema: TableSchema, names: Names) -> Laid | None:
    """One row for each filled cell; None if the sheet holds no matrix of names that are known."""
    crosstab = schema.crosstab
    frame = crosstab and _find(rows, schema, crosstab, names)
    if not (crosstab and frame):
        return None
    header = rows[frame.top]
    above = [row for number, row in rows.items() if number < frame.top]
    corner = " ".join(
        shown(cell) for cell in header[: max(frame.left + 1, frame.cells[0])] if not is_blank(cell)
    )
    title = " ".join(shown(cell) for row in above for cell in row if not is_blank(cell))
    turned = frame.turned or bool(re.search(f"{_TO}.*{_FROM}", fold(corner)))
    laid = Laid(schema, [crosstab.down, crosstab.across, crosstab.value], {}, sheet.delimiter)
    laid.title = f"{title} {corner}"
    _fill(laid, crosstab, rows, replace(frame, turned=turned), names)
    beside = _place_column(rows, frame, schema, crosstab, names)
    places = [_at(rows[number], beside) for number in laid.numbers]
    for position in frame.others:
        if position != beside and not is_blank(heading := _at(header, position)):
            cause = f'The column "{shown(heading)}" is no part of the matrix, and is left out.'
            laid.warn(cause, "Remove it, or head it with a name that the plant has.")
    limits.check(len(laid.rows), limits.ROWS, "filled cells in its matrix", sheet.name)
    if crosstab.place:
        _add_place(laid, crosstab, places, [corner, title, sheet.name], names)
    if crosstab.counter:
        _add_counter(laid, crosstab)
    if crosstab.down == "from" and not re.search(f"{_FROM}|{_TO}", fold(laid.title)):
        cause = "The matrix is read from each row's name to each column's."
        laid.warn(cause, 'Write "from/to" in its corner, or "to/from" if it is the other way.')
    order = [column.name for column in schema.columns if column.name in laid.columns]
    for name in order:
        laid.put(name, laid.take(name))
    return laid


def _column(schema: TableSchema, name: str) -> Column:
    column = schema.column(name)
    assert column
    return column


def _at(row: list[Raw], position: int | None) -> Raw:
    return row[position] if position is not None and position < len(row) else ""


def _below(rows: Rows, top: int, position: int) -> list[Raw]:
    """The first filled cells of a column, without its total."""
    below = islice((row for number, row in rows.items() if number > top), _ROWS_JUDGED)
    cells = (_at(row, position) for row in below)
    return [cell for cell in cells if not (is_blank(cell) or is_total(cell))]


def _find(rows: Rows, schema: TableSchema, crosstab: Crosstab, names: Names) -> _Frame | None:
    value = _column(schema, crosstab.value)
    down, across = (
        Speller(names.known(_column(schema, name))) for name in (crosstab.down, crosstab.across)
    )
    for top, row in islice(rows.items(), _ROWS_SEARCHED):
        meant = [columns_meant(shown(cell), schema) for cell in row]
        if all(any(name in each for each in meant) for name in (crosstab.across, crosstab.value)):
            return None  # an ordinary header
        for turned, (beside, over) in enumerate(((down, across), (across, down))):
            named = {position for position, cell in enumerate(row) if _name_in(cell, over)}
            if not named or any(beside.find(shown(c)) for n, c in enumerate(row) if n not in named):
                continue  # with names of both sorts, it is a row of a list
            rest = {
                position: cells
                for position in range(max(map(len, rows.values())))
                if position not in named and not is_total(_at(row, position))
                if (cells := _below(rows, top, position))
            }
            left = next((n for n in sorted(rest, reverse=True) if _mostly(rest[n], beside)), None)
            # A column of values under an unknown name belongs to it, so that the name is refused.
            strays = {n for n, cells in rest.items() if _are_values(cells, value, names)} - {left}
            strays = {n for n in strays if n > min(named) or (left is not None and n > left)}
            if left is not None and len(named) > len(strays):
                others = tuple(sorted(rest.keys() - strays - {left}))
                return _Frame(top, left, bool(turned), tuple(sorted(named | strays)), others)
    return None


def _mostly(cells: list[Raw], speller: Speller) -> bool:
    return 2 * sum(speller.find(shown(cell)) is not None for cell in cells) > len(cells)


def _are_values(cells: list[Raw], column: Column, names: Names) -> bool:
    if column.cell is Cell.NAME:
        return name_fit(column, cells, names) > 0
    return any(re.match(r"[.,]?\d", tidy(shown(cell))) for cell in cells)


def _place_column(
    rows: Rows, frame: _Frame, schema: TableSchema, crosstab: Crosstab, names: Names
) -> int | None:
    """The position of the column that says where each row applies."""
    column = schema.column(crosstab.place)
    fitting = (
        position
        for position in frame.others
        if column and name_fit(column, _below(rows, frame.top, position), names) > 0
    )
    return next(fitting, None)


def _name_in(cell: Raw, speller: Speller) -> str | None:
    return speller.find(shown(cell)) or speller.find(split_heading(shown(cell))[0])


def _fill(laid: Laid, crosstab: Crosstab, rows: Rows, frame: _Frame, names: Names) -> None:
    value = _column(laid.schema, crosstab.value)
    over = crosstab.down if frame.turned else crosstab.across
    speller = Speller(names.known(_column(laid.schema, over)))
    header = rows[frame.top]
    for number, row in rows.items():
        label = _at(row, frame.left)
        if number <= frame.top or row == header or is_total(label):
            continue
        for position in frame.cells:
            head = _at(header, position)
            cell = _at(row, position)
            if _is_nothing(cell, crosstab, fold(shown(head)), label):
                continue
            if not speller.find(shown(head)) and _name_in(head, speller):
                head, unit = split_heading(shown(head))
                cell = with_unit(cell, unit, value)
            key = len(laid.rows)
            laid.rows[key] = [head, label, cell] if frame.turned else [label, head, cell]
            laid.origins[key] = number


def _is_nothing(cell: Raw, crosstab: Crosstab, head: str, label: Raw) -> bool:
    """A changeover of 0 overrules others, so there it is something, except on the diagonal."""
    text = fold(shown(cell))
    if crosstab.down == "from" and head == fold(shown(label)):
        return text in (*NO, "x", "\\", "/")
    is_zero = bool(re.fullmatch(r"0([.,]0*)?", text))
    if is_zero:
        return crosstab.down not in ("from", "waste") or crosstab.value == "cleaning"
    return text in NO


def _add_place(
    laid: Laid, crosstab: Crosstab, beside: list[Raw], labels: list[str], names: Names
) -> None:
    """From a column of its own, else the corner, title or sheet, else the names' sort."""
    column = _column(laid.schema, crosstab.place)
    known = {key: name for key, name in names.known(column).items() if key != "*"}
    speller = Speller(names.known(column))
    stated = (
        name
        for label in labels
        for key, name in known.items()
        if re.search(rf"(?<!\w){re.escape(key)}{'s?' * (len(key) > 3)}(?!\w)", fold(label))
    )
    place = next(stated, "") or _usual_place(laid, crosstab, names)
    cells: list[Raw] = []
    for cell in beside:
        if not is_blank(cell):
            place = speller.spelling(tidy(shown(cell)))
        cells.append(place)
    if any(cells):
        laid.put(column.name, cells)
    elif column.required:
        cause = f"The matrix does not say for which {column.name} it holds."
        remedy = f"Write one of {', '.join(list(known.values())[:8])} in its top left cell."
        laid.notes.append(Problem(cause, remedy, laid.schema.name, column=column.name))


def _usual_place(laid: Laid, crosstab: Crosstab, names: Names) -> str:
    used = {shown(cell) for name in (crosstab.down, crosstab.across) for cell in laid.cells(name)}
    covered: dict[str, set[str]] = {}
    for source, place in crosstab.places.items():
        speller = Speller(names.known(Column("", Cell.NAME, "", refers=(source,))))
        covered.setdefault(place, set()).update(name for name in used if speller.find(name))
    most = max(map(len, covered.values()), default=0)
    best = [place for place, found in covered.items() if len(found) == most]
    return best[0] if len(best) == 1 else ""


def _add_counter(laid: Laid, crosstab: Crosstab) -> None:
    counts: dict[str, int] = {}
    cells: list[Raw] = []
    for owner in map(fold, map(shown, laid.cells(crosstab.down))):
        counts[owner] = counts.get(owner, 0) + 1
        cells.append(str(counts[owner]))
    laid.put(crosstab.counter, cells)
    cause = (
        f"The matrix is read as {crosstab.value}, with one {crosstab.counter} for each "
        f"{crosstab.across}, in the order in which they stand."
    )
    remedy = f"If it holds amounts, or the order differs, give a row for each {crosstab.counter}."
    laid.warn(cause, remedy)
