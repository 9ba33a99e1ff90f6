"""Tries the Windows build on Linux, under Wine. Without a STEP it takes all, in order.

python installer/wine.py [STEP ...] [-- PYTEST ARGUMENTS]
"""

import argparse
import fcntl
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import build
import wine_prefix
from stopwatch import virtual_screen
from verify import Failed, expect, first_plan_in_time
from wine_prefix import CHECKOUT, DRIVE, HOME, PYTHON, wine

BUNDLE = CHECKOUT / build.BUNDLE.relative_to(build.ROOT)
SETUP = HOME / build.SETUP.name
UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\InkPlanner"
FILE_TYPE_KEY = r"HKCU\Software\Classes\.inkplan"
UNSUPPORTED_WINDOWS = 3  # the setup program's exit status
UNINSTALL_SECONDS = 120


def user_folder(name: str) -> Path:
    """One of the Windows user's folders under AppData."""
    return next(f for f in DRIVE.glob("users/*/AppData") if f.parent.name != "Public") / name


def installed(name: str = "") -> Path:
    """A file of the installed program."""
    return user_folder("Local/Programs/Ink Planner") / name


def kept_plant() -> Path:
    """A user's plant, which must outlive upgrading and uninstalling."""
    return user_folder("Local/InkPlanner/kept.inkplan")


def traces() -> dict[str, bool]:
    """What an installation leaves, and whether it is there."""
    menu = user_folder("Roaming/Microsoft/Windows/Start Menu/Programs/Ink Planner.lnk")
    files = (installed("InkPlanner.exe"), installed("_internal"), menu)
    keys = (UNINSTALL_KEY, FILE_TYPE_KEY)
    found = {file.name: file.exists() for file in files}
    return found | {key: wine("reg", "query", key, quiet=True) == 0 for key in keys}


def succeed(*command: str | Path, folder: Path = DRIVE) -> None:
    """Raises Failed unless the Windows program ends well."""
    status = wine(*command, folder=folder)
    expect(status == 0, f"{Path(command[0]).name} ended with status {status}")


def prepare() -> str:
    wine_prefix.fill_prefix()
    succeed(PYTHON, "-c", "import numba, PySide6.QtWidgets, ortools.sat.python.cp_model")
    return "Windows 10 with Python, Qt, numba and OR-Tools"


def tests(*arguments: str) -> str:
    wine_prefix.copy_checkout()
    succeed(PYTHON, "-m", "pytest", "-q", *arguments, folder=CHECKOUT)
    return " ".join(arguments) or "the whole suite"


def bundle() -> str:
    wine_prefix.copy_checkout()
    succeed(PYTHON, "installer/build.py", folder=CHECKOUT)
    return f"{sum(file.stat().st_size for file in BUNDLE.rglob('*')) / 1e6:.0f} MB"


def setup_program() -> str:
    expect(BUNDLE.is_dir(), "there is no bundle: take that step first")
    icon = CHECKOUT / "build" / "ink-planner.ico"
    # This Wine is 64-bit only, and a release's tighter packing would take five minutes.
    build.compile_setup(BUNDLE, icon, SETUP, "-XTarget amd64-unicode", "-DCOMPRESSOR=zlib")
    return f"{SETUP.stat().st_size / 1e6:.0f} MB"


def old_windows() -> str:
    expect(SETUP.is_file(), "there is no setup program: take that step first")
    wine("winecfg", "-v", "win81", quiet=True)
    try:
        status = wine(SETUP, "/S")
    finally:
        wine("winecfg", "-v", "win10", quiet=True)
    expect(status == UNSUPPORTED_WINDOWS, f"on Windows 8.1 setup ended with status {status}")
    return "setup refuses Windows 8.1"


def install() -> str:
    shutil.rmtree(cache := user_folder("Local/InkPlanner/Cache"), ignore_errors=True)
    succeed(SETUP, "/S")
    expect(all((found := traces()).values()), f"something is missing: {found}")
    prepared = set(cache.rglob("*.kernel"))
    expect(prepared, "setup did not compile the search")
    succeed(installed("ink-planner.exe"), "solve", "sample:ink-today", "--seconds", "1")
    expect(set(cache.rglob("*.kernel")) == prepared, "the first plan had to compile")
    return "with menu entry and file type; the first plan compiles nothing"


def generate(screen: Path) -> str:
    command = ["wine", wine_prefix.windows_path(installed("InkPlanner.exe"))]
    try:
        return first_plan_in_time(command, wine_prefix.environment(), screen)
    finally:
        wine("taskkill", "/f", "/im", "InkPlanner.exe", quiet=True)  # in this prefix only


def self_test() -> str:
    succeed(installed("ink-planner.exe"), "self-test")
    succeed(installed("InkPlanner.exe"), "self-test")
    return "both programs pass"


def failed_start() -> str:
    library = installed("_internal/PySide6/Qt6Widgets.dll")
    aside = library.rename(library.with_suffix(".aside"))
    try:
        succeed(PYTHON, CHECKOUT / "installer/windows/read_message.py", installed("InkPlanner.exe"))
    finally:
        aside.rename(library)
    return "without a library, the window's program says why it cannot run"


def upgrade() -> str:
    kept_plant().unlink(missing_ok=True)
    succeed(installed("ink-planner.exe"), "convert", "sample:ink-today", kept_plant())
    (outdated := installed("_internal/outdated.dll")).touch()
    succeed(SETUP, "/S")
    expect(not outdated.exists(), "a file of the older version was left")
    succeed(installed("ink-planner.exe"), "check", kept_plant())
    return "replaces the program and keeps the plant"


def uninstall() -> str:
    succeed(installed("uninstall.exe"), "/S")
    deadline = time.monotonic() + UNINSTALL_SECONDS  # it hands the work to a copy of itself
    while any((found := traces()).values()):
        expect(time.monotonic() < deadline, f"something is left: {found}")
        time.sleep(1)
    expect(kept_plant().is_file(), "the plant of the upgrade step is gone")
    return "removes the program and keeps the plant"


STEPS: dict[str, Callable[..., str]] = {
    "prepare": prepare,
    "tests": tests,
    "bundle": bundle,
    "setup-program": setup_program,
    "old-windows": old_windows,
    "install": install,
    "generate": generate,
    "self-test": self_test,
    "failed-start": failed_start,
    "upgrade": upgrade,
    "uninstall": uninstall,
}


@contextmanager
def running_wine() -> Iterator[Path]:
    """On a screen of its own, whose file it gives. Nothing is left running afterwards."""
    wine_prefix.install_wine()
    HOME.mkdir(parents=True, exist_ok=True)
    with (HOME / "turn.lock").open("w") as turn, virtual_screen() as screen:
        fcntl.flock(turn, fcntl.LOCK_EX)  # else one run would stop the other's programs
        try:
            wine_prefix.start_wine()
            yield screen
        finally:
            wine_prefix.stop_wine()


def main(arguments: list[str]) -> int:
    split = arguments.index("--") if "--" in arguments else len(arguments)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("steps", nargs="*", metavar="STEP", help=f"of {', '.join(STEPS)}")
    names = parser.parse_args(arguments[:split]).steps or list(STEPS)
    if unknown := set(names) - set(STEPS):
        parser.error(f"there is no step {', '.join(unknown)}")
    if "prepare" not in names and not PYTHON.exists():
        parser.error("Wine is not set up: take the step prepare first")
    status = 0
    with running_wine() as screen:
        given = {"tests": arguments[split + 1 :], "generate": [screen]}
        for name in names:
            began = time.monotonic()
            try:
                result = STEPS[name](*given.get(name, ()))
            except (Failed, OSError, subprocess.CalledProcessError) as fault:
                print(f"FAILED {name:14} {fault}", flush=True)
                status = 1
                if name not in ("tests", "generate"):  # each other step needs the one before
                    break
            else:
                print(f"ok     {name:14} {result} ({time.monotonic() - began:.0f} s)", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
