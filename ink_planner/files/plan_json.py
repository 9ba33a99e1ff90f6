"""A plan as JSON. The format is described in docs/reference/plan-file.md."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from ink_planner.core.clock import HORIZON_MINUTES
from ink_planner.core.plan import Activity, Event, Held, Pin, Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.running.history import History
from ink_planner.files.atomic import atomic_write
from ink_planner.files.running_json import (
    history_from_json,
    history_to_json,
    register_from_json,
    register_to_json,
)

FORMAT = 2
ACTIVITY_KEYS = ("kind", "unit", "start", "end", "batch", "recipe")
EVENT_KEYS = ("kind", "at", "told", "withdrawn")
SECOND_PASS = "start_is_second_pass"  # of the hour that the end of daylight saving repeats
NESTED = "details"  # holds those of a record's own values whose names the common keys have taken
Item = TypeVar("Item")


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """Every field of the plan. Those that most plans leave empty are left out when they are."""
    extras = {
        "start": plan.start and plan.start.isoformat(),
        SECOND_PASS: bool(plan.start and plan.start.fold),
        "now": plan.now,
        "cyclic": plan.cyclic,
        "pins": [_pin_to_json(pin) for pin in plan.pins],
        "events": [_event_to_json(event) for event in plan.events],
        "details": plan.details,
        "seal": plan.seal,
        "register": plan.register and register_to_json(plan.register),
        "history": plan.history.periods and history_to_json(plan.history, _activity_to_json),
    }
    data = {
        # A plan that has not been carried on means the same to a reader of format 1.
        "format": FORMAT if plan.register and plan.register.revised else 1,
        "summary": plan.summary,
        "activities": [_activity_to_json(activity) for activity in plan.activities],
        "held": [{"batch": held.batch, "reason": held.reason} for held in plan.held],
    }
    data |= {key: value for key, value in extras.items() if value}
    return {key: plain(value) for key, value in data.items()}


def plan_from_json(data: object, history: History | None = None) -> Plan:
    """Raises InputError with every fault in the shape. The rules are the checker's business.

    `history` is for a plan whose history is stored apart from it.
    """
    if not isinstance(data, dict):
        raise InputError('This is not a plan: a plan is a JSON object with "activities".')
    _check_format(data.get("format"))
    if data.get("activities") is None:
        raise InputError('This is not a plan: it has no "activities". Give a file made by solve.')
    problems: list[Problem] = []
    top = _Record(data, "plan", problems)
    plan = Plan(
        activities=top.records("activities", _activity),
        summary=top.mapping("summary"),
        held=top.records("held", lambda held: Held(held.name("batch"), held.name("reason", ""))),
        pins=top.records("pins", _pin),
        events=top.records("events", _event),
        start=(start := top.date("start")) and start.replace(fold=top.flag(SECOND_PASS)),
        now=top.minutes("now", 0),
        cyclic=top.flag("cyclic"),
        details=top.mapping("details"),
        seal=top.name("seal", ""),
    )
    plan = _with_memory(plan, top, history)
    if problems:
        raise InputError(problems)
    return plan


def _with_memory(plan: Plan, top: "_Record", history: History | None) -> Plan:
    """The plan with its register and its history."""
    try:
        if kept := top.mapping("history"):
            work = _Record(kept, "history", top.problems).records("work", _activity)
            history = history_from_json(kept, work)
        plan = replace(plan, history=history or plan.history)
        if known := top.mapping("register"):
            register = register_from_json(known)
            if any(b.filed and b.name not in plan.history.batch for b in register.batches):
                raise ValueError("a finished batch is missing from the history")
            plan = replace(plan, register=register)
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as fault:
        cause = f"Its register or its history is damaged: {fault}."
        top.problems.append(Problem(cause, "Use the file as Ink Planner wrote it.", "plan"))
    return plan


def read_plan_file(path: Path) -> Plan:
    """Also takes a plan written by another program, which may have no summary."""
    try:
        data = json.loads(path.read_bytes())  # bytes: UTF-8, with a BOM or not, or UTF-16
    except FileNotFoundError:
        raise InputError(f"The plan {path} does not exist. Check the name.") from None
    except OSError as fault:
        raise InputError(f"The plan {path} cannot be read: {fault.strerror}.") from None
    except json.JSONDecodeError as fault:
        raise InputError(
            f"{path.name} is not valid JSON (line {fault.lineno}, column {fault.colno}: "
            f"{fault.msg}). Give a plan saved as .json, or correct the file there."
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"{path.name} is not a JSON file. Give a plan saved as .json.") from None
    plan = plan_from_json(data)
    end = max((activity.end for activity in plan.activities), default=0)
    return replace(plan, summary={"makespan": end, "status": "feasible", **plan.summary})


def write_plan_file(plan: Plan, path: Path) -> None:
    """One activity to a line, so that two plans can be compared as text."""

    def dump(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    parts = [
        f"{dump(key)}: [\n  " + ",\n  ".join(map(dump, value)) + "]"
        if value and isinstance(value, list)
        else f"{dump(key)}: {dump(value)}"
        for key, value in plan_to_json(plan).items()
    ]
    with atomic_write(path) as temporary:
        temporary.write_text("{" + ",\n ".join(parts) + "}\n", encoding="utf-8", newline="\n")


def plain(value: Any) -> Any:
    """Strict JSON: whole numbers as integers, and null for what is not a number."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else float(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, datetime):
        return value.isoformat()
    return plain(value.tolist())  # numpy's numbers and arrays


def _activity_to_json(activity: Activity) -> dict[str, Any]:
    common = {key: value for key in ACTIVITY_KEYS if (value := getattr(activity, key)) != ""}
    return {"kind": "", "unit": ""} | common | _flat(activity.details, ACTIVITY_KEYS)


def _event_to_json(event: Event) -> dict[str, Any]:
    common: dict[str, Any] = {"kind": event.kind, "at": event.at}
    if event.told is not None:
        common["told"] = event.told
    if event.withdrawn:
        common["withdrawn"] = True
    return common | _flat(event.values, EVENT_KEYS)


def _pin_to_json(pin: Pin) -> dict[str, Any]:
    part = {"part": pin.part} if pin.part else {}
    return {"batch": pin.batch, "aspect": pin.aspect, "value": pin.value, **part}


def _flat(values: Mapping[str, Any], common: tuple[str, ...]) -> dict[str, Any]:
    taken = {key: values[key] for key in (*common, NESTED) if key in values}
    free = {key: value for key, value in values.items() if key not in taken}
    return free | {NESTED: taken} if taken else free


def _check_format(number: object) -> None:
    if number in (None, *range(1, FORMAT + 1)):
        return
    if isinstance(number, int) and number > FORMAT:
        raise InputError(
            f"This plan has format {number}, from a newer Ink Planner; this one reads up to "
            f"format {FORMAT}. Install the newer release to open it."
        )
    raise InputError(f'"format" is {json.dumps(number)}, which is no plan format. Write 1 or 2.')


class _Record:
    """One JSON object. A null counts as left out; a fault is noted and reading goes on."""

    def __init__(self, data: dict[str, Any], where: str, problems: list[Problem]) -> None:
        self.data, self.where, self.problems = data, where, problems

    def fault(self, key: str, wanted: str) -> None:
        value = self.data.get(key)
        found = "missing" if value is None else json.dumps(value, default=str)[:40]
        self.problems.append(Problem(f'"{key}" is {found}.', f"Give {wanted}.", self.where))

    def name(self, key: str, default: str | None = None) -> str:
        value = self.data.get(key)
        if type(value) in (str, int):
            return str(value)
        if value is not None or default is None:
            self.fault(key, "text in quotes")
        return default or ""

    def minutes(self, key: str, default: float | None = None) -> float:
        value = self.data.get(key)
        if isinstance(value, int | float) and not isinstance(value, bool):
            if abs(value) <= HORIZON_MINUTES:
                return value
            self.fault(key, "a number of minutes within three years of the plan's start")
        elif value is not None or default is None:
            self.fault(key, "a number of minutes from the plan's start")
        return default or 0

    def flag(self, key: str) -> bool:
        if self.data.get(key) not in (None, True, False):
            self.fault(key, "true or false")
        return bool(self.data.get(key))

    def date(self, key: str) -> datetime | None:
        if (value := self.data.get(key)) is not None:
            try:
                return datetime.fromisoformat(value).replace(tzinfo=None)
            except (TypeError, ValueError):
                self.fault(key, 'a date and time such as "2025-03-31T06:00"')
        return None

    def mapping(self, key: str) -> dict[str, Any]:
        if isinstance(value := self.data.get(key), dict):
            return dict(value)
        if value is not None:
            self.fault(key, "an object in braces")
        return {}

    def others(self, common: tuple[str, ...]) -> dict[str, Any]:
        flat = {key: item for key, item in self.data.items() if key not in (*common, NESTED)}
        return flat | self.mapping(NESTED)

    def records(self, key: str, read: Callable[["_Record"], Item]) -> tuple[Item, ...]:
        if (items := self.data.get(key)) is None:
            return ()
        if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
            self.fault(key, "a list of objects")
            return ()
        return tuple(
            read(_Record(item, f"{key}, entry {number}", self.problems))
            for number, item in enumerate(items, 1)
        )


def _activity(record: _Record) -> Activity:
    return Activity(
        record.name("kind"),
        record.name("unit", ""),
        record.minutes("start"),
        record.minutes("end"),
        record.name("batch", ""),
        record.name("recipe", ""),
        record.others(ACTIVITY_KEYS),
    )


def _pin(record: _Record) -> Pin:
    value = record.data.get("value")
    if not isinstance(value, str):
        value = record.minutes("value")
    return Pin(record.name("batch"), record.name("aspect"), value, record.name("part", ""))


def _event(record: _Record) -> Event:
    told = None if record.data.get("told") is None else record.minutes("told")
    values = record.others(EVENT_KEYS)
    return Event(record.name("kind"), record.minutes("at"), values, told, record.flag("withdrawn"))
