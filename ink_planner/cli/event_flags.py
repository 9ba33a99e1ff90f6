"""Events from the flags of `replan`. A detail such as --until goes with the event before it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import click

from ink_planner.api.plants import load_table
from ink_planner.api.running import event
from ink_planner.cli import console, options
from ink_planner.cli.inputs import moment_of
from ink_planner.core.events import EventType
from ink_planner.core.plan import Event
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, did_you_mean
from ink_planner.core.report import show
from ink_planner.core.schema import Cell, TableSchema

WHEN = "when"
Flag = tuple[str, str]
# Each value fills the first field of the event of that name.
EVENTS = {
    "down": ("UNIT", "A unit breaks down."),
    "back": ("UNIT", "A unit or material is back in service."),
    "no-material": ("MATERIAL", "A material is not available."),
    "late": ("BATCH", "A batch runs late, by --minutes."),
    "reject": ("BATCH", "A batch is rejected and must be made again."),
    "rush": ("RECIPE", "A rush order."),
    "cancel": ("BATCH", "An order is cancelled."),
    "started": ("BATCH", "A batch has started."),
    "done": ("BATCH", "A batch is done."),
    "withdraw": ("N", "Take back entry N of the plan's events, counted from 1."),
    "event": ("NAME", "Any event that this kind of plant knows."),
}
DETAILS = {
    "when": ("MOMENT", "When it happened, if not at --at. A stop may also lie ahead."),
    "until": ("MOMENT", "When it is back. Without it: until further notice."),
    "scrap": ("", "Scrap and remake the batch in the broken unit."),
    "minutes": ("DURATION", "How late the batch runs."),
    "batches": ("N", "How many batches the rush order has."),
    "due": ("MOMENT", "When the rush order is due."),
    "time": ("MOMENT", "When the batch really started or was done."),
    "reason": ("TEXT", "Why it happened."),
    "set": ("FIELD=VALUE", "Any field of the event, or TABLE=FILE for one of its tables."),
}


class EventCommand(click.Command):
    """Passes the event flags to its function as `flags`, in the order in which they were typed."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        after_at = 1 + [parameter.name for parameter in self.params].index("at")
        self.params[after_at:after_at] = [
            click.Option(
                [f"--{name}"],
                metavar=value or None,
                is_flag=not value,
                multiple=True,
                expose_value=False,
                help=text,
            )
            for name, (value, text) in (EVENTS | DETAILS).items()
        ]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        rest = super().parse_args(ctx, args)
        ctx.params["flags"] = [
            (name, "yes" if (value := values[str(option.name)].pop(0)) is True else value)
            for option in order
            if (name := option.opts[0].removeprefix("--")) in EVENTS | DETAILS
        ]
        return rest


@dataclass
class _Draft:
    position: int
    type: EventType
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def fields(self) -> list[str]:
        return (
            [part.name for part in self.type.fields] + [t.name for t in self.type.tables] + [WHEN]
        )


def events_from(plant: Plant, at: float, flags: Sequence[Flag]) -> list[Event]:
    drafts = [_draft(plant, n, *flag) for n, flag in enumerate(flags) if flag[0] in EVENTS]
    for position, (name, value) in enumerate(flags):
        if name == "set":
            name, equals, value = value.partition("=")
            if not equals:
                raise InputError(f'--set "{name}" has no value. Write --set FIELD=VALUE.')
        elif name in EVENTS:
            continue
        draft = _owner(drafts, position, name)
        table = next((table for table in draft.type.tables if table.name == name), None)
        draft.values[name] = value if table is None else _records(plant, table, value)
    return [_event(plant, at, draft) for draft in drafts]


def _event(plant: Plant, at: float, draft: _Draft) -> Event:
    if (when := draft.values.pop(WHEN, None)) is not None:
        at = moment_of(plant, when)
        if draft.type.progress:
            draft.values.setdefault("time", at)
    return event(plant, draft.type.name, at, **draft.values)


def describe(plant: Plant, happened: Event, now: float) -> str:
    """The event as it was understood, so that a detail on the wrong event is seen."""
    event_type = next(known for known in plant.kind.event_types if known.name == happened.kind)
    parts = []
    for column in event_type.fields:
        value = happened.values[column.name]
        if value is None and column.name == "until":
            parts.append("until further notice")
        elif value is True:
            parts.append(column.name.replace("_", " "))
        elif value not in (None, "", []) and value is not False:
            text = ", ".join(value) if isinstance(value, list) else value
            measure: Any = "moment" if column.cell is Cell.MOMENT else "number"
            parts.append(f"{column.name} {show(text, measure, plant.planner.clock, '')}")
    if happened.at != now and not event_type.progress:
        parts.append(f"when {plant.planner.clock.label(happened.at)}")
    return f"{event_type.title}: {', '.join(parts)}"


def _records(plant: Plant, table: TableSchema, source: str) -> list[dict[str, str]]:
    """Without the columns that the user keeps beside the event's own."""
    records = load_table(source, table, plant, warn=console.warn, **options.reading()).records()
    return [{key: text for key, text in row.items() if table.column(key)} for row in records]


def _draft(plant: Plant, position: int, flag: str, value: str) -> _Draft:
    types = {event_type.name: event_type for event_type in plant.kind.event_types}
    if (name := value if flag == "event" else flag) not in types:
        raise InputError(
            f'This plant has no event "{name}". '
            f"{did_you_mean(name, types)}Use one of {', '.join(types)}."
        )
    draft = _Draft(position, types[name])
    if flag != "event":
        draft.values[draft.fields[0]] = value
    return draft


def _owner(drafts: Sequence[_Draft], position: int, name: str) -> _Draft:
    takers = [draft for draft in drafts if name in draft.fields]
    if not takers:
        known = "; ".join(f"{draft.type.name} takes {', '.join(draft.fields)}" for draft in drafts)
        raise InputError(
            f'"{name}" belongs to none of the events given. '
            + (f"The event {known}." if known else "Put an event such as --down UNIT before it.")
        )
    owner = next((draft for draft in reversed(takers) if draft.position < position), takers[0])
    if name in owner.values:
        raise InputError(
            f'"{name}" is given twice for one {owner.type.name} event. '
            "Put each detail right after its own event."
        )
    return owner
