"""Closed hours, downtime and cleaning crews: when work can start."""

from ink_planner.core.compiled import Ints, Records, inner
from ink_planner.plants.dosing.timing.arrays import ANY_BLOCK, CLOSED, IDLE, NEVER, NONE


@inner
def _next_span(spans: Records, lists: Ints, which: int, moment: int) -> int:
    """The first span of a list that ends after `moment`, or NONE."""
    low = lists[which]
    end = lists[which + 1]
    high = low
    stride = 1
    while high < end and spans[high].end <= moment:  # plans use the front of a long list
        low = high + 1
        high += stride
        stride *= 2
    high = min(high, end)
    while low < high:
        middle = (low + high) // 2
        if spans[middle].end <= moment:
            low = middle + 1
        else:
            high = middle
    return int(low) if low < end else NONE


@inner
def next_block(spans: Records, lists: Ints, which: int, moment: int) -> int:
    span = _next_span(spans, lists, which, moment)
    return IDLE if span == NONE else int(spans[span].start)


@inner
def earliest(spans: Records, lists: Ints, start: int, seconds: int, needs: tuple[int, ...]) -> int:
    """The first start from `start` on that is clear of the lists in `needs`."""
    length = max(seconds, 1)  # even instant work cannot be done on a unit that is down
    if next_block(spans, lists, ANY_BLOCK, start) >= start + length:
        return start
    settled = False
    while not settled and start < NEVER:
        settled = True
        for which in needs:
            span = NONE if which == NONE else _next_span(spans, lists, which, start)
            if span != NONE and spans[span].start < start + length:
                start = spans[span].end
                settled = False
    return start


@inner
def open_time(spans: Records, lists: Ints, moment: int) -> int:
    """The open seconds up to `moment`."""
    span = _next_span(spans, lists, CLOSED, moment)
    return moment if span == NONE else int(min(moment, spans[span].start) - spans[span].before)


@inner
def pick_crew(crews: Ints, moment: int) -> int:
    """Of the crews free by `moment` the last to come free, else the first that will."""
    best = 0
    for crew in range(1, len(crews)):
        if crews[best] < crews[crew] <= moment or moment < crews[best] > crews[crew]:
            best = crew
    return best
