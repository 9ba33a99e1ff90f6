"""The bundle's entry point, for the window and the command line alike.

It has to work when nothing else loads, so it needs only the standard library.
"""

import ctypes
import io
import multiprocessing
import os
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from pathlib import Path

WINDOW = "InkPlanner.exe"
FAULT = 3
MOST_CHARACTERS = 700
ERROR_ICON = 0x10
IN_FRONT = 0x10000


def start() -> int:
    from ink_planner.cli import main

    return main()


def without_console(start: Callable[[], int], show: Callable[[str], object]) -> int:
    """Run `start`. If it fails, log what it would have printed, and show the cause."""
    printed = io.StringIO()
    try:
        with redirect_stderr(printed):
            status = start()
        cause = f"\n{printed.getvalue()}".rpartition("\nError: ")[2].strip()
    except Exception as fault:
        traceback.print_exc(file=printed)
        status = FAULT
        cause = f"{type(fault).__name__}: {fault}\n\nInstalling it again may help."
    if status and cause:
        log = write_log(printed.getvalue())
        place = f"The log is {log}" if log else "No log could be written."
        show(f"Ink Planner cannot run.\n\n{cause[:MOST_CHARACTERS]}\n\n{place}")
    return status


def write_log(text: str) -> Path | None:
    """Beside the other logs, or else among the temporary files."""
    usual = Path(os.environ.get("LOCALAPPDATA") or Path.home(), "InkPlanner")
    logs = Path(os.environ.get("INK_PLANNER_DATA") or usual, "logs")
    for folder in (logs, Path(tempfile.gettempdir())):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (log := folder / "ink-planner-start.log").write_text(text, "utf-8", "backslashreplace")
            return log
    return None


def message_box(text: str) -> None:
    """Windows' own, since Qt may be what failed."""
    ctypes.windll.user32.MessageBoxW(None, text, "Ink Planner", ERROR_ICON | IN_FRONT)


if __name__ == "__main__":
    multiprocessing.freeze_support()  # the window compiles in a child process
    is_window = Path(sys.executable).match(WINDOW)
    sys.exit(without_console(start, message_box) if is_window else start())
