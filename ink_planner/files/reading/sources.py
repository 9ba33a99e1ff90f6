"""Opens a folder, a text file or a workbook, going by what it holds and not only by its name."""

import json
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ink_planner.core.problems import InputError, Problem
from ink_planner.files.reading import limits
from ink_planner.files.reading.decoding import decode
from ink_planner.files.reading.delimited import read_delimited
from ink_planner.files.reading.questions import Findings
from ink_planner.files.reading.refusals import damage_explained, damaged, protected
from ink_planner.files.reading.seal import SEALS_FILE
from ink_planner.files.reading.sheet import Book, Sheet

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xls", ".ods")
_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_SAVE_AS = "Open it in the program that made it, and save it as an Excel workbook (.xlsx)."
_FOREIGN = {
    b"%pdf": "a PDF document",
    b"sqlite format": "a database, or an .inkplan file",
    b"\x89png": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"<?xml": "an XML document",
}
_WEB_PAGE = re.compile(
    rb"(<.*)?<(!doctype|html|head|meta|body|table|style|div)\b|([\w-]+:.*)?mime-version:", re.DOTALL
)
_TOP_BYTES = 20_000


@contextmanager
def open_book(path: Path, findings: Findings) -> Iterator[Book]:
    """Raises InputError, also for faults that turn up while its sheets are read."""
    try:
        if path.is_dir():
            yield _folder(path, findings)
        elif not path.is_file():
            raise InputError(f"There is no file or folder {path}. Check the name.")
        elif (start := _start(path)).startswith(_COMPOUND):
            from ink_planner.files.reading.xls import open_xls

            _doubt_suffix(path, ".xls", findings)
            yield open_xls(path)
        elif start.startswith(_ZIP + b"\x03\x04"):
            limits.check_size(path.stat().st_size, limits.ZIPPED_BYTES, path.name)
            with damage_explained(path):
                archive = zipfile.ZipFile(path)
            with archive:
                yield _zipped(path, archive, findings)
        else:
            _refuse_other(path, start)
            yield _text_files([path], findings)
    except OSError as fault:
        cause = f"{fault.filename or path} cannot be read: {fault.strerror or fault}."
        raise InputError(Problem(cause, "Close it in other programs, or copy it first.")) from fault


def text_files(folder: Path) -> list[Path]:
    paths = (path for path in folder.iterdir() if path.suffix.lower() in TEXT_SUFFIXES)
    return sorted(path for path in paths if path.name[0] not in ".~" and path.is_file())


def read_seals(folder: Path) -> dict[str, str]:
    """Those of an earlier export. Without them a folder is read like any other."""
    try:
        seals = json.loads(_start(folder / SEALS_FILE, limits.MEGABYTE))["tables"]
        return {name: str(seal) for name, seal in seals.items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}


def _start(path: Path, size: int = 512) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _folder(folder: Path, findings: Findings) -> Book:
    if not (paths := text_files(folder)):
        cause = f"The folder {folder} holds no CSV files."
        raise InputError(Problem(cause, "Choose a workbook, or the folder with a plant's tables."))
    book = _text_files(paths, findings)
    book.seals = read_seals(folder)
    return book


def _text_files(paths: list[Path], findings: Findings) -> Book:
    by_name = {path.name: path for path in paths}

    def kindred() -> bytes:
        return b"\n".join(_start(path, 50_000) for path in paths[:50])

    def read(name: str, headings: Collection[str]) -> Sheet:
        path = by_name[name]
        limits.check_size(path.stat().st_size, limits.TEXT_BYTES, name)
        data = path.read_bytes()
        if data.startswith((_ZIP + b"\x03\x04", _COMPOUND)):
            cause = f"{name} is a workbook, though its name says text."
            raise InputError(Problem(cause, 'Open it in Excel, and save it as "CSV UTF-8".'))
        _refuse_foreign(name, data[:512])
        return read_delimited(decode(data, name, findings, kindred), name, headings)

    def read_top(name: str, headings: Collection[str]) -> Sheet:
        top = _start(by_name[name], _TOP_BYTES)
        text = top.decode("utf-16" if top[:2] in _UTF16_MARKS else "utf-8-sig", "replace")
        return read_delimited(text.replace('"', "").replace("\0", ""), name, headings)

    return Book(list(by_name), read, text=True, read_top=read_top)


def _zipped(path: Path, archive: zipfile.ZipFile, findings: Findings) -> Book:
    from ink_planner.files.reading.ods import open_ods
    from ink_planner.files.reading.xlsx import MAIN_PART, open_xlsx

    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    limits.check_size(unpacked, limits.UNPACKED_BYTES, f"Unpacked, {path.name}")
    names = {part.filename.lower() for part in parts}
    with damage_explained(path):
        if any(part.flag_bits & 1 for part in parts) or "encrypted-package" in names:
            raise protected(path)
        if "content.xml" in names:
            _doubt_suffix(path, ".ods", findings)
            book = open_ods(archive, path)
        elif any(MAIN_PART.search(name) for name in names):
            _doubt_suffix(path, ".xlsx", findings)
            book = open_xlsx(archive)
        else:
            what = "a binary workbook (.xlsb)" if "xl/workbook.bin" in names else "not a workbook"
            raise InputError(Problem(f"{path.name} is {what}, and cannot be read.", _SAVE_AS))
    if not book.names:
        raise damaged(path)

    def read(name: str, headings: Collection[str]) -> Sheet:
        with damage_explained(path):
            return book.read(name, headings)

    def read_top(name: str, headings: Collection[str]) -> Sheet:
        with damage_explained(path):
            return book.glance(name, headings)

    return Book(book.names, read, book.seals, read_top=read_top)


def _doubt_suffix(path: Path, real: str, findings: Findings) -> None:
    suffix = path.suffix.lower()
    if (".xlsx" if suffix in (".xlsm", ".xltx") else suffix) != real:
        cause = f"{path.name} is really an {real} workbook, and is read as one."
        findings.notes.append(Problem(cause, f"Rename it to end in {real}.", warning=True))


def _refuse_foreign(name: str, start: bytes) -> None:
    opening = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    marks = (
        what
        for mark, what in _FOREIGN.items()
        if opening.startswith(mark) or start.startswith(mark)
    )
    what = "a web page" if _WEB_PAGE.match(opening) else next(marks, "")
    if what:
        remedy = "Open it in Excel, and save it as an Excel workbook (.xlsx)."
        is_sheet = what in ("a web page", "an XML document")
        cause = f"{name} is {what}, not a workbook or a CSV file."
        raise InputError(Problem(cause, remedy if is_sheet else _SAVE_AS))


def _refuse_other(path: Path, start: bytes) -> None:
    if not start:
        raise InputError(f"{path.name} is empty. Fetch or save it again.")
    _refuse_foreign(path.name, start)
    if path.suffix.lower() in WORKBOOK_SUFFIXES:  # many programs name their text exports .xls
        is_binary = re.search(rb"\0\0\0|[\x01-\x08]", start) and not start.startswith(_UTF16_MARKS)
        if is_binary or _ZIP.startswith(start[:2]):
            raise damaged(path)
    elif path.suffix.lower() not in TEXT_SUFFIXES:
        cause = f"{path.name} is not a kind of file that holds a plant or a table."
        raise InputError(Problem(cause, "Choose an .xlsx, .xls, .ods, .csv or .inkplan file."))
