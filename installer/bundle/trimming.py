"""Leaves out of the bundle the parts of Qt that Ink Planner never loads."""

from collections.abc import Iterable
from fnmatch import fnmatch
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports

Entry = tuple[str, str, str]  # place in the bundle, source, and type
_QT_MODULES = ("DBus", "Network", "Qml", "Quick", "QuickWidgets", "Sql", "UiTools", "Xml")
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in _QT_MODULES),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter", "qtawesome", "qtpy"),
    *("setuptools", "tkinter", "readline", "curses", "pydoc_data"),
]
QT_PLUGINS = (
    *(f"platforms/*q{name}*" for name in ("windows", "xcb", "wayland", "cocoa", "offscreen")),
    "iconengines/*qsvgicon*",
    "imageformats/*qsvg*",
    "imageformats/*qico.*",
    "platforminputcontexts/*compose*",
    "platforminputcontexts/*ibus*",
    "platformthemes/*xdgdesktopportal*",
    "printsupport/*",
    "wayland-decoration-client/*",
    "wayland-shell-integration/*xdg-shell*",
)


def trim(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Without unused plugins, and without the libraries that only those link to."""
    files = {
        Path(place).name.lower(): source for place, source, kind in binaries if kind != "SYMLINK"
    }
    unused = {Path(place).name.lower() for place, _, _ in binaries if _is_unused(place)}
    suspects = _linked(unused, files)
    gone = suspects - _linked(files.keys() - suspects, files)

    def kept(entries: list[Entry]) -> list[Entry]:
        return [e for e in entries if Path(e[0]).name.lower() not in gone and not _is_unused(e[0])]

    return kept(binaries), kept(datas)


def _is_unused(place: str) -> bool:
    path = Path(place).as_posix()
    if not path.startswith("PySide6/"):
        return False
    _, is_plugin, plugin = path.partition("/plugins/")
    if is_plugin:
        return not any(fnmatch(plugin, pattern) for pattern in QT_PLUGINS)
    return "/translations/" in path or path.endswith("opengl32sw.dll")


def _linked(names: Iterable[str], files: dict[str, str]) -> set[str]:
    """These libraries, and all in the bundle that they need."""
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) in files and name not in found:
            found.add(name)
            waiting += (Path(needed).name.lower() for needed, _ in get_imports(files[name]))
    return found
