"""Every batch is made or rightly held, and the operator's pins are kept."""

from collections import Counter
from collections.abc import Mapping

from ink_planner.core.calendar import HORIZON
from ink_planner.core.plan import Pin, is_number
from ink_planner.plants.dosing.checker.audit import Audit, Stay
from ink_planner.plants.dosing.checker.stock import Store
from ink_planner.plants.dosing.plant.model import FOREVER, Batch, to_seconds
from ink_planner.plants.dosing.state.running_model import RETIRED


def check_coverage(audit: Audit, store: Store) -> None:
    model = audit.model
    for name in model.batches:
        if name not in audit.stays and name not in audit.held and name not in model.scrapped:
            audit.report("orders", f"{name} is ordered, but neither made nor held.")
    excused: dict[tuple[str, int, float | None], bool] = {}
    doubted: list[Batch] = []
    for name, times in Counter(held.batch for held in audit.plan.held).items():
        batch = model.batches.get(name)
        if batch is None or name in model.scrapped:
            audit.report("held", f'"{name}" is held, but it is no batch that is still to be made.')
            continue
        if times > 1:
            audit.report("held", f"{name} is held more than once.")
        key = name if name in audit.stays else batch.recipe, batch.release, batch.kg
        if key not in excused:
            excused[key] = _may_be_held(audit, batch)
        if not excused[key]:
            doubted.append(batch)
    # Stock is shared out before anyone knows which batches find no time.
    gone = model.scrapped | {batch.name for batch in doubted}
    begun = {name for name, stay in audit.stays.items() if stay.past}
    served = [b for name, b in model.batches.items() if name not in gone and name not in begun]
    lacks: dict[tuple[str, float | None], bool] = {}
    for batch in doubted:
        if (batch.recipe, batch.kg) not in lacks:
            lacks[batch.recipe, batch.kg] = store.lacks_for(batch, served)
        if batch.name in begun or not lacks[batch.recipe, batch.kg]:
            cause = "nothing in the plant keeps it from running"
            audit.report("held", f"{batch.name} is held, but {cause}.")


def _may_be_held(audit: Audit, batch: Batch) -> bool:
    model = audit.model
    stay = audit.stays.get(batch.name)
    retired = audit.plan.details.get(RETIRED) and stay and stay.past
    if retired or not model.calendar.always_open:
        return True
    recipe = model.recipe_of(batch)
    lines = {name: model.materials[name].factors for name in recipe.materials}
    units = {*recipe.vessels, *(line for allowed in lines.values() for line in allowed)}
    units |= {line for op in recipe.operations if op.equipment for line in model.durations(op)}
    units |= {stay.vessel} if stay else set()
    stops = [s.end for s in model.downtime if s.name in (lines if s.material else units)]
    blocked = (
        audit.stays[name].vessel for name in audit.held - {batch.name} if name in audit.stays
    )
    if FOREVER in stops or any(vessel in recipe.vessels for vessel in blocked):
        return True
    if stay and stay.vessel not in recipe.suited and model.reach:
        return True
    ends = [batch.release, *stops, *(stay.finish for stay in audit.stays.values())]
    ends += [rows[-1].time for rows in model.stock.values()]
    if max(ends) + 2 * model.least_seconds(recipe) > HORIZON:
        return True
    if model.change_lines_during_batch:
        return False
    committed = batch.name in audit.stays or any(p.batch == batch.name for p in audit.plan.pins)
    doses = [op for op in recipe.operations if op.material and lines[op.material]]
    return committed or not any(
        _each_gets_a_line({op.material or "": model.durations(op, vessel) for op in doses[::-1]})
        for vessel in recipe.vessels
    )


def _each_gets_a_line(lines: Mapping[str, Mapping[str, float]]) -> bool:
    holder: dict[str, str] = {}

    def seat(material: str, tried: set[str]) -> bool:
        for line in lines[material]:
            if line not in tried:
                tried.add(line)
                if line not in holder or seat(holder[line], tried):
                    holder[line] = material
                    return True
        return False

    return all(seat(material, set()) for material in lines)


def check_pins(audit: Audit) -> None:
    """Pins bind only work that has not started."""
    if not is_number(audit.plan.now):
        audit.report("time", f"The plan's now is {audit.plan.now}. It must be a number of minutes.")
        return
    for pin in audit.plan.pins:
        if (stay := audit.stays.get(pin.batch)) and (fault := _broken(audit, pin, stay)):
            audit.report("pin", f"{pin.batch} {fault}.")


def _broken(audit: Audit, pin: Pin, stay: Stay) -> str | None:
    match pin.aspect:
        case "vessel":
            if not stay.past and stay.vessel != pin.value:
                return (
                    f"is pinned to {pin.value}, but is in {stay.vessel} at {audit.at(stay.start)}"
                )
        case "time":
            if isinstance(pin.value, str) or not abs(pin.value) * 60 <= HORIZON:
                return f'is pinned to start at "{pin.value}", which is no minute of the plan'
            if not stay.past and stay.start != (pinned := to_seconds(pin.value)):
                return f"is pinned to start at {audit.at(pinned)}, not {audit.at(stay.start)}"
        case "line":
            for item in stay.items:
                meant = item.operation and item.operation.part == pin.part and not item.past
                if meant and item.activity.unit != pin.value:
                    return (
                        f"has its dose of {item.content} pinned to line {pin.value}, but it is on "
                        f"{item.activity.unit} at {audit.at(item.start)}"
                    )
        case _:
            return f'has a pin on "{pin.aspect}". Only vessel, time and line can be pinned'
    return None
