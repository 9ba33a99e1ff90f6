"""The undo history: whole states, which share all that an edit left alone."""

from dataclasses import dataclass
from typing import Generic, TypeVar

MOST_STEPS = 500
MOST_ACTIVITIES = 300_000  # in all remembered plans together, to bound memory
State = TypeVar("State")


@dataclass(frozen=True, slots=True)
class _Step(Generic[State]):
    title: str
    state: State
    activities: int


class History(Generic[State]):
    """It begins at the state that was opened, so no undo can go back beyond that."""

    def __init__(self, opened: State) -> None:
        self._steps = [_Step("", opened, 0)]
        self._at = 0

    @property
    def state(self) -> State:
        return self._steps[self._at].state

    @property
    def undo_title(self) -> str | None:
        return self._steps[self._at].title if self._at else None

    @property
    def redo_title(self) -> str | None:
        return self._steps[self._at + 1].title if self._at + 1 < len(self._steps) else None

    def push(self, title: str, state: State, new_activities: int) -> None:
        self._steps[self._at + 1 :] = [_Step(title, state, new_activities)]
        while len(self._steps) > 2 and (
            len(self._steps) > MOST_STEPS + 1
            or sum(step.activities for step in self._steps) > MOST_ACTIVITIES
        ):
            del self._steps[0]
        self._at = len(self._steps) - 1

    def move(self, steps: int) -> bool:
        """Go back or forward. False if there is nowhere to go."""
        possible = 0 <= self._at + steps < len(self._steps)
        if possible:
            self._at += steps
        return possible
