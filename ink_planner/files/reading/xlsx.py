"""Excel workbooks.

openpyxl is not used for reading: it takes most of a minute over a sheet that is formatted to the
last row, and in one pass gives either formulas or their results, and no merged cells.
"""

import posixpath
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from itertools import islice
from urllib.parse import unquote
from xml.parsers.expat import ExpatError
from zipfile import ZipFile

from ink_planner.core.bare_numbers import DATE_SERIALS
from ink_planner.files.reading import limits
from ink_planner.files.reading.markup import Attributes, Handler, Outline, local
from ink_planner.files.reading.seal import SEAL_PROPERTY
from ink_planner.files.reading.serials import BUILT_IN, EPOCH, MAC_EPOCH, interpreter
from ink_planner.files.reading.sheet import Area, Book, Raw, Sheet, error_cell, uncalculated

MAIN_PART = re.compile(r"workbook\d*\.xml$")
_SHARED_PARTS = ("sharedStrings", "styles")
_CHUNK = 1 << 16
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_ROW_START = re.compile(rb"<(?:\w+:)?row[ >]")
_BARE_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="\w+")? ?(?:/>|></c>)(?=<c r=|</row)')
_BARE_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)(?=<row r=)')
# Letters of <v>, <f>, inlineStr and comments that bare rows lack: one byte is quickest to find.
_NOT_ONLY_FORMATS = (b"v", b"f", b"S", b"!", b"<is")
_LEFT_OVER_ROWS = 500  # bare ones that are counted, at the ends of chunks


def open_xlsx(archive: ZipFile) -> Book:
    """What departs from the standard is read as long as its meaning is plain."""
    parts = {name.lower().replace("\\", "/").lstrip("/"): name for name in archive.namelist()}
    main = next(name for name in parts if MAIN_PART.search(name))
    folder, main_name = posixpath.split(main)

    def chunks(part: str) -> Iterator[bytes]:
        with archive.open(parts[part]) as stream:
            yield from iter(lambda: stream.read(_CHUNK), b"")

    def outline(part: str, *names: str) -> Outline:
        found = Outline(*names)
        if part in parts and archive.getinfo(parts[part]).file_size:
            found.parse(chunks(part), "the workbook's description")
        return found

    links = outline(posixpath.join(folder, f"_rels/{main_name}.rels"), "Relationship")
    by_id = {}
    by_type = {kind: posixpath.join(folder, f"{kind.lower()}.xml") for kind in _SHARED_PARTS}
    for link in links.under("Relationships/Relationship"):
        target = unquote(link.get("Target", "")).replace("\\", "/").lower()
        near = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        part = near if near in parts else target
        by_id[link.get("Id")] = by_type[link.get("Type", "").rpartition("/")[2]] = part
    workbook = outline(main, "sheet", "workbookPr", "calcPr")
    sheets = {}
    for number, sheet in enumerate(workbook.under("sheets/sheet"), 1):
        usual = "" if by_id else posixpath.join(folder, f"worksheets/sheet{number}.xml")
        sheets[sheet.get("name", f"Sheet{number}")] = by_id.get(sheet.get("id", ""), usual)
    flags = {k for _, found in workbook.found for k, on in found.items() if on in ("1", "true")}
    epoch = MAC_EPOCH if "date1904" in flags else EPOCH

    @cache
    def shared() -> tuple[list[str], list[Callable[[float], Raw]]]:
        strings = _Strings()
        if by_type["sharedStrings"] in parts:
            strings.parse(chunks(by_type["sharedStrings"]), "the workbook's text")
        styles = outline(by_type["styles"], "numFmt", "xf")
        formats = styles.under("numFmts/numFmt")
        own = {_whole(f.get("numFmtId"), -1): f.get("formatCode", "") for f in formats}
        numbers = [_whole(style.get("numFmtId"), 0) for style in styles.under("cellXfs/xf")] or [0]
        known = {n: interpreter(own.get(n, BUILT_IN.get(n, "")), epoch) for n in set(numbers)}
        return strings.found, [known[number] for number in numbers]

    def read(name: str, headings: Collection[str]) -> Sheet:
        sheet = Sheet(f'Sheet "{name}"')
        content = list(_without_bare_rows(chunks(sheets[name]), sheet.name))
        cells = _Cells(sheet, *shared(), stale="fullCalcOnLoad" in flags)
        cells.parse(content, sheet.name)
        sheet.merge(cells.merged)
        return sheet

    def read_top(name: str, headings: Collection[str]) -> Sheet:
        sheet = Sheet(f'Sheet "{name}"')
        cells = _Cells(sheet, *shared(), stale=False)
        cells.parse(list(islice(chunks(sheets[name]), 1)), sheet.name, whole=False)
        return sheet

    seals = {}
    with suppress(ExpatError):  # properties are no part of the plant
        for found in outline("docprops/custom.xml", "property").under("Properties/property"):
            if found.get("name", "").startswith(SEAL_PROPERTY):
                seals[found["name"].removeprefix(SEAL_PROPERTY)] = found.get("text", "").strip()
    return Book(list(sheets), read, seals, read_top=read_top)


def _whole(text: str | None, usual: int) -> int:
    """An attribute that should be a whole number, but may be empty or written as 2.0."""
    digits = (text or "").strip().removesuffix(".0")
    return int(digits) if digits.isdecimal() else usual


def _without_bare_rows(chunks: Iterator[bytes], where: str) -> Iterator[bytes]:
    """A sheet's XML without the rows that have formats only, which may be a million."""
    start = rest = b""
    size = rows = cells = 0
    for chunk in chunks:
        rest += chunk
        if not start and (first := _ROW_START.search(rest)):
            start = first[0][:-1] + b' r="'  # rows without a number cannot be left out
        cut = rest.rfind(start) if start else -1
        if cut <= 0 and len(rest) < 2 * _CHUNK:
            continue
        whole, rest = (rest[:cut], rest[cut:]) if cut > 0 else (rest, b"")
        if cut > 0 and whole.startswith(start) and not any(m in whole for m in _NOT_ONLY_FORMATS):
            continue
        whole = _BARE_ROW.sub(b"", _BARE_CELL.sub(b"", whole))
        size += len(whole)
        rows += whole.count(b"</" + start[1:-4] + b">")
        cells += whole.count(b"</c>")
        limits.check(rows - _LEFT_OVER_ROWS, limits.ROWS, "rows", where)
        limits.check(cells - _LEFT_OVER_ROWS, limits.CELLS, "cells", where)
        limits.check_size(size, limits.CONTENT_BYTES, f"Unpacked, {where}")
        yield whole
    yield rest


def _unescaped(pieces: list[str], where: str) -> str:
    text = "".join(pieces)
    if "_x" in text:
        limits.check(len(text) // 7, limits.CELL_LENGTH, "characters in a cell", where)
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    limits.check(len(text), limits.CELL_LENGTH, "characters in a cell", where)
    return text


class _Strings(Handler):
    def __init__(self) -> None:
        self.found: list[str] = []
        self._pieces: list[str] = []
        self._reading = self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name = local(tag)
        self._phonetic |= name == "rPh"
        self._reading = name == "t" and not self._phonetic

    def text(self, data: str) -> None:
        if self._reading:
            self._pieces.append(data)

    def end(self, tag: str) -> None:
        self._reading = False
        if (name := local(tag)) == "si":
            self.found.append(_unescaped(self._pieces, "The workbook"))
            self._pieces = []
        elif name == "rPh":
            self._phonetic = False


class _Cells(Handler):
    def __init__(
        self,
        sheet: Sheet,
        strings: Sequence[str],
        formats: Sequence[Callable[[float], Raw]],
        *,
        stale: bool,
    ) -> None:
        self.merged: list[Area] = []
        self._sheet, self._strings, self._formats, self._stale = sheet, strings, formats, stale
        self._row, self._position = 0, -1
        self._cell: Attributes = {}
        self._value: list[str] = []
        self._inline: list[str] = []
        self._numbered = False  # whether the open row says which it is
        self._formula: list[str] | None = None
        self._into: list[str] | None = None
        self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name = local(tag)
        if name == "c":
            self._start_cell(attributes)
        elif name == "v":
            self._into = self._value = []
        elif name == "t" and not self._phonetic:
            self._into = self._inline
        elif name == "row":
            self._row = _whole(attributes.get("r"), 0) or self._row + 1
            self._numbered = "r" in attributes
            self._position = -1
        elif name == "f":
            self._into = self._formula = []
        elif name == "rPh":
            self._phonetic = True
        elif name == "mergeCell":
            self._note_merged(attributes.get("ref", ""))

    def _note_merged(self, area: str) -> None:
        if corners := re.findall(r"([A-Z]{1,3})\$?(\d+)", area.upper()):
            (left, top), (right, bottom) = corners[0], corners[-1]
            self.merged.append((int(top), int(bottom), _position(left), _position(right)))

    def _start_cell(self, attributes: Attributes) -> None:
        place = attributes.get("r", "")
        letters = place.rstrip("0123456789")
        self._position = _position(letters) if letters else self._position + 1
        if not self._numbered:
            self._row = _whole(place[len(letters) :], self._row)
        self._cell = attributes
        self._value = []
        self._inline = []
        self._formula = None
        self._phonetic = False

    def text(self, data: str) -> None:
        if self._into is not None:
            self._into.append(data)

    def end(self, tag: str) -> None:
        self._into = None
        if local(tag) == "c":
            self._sheet.put(self._row, self._position, self._raw())

    def _raw(self) -> Raw:
        kind = self._cell.get("t") or "n"
        text = _unescaped(self._value, self._sheet.name)
        # Of a value and an inline string in one cell, its type says which counts.
        if self._inline and (kind == "inlineStr" or not text.strip()):
            return _unescaped(self._inline, self._sheet.name)
        # Libraries that cannot calculate store nothing, or 0 and a request to calculate on opening.
        if self._formula is not None and kind != "str" and (not text or self._is_stand_in(text)):
            return uncalculated("".join(self._formula)[:100])
        if not text.strip() or kind in ("str", "inlineStr"):
            return text
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text.strip().lower() in ("1", "true")
        if kind == "e":
            return error_cell(text)
        style = _whole(self._cell.get("s"), 0)
        interpret = self._formats[style if style < len(self._formats) else 0]
        try:
            return interpret(float(text))
        except ValueError:
            return _iso(text.strip(), interpret) if kind == "d" else text

    def _is_stand_in(self, text: str) -> bool:
        return self._stale and text == "0"


@lru_cache(maxsize=4096)
def _position(letters: str) -> int:
    letters = letters.upper().replace("$", "").strip()
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters} is no column")
    return sum((ord(c) - ord("A") + 1) * 26**n for n, c in enumerate(reversed(letters))) - 1


def _iso(text: str, interpret: Callable[[float], Raw]) -> Raw:
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text  # a time or a duration, which reads as text does
    if moment.year <= 1900:
        return moment - EPOCH - timedelta(moment.year == 1900)
    shows_time = "T" in text and type(interpret(DATE_SERIALS.start)) is not date
    return moment if shows_time or moment.time() != time() else moment.date()
