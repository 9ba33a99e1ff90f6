"""Lines and vessels do one thing at a time, with the right cleaning between contents."""

from collections.abc import Sequence

from ink_planner.core.plan import is_number
from ink_planner.plants.dosing.checker.audit import (
    SLACK,
    Audit,
    Change,
    Item,
    Stay,
    in_order,
    lasting,
)
from ink_planner.plants.dosing.checker.batches import check_cut
from ink_planner.plants.dosing.plant.activities import CLEANING
from ink_planner.plants.dosing.plant.changeovers import PRIMING, Cleaning, primed
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.state.contents import counts_from_zero


def check_units(audit: Audit) -> None:
    uses: dict[str, list[Item | Stay]] = {unit: [*on] for unit, on in audit.on_unit.items()}
    for stay in audit.stays.values():
        if stay.vessel:
            uses[stay.vessel].append(stay)
    for unit, listed in uses.items():
        listed.sort(key=in_order)
        if counts_from_zero(audit.plan):  # the opening contents allow for what came before
            listed = [use for use in listed if use.end > 0 or use.start >= 0]
        _follow(audit, unit, listed)
    for vessel in audit.model.vessels:
        _follow_vessel(audit, vessel, uses[vessel])


def _follow(audit: Audit, unit: str, uses: Sequence[Item | Stay]) -> None:
    between = audit.model.changeovers.between
    first = holds = audit.model.holds.get(unit)
    previous: Item | Stay | None = None
    pending: Change | None = None
    for place, use in enumerate(uses):
        clash = previous is not None and use.start < previous.end
        if previous and clash and not use.past:
            audit.report(
                "overlap",
                f"{unit} has two things to do at {audit.at(use.start)}: {use.name} starts while "
                f"{previous.name} lasts until {audit.at(previous.end)}.",
            )
        if isinstance(use, Item) and use.activity.kind == CLEANING:
            if use.content is None:
                use.content = next((u.content for u in uses[place:] if u.content), None)
            pending = _check_listed(audit, unit, holds, use)
            holds = holds if use.cut else use.content
        else:
            if pending:
                pending.following, pending = use, None
            if (content := use.content) != holds and content:
                if (use.past or not clash) and (cleaning := between(unit, holds, content)):
                    change = Change(unit, cleaning, holds or "", content, None, previous, use)
                    audit.changes.append(change)
                first, holds = first or content, content
        if not previous or use.end >= previous.end:
            previous = use
    if audit.plan.cyclic and first and holds and (cleaning := between(unit, holds, first)):
        audit.returns.append(Change(unit, cleaning, holds, first))


def _check_listed(audit: Audit, unit: str, holds: str | None, item: Item) -> Change | None:
    details, after = item.activity.details, item.content
    cleaning = audit.model.changeovers.between(unit, holds, after) if after else None
    if item.past:
        return _take_as_recorded(audit, unit, holds, item)
    fault = ""
    if holds is None and cleaning is None:
        fault = "is not needed: it is clean and empty"
    elif after is None:
        fault = "does not say what it prepares for: give `to`"
    elif (details.get("from", holds) or None) != holds:
        fault = f"is from {details['from']}, but {unit} holds {holds or 'nothing'}"
    elif cleaning is None:
        fault = f"is not needed: no rule asks for one from {holds} to {after}"
    elif details.get("cleaning", cleaning.name) != cleaning.name:
        fault = f"is a {details['cleaning']}, but {holds} to {after} needs {cleaning.name}"
    else:
        takes = item.end - item.start
        if takes > cleaning.seconds + SLACK or (takes < cleaning.seconds - SLACK and not item.cut):
            fault = f"takes {lasting(takes)}; {cleaning.name} needs {lasting(cleaning.seconds)}"
    if item.start < 0:
        fault = "begins before the plan does"
    if fault:
        audit.report("cleaning", f"{item.name} at {audit.at(item.start)} {fault}.")
    if item.cut:
        check_cut(audit, item)
    if not (cleaning and after):
        return None
    item.people, item.priming = cleaning.people, cleaning.priming
    audit.changes.append(change := Change(unit, cleaning, holds or "", after, item))
    return None if item.cut else change


def _take_as_recorded(audit: Audit, unit: str, holds: str | None, item: Item) -> Change | None:
    """A past cleaning costs what the tables now say of its change, if they say anything."""
    details = item.activity.details
    before, after = str(details.get("from", holds or "")), item.content or ""
    cleaning = audit.model.changeovers.between(unit, before, after)
    free = Cleaning(str(details.get("cleaning", "cleaning")), item.end - item.start, 0, 0)
    people, priming = (details.get(key, 0) for key in ("people", "priming"))
    item.people = int(people) if is_number(people) else 0
    item.priming = to_seconds(priming) if is_number(priming) else 0
    if free.name == PRIMING and item.priming:
        cleaning = primed(None, item.priming)
    audit.changes.append(change := Change(unit, cleaning or free, before, after, item))
    return None if item.cut else change


def _follow_vessel(audit: Audit, vessel: str, uses: Sequence[Item | Stay]) -> None:
    """Note since when each batch could have had its vessel. A held batch never gives it back."""
    free, blocker = 0, None
    for use in uses:
        if blocker and not use.past:
            audit.report(
                "held",
                f"{use.name} uses {vessel} at {audit.at(use.start)}, but the held batch "
                f"{blocker.name} still stands in it.",
            )
        if isinstance(use, Stay):
            for item in use.items:
                if item.ready != use.start:
                    break
                item.ready = max(free, use.batch.release)
            blocker = use if use.stuck and use.name in audit.held else None
        free = use.end
