"""The most that is read. Each limit is checked before the work that it guards."""

from ink_planner.core.problems import InputError, Problem

MEGABYTE = 1_000_000
TEXT_BYTES = 20 * MEGABYTE
XLS_BYTES = 20 * MEGABYTE  # is read whole
ZIPPED_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 600 * MEGABYTE  # leaves room for sheets that are formatted to the last row
CONTENT_BYTES = 60 * MEGABYTE  # of one part of a workbook, without its empty rows
TAGS = 1_200_000  # XML elements in that content
FORMATS = 200_000
ROWS = 50_000  # that hold something, on one sheet
COLUMNS = 1000
CELLS = 500_000  # on one sheet, up to the last that holds something in each row
CELL_LENGTH = 32_767  # as in Excel


def check(amount: int, limit: int, what: str, where: str) -> None:
    if amount > limit:
        cause = f"{where} has more than {limit:,} {what}, which is the limit."
        raise InputError(Problem(cause, "Remove what the plan does not need."))


def check_size(size: int, limit: int, where: str) -> None:
    if size > limit:
        cause = f"{where} is larger than {limit // MEGABYTE} MB, which is the limit."
        raise InputError(Problem(cause, "Copy the plant's tables into a new file."))
