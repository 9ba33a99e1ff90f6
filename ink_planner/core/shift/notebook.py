"""What operators write down beside the plan: ticked actions and handover notes."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ink_planner.core.clock import Clock

TICKS_KEPT_MINUTES = 7 * 24 * 60


class Tick(NamedTuple):
    """Its moments count from `origin`, so that next period does not move them."""

    unit: str
    what: str
    planned: float
    ticked: float


class Note(NamedTuple):
    shift: float  # its start, counted from `origin`
    text: str


@dataclass(frozen=True, slots=True)
class Notebook:
    ticks: tuple[Tick, ...] = ()
    notes: tuple[Note, ...] = ()  # oldest first, one for each shift

    def with_ticks(self, *ticks: Tick) -> "Notebook":
        """Ticks of more than a week ago go, as their actions have."""
        oldest = max(tick.ticked for tick in ticks) - TICKS_KEPT_MINUTES
        return replace(self, ticks=(*(t for t in self.ticks if t.ticked >= oldest), *ticks))

    def without_tick(self, tick: Tick) -> "Notebook":
        return replace(self, ticks=tuple(each for each in self.ticks if each != tick))

    def notes_in(self, start: float, end: float) -> str:
        """What was noted for shifts that began in this stretch."""
        return "\n".join(note.text for note in self.notes if start <= note.shift < end)

    def with_note(self, start: float, end: float, text: str) -> "Notebook":
        """In place of `notes_in(start, end)`."""
        others = [note for note in self.notes if not start <= note.shift < end]
        written = [Note(start, text)] if text.strip() else []
        return replace(self, notes=tuple(sorted(others + written)))


def origin(clock: Clock) -> float:
    """The plan's start in minutes since 1970; 0 where it has no date."""
    return clock.start.replace(tzinfo=clock.zone).timestamp() / 60 if clock.start else 0
