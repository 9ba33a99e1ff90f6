"""What an operator can do to a plan by hand."""

from collections.abc import Collection
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Move:
    """Put batches, in their present order, on a row of the chart with the first at `start`.

    Dropped on other batches, they go in between: before each one whose middle is after `start`.
    With `part`, only that part of the one batch moves, such as a dose to another line.
    """

    batches: tuple[str, ...]
    unit: str
    start: float
    part: str = ""


@dataclass(frozen=True, slots=True)
class SetPin:
    """Pin one aspect of batches as it now is, or free it. No `part` means all parts."""

    batches: tuple[str, ...]
    aspect: str
    pinned: bool = True
    part: str = ""


Edit = Move | SetPin


class Refused(ValueError):
    """An edit that cannot be made. The message is the reason, in the operator's words."""


def refuse_unknown(
    edit: Edit, batches: Collection[str], aspects: Collection[str], word: str
) -> None:
    """Refuses an edit of nothing, or of what the plan lacks. `word` is the kind's for a batch."""
    if not edit.batches:
        raise Refused(f"Select a {word} first.")
    for name in edit.batches:
        if name not in batches:
            raise Refused(f'There is no {word} "{name}" in this plan.')
    if isinstance(edit, SetPin) and edit.aspect not in aspects:
        raise Refused(f'"{edit.aspect}" cannot be pinned. Use {", ".join(aspects)}.')
