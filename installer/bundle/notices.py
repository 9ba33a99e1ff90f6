"""Gathers the licences of all that the bundle carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution
from pathlib import Path

from inside_ortools import describe
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

Notice = tuple[str, str]  # a title and a text
LICENCE_FILE = re.compile("licen[cs]e|copying|notice", re.IGNORECASE)
PREFACE = """\
Ink Planner carries the software listed below, each under its own licence.

Qt and PySide6 are used unchanged under the GNU Lesser General Public License, version 3. They
are separate libraries in _internal/PySide6, which you may replace with your own build. Their
source is at https://download.qt.io/official_releases/, and the code that Qt itself includes is
listed at https://doc.qt.io/qt-6/licenses-used-in-qt.html.

The icons are Material Design Icons by Pictogrammers, under the Apache License 2.0.
"""


def write_notices(binaries: list[str], out: Path) -> None:
    packages = [*_required("ink-planner", set()), distribution("pyinstaller")]  # its bootloader
    texts = sorted((Path(__file__).parent / "licences").iterdir())  # those that no wheel carries
    notices = [
        _python(),
        *sorted(map(_notice, packages), key=lambda notice: notice[0].lower()),
        ("Inside OR-Tools", describe(_ortools_libraries())),
        *_system_libraries(binaries),
        *((file.stem, _read(file)) for file in texts),
    ]
    rule = "=" * 79
    parts = [PREFACE, *(f"  {title}" for title, _ in notices)]
    parts += (f"\n{rule}\n{title}\n{rule}\n\n{text}" for title, text in notices)
    out.write_text("\n".join(parts), encoding="utf-8")


def _required(name: str, seen: set[str]) -> Iterator[Distribution]:
    for need in map(Requirement, distribution(name).requires or ()):
        applies = need.marker is None or need.marker.evaluate({"extra": ""})
        if applies and (key := canonicalize_name(need.name)) not in seen:
            seen.add(key)
            yield distribution(key)
            yield from _required(key, seen)


def _notice(package: Distribution) -> Notice:
    files = [
        Path(str(file.locate()))
        for file in package.files or ()
        if LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc")
    ]
    stated = package.metadata.get("License-Expression") or package.metadata.get("License")
    if not (text := "\n\n".join(dict.fromkeys(map(_read, files))) or stated):
        raise SystemExit(f"{package.name} states no licence, so it cannot be bundled.")
    return f"{package.name} {package.version}", text


def _ortools_libraries() -> list[str]:
    return [file.name for file in distribution("ortools").files or () if ".libs" in file.parts]


def _python() -> Notice:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    file = next(file for place in places if (file := place / "LICENSE.txt").is_file())
    return f"Python {sys.version.split()[0]}", _read(file)


def _system_libraries(binaries: list[str]) -> Iterator[Notice]:
    """Those that were copied from a Debian or Ubuntu build machine."""
    names = [f"*/{Path(b).name}" for b in binaries if b.startswith(("/lib", "/usr/lib"))]
    if names and shutil.which("dpkg"):
        owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True).stdout
        for package in sorted({line.split(":")[0] for line in owners.splitlines()}):
            if (file := Path("/usr/share/doc", package, "copyright")).is_file():
                yield package, _read(file)


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")
