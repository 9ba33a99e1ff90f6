"""What an operator can report about a dosing plant."""

from dataclasses import replace

from ink_planner.core.events import REASON, UNTIL, WITHDRAWAL, EventType, mark_types, serving_type
from ink_planner.core.schema import Cell, Column, name_column, switch_column
from ink_planner.plants.dosing.plant.schema import (
    MATERIALS,
    ORDER,
    PRIORITY,
    RECIPE,
    UNITS,
    WEIGHED_BATCHES,
    WEIGHED_DOSES,
    kg_column,
    minutes_column,
)

COUNT = "count"
_BATCH = name_column("batch", "The batch.")
_VESSEL = Column(
    "unit", Cell.NAME, "The vessel that it is in. Empty: as planned.", refers=("vessels.vessel",)
)
EVENT_TYPES = (
    EventType(
        "down",
        "Broken down",
        "unit",
        (
            name_column("unit", "The line or vessel.", (*UNITS, *MATERIALS)),
            UNTIL,
            switch_column(
                "scrap", "Scrap and remake the batch in a broken vessel, instead of resuming it."
            ),
            REASON,
        ),
    ),
    EventType(
        "back",
        "Back in service",
        "unit",
        (name_column("unit", "The line, vessel or material.", (*UNITS, *MATERIALS)),),
    ),
    EventType(
        "no-material",
        "Material not available",
        "plant",
        (name_column("material", "The material.", MATERIALS), UNTIL, REASON),
    ),
    EventType(
        COUNT,
        "Stock count",
        "plant",
        (
            name_column("material", "The material.", MATERIALS),
            Column(
                "kg",
                Cell.NUMBER,
                "All that is there, in store and on the lines.",
                required=True,
                unit="kg",
                maximum=1e8,
            ),
        ),
        needs=WEIGHED_DOSES,
    ),
    EventType(
        "late", "Running late", "batch", (_BATCH, minutes_column("How much later it goes on."))
    ),
    EventType("reject", "Rejected: make again", "batch", (_BATCH, REASON)),
    EventType(
        "rush",
        "Rush order",
        "plant",
        (
            RECIPE,
            Column("batches", Cell.INTEGER, "How many.", default="1", minimum=1, maximum=500),
            replace(
                kg_column("kg", "How much, in place of batches."),
                minimum=0.001,
                needs=WEIGHED_BATCHES,
            ),
            ORDER,
            Column("due", Cell.MOMENT, "When it should be done. Empty: as soon as possible."),
            PRIORITY,
        ),
    ),
    EventType(
        "cancel",
        "Order cancelled",
        "batch",
        (
            name_column("batch", "A batch of the order, or the order's name."),
            switch_column(
                "whole_order",
                "Drop every batch of the order that has not started, not only this one.",
                "yes",
            ),
        ),
    ),
    serving_type(_BATCH),
    *mark_types(_BATCH, _VESSEL),
    WITHDRAWAL,
)
