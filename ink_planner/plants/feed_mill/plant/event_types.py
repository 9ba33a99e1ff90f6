"""What an operator can report about a feed mill."""

from dataclasses import replace

from ink_planner.core.events import REASON, UNTIL, WITHDRAWAL, EventType, mark_types
from ink_planner.core.schema import Cell, Column, name_column, switch_column
from ink_planner.plants.feed_mill.plant.model import MILL
from ink_planner.plants.feed_mill.plant.schema import KG, MACHINE, ORDER, PRESSES, PRODUCT

_JOB = name_column("batch", "The job.")
_PRESS = Column(
    "unit",
    Cell.NAME,
    "The press that it is on. Empty: as planned.",
    refers=PRESSES,
    choices=(MILL,),
)
_SCRAP = switch_column(
    "scrap", "Empty the press's silos and make those jobs again, instead of waiting for the repair."
)
_DUE = Column("due", Cell.MOMENT, "When the truck is loaded. Empty: as soon as possible.")
_LATER = Column("minutes", Cell.DURATION, "How much later it goes on.", True, "", "min", 0, 14400)
_WHOLE = switch_column(
    "whole_order", "Drop every job of the order that is not yet ground, not only this one.", "yes"
)
EVENT_TYPES = (
    EventType("down", "Broken down", "unit", (MACHINE, UNTIL, _SCRAP, REASON)),
    EventType("back", "Back in service", "unit", (MACHINE,)),
    EventType("rush", "Rush order", "plant", (PRODUCT, replace(KG, minimum=1), ORDER, _DUE)),
    EventType("late", "Running late", "batch", (_JOB, _LATER)),
    EventType("reject", "Rejected: make again", "batch", (_JOB, REASON)),
    EventType(
        "cancel",
        "Order cancelled",
        "batch",
        (name_column("batch", "A job of the order, or the order's name."), _WHOLE),
    ),
    *mark_types(_JOB, _PRESS),
    WITHDRAWAL,
)
