"""The kinds of plant. Each package gives a `KIND`, and none imports another."""

from importlib import import_module

from ink_planner.core.kind import Kind
from ink_planner.core.problems import InputError, Problem, did_you_mean
from ink_planner.core.tables import SETTINGS
from ink_planner.core.values import fold

KIND_NAMES = ("dosing", "bakery", "feed-mill", "ice-cream")


def find_kind(name: str) -> Kind:
    """The kind that the `kind` setting names; the first if it is empty."""
    wanted = fold(name).replace(" ", "-") or KIND_NAMES[0]
    if wanted not in KIND_NAMES:
        remedy = f"{did_you_mean(name, KIND_NAMES)}Use one of {', '.join(KIND_NAMES)}."
        raise InputError(Problem(f'"{name}" is not a kind of plant.', remedy, SETTINGS))
    kind: Kind = import_module(f"{__name__}.{wanted.replace('-', '_')}").KIND
    return kind


def all_kinds() -> list[Kind]:
    return [find_kind(name) for name in KIND_NAMES]
