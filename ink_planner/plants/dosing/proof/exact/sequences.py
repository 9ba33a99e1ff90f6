"""The rules of a line or vessel: one use at a time, with a cleaning between contents."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from ink_planner.plants.dosing.plant.activities import CLEANING
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.proof.exact.constraints import fit_in_gaps
from ink_planner.plants.dosing.proof.exact.variables import Variables, Visit


def add_unit_rules(v: Variables, should_stop: Callable[[], bool]) -> bool:
    """False if it was stopped."""
    cleanings: list[Any] = []
    for unit in v.units:
        if should_stop():
            return False
        _one_use_at_a_time(v, unit)
        if _needs_cleaning(v, unit):
            _choose_neighbours(v, unit)
            cleanings += _clean_between(v, unit)
            if v.work.base.cyclic:
                _change_back(v, unit)
        _fit_the_load(v, unit)
    if (most := v.plant.max_parallel_cleanings) is not None:
        _cap_cleanings(v, cleanings, most)
    return True


def _one_use_at_a_time(v: Variables, unit: str) -> None:
    model = v.model
    own = v.units[unit]
    last = own.visits[-1] if unit in v.scope.tail.next_use else None
    intervals = []
    for visit in own.visits:
        model.add(visit.start >= own.free).only_enforce_if(visit.present)
        if visit is not last:
            span = visit.start, visit.length, visit.end
            intervals.append(model.new_optional_interval_var(*span, visit.present, ""))
            if last:
                model.add(visit.end <= last.start).only_enforce_if(visit.present)
    model.add_no_overlap(intervals)


def _needs_cleaning(v: Variables, unit: str) -> bool:
    given = (v.work.holds, v.work.first_held, v.scope.tail.last_content)
    contents = {visit.content for visit in v.units[unit].visits}
    contents |= {content for known in given if (content := known.get(unit))}
    changes = (v.plant.changeovers.between(unit, a, b) for a, b in product(contents, repeat=2))
    return any(cleaning.seconds or cleaning.cost for cleaning in changes if cleaning)


def _choose_neighbours(v: Variables, unit: str) -> None:
    model = v.model
    own = v.units[unit]
    has_tail = unit in v.scope.tail.next_use
    own.arcs.append((0, 0, model.new_bool_var("")))
    for a, before in enumerate(own.visits, 1):
        own.arcs.append((0, a, model.new_bool_var("")))
        if before.job is None or not has_tail:
            own.arcs.append((a, 0, model.new_bool_var("")))
        for b, after in enumerate(own.visits, 1):
            if a != b and _may_follow(v, before, after):
                own.arcs.append((a, b, model.new_bool_var("")))
    absent = [(n, n, ~visit.present) for n, visit in enumerate(own.visits, 1)]
    for visit in own.visits:
        model.add_implication(visit.present, ~own.arcs[0][2])
    model.add_circuit([*own.arcs, *absent])


def _may_follow(v: Variables, before: Visit, after: Visit) -> bool:
    if before.job is None:
        return False
    if before.job is not after.job or not (before.task and after.task):
        return True
    if before.content != after.content and not v.plant.change_lines_during_batch:
        return False
    in_order = before.task.task.operation.step <= after.task.task.operation.step
    return in_order or before.length == after.length == 0


def _clean_between(v: Variables, unit: str) -> Iterator[Any]:
    """Gives the intervals of the cleanings, where they need a time of their own."""
    model = v.model
    own = v.units[unit]
    holds = v.work.holds.get(unit)
    gaps = v.gaps(v.plant.down(unit))
    placed = v.plant.max_parallel_cleanings is not None or gaps != [(0, v.horizon)]
    lasting: dict[tuple[Visit, int], list[Any]] = defaultdict(list)
    for a, b, arc in own.arcs:
        if b == 0:
            continue
        after = own.visits[b - 1]
        content, free = (
            (own.visits[a - 1].content, own.visits[a - 1].end) if a else (holds, own.free)
        )
        cleaning = v.plant.changeovers.between(unit, content, after.content)
        ticks = v.ticks(cleaning.seconds) if cleaning else 0
        model.add(after.start >= free + ticks).only_enforce_if(arc)
        if cleaning and cleaning.cost:
            v.cleaning_costs.append((cleaning.cost, arc))
        if ticks:
            v.cleaning_ticks[unit].append(ticks * arc)
        if ticks and placed:
            if after.cleaning_start is None:
                after.cleaning_start = v.moment(v.work.now)
            model.add(after.cleaning_start >= free).only_enforce_if(arc)
            lasting[after, ticks].append(arc)
    for (visit, ticks), arcs in lasting.items():
        assert visit.cleaning_start is not None
        model.add((needed := model.new_bool_var("")) == sum(arcs))
        model.add(visit.cleaning_start + ticks <= visit.start).only_enforce_if(needed)
        fit_in_gaps(v, visit.cleaning_start, ticks, gaps, needed)
        yield model.new_optional_fixed_size_interval_var(visit.cleaning_start, ticks, needed, "")


def _change_back(v: Variables, unit: str) -> None:
    own = v.units[unit]
    work = v.work
    firsts = defaultdict(list)
    lasts = defaultdict(list)
    for a, b, arc in own.arcs:
        if a == 0 and (first := work.first_held.get(unit) or (b and own.visits[b - 1].content)):
            firsts[first].append(arc)
        if b == 0 and (last := own.visits[a - 1].content if a else work.holds.get(unit)):
            lasts[v.scope.tail.last_content.get(unit, last)].append(arc)
    for (first, begins), (last, ends) in product(firsts.items(), lasts.items()):
        if (cleaning := v.plant.changeovers.between(unit, last, first)) and cleaning.cost:
            v.model.add((both := v.model.new_bool_var("")) >= sum(begins) + sum(ends) - 1)
            v.cleaning_costs.append((cleaning.cost, both))


def _fit_the_load(v: Variables, unit: str) -> None:
    """Follows from the rest, but tells the solver early how long a unit's work must take."""
    own = v.units[unit]
    load = [
        (visit.length if visit.task else visit.job.least) * visit.present
        for visit in own.visits
        if visit.job
    ]
    free = min(v.ticks(v.work.free_at[unit]), v.ticks(v.work.past_end))
    if load:
        v.model.add(free + sum(load) + sum(v.cleaning_ticks[unit]) <= v.makespan)


def _cap_cleanings(v: Variables, cleanings: list[Any], most: int) -> None:
    later = (a for a in v.scope.tail.activities if a.kind == CLEANING)
    given: list[tuple[int, int, Any]] = [(*span, 0) for span in v.work.running_cleanings]
    given += [(to_seconds(a.start), to_seconds(a.end), v.shift) for a in later]
    for start, end, shift in given:
        if ticks := v.ticks(end) - v.ticks(start):
            cleanings.append(v.model.new_fixed_size_interval_var(v.ticks(start) + shift, ticks, ""))
    v.model.add_cumulative(cleanings, [1] * len(cleanings), most)
