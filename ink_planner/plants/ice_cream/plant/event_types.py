"""What an operator can report about an ice cream plant."""

from dataclasses import replace

from ink_planner.core.events import REASON, UNTIL, WITHDRAWAL, EventType, mark_types
from ink_planner.core.schema import (
    Cell,
    Column,
    TableSchema,
    name_column,
    switch_column,
)
from ink_planner.plants.ice_cream.plant.schema import (
    LINES,
    LOCATION,
    LONGEST_HOURS,
    ORDER,
    PRODUCTS,
    STORAGE,
    hours,
    tonnes,
)

_UNIT = name_column("unit", "A line, one of its tanks, or the mix plant.")
_BATCH = name_column("batch", "The run.")
_LOCATION = replace(LOCATION, required=False, default="unpacked")
_REMAKE = switch_column("remake", "Order the lost tonnes again.", "yes")
_LOT = (
    name_column("product", "What was lost.", PRODUCTS),
    tonnes("tonnes", "How much.", least=0.001),
    _LOCATION,
    STORAGE,
)

_STARTED, _DONE = mark_types(
    _BATCH, Column("unit", Cell.NAME, "The line, if it is not the planned one.", refers=LINES)
)
_MADE = replace(tonnes("tonnes", "What it made. Empty: all that was planned."), required=False)

EVENT_TYPES = (
    EventType(
        "down",
        "Line fault",
        "unit",
        (
            _UNIT,
            UNTIL,
            tonnes("waste", "Tonnes of waste that the fault left.", "0"),
            _LOCATION,
            STORAGE,
            Column(
                "product",
                Cell.NAME,
                "What the waste is. Empty: what the line ran.",
                refers=PRODUCTS,
            ),
            _REMAKE,
            hours("mixer_busy", "Hours until the mix plant is free. Raise it if it is behind."),
            REASON,
        ),
        (
            TableSchema(
                "line_state",
                "State of the lines",
                "As planned, before this fault. Raise the hours of a line that is behind.",
                (
                    name_column("line", "The line.", LINES),
                    Column("product", Cell.NAME, "What it runs, or ran last.", refers=PRODUCTS),
                    hours("busy", "Hours to finish the sublots already started.", "0"),
                ),
                required=False,
                key=("line",),
            ),
            TableSchema(
                "targets",
                "Still to mix",
                "As planned, before this fault and without its waste. Correct what differs.",
                (
                    name_column("product", "The product.", PRODUCTS),
                    tonnes("tonnes", "Not yet mixed."),
                ),
                required=False,
                key=("product",),
            ),
            TableSchema("lots", "More waste", "Further lots from this fault.", _LOT, False),
        ),
    ),
    EventType("back", "Back in service", "unit", (_UNIT,)),
    EventType("waste", "Waste without a stop", "plant", (*_LOT, _REMAKE)),
    EventType(
        "late",
        "Running late",
        "batch",
        (
            _BATCH,
            Column(
                "minutes",
                Cell.DURATION,
                "How much later it goes on.",
                required=True,
                unit="min",
                maximum=LONGEST_HOURS * 60,
            ),
        ),
    ),
    EventType(
        "rush",
        "Rush order",
        "plant",
        (
            name_column("product", "What to make.", PRODUCTS),
            tonnes("tonnes", "How much more.", least=0.001),
            ORDER,
        ),
    ),
    EventType(
        "cancel",
        "Order cancelled",
        "batch",
        (name_column("batch", "The run or order. Mix that is already started is still made."),),
    ),
    _STARTED,
    replace(_DONE, fields=(*_DONE.fields, _MADE)),
    WITHDRAWAL,
)
