"""What an operator can do to a plan by hand."""

from collections.abc import Collection
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Move:
    """An edit that puts batches, in their present order, on a row of the chart.

    Dropped on other batches, they go in between: before each one whose middle is after `start`.

    Attributes:
        batches: Their names.
        unit: The row.
        start: Of the first, in minutes from the plan's start.
        part: Moves only this part of the one batch, such as a dose to another line.

    Example:
        >>> ink.Move(("C4-1", "C4-2"), "MV2", 240).part
        ''
    """

    batches: tuple[str, ...]
    unit: str
    start: float
    part: str = ""


@dataclass(frozen=True, slots=True)
class SetPin:
    """An edit that pins one aspect of batches as it now is, or frees it.

    Attributes:
        batches: Their names.
        aspect: One that the kind of plant lists, such as `vessel`, `time` or `line`.
        pinned: False frees it.
        part: Only this part of each batch. Empty: all parts.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> first = plan.activities[0].batch
        >>> [pin.aspect for pin in ink.edit(plant, plan, ink.SetPin((first,), "vessel")).pins]
        ['vessel']
    """

    batches: tuple[str, ...]
    aspect: str
    pinned: bool = True
    part: str = ""


Edit = Move | SetPin


class Refused(ValueError):
    """Raised for an edit that cannot be made. The message is the reason, in the operator's words.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> try:
        ...     ink.edit(plant, plan, ink.Move(("X-1",), "MV1", 0))
        ... except ink.Refused as refusal:
        ...     print(refusal)
        There is no batch X-1 in this plan.
    """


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
