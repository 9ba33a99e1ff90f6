"""A plan's register and history as JSON. A field that has its default is left out."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, fields
from typing import Any, TypeVar

from ink_planner.core.plan import Activity
from ink_planner.core.running.history import FinishedBatch, History, Stop
from ink_planner.core.running.register import BatchRecord, OrderRecord, RecipeVersion, Register

Record = TypeVar("Record", OrderRecord, BatchRecord, RecipeVersion, FinishedBatch, Stop)
_LARGEST = 1e10


def register_to_json(register: Register) -> dict[str, Any]:
    return {
        "tables": register.tables,
        "revised": register.revised,
        "orders": _objects(register.orders),
        "batches": _objects(register.batches),
        "serials": register.serials,
        "recipes": dict(zip(register.recipes, _objects(register.recipes.values()), strict=True)),
        "names": register.names,
    }


def history_to_json(history: History, write: Callable[[Activity], object]) -> dict[str, Any]:
    return {
        "periods": history.periods,
        "batches": _objects(history.batches),
        "stops": _objects(history.stops),
        "orders": _objects(history.orders),
        "work": [write(activity) for activity in history.work],
    }


def register_from_json(data: Mapping[str, Any]) -> Register:
    """Raises ValueError, KeyError, TypeError or AttributeError if it is damaged."""
    register = Register(
        orders=_records(OrderRecord, data["orders"]),
        batches=_records(BatchRecord, data["batches"]),
        serials={stem: int(number) for stem, number in data["serials"].items()},
        recipes={str(int(k)): _records(RecipeVersion, [v])[0] for k, v in data["recipes"].items()},
        names={sort: tuple(map(str, names)) for sort, names in data["names"].items()},
        tables=str(data["tables"]),
        revised=bool(data["revised"]),
    )
    for batch in register.batches:
        if batch.order not in register.order:
            raise ValueError(f"{batch.name} belongs to no order")
    return register


def history_from_json(data: Mapping[str, Any], work: Iterable[Activity]) -> History:
    """Raises as `register_from_json` does."""
    return History(
        batches=_records(FinishedBatch, data["batches"]),
        stops=_records(Stop, data["stops"]),
        orders=_records(OrderRecord, data["orders"]),
        work=tuple(work),
        periods=int(data["periods"]),
    )


def _defaults(kind: Any) -> dict[str, Any]:
    return {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(kind)
    }


_DEFAULTS: dict[type, dict[str, Any]] = {
    kind: _defaults(kind) for kind in (OrderRecord, BatchRecord, RecipeVersion, FinishedBatch, Stop)
}


def _objects(records: Iterable[Any]) -> list[dict[str, Any]]:
    return [
        {
            name: value
            for name, default in _DEFAULTS[type(record)].items()
            if (value := getattr(record, name)) != default
        }
        for record in records
    ]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value) and abs(value) < _LARGEST


def _is_stay(value: Any) -> bool:
    return len(value) == 3 and isinstance(value[0], str) and all(map(_is_number, value[1:]))


def _tests(kind: Any) -> dict[str, Callable[[Any], bool]]:
    """For each field, whether a value is of its type."""
    by_type: dict[object, Callable[[Any], bool]] = {
        str: lambda value: isinstance(value, str),
        bool: lambda value: isinstance(value, bool),
        int: lambda value: type(value) is int,
        int | None: lambda value: type(value) is int,
        float: _is_number,
        float | None: _is_number,
        tuple[str, float, float] | None: _is_stay,
        Mapping[str, Any]: lambda value: isinstance(value, dict),
        Any: lambda _: True,
    }
    return {field.name: by_type[field.type] for field in fields(kind)}


def _records(kind: type[Record], objects: Iterable[Mapping[str, Any]]) -> tuple[Record, ...]:
    tests = _tests(kind)
    records = []
    for each in objects:
        values = {name: value for name, value in each.items() if value is not None}
        for name, value in values.items():
            if not tests[name](value):
                raise ValueError(f'"{name}" is {value}')
        if "planned" in values:
            values["planned"] = tuple(values["planned"])
        records.append(kind(**values))
    return tuple(records)
