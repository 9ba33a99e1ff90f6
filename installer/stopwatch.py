"""Times an installed window from Generate to the first plan, by what is on a virtual screen."""

import mmap
import os
import struct
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

SAMPLE = "sample:ink-today"
TITLE = "Latex ink plant"  # of the window, once the sample is open
TARGET_SECONDS = 3
PATIENCE_SECONDS = 120
WIDTH, HEIGHT = 1920, 1080
SPACING = 12  # pixels between those that are looked at
BARS_SHOW_FROM = 120  # more of those in a strong colour than before


@contextmanager
def virtual_screen() -> Iterator[Path]:
    """Sets DISPLAY, and gives the file in which the screen keeps its pixels."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir", folder]
        command += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
            try:
                os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
                yield Path(folder, "Xvfb_screen0")
            finally:
                server.terminate()


def colourful(screen: Path) -> int:
    """How much of the screen has a strong colour. Only a chart's bars cover much with one."""
    with screen.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as dump:
        # In the format of xwd: a header, a colour map, and four bytes for each pixel.
        (header,), (colours,) = struct.unpack_from(">I", dump), struct.unpack_from(">I", dump, 76)
        starts = (header + 12 * colours + 4 * WIDTH * y for y in range(0, HEIGHT, SPACING))
        rows = [dump[start : start + 4 * WIDTH] for start in starts]
    step = 4 * SPACING
    pixels = (zip(row[0::step], row[1::step], row[2::step], strict=True) for row in rows)
    return sum(abs(b - g) > 80 or abs(g - r) > 80 for row in pixels for b, g, r in row)


def seconds_to_first_plan(
    command: Sequence[str | Path], environment: Mapping[str, str], screen: Path
) -> tuple[float, float]:
    """Until the window is up, and from then until bars show. Generate is pressed at once.

    That is the worst case: the program is then still loading its search. Raises TimeoutError.
    """
    quiet = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    began = time.perf_counter()
    with subprocess.Popen([*command, SAMPLE], env=environment, **quiet) as program:
        try:
            _await(lambda: _xdotool("search", "--onlyvisible", "--name", TITLE), "window")
            _await(lambda: colourful(screen), "page")
            window = _xdotool("search", "--onlyvisible", "--name", TITLE).split()[0]
            _xdotool("mousemove", "--window", window, "600", "300", "windowfocus", window)
            _xdotool("click", "1")
            before, pressed = colourful(screen), time.perf_counter()
            _xdotool("key", "F5")
            _await(lambda: colourful(screen) > before + BARS_SHOW_FROM, "plan")
            return pressed - began, time.perf_counter() - pressed
        finally:
            program.terminate()


def _xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout


def _await(condition: Callable[[], object], what: str) -> None:
    deadline = time.perf_counter() + PATIENCE_SECONDS
    while not condition():
        if time.perf_counter() > deadline:
            raise TimeoutError(f"no {what} showed within {PATIENCE_SECONDS} s")
        time.sleep(0.05)
