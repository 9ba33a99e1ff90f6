"""Which version of its recipe each batch has. A started batch keeps the one it started with."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ink_planner.core.running.floor import Floor
from ink_planner.core.running.history import RECALL_MINUTES
from ink_planner.core.running.register import RecipeVersion, Register


def with_versions(floor: Floor, register: Register, now: float) -> Register:
    """The register with the tables' recipe of each item. Those that it replaces end at `now`."""
    used = {batch.recipe for batch in register.batches}
    versions = {
        key: version
        for key, version in register.recipes.items()
        if key in used or version.until is None or version.until > now - RECALL_MINUTES
    }
    current = {version.item: key for key, version in versions.items() if version.until is None}
    serial = max(map(int, register.recipes), default=0)
    for item in dict.fromkeys((*current, *(batch.item for batch in register.batches))):
        recipe = floor.recipe_of(item)
        key = current.get(item)
        if key and versions[key].recipe == recipe:
            continue
        if key:
            versions[key] = replace(versions[key], until=now)
        if recipe is not None:
            serial += 1
            versions[str(serial)] = RecipeVersion(item, recipe)
    return register if versions == register.recipes else replace(register, recipes=versions)


def with_recipes(
    register: Register, started: Collection[str], since: Mapping[str, float]
) -> Register:
    """Batches that have not started get the present version.

    One that is only now known to have started, at its moment in `since`, gets that moment's.
    """
    by_item: dict[str, list[tuple[float, str]]] = {}
    for key, version in register.recipes.items():
        until = float("inf") if version.until is None else version.until
        by_item.setdefault(version.item, []).append((until, key))
    batches = []
    for batch in register.batches:
        keeps = batch.filed or (batch.name in started and batch.name not in since)
        if not (keeps and batch.recipe) and (versions := by_item.get(batch.item)):
            moment = since.get(batch.name, float("inf"))
            _, key = min((v for v in versions if v[0] > moment), default=max(versions))
            batch = batch if key == batch.recipe else replace(batch, recipe=key)
        batches.append(batch)
    return register if (*batches,) == register.batches else replace(register, batches=(*batches,))
