"""Times tank loads in the order in which they are mixed, in one pass, and prices them.

Each load is a sublot of its own, and is mixed as soon as the mix plant and a tank are free. A run
must not pause, so a load that comes too late moves the start of its whole run, as far as that keeps
no earlier load from its tank. What is left of the delay is a fault, as is work after the week. The
searches may have faults at a price, and a linear program removes them from their results.
"""

from ink_planner.core.compiled import Records, inlined, inner
from ink_planner.plants.ice_cream.search.feeding.arrays import NONE, Week

INFINITE = 1e18


@inner
def reset(week: Week) -> None:
    mixer = week.mixer[0]
    mixer.free = mixer.opens
    mixer.base = NONE
    mixer.cost = 0.0
    mixer.fault = 0.0
    for number in range(len(week.jobs)):
        week.jobs[number].made = 0.0
        week.jobs[number].line = NONE
    for number in range(len(week.lines)):
        line = week.lines[number]
        line.job = NONE
        line.end = line.opens
        line.next_tank = 0
        for tank in range(line.tanks):
            week.clean[number, tank] = week.first_clean[number, tank]
    for number in range(len(week.lots)):
        week.lots[number].left = week.lots[number].kg


@inlined
def needed(week: Week, job: int, on: int) -> float:
    """When the line could start on a further load of this job."""
    line = week.lines[on]
    if line.job == job:
        return float(line.end)
    return float(max(line.end + week.changes[on, line.job, job], week.options[job, on].earliest))


@inlined
def mixable(week: Week, job: int, on: int) -> float:
    """When the mix plant could start on a load of this job."""
    mixer = week.mixer[0]
    product = week.jobs[job]
    changed = mixer.free + week.mix_changes[mixer.base, product.base]
    return float(max(changed, week.clean[on, week.lines[on].next_tank] - product.pipe))


@inlined
def add_load(week: Week, loads: Records, place: int) -> bool:
    """Mix the load at that place next, cut to its order and the week. False if none is needed."""
    load = loads[place]
    job = load.job
    on = load.line
    mixer = week.mixer[0]
    product = week.jobs[job]
    line = week.lines[on]
    option = week.options[job, on]
    need = needed(week, job, on)
    kg = min(load.kg, line.tank, option.most - product.made)
    start = max(mixable(week, job, on), need - mixer.max_aging - product.pipe - kg * product.pace)
    fill = start + product.pipe
    in_time = min(
        (option.latest - need) / option.pace,
        (option.latest - fill - mixer.aging) / (option.pace + product.pace),
    )
    if kg < mixer.least:
        return False
    kg = max(mixer.least, min(kg, in_time))
    filled = fill + kg * product.pace
    if line.job != job:
        mixer.cost += week.change_costs[on, line.job, job]
        product.line = on
        line.job = job
        product.start = need
        line.leeway = option.leeway
        line.loads = 0
    if line.loads >= line.tanks:  # its tank held a load of this same run
        line.leeway = min(line.leeway, fill - week.clean[on, line.next_tank])
    late = max(0.0, filled + mixer.aging - need)
    shift = min(late, line.leeway)
    if shift > 0:
        _shift_run(week, on, shift)
    load.start = start
    load.made = kg
    drain = need + late
    line.end = drain + kg * option.pace
    line.leeway = min(line.leeway, filled + mixer.max_aging - drain)
    line.loads += 1
    week.clean[on, line.next_tank] = line.end + mixer.cleaning
    line.next_tank = line.next_tank + 1 if line.next_tank + 1 < line.tanks else 0
    mixer.fault += late - shift + max(0.0, line.end - option.latest)
    mixer.cost += week.mix_changes[mixer.base, product.base] * mixer.change_price
    mixer.cost -= kg * option.worth + _rework_gain(week, job, kg, start)
    mixer.free = start + kg * product.pace
    mixer.base = product.base
    product.made += kg
    return True


@inlined
def _shift_run(week: Week, on: int, seconds: float) -> None:
    """Start the line's run later, so that the tanks which it has used are clean later too."""
    line = week.lines[on]
    week.jobs[line.job].start += seconds
    line.leeway -= seconds
    tank = line.next_tank
    for _ in range(min(line.loads, line.tanks)):
        tank = tank - 1 if tank else line.tanks - 1
        week.clean[on, tank] += seconds


@inlined
def _rework_gain(week: Week, job: int, kg: float, start: float) -> float:
    """An estimate that ignores the time of treatment. The doses are chosen afterwards."""
    choice = 0
    while week.hosting[job, choice].lot != NONE:
        hosting = week.hosting[job, choice]
        lot = week.lots[hosting.lot]
        if lot.left > 0 and lot.ready <= start <= lot.expires:
            dose = min(lot.left, kg * hosting.share)
            lot.left -= dose
            return float(dose * hosting.gain)
        choice += 1
    return 0.0


@inner
def priced(week: Week, fault_price: float) -> float:
    """The surrogate cost of the loads added since `reset`."""
    mixer = week.mixer[0]
    cost = mixer.cost + fault_price * mixer.fault
    for job in range(len(week.jobs)):
        product = week.jobs[job]
        if product.line != NONE:
            option = week.options[job, product.line]
            lacking = max(0.0, option.least - product.made)
            cost += fault_price * lacking * (option.pace + product.pace)
        elif product.required:
            cost += mixer.missing_price
    return float(cost)
