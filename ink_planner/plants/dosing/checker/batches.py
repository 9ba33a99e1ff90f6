"""Each batch follows its recipe: all operations, in steps, on suitable lines, for their time."""

from collections import defaultdict
from dataclasses import replace

from ink_planner.plants.dosing.checker.amounts import (
    DERIVED,
    check_fit,
    follow_containers,
    write_facts,
)
from ink_planner.plants.dosing.checker.audit import SLACK, Audit, Item, Stay, lasting
from ink_planner.plants.dosing.plant.activities import DELAY, DOSE, EQUIPMENT, MIXING, facts_of
from ink_planner.plants.dosing.plant.model import Operation, Recipe
from ink_planner.plants.dosing.plant.schema import CONTAINERS

Index = dict[tuple[object, str | None, str], list[Operation]]  # by step, material and equipment
Parts = dict[str, list[Item]]  # by `Operation.part`; several only where a breakdown cut it
_STEPS = {int, float, type(None)}  # what a step may be given as


def check_batches(audit: Audit) -> None:
    model = audit.model
    indexes: dict[int, Index] = {}
    durations: dict[int, list[dict[str, int]]] = {}
    detailed: dict[int, bool] = {}
    matched = {}
    for name, stay in audit.stays.items():
        recipe = model.recipe_of(stay.batch)
        if id(recipe) not in indexes:
            indexes[id(recipe)] = _index(recipe)
            durations[id(recipe)] = [_durations(audit, op) for op in recipe.operations]
            detailed[id(recipe)] = any(any(facts_of(op).values()) for op in recipe.operations)
        matched[name] = _match(audit, stay, indexes[id(recipe)])
        for items in matched[name].values():
            if detailed[id(recipe)] or not DERIVED.isdisjoint(items[0].activity.details):
                write_facts(audit, stay, items)
        if model.staged:
            stay.end = max((i.end for i in stay.items if not i.is_outside), default=stay.start)
        check_fit(audit, stay)
    if model.has_containers:
        follow_containers(audit)
    for name, stay in audit.stays.items():
        _check_steps(audit, stay, durations[id(model.recipe_of(stay.batch))], matched[name])
        if stay.start < stay.batch.release and not stay.past:
            limit = "its release" if stay.batch.release else "the plan's start"
            audit.report(
                "release",
                f"{name} starts at {audit.at(stay.start)}, before {limit} at "
                f"{audit.at(stay.batch.release)}.",
            )
        if not audit.model.change_lines_during_batch:
            _check_one_material_per_line(audit, stay)


def _index(recipe: Recipe) -> Index:
    index: Index = defaultdict(list)
    for operation in recipe.operations:
        index[operation.step, operation.material, operation.equipment].append(operation)
        index[None, operation.material, operation.equipment].append(operation)
    return dict(index)


def _match(audit: Audit, stay: Stay, index: Index) -> Parts:
    parts: Parts = {}
    for item in stay.items:
        activity = item.activity
        if activity.kind == DELAY:
            if not item.past:
                cause = "no event says that the batch ran late"
                audit.report("delay", f"{item.name} begins at {audit.at(item.start)}, but {cause}.")
            continue
        step = activity.details.get("step")
        equipment = ""
        if activity.kind in (MIXING, EQUIPMENT):
            item.content = None
        elif item.content is None:
            item.content = "no material"
        if activity.kind == EQUIPMENT:
            named = activity.details.get("equipment") or audit.model.lines.get(activity.unit)
            equipment = str(named)
            if named != activity.details.get("equipment"):
                item.activity = replace(activity, details={**activity.details, EQUIPMENT: named})
        found = index.get((step, item.content, equipment)) if type(step) in _STEPS else None
        if equipment:
            item.content = stay.batch.recipe
        if not found:
            audit.report(
                "recipe",
                f"{item.name} at {audit.at(item.start)} is not in "
                f"{'' if step is None else f'step {step} of '}recipe {stay.batch.recipe}.",
            )
            continue
        if len(found) == 1 and type(step) is int and "part" not in activity.details:
            item.operation = operation = found[0]
        else:
            item.operation = operation = _choose(audit, item, found, parts)
        if operation.part in parts:
            parts[operation.part].append(item)
        else:
            parts[operation.part] = [item]
    return parts


def _choose(audit: Audit, item: Item, found: list[Operation], parts: Parts) -> Operation:
    """Which of several like operations an activity is. The answer is written into it."""
    activity = item.activity

    def misfit(operation: Operation) -> tuple[bool, bool, int, int]:
        earlier = parts.get(operation.part)
        whole = _durations(audit, operation).get(activity.unit, 0)
        return (
            operation.part != activity.details.get("part"),
            bool(earlier and not earlier[-1].cut),
            operation.step,
            0 if earlier else abs(item.end - item.start - whole),
        )

    # The first of a step's like operations is the one that a checked plan leaves without `part`.
    explicit = "part" in activity.details or activity.details.get("step") is None
    chosen = min(found, key=misfit)
    if not explicit and _others_are_named(audit, item, found):
        chosen = found[0]
    details = {**activity.details, "step": chosen.step, "part": chosen.part}
    if "#" not in chosen.part.removeprefix(f"{chosen.step}:{chosen.material or chosen.equipment}"):
        del details["part"]
    if details != activity.details or type(activity.details["step"]) is not int:
        item.activity = replace(activity, details=details)
    return chosen


def _others_are_named(audit: Audit, item: Item, found: list[Operation]) -> bool:
    """Whether the plan as given uses `part` for these operations, or stops before it would."""
    name, later = item.activity.batch, [operation.part for operation in found[1:]]
    given = (audit.plan.activities[int(other.position)] for other in audit.stays[name].items)
    unfinished = name in audit.held or name in audit.model.scrapped
    return unfinished or any(activity.details.get("part") in later for activity in given)


def _durations(audit: Audit, operation: Operation) -> dict[str, int]:
    """How long an operation takes on each unit where it can be done."""
    model = audit.model
    # Mixing on a line has been reported already.
    units = [*(model.vessels if operation.material or operation.equipment else audit.on_unit)]
    units += [CONTAINERS] * operation.after_vessel
    return model.durations(operation) or dict.fromkeys(units, operation.seconds)


def _check_steps(audit: Audit, stay: Stay, durations: list[dict[str, int]], parts: Parts) -> None:
    operations = audit.model.recipe_of(stay.batch).operations
    done = stay.name in audit.marks and audit.marks[stay.name].done is not None
    may_stop = stay.name in audit.held or stay.name in audit.model.scrapped
    step, ready, reached = None, stay.start, stay.start
    missing: list[Operation] = []
    for operation, seconds in zip(operations, durations, strict=True):
        if operation.step != step:
            step, ready = operation.step, reached
        items = parts.get(operation.part)
        if not items:
            missing.append(operation)
            continue
        first = items[0]
        if (early := next((i for i in items if not i.past), None)) and early.start < ready:
            audit.report(
                "step order",
                f"{early.name} starts at {audit.at(early.start)}, but the step before ends at "
                f"{audit.at(ready)}.",
            )
        if missing and missing[0].step != step:
            may_stop = False
        takes = first.end - first.start - first.pause
        exact = len(items) == 1 and takes == seconds.get(first.activity.unit)
        if (first.cut or not exact) and not _check_durations(audit, seconds, items) and not done:
            missing.append(operation)
        for item in items:
            item.ready = ready
            if item.end > reached:
                reached = item.end
    stay.stuck = bool(missing) and not missing[0].after_vessel
    if missing and not may_stop:
        what = f"dose of {missing[0].material}" if missing[0].material else "mixing"
        what = f"pass through {missing[0].equipment}" if missing[0].equipment else what
        rest = "the rest of the" if missing[0].part in parts else "the"
        more = f", and {len(missing) - 1} more of its operations" if len(missing) > 1 else ""
        audit.report(
            "recipe",
            f"{stay.name}, which starts at {audit.at(stay.start)}, lacks {rest} {what} in step "
            f"{missing[0].step}{more}.",
        )
    elif not missing and stay.name in audit.held:
        audit.report("held", f"{stay.name} is held, but also made at {audit.at(stay.start)}.")


def _check_durations(audit: Audit, seconds: dict[str, int], items: list[Item]) -> bool:
    """Whether the parts finish the operation."""
    left, before = 1.0, None
    for item in items:
        unit = item.activity.unit
        usual = item.operation.seconds if item.past and item.operation else None
        whole = seconds.get(unit, usual)
        if whole is None:
            _report_unsuitable(audit, item)
            return True
        if before and not before.cut:
            audit.report("recipe", f"{item.name} is done again at {audit.at(item.start)}.")
            return True
        if before and item.start < before.end and not item.past:
            cause = "before its earlier part has ended"
            audit.report("overlap", f"{item.name} goes on at {audit.at(item.start)}, {cause}.")
        takes, due = item.end - item.start, round(whole * left) + item.pause
        # The time of a part that is cut short also covers its share of the swaps still to come.
        too_long = takes > due + SLACK and not (item.cut and item.kg)
        if not item.past and (too_long or (takes < due - SLACK and not item.cut)):
            audit.report(
                "duration",
                f"{item.name} on {unit} at {audit.at(item.start)} takes {lasting(takes)}; "
                f"{'its remainder' if before else 'it'} needs {lasting(due)}.",
            )
        if item.cut:
            check_cut(audit, item)
            if item.operation and item.operation.kg:
                left = max(0.0, left - item.kg / item.operation.kg)
            elif whole:
                left = max(0.0, left - takes / whole)
        before = item
    return not items[-1].cut


def check_cut(audit: Audit, item: Item) -> None:
    """Coming work is cut short only where it runs into a stop that was announced."""
    if not item.past and all(stop.start != item.end for stop in audit.model.downtime):
        cause = "but nothing stops then"
        audit.report("cut", f"{item.name} is cut short at {audit.at(item.end)}, {cause}.")


def _report_unsuitable(audit: Audit, item: Item) -> None:
    assert item.operation
    operation, unit = item.operation, item.activity.unit
    lines = audit.model.durations(operation)
    place = "after the vessel" if operation.after_vessel else "in the vessel"
    remedy = f"Use {', '.join(lines)}." if lines else f"It needs no line, and is done {place}."
    if operation.material and not lines:
        remedy = f"It is added by hand, {place}."
    cannot = f"cannot dose {item.content}" if operation.material else "cannot do that step"
    audit.report(
        "compatibility",
        f"{item.name} at {audit.at(item.start)} is on {unit}, which {cannot}. {remedy}",
    )


def _check_one_material_per_line(audit: Audit, stay: Stay) -> None:
    carried: dict[str, str | None] = {}
    for item in stay.items:
        line = item.activity.unit
        if item.activity.kind != DOSE or line not in audit.model.lines:
            continue
        if item.past:
            carried[line] = item.content
        elif carried.setdefault(line, item.content) != item.content:
            audit.report(
                "line change",
                f"Line {line} carries {carried[line]} for {stay.name} and then, at "
                f"{audit.at(item.start)}, {item.content}. change_lines_during_batch is no.",
            )
