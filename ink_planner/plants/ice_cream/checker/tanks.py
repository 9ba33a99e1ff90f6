"""The rules of the tanks: full loads, aging, and one load at a time."""

from collections import defaultdict
from collections.abc import Sequence

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.checker.reading import TOLERANCE, Audit, Item
from ink_planner.plants.ice_cream.plant.activities import CLEANING, DRAIN, DUMP
from ink_planner.plants.ice_cream.plant.model import FOREVER, HOUR, in_tonnes


def check_tanks(audit: Audit) -> None:
    leaving, loads = defaultdict(list), defaultdict(list)
    for item in audit.of(DRAIN, DUMP):
        leaving[item["load"]].append(item)
    for fill in audit.fills.values():
        loads[fill["sublot"]].append(fill)
    if not (audit.running and audit.model.begin < audit.now):
        _check_opening(audit, [fill for fill in loads[""] if fill.start >= 0 or not audit.running])
    for name, sublot in audit.sublots.items():
        _check_filling(audit, sublot, loads[name])
        if sublot["approximate"] and loads[name] and not audit.is_record(sublot):
            _check_lead(audit, sublot, loads[name][0], leaving[loads[name][0]["load"]])
    occupants: dict[str, tuple[float, Item]] = {}
    for name, fill in audit.fills.items():
        _check_leaving(audit, fill, leaving[name])
        if fill.unit in occupants:
            _check_turn(audit, fill, *occupants[fill.unit])
        empty = max([fill.end, *(item.end for item in leaving[name])])
        begin = _cleaning_start(audit, fill.unit, empty)
        clean = begin + audit.model.tank_cleaning
        if begin < clean < FOREVER:
            audit.add(Activity(CLEANING, fill.unit, begin / 60, clean / 60, details={"load": name}))
        if fill.unit not in occupants or clean > occupants[fill.unit][0]:
            occupants[fill.unit] = (clean, fill)


def _cleaning_start(audit: Audit, tank: str, empty: float) -> float:
    """A tank is cleaned in one go, and not while it is down."""
    begin, seconds = empty, audit.model.tank_cleaning
    for stop in audit.halts if seconds else ():
        if stop.unit == tank and min(begin + seconds, stop.end) - max(begin, stop.start) > 0.5:
            begin = stop.end
    return begin


def _is_approximate(audit: Audit, fill: Item) -> bool:
    sublot = audit.sublot_of(fill)
    return bool(sublot and sublot["approximate"])


def _check_opening(audit: Audit, fills: Sequence[Item]) -> None:
    model = audit.model
    expected = {(load.tank, load.product, load.kg) for load in model.opening}
    given = {
        (fill.unit, fill.product, fill.kg)
        for fill in fills
        if abs(fill.start - model.begin) <= TOLERANCE
    }
    for tank, product, kg in sorted(expected - given):
        audit.flag("opening", f"the plan overlooks the {in_tonnes(kg)} of {product} in {tank}")
    if len(fills) > len(expected & given):
        audit.flag("opening", "the plan starts with mix that the tanks do not hold")


def _check_filling(audit: Audit, sublot: Item, fills: Sequence[Item]) -> None:
    model = audit.model
    if audit.running and sublot.start < audit.now:
        _check_started(audit, sublot, fills)
        return
    line, pace = model.lines[sublot["line"]], HOUR / model.products[sublot.product].mix_rate
    done = 0
    for fill in fills:
        if fill.product != sublot.product or fill.unit not in line.tanks:
            audit.flag("load", f"{fill.name} is not {sublot.product} in a tank of {line.name}")
        if fill.kg != min(line.tank_kg, sublot.kg - done):
            audit.flag("load", f"{fill.name} is neither a full tank nor the rest of its sublot")
        start = sublot.start + (model.min_sublot + done) * pace
        if max(abs(fill.start - start), abs(fill.end - start - fill.kg * pace)) > TOLERANCE:
            audit.flag("load", f"{fill.name} does not fill as it leaves the mix plant")
        for stop in model.stops if not sublot["approximate"] else ():
            if stop.unit == fill.unit and stop.start <= fill.start < stop.end - TOLERANCE:
                audit.flag("down", f"{fill.name} enters {fill.unit} while it is not available")
        if audit.halted(fill) > 2 * TOLERANCE and not sublot["approximate"]:
            audit.flag("down", f"{fill.name} fills {fill.unit} while that is out of service")
        done += fill.kg
    if done < sublot.kg and sublot.start >= audit.now:
        audit.flag("load", f"{in_tonnes(sublot.kg - done)} of {sublot.name} reaches no tank")


def _check_started(audit: Audit, sublot: Item, fills: Sequence[Item]) -> None:
    """It may have waited for a tank, and the tables may have changed. No mix is made up, though."""
    if sum(fill.kg for fill in fills) > sublot.kg:
        audit.flag("load", f"more enters the tanks than {sublot.name} has")
    for fill in fills:
        if fill.product != sublot.product or audit.line_of[fill.unit] != sublot["line"]:
            audit.flag("load", f"{fill.name} is not {sublot.product} for {sublot['line']}")
        if fill.start < sublot.start - TOLERANCE:
            audit.flag("load", f"{fill.name} fills before it is mixed")
        if fill.start >= audit.now and fill.unit not in audit.model.units:
            audit.flag("load", f"{fill.name} enters {fill.unit}, which is no longer there")


def _check_lead(audit: Audit, sublot: Item, first: Item, leaving: Sequence[Item]) -> None:
    """Slack mode knows only when a sublot's first tank has aged."""
    model = audit.model
    need = next((item.start for item in leaving if item.activity.kind == DRAIN), None)
    if need is None:
        return
    settled = sublot.start < audit.now
    kg = first.kg if model.refined_lead or settled else model.lines[sublot["line"]].tank_kg
    mixing = (model.min_sublot + kg) / model.products[sublot.product].mix_rate * HOUR
    early = need - (sublot.start + mixing + model.min_aging)
    if early < -TOLERANCE:
        audit.flag("aging", f"{sublot.name} is needed {span_label(-early / 60)} before it is ready")
    if early > model.slack + 2 * TOLERANCE and not settled:
        audit.flag(
            "slack", f"{sublot.name} is ready {span_label(early / 60)} early: above the slack"
        )


def _check_leaving(audit: Audit, fill: Item, leaving: Sequence[Item]) -> None:
    model = audit.model
    if (gone := sum(item.kg for item in leaving)) != fill.kg:
        audit.flag(
            "load", f"{fill.name} is {in_tonnes(fill.kg)}, but {in_tonnes(gone)} leaves its tank"
        )
    filled = model.filled(fill.activity)
    flowing = float("-inf")  # a load that goes straight on into the next batch has not rested
    for item in leaving:
        goes_on, flowing = item.start <= flowing + TOLERANCE, item.end
        if (item.unit, item.product) != (fill.unit, fill.product):
            audit.flag("load", f"{fill.name} does not leave {fill.unit} as {fill.product}")
        if item.activity.kind == DUMP:
            if not audit.is_settled(fill):
                audit.flag("load", f"{fill.name} is mixed only to be dumped")
        elif not (goes_on or _is_approximate(audit, fill) or audit.is_record(item)) and not (
            model.min_aging - TOLERANCE <= item.start - filled <= model.max_aging + TOLERANCE
        ):
            limits = f"{span_label(model.min_aging / 60)} to {span_label(model.max_aging / 60)}"
            rested = span_label((item.start - filled) / 60)
            audit.flag("aging", f"{fill.name} ages for {rested}, not {limits}")


def _check_turn(audit: Audit, fill: Item, free: float, occupant: Item) -> None:
    if fill.start >= free - TOLERANCE:
        return
    if _is_approximate(audit, fill) or _is_approximate(audit, occupant):
        audit.clashes.append(free - fill.start)
    elif not (audit.is_record(fill) or (audit.running and not fill["sublot"])):
        taken = f"{occupant.name} has it until {audit.when(free)}"
        audit.flag(
            "tank", f"{fill.name} enters {fill.unit} at {audit.when(fill.start)}, but {taken}"
        )
