"""Excel workbooks from before 2007. An .xlsx file with a password has the same wrapping."""

import io
from collections.abc import Collection
from functools import cache
from pathlib import Path

import xlrd

from ink_planner.core.problems import InputError
from ink_planner.files.reading import limits
from ink_planner.files.reading.refusals import damage_explained, protected
from ink_planner.files.reading.serials import BUILT_IN, EPOCH, MAC_EPOCH, interpreter
from ink_planner.files.reading.sheet import Book, Raw, Sheet, error_cell

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def open_xls(path: Path) -> Book:
    limits.check_size(path.stat().st_size, limits.XLS_BYTES, path.name)
    data = path.read_bytes()
    if _ENCRYPTED in data:
        raise protected(path)
    with damage_explained(path):
        try:
            workbook = xlrd.open_workbook(
                file_contents=data,
                logfile=io.StringIO(),  # else it prints its doubts
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as fault:
            if "encrypted" in str(fault):
                raise protected(path) from None
            if "find workbook" in str(fault):
                raise InputError(f"{path.name} is not a workbook. Choose another file.") from None
            raise
    interpreter_for = cache(interpreter)
    epoch = MAC_EPOCH if workbook.datemode else EPOCH

    def raw(cell: xlrd.sheet.Cell) -> Raw:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            key = workbook.xf_list[cell.xf_index].format_key
            named = workbook.format_map.get(key)
            code = (named and named.format_str) or BUILT_IN.get(key, "")
            return interpreter_for(code, epoch)(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value)

    def read(name: str, headings: Collection[str]) -> Sheet:
        sheet = Sheet(f'Sheet "{name}"')
        with damage_explained(path):
            source = workbook.sheet_by_name(name)
            filled = [n for n in range(source.nrows) if set(source.row_values(n)) - {""}]
            limits.check(len(filled), limits.ROWS, "rows", sheet.name)
            for index in filled:
                sheet.put_row(index + 1, [raw(cell) for cell in source.row(index)])
            areas = source.merged_cells
            sheet.merge((top + 1, end, left, right - 1) for top, end, left, right in areas)
        return sheet

    return Book(workbook.sheet_names(), read)
