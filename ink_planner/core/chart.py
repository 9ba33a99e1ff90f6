"""A plan as a Gantt chart, ready for the window, Excel or paper to draw."""

import colorsys
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ink_planner.core.clock import Clock

Period = tuple[float, float]
NAMED_COLOURS = {
    "cyan": "#35b6d9",
    "magenta": "#d95aa5",
    "yellow": "#f0cf3e",
    "black": "#454a52",
    "white": "#eceae4",
    "grey": "#9aa1ab",
    "gray": "#9aa1ab",
    "red": "#dc5a50",
    "orange": "#ec9640",
    "green": "#58b06c",
    "blue": "#4f7fd6",
    "violet": "#9470cc",
    "purple": "#9470cc",
    "pink": "#eea0bb",
    "brown": "#9c7250",
}


class Style(Enum):
    BATCH = "batch"  # a whole batch on its main unit: solid and labelled
    WORK = "work"  # a part of a batch on a supporting unit, such as a dose on a line
    CLEANING = "cleaning"  # hatched
    HARD_CLEANING = "hard cleaning"  # a cleaning that something waits for: cross-hatched
    WAIT = "wait"  # a strip along the foot of the row, over any batch
    WINDOW = "window"  # a strip along the top of the row, such as an entry or exit window
    CONTENT = "content"  # what an idle unit holds: pale, behind all else
    DOWN = "down"  # the unit cannot be used


@dataclass(frozen=True, slots=True)
class Lane:
    """One row of the chart. Neighbours with one group stand under one heading."""

    unit: str
    group: str
    main: bool = False  # batches are sequenced here: drawn taller, and listed in reports
    buffer: bool = False  # batches stand here after their main unit, until they are done


class Bar(NamedTuple):
    """A tuple, as each edit makes thousands and a frozen dataclass is slow to build."""

    unit: str
    start: float
    end: float
    style: Style
    label: str = ""
    colour: str = ""  # #rrggbb; empty for the style's own
    batch: str = ""  # selecting a batch lights all its bars
    recipe: str = ""
    part: str = ""  # names this part of the batch in `Move` and `Pin`, where it moves on its own
    activity: int = -1  # its place in `Plan.activities`, if it shows one
    pins: tuple[str, ...] = ()  # the aspects that are pinned
    late: bool = False
    mark: str = ""  # "started", "done" or "scrapped"
    late_by: float = 0  # in minutes, where the kind tells


class Use(NamedTuple):
    """From `start` until the next one's."""

    start: float
    busy: int
    present: int


@dataclass(frozen=True, slots=True)
class Chart:
    clock: Clock
    lanes: tuple[Lane, ...]
    bars: tuple[Bar, ...]
    closed: tuple[Period, ...] = ()
    shifts: tuple[Period, ...] = ()  # empty where the plant is always open
    # The kind's own words for a legend, by `Style.value` or "late", where the usual do not fit.
    legend: Mapping[str, str] = field(default_factory=dict)
    people: tuple[Use, ...] = ()  # in order of time; none unless work occupies people

    @property
    def end(self) -> float:
        return max((bar.end for bar in self.bars if bar.style is not Style.DOWN), default=0.0)


def colour_of(name: str, given: str | None = None, *, muted: bool = False) -> str:
    """The colour that a table gives, or that the name has as a word; else a steady one."""
    given = (given or "").strip().lower()
    for word in (given or name.lower()).split():
        if word in NAMED_COLOURS:
            return NAMED_COLOURS[word]
    if re.fullmatch("#[0-9a-f]{6}", given):
        return given
    hue = zlib.crc32((given or name).encode()) * 0.618033988749895 % 1
    parts = colorsys.hls_to_rgb(hue, *((0.74, 0.18) if muted else (0.66, 0.5)))
    return "#" + "".join(f"{round(part * 255):02x}" for part in parts)


def text_colour_on(colour: str) -> str:
    """Black or white, whichever reads better on `colour`."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#ffffff"
