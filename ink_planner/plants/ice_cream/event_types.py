"""What an operator can report about an ice cream plant."""

from dataclasses import replace

from ink_planner.core.events import EventType
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.plants.ice_cream.schema import (
    LINES,
    LOCATION,
    LONGEST_HOURS,
    PRODUCTS,
    STORAGE,
    hours,
    name,
    tonnes,
)

_UNIT = name("unit", "A line, one of its tanks, or the mix plant.")
_BATCH = name("batch", "The run.")
_LOCATION = replace(LOCATION, required=False, default="unpacked")
_REMAKE = Column("remake", Cell.YES_NO, "Add the lost tonnes to the order.", default="yes")
_ACTUAL = Column("time", Cell.MOMENT, "When it really happened. Empty: as planned.")
_LOT = (
    name("product", "What was lost.", PRODUCTS),
    tonnes("tonnes", "How much.", least=0.001),
    _LOCATION,
    STORAGE,
)

EVENT_TYPES = (
    EventType(
        "down",
        "Line fault",
        "unit",
        (
            _UNIT,
            Column("until", Cell.MOMENT, "When it is back. Empty: until further notice."),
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
            Column("reason", Cell.TEXT, "Shown on the chart and in the log."),
        ),
        (
            TableSchema(
                "line_state",
                "State of the lines",
                "As planned, before this fault. Raise the hours of a line that is behind.",
                (
                    name("line", "The line.", LINES),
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
                (name("product", "The product.", PRODUCTS), tonnes("tonnes", "Not yet mixed.")),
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
            name("product", "What to make.", PRODUCTS),
            tonnes("tonnes", "How much more.", least=0.001),
        ),
    ),
    EventType(
        "cancel",
        "Order cancelled",
        "batch",
        (name("batch", "The run or product. Mix that is already started is still made."),),
    ),
    EventType("started", "Mark started", "batch", (_BATCH, _ACTUAL), progress=True),
    EventType("done", "Mark done", "batch", (_BATCH, _ACTUAL), progress=True),
)
