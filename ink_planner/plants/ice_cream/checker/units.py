"""The rules of the lines and of the mix plant: one thing at a time, with changeovers between."""

from collections.abc import Callable, Sequence
from functools import partial

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.checker.reading import TOLERANCE, Audit, Item
from ink_planner.plants.ice_cream.plant.activities import CHANGEOVER, DRAIN, MIX, RUN
from ink_planner.plants.ice_cream.plant.model import FOREVER, HOUR, MIX_PLANT, Stop, in_tonnes


def check_lines(audit: Audit) -> None:
    model, drains = audit.model, audit.drains_by_run()
    for batch, runs in audit.batches.items():
        _check_feed(audit, runs, drains[batch])
        _check_times(audit, runs, any(map(audit.is_settled, drains[batch])))
    for name, line in model.all_lines.items():
        needed = partial(model.line_changeover, name)
        _check_sequence(audit, name, RUN, line.holds, lambda run: run.product, needed)
    stops = [stop for stop in model.stops if stop.unit in model.lines]
    stops += [Stop(name, 0, FOREVER, "") for name in model.retired if name not in model.lines]
    for item in audit.of(RUN, CHANGEOVER) if stops else ():
        start = max(item.start, audit.now) if audit.running else item.start
        for stop in stops:
            if (
                item.unit == stop.unit
                and min(item.end, stop.end) - max(start, stop.start) > TOLERANCE
            ):
                audit.flag("down", f"{item.name} uses {stop.unit} while it is out of service")


def _check_times(audit: Audit, runs: Sequence[Item], begun: bool) -> None:
    """`begun` says that some of the batch's mix is started."""
    model, first, last = audit.model, runs[0], runs[-1]
    batch = first.activity.batch
    started = model.marks.get(batch, (None,))[0]
    after_hours = started is not None and started.time * 60 >= model.week_end
    end = model.week_end + (model.overtime if audit.running else 0)
    if last.end > max(end, audit.now if audit.running else 0) + TOLERANCE and not after_hours:
        audit.flag("week-end", f"{last.name} ends at {audit.when(last.end)}, after the week")
    delay = model.delays.get(batch, first.start)
    if first.start < delay - TOLERANCE and not audit.is_record(first):
        audit.flag("late", f"{first.name} cannot start before {audit.when(delay)}")
    if any((run.unit, run.product) != (first.unit, first.product) for run in runs):
        audit.flag("malformed", f"{first.name} is on two lines, or of two products")
    if len(runs) > 1 and not (begun or (audit.running and model.stops)):
        audit.flag("starving", f"{first.name} pauses at {audit.when(first.end)}")


def check_mix_plant(audit: Audit) -> None:
    model = audit.model
    running = (audit.sublot_of(drain) for drain in audit.of(DRAIN) if audit.is_record(drain))
    in_use = {sublot["sublot"] for sublot in running if sublot}  # so it was made, come what may
    for name, sublot in audit.sublots.items():
        held = 60 * (sublot["held"] or 0)
        if audit.halted(sublot) > held + 2 * TOLERANCE and name not in in_use:
            audit.flag("down", f"{sublot.name} is mixed while the mix plant is out of service")
        if audit.running and sublot.start < audit.now:
            continue
        capacity = model.lines[sublot["line"]].capacity
        if not model.min_sublot <= sublot.kg <= capacity:
            limits = f"{in_tonnes(model.min_sublot)} to {in_tonnes(capacity)}"
            audit.flag("sublot-size", f"{sublot.name} is {in_tonnes(sublot.kg)}, not {limits}")
        seconds = sublot.kg / model.products[sublot.product].mix_rate * HOUR
        if abs(sublot.end - sublot.start - seconds) > TOLERANCE:
            audit.flag("duration", f"{sublot.name} takes {span_label(seconds / 60)} to mix")
        for stop in model.stops:
            if stop.unit == MIX_PLANT and stop.start <= sublot.start + 0.01 < stop.end - TOLERANCE:
                audit.flag("down", f"{sublot.name} starts while the mix plant is not available")

    def base(sublot: Item) -> str:
        return model.products[sublot.product].recipe.base

    def needed(before: str, after: str) -> int:
        return model.mix_changeovers.get((before, after), 0)

    _check_sequence(audit, MIX_PLANT, MIX, "", base, needed)


def _check_feed(audit: Audit, runs: Sequence[Item], drains: Sequence[Item]) -> None:
    """Each drain feeds the run of its batch that it lies in."""
    left = list(drains)
    for run in runs:
        own: list[Item] = []
        while left and (run is runs[-1] or sum(drain.kg for drain in own) < run.kg):
            own.append(left.pop(0))
        _check_run(audit, run, own)


def _check_run(audit: Audit, run: Item, drains: Sequence[Item]) -> None:
    """From its start to its end a run draws on one load after another, at the line's rate."""
    product = audit.model.products[run.product]
    reached, last_mixed = run.start, float("-inf")
    for drain in drains:
        sublot = audit.sublot_of(drain)
        if drain.product != run.product or audit.line_of[drain.unit] != run.unit:
            audit.flag("feed", f"{drain.name} in {drain.unit} cannot feed {run.name} on {run.unit}")
        if (sublot is None) != bool(run["opening"]):
            audit.flag("feed", f"{run.name} confuses opening mix with mix for the orders")
        if abs(drain.start - reached) > TOLERANCE:
            audit.flag("starving", f"{run.name} is not fed by one tank at {audit.when(reached)}")
        rates = [product.route(run.unit).rate]
        if audit.is_settled(drain):  # started mix keeps the rate that it was made for
            rates += [route.rate for _, route in product.former]
        slack = TOLERANCE + (
            2 * HOUR / min(rates) + TOLERANCE if audit.running else 0
        )  # cut at a kg
        off = min(abs(drain.end - drain.start - drain.kg / rate * HOUR) for rate in rates)
        if off > slack and not audit.is_record(drain):
            audit.flag("duration", f"{drain.name} does not drain at the rate of {run.unit}")
        if audit.halted(drain) > TOLERANCE:
            audit.flag("down", f"{drain.name} leaves {drain.unit} while that is out of service")
        detour = any(audit.line_of.get(stop.unit) == run.unit for stop in audit.halts)
        if sublot and audit.now <= sublot.start < last_mixed and not detour:
            audit.flag("order", f"{run.name} does not use its sublots in the order of mixing")
        reached, last_mixed = drain.end, sublot.start if sublot else last_mixed
    if (fed := sum(drain.kg for drain in drains)) != run.kg:
        audit.flag("feed", f"{run.name} makes {in_tonnes(run.kg)} from {in_tonnes(fed)} of mix")
    elif abs(run.end - reached) > TOLERANCE:
        audit.flag(
            "duration", f"{run.name} runs out of mix at {audit.when(reached)}, not at its end"
        )


def _check_sequence(
    audit: Audit,
    unit: str,
    kind: str,
    holds: str,
    content: Callable[[Item], str],
    needed: Callable[[str, str], int],
) -> None:
    """Also adds the changeovers that the plan leaves out."""
    free, previous = float(audit.model.begin), "the start of planning"
    switches = [(at, found) for at, name, found in audit.model.switches if name == unit]
    for item in (item for item in audit.of(kind, CHANGEOVER) if item.unit == unit):
        while switches and switches[0][0] <= item.start + 0.01:
            holds = switches.pop(0)[1]
        if audit.is_record(item):
            if item.activity.kind != CHANGEOVER:
                holds = content(item)
            elif not item["interrupted"]:
                holds = item["to"]
            free, previous = max(free, item.end), item.name
            continue
        if item.start < free - TOLERANCE:
            audit.flag("overlap", f"on {unit}, {item.name} does not wait for {previous}")
        if item.activity.kind == CHANGEOVER:
            seconds, taken = needed(holds, item["to"]), item.end - item.start
            cut_short = item["interrupted"] and item.end <= audit.now + TOLERANCE
            if item["from"] != holds or (abs(taken - seconds) > TOLERANCE and not cut_short):
                proper = f"from {holds or 'clean'} and takes {span_label(seconds / 60)}"
                audit.flag("changeover", f"on {unit}, {item.name} is {proper}")
            holds = holds if cut_short else item["to"]
        else:
            if seconds := needed(holds, content(item)):
                if free - TOLERANCE <= item.start < free + seconds - TOLERANCE:
                    lacking = f"{span_label(seconds / 60)} to change over from {holds}"
                    audit.flag("changeover", f"before {item.name}, {unit} needs {lacking}")
                begin, details = (item.start - seconds) / 60, {"from": holds, "to": content(item)}
                audit.add(Activity(CHANGEOVER, unit, begin, item.activity.start, details=details))
            holds = content(item)
        free, previous = max(free, item.end), item.name
