"""Streams the XML inside a workbook. No tree is built, so memory does not follow the file."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from xml.parsers import expat

from ink_planner.files.reading import limits

Attributes = Mapping[str, str]
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_AS_SPACES = bytes.maketrans(_CONTROLS, b" " * len(_CONTROLS))
_CONTROL_REFERENCE = re.compile(
    rb"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));", re.IGNORECASE
)


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """A name without its prefix, which each program chooses for itself."""
    return name.rpartition(":")[2]


class Handler:
    def start(self, tag: str, attributes: Attributes) -> None:
        """Tags and attributes come with their prefixes."""

    def end(self, tag: str) -> None:
        """Also follows the start of an empty element."""

    def text(self, data: str) -> None:
        """May come in several pieces."""

    def parse(self, chunks: Iterable[bytes], where: str, *, whole: bool = True) -> None:
        """Without `whole`, the XML may break off anywhere."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text
        parser.StartDoctypeDeclHandler = _refuse_entities
        # In one piece: expat scans a tag that spans pieces again for each of them.
        parser.Parse(_mended(_within_limits(chunks, where)), whole)


def _within_limits(chunks: Iterable[bytes], where: str) -> bytearray:
    """Counting is a hundred times as fast as parsing, so too much is refused at once."""
    content = bytearray()
    tags = attributes = 0
    for chunk in chunks:
        content += chunk
        tags += chunk.count(b"<") - chunk.count(b"</")
        attributes += chunk.count(b"=")
        limits.check_size(len(content), limits.CONTENT_BYTES, f"Unpacked, {where}")
        limits.check(max(tags, attributes // 3), limits.TAGS, "cells, values and formats", where)
    return content


def _mended(content: bytearray) -> bytes | bytearray:
    """Some programs write space before the XML, padding after it, or control characters in it."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff", b"<\0", b"\0<")):  # UTF-16
        return content
    if content[:1].isspace():
        content = content.lstrip()
    if any(code in content for code in _CONTROLS):
        content = content.translate(_AS_SPACES)
    return _CONTROL_REFERENCE.sub(b" ", content) if b"&#" in content else content


def _refuse_entities(*declaration: object) -> None:
    raise expat.ExpatError("No workbook declares entities, and they can grow without bound.")


class Outline(Handler):
    """The elements of a small part that have one of some names, each with its parent's name."""

    def __init__(self, *names: str) -> None:
        self.found: list[tuple[str, dict[str, str]]] = []
        self._names = names
        self._path = [""]
        self._open: dict[str, str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if (name := local(tag)) in self._names:
            self._open = {local(key): value for key, value in attributes.items()}
            self.found.append((f"{self._path[-1]}/{name}", self._open))
            limits.check(len(self.found), limits.FORMATS, "formats", "The workbook")
        self._path.append(name)

    def end(self, tag: str) -> None:
        if self._path.pop() in self._names:
            self._open = {}

    def text(self, data: str) -> None:
        self._open["text"] = self._open.get("text", "")[: limits.CELL_LENGTH] + data

    def under(self, path: str) -> list[dict[str, str]]:
        return [attributes for place, attributes in self.found if place == path]
