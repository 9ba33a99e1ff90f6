"""The rules of the lines and of the mix plant: one thing at a time, with changeovers between."""

from collections.abc import Callable, Sequence
from functools import partial

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.checker.reading import TOLERANCE, Audit, Item
from ink_planner.plants.ice_cream.plant.activities import CHANGEOVER, MIX, RUN
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, in_tonnes


def check_lines(audit: Audit) -> None:
    model, drains = audit.model, audit.drains_by_run()
    for batch, run in audit.runs.items():
        _check_feed(audit, run, drains[batch])
        if run.end > model.week_end + TOLERANCE:
            audit.flag("week-end", f"{run.name} ends at {audit.when(run.end)}, after the week")
        for delay in model.delays:
            if (
                delay.unit == run.product
                and delay.start <= run.start + 0.01 < delay.end - TOLERANCE
            ):
                audit.flag("late", f"{run.name} cannot start before {audit.when(delay.end)}")
    for name, line in model.lines.items():
        switches = [(at, product) for at, unit, product in model.switches if unit == name]
        needed = partial(model.line_changeover, name)
        _check_sequence(audit, name, RUN, line.holds, switches, lambda run: run.product, needed)
    for stop in model.stops:
        for item in audit.of(RUN, CHANGEOVER) if stop.unit in model.lines else ():
            if (
                item.unit == stop.unit
                and min(item.end, stop.end) - max(item.start, stop.start) > TOLERANCE
            ):
                audit.flag("down", f"{item.name} uses {stop.unit} while it is out of service")


def check_mix_plant(audit: Audit) -> None:
    model = audit.model
    for sublot in audit.sublots.values():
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

    _check_sequence(audit, MIX_PLANT, MIX, "", [], base, needed)


def _check_feed(audit: Audit, run: Item, drains: Sequence[Item]) -> None:
    """From its start to its end a run draws on one load after another, at the line's rate."""
    rate = audit.model.products[run.product].routes[run.unit].rate
    reached, last_mixed = run.start, float("-inf")
    for drain in drains:
        sublot = audit.sublot_of(drain)
        if drain.product != run.product or audit.line_of[drain.unit] != run.unit:
            audit.flag("feed", f"{drain.name} in {drain.unit} cannot feed {run.name} on {run.unit}")
        if (sublot is None) != bool(run["opening"]):
            audit.flag("feed", f"{run.name} confuses opening mix with mix for the orders")
        if abs(drain.start - reached) > TOLERANCE:
            audit.flag("starving", f"{run.name} is not fed by one tank at {audit.when(reached)}")
        if abs(drain.end - drain.start - drain.kg / rate * HOUR) > TOLERANCE:
            audit.flag("duration", f"{drain.name} does not drain at the rate of {run.unit}")
        if sublot and sublot.start < last_mixed:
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
    switches: list[tuple[int, str]],
    content: Callable[[Item], str],
    needed: Callable[[str, str], int],
) -> None:
    """Also adds the changeovers that the plan leaves out."""
    free, previous = float(audit.model.begin), "the start of planning"
    for item in (item for item in audit.of(kind, CHANGEOVER) if item.unit == unit):
        while switches and switches[0][0] <= item.start + 0.01:
            holds = switches.pop(0)[1]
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
