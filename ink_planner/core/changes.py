"""What differs between two plans of one plant."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.chart import Bar, Chart, Style
from ink_planner.core.clock import span_label

NOTICEABLE_MINUTES = 1.0


@dataclass(frozen=True, slots=True)
class Change:
    batch: str
    text: str
    moved: bool  # to another unit or out of its order; a mere shift in time is not a move
    before: Bar | None
    after: Bar | None


def batches_moved(
    before: Mapping[str, Sequence[str]], after: Mapping[str, Sequence[str]]
) -> set[str]:
    """The fewest batches to pick up to turn one order per unit into the other."""
    place = {batch: (unit, n) for unit, row in before.items() for n, batch in enumerate(row)}
    moved = set()
    for unit, row in after.items():
        stayed = [batch for batch in row if batch in place and place[batch][0] == unit]
        in_order = _longest_rising([place[batch][1] for batch in stayed])
        moved |= {batch for batch in row if batch in place} - {stayed[n] for n in in_order}
    return moved


def _longest_rising(numbers: Sequence[int]) -> list[int]:
    ends: list[int] = []
    previous = []
    for index, number in enumerate(numbers):
        length = bisect_left(ends, number, key=numbers.__getitem__)
        previous.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [index]
    chain = [ends[-1]] if ends else []
    while chain and previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return chain


def compare(before: Chart, after: Chart) -> list[Change]:
    """One change per batch that differs, in time order."""
    old, new = _batches(before), _batches(after)
    moved = batches_moved(_orders(old), _orders(new))
    old_parts = {(bar.batch, bar.part): bar.unit for bar in before.bars if bar.part}
    rerouted = defaultdict(list)
    for bar in {(bar.batch, bar.part): bar for bar in after.bars if bar.part}.values():
        if (was := old_parts.get((bar.batch, bar.part), bar.unit)) != bar.unit:
            rerouted[bar.batch].append(f"{bar.label} on {bar.unit} instead of {was}")
    changes = []
    for batch, bar in sorted({**old, **new}.items(), key=lambda item: item[1].start):
        if batch not in new:
            notes = ["no longer planned"]
        elif batch not in old:
            notes = [f"new, on {bar.unit} from {after.clock.label(bar.start)}"]
        else:
            notes = _differences(old[batch], bar, batch in moved) + rerouted[batch]
        if notes:
            text = "; ".join(notes)
            changes.append(Change(batch, text, batch in moved, old.get(batch), new.get(batch)))
    return changes


def _differences(old: Bar, new: Bar, moved: bool) -> list[str]:
    notes = []
    if old.unit != new.unit:
        notes.append(f"moves from {old.unit} to {new.unit}")
    elif moved:
        notes.append(f"changes place on {new.unit}")
    for verb, shift in (("starts", new.start - old.start), ("ends", new.end - old.end)):
        if abs(shift) >= NOTICEABLE_MINUTES:
            notes.append(f"{verb} {span_label(abs(shift))} {'later' if shift > 0 else 'earlier'}")
            break
    return notes


def _batches(chart: Chart) -> dict[str, Bar]:
    return {bar.batch: bar for bar in chart.bars if bar.style is Style.BATCH}


def _orders(batches: Mapping[str, Bar]) -> dict[str, list[str]]:
    orders = defaultdict(list)
    for bar in sorted(batches.values(), key=lambda bar: bar.start):
        orders[bar.unit].append(bar.batch)
    return orders
