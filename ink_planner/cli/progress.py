"""Runs a search so that a terminal shows its progress, and Ctrl+C gives the best so far."""

import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import click

from ink_planner.cli.console import Status, wants_json
from ink_planner.core import kernel_files

Result = TypeVar("Result")
BAR_WIDTH = 20
REDRAW_SECONDS = 0.1
COMPILING = "Compiling the search for this computer. This happens only once."


class Progress:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self.visible = sys.stderr is not None and sys.stderr.isatty()
        self.note = ""
        self._share: float | None = None
        self._told_compiling = False

    def advance(self, share: float) -> None:
        self._share = share

    def run(self, work: Callable[[], Result]) -> Result:
        """On another thread, because Python takes no signal while it is inside CP-SAT."""
        before = signal.signal(signal.SIGINT, self._interrupt)
        try:
            with ThreadPoolExecutor(1) as pool:
                result = pool.submit(work)
                while not wait([result], REDRAW_SECONDS).done:
                    self._draw(self._line())
                    self._tell_compiling()
                return result.result()
        finally:
            signal.signal(signal.SIGINT, before)
            self._draw("")

    def _interrupt(self, *_: object) -> None:
        if self.stop.is_set():
            os._exit(Status.INTERRUPTED)  # compiling cannot be stopped, and nothing is half written
        self.stop.set()

    def _line(self) -> str:
        if self.stop.is_set():
            return "Stopping with the best so far. Ctrl+C again quits without it."
        if kernel_files.compiling:
            return COMPILING
        if self._share is None and not self.note:
            return "Preparing."
        share = self._share or 0
        bar = "#" * round(share * BAR_WIDTH)
        return f"[{bar:-<{BAR_WIDTH}}] {share:4.0%}  {self.note}  (Ctrl+C stops)"

    def _tell_compiling(self) -> None:
        """Once, for a log or a pipe, where a line cannot be redrawn."""
        if kernel_files.compiling and not (self.visible or self._told_compiling or wants_json()):
            self._told_compiling = True
            click.echo(COMPILING, err=True)

    def _draw(self, line: str) -> None:
        if self.visible:
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{line[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)
