"""From a text file's bytes to its characters."""

import codecs
import locale
import re
import unicodedata
from collections.abc import Callable
from itertools import pairwise

from ink_planner.core.problems import InputError, Problem
from ink_planner.files.reading.questions import Findings, Question

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "MS-DOS",
    "mac-roman": "Macintosh",
    "cp932": "Japanese",
    "gbk": "Chinese",
    "cp949": "Korean",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # begins like UTF-16's
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AGAIN = 'Save it again as "CSV UTF-8".'
_USUAL_SIGNS = "€£¥°µ§®©™²±«»„“”\xa0\N{EN DASH}\N{EM DASH}\N{RIGHT SINGLE QUOTATION MARK}"
_MOST_WORDS = 200


def decode(data: bytes, name: str, findings: Findings, kindred: Callable[[], bytes]) -> str:
    """`kindred` gives text of all files that came with this one: they share one code page."""
    encoding = _evident_encoding(data, findings) or _code_page(data, name, findings, kindred)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as fault:
        line = data[: fault.start].decode(encoding, "replace").count("\n") + 1
        cause = f"{name} is not {encoding.removesuffix('-sig')} text in line {line}."
        raise InputError(
            Problem(cause, 'Choose its encoding, or save it as "CSV UTF-8".')
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # old programs mark the end
    if "\0" in text and re.search("[\x01-\x08]", text):
        raise InputError(Problem(f"{name} is not a text file, or is damaged.", _SAVE_AGAIN))
    return text.replace("\0", "")  # exports of fixed width pad with it


def _evident_encoding(data: bytes, findings: Findings) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _is_utf8(data):
        return "utf-8"
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    # Mostly sound UTF-8 with a stray byte is damaged: any code page would garble the rest.
    return "utf-8" if sound > broken and not findings.answers.encoding else ""


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes, name: str, findings: Findings, kindred: Callable[[], bytes]) -> str:
    """No file says which it is, so the likeliest is taken and the user is shown the result."""
    if earlier := findings.questions.get("encoding"):
        return earlier.taken
    words = _foreign_words(data) + _foreign_words(kindred())
    local = locale.getencoding().lower()
    pages = sorted(CODE_PAGES, key=lambda page: page != local)
    likeliest = min(pages, key=lambda page: sum(_oddness(word, page) for word in words))
    taken = findings.answers.encoding or likeliest
    readings = {page: words[0].decode(page, "replace") for page in (*pages, taken)}
    findings.ask(Question("encoding", readings[taken], readings, taken))
    if not findings.answers.encoding:
        cause = (
            f"{name} does not say how its letters are encoded. "
            f'It is read as {CODE_PAGES[taken]} ({taken}), which gives "{readings[taken]}".'
        )
        remedy = 'If that is wrong, choose the encoding, or save it as "CSV UTF-8".'
        findings.notes.append(Problem(cause, remedy, warning=True))
    return taken


def _foreign_words(data: bytes) -> list[bytes]:
    lines = (line for line in data.splitlines() if not line.isascii())
    words: dict[bytes, None] = {}
    for line, _ in zip(lines, range(10 * _MOST_WORDS), strict=False):
        if not _is_utf8(line):
            found = re.findall(rb"[@-\xff]{1,40}", line)
            words.update(dict.fromkeys(word for word in found if not word.isascii()))
    return list(words)[:_MOST_WORDS] or [b""]


def _oddness(data: bytes, page: str) -> int:
    """How unlike a word of any language these bytes are in a code page."""
    word = data.decode(page, "replace")
    odd = sum(not (c.isascii() or c.isalpha() or c in _USUAL_SIGNS) for c in word)
    odd += 5 * word.count("\ufffd")
    odd += sum(not c.isascii() and not c.isalpha() and c != "\xa0" for c in word[1:-1])
    letters = [c for c in word if c.isalpha() and c != "µ"]
    scripts = {unicodedata.name(c, "").partition(" ")[0] for c in letters}
    if "LATIN" in scripts:
        accented = sum(not c.isascii() for c in letters)
        odd += 2 * (len(scripts) > 1) + 2 * (accented == len(letters) > 2)
    elif "HALFWIDTH" in scripts:
        odd += 1
    return odd + sum(a.islower() and b.isupper() for a, b in pairwise(word))
