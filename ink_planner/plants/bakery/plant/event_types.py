"""What an operator can report about a bakery line."""

from ink_planner.core.events import REASON, WITHDRAWAL, EventType, mark_types
from ink_planner.core.schema import Cell, Column, name_column, switch_column
from ink_planner.plants.bakery.plant.schema import BOARDS, ORDER, RECIPE, UNIT

REMAKE = "remake"
_BATCH = name_column("batch", "The batch.")
EVENT_TYPES = (
    EventType(
        "down",
        "Stoppage",
        "unit",
        (
            UNIT,
            Column(
                "until",
                Cell.MOMENT,
                "When it runs again. Empty: until further notice, and the boards that have not "
                "passed it are scrapped.",
            ),
            switch_column("scrap", "Scrap and remake the boards that have not passed it."),
            switch_column(REMAKE, "Remake the boards that prove or bake too long."),
            REASON,
        ),
    ),
    EventType("back", "Back in service", "unit", (UNIT,)),
    EventType("reject", "Rejected: make again", "batch", (_BATCH, REASON)),
    EventType(REMAKE, "Remake spoilt boards", "batch", (_BATCH,)),
    EventType(
        "rush",
        "Rush order",
        "plant",
        (
            RECIPE,
            BOARDS,
            ORDER,
            switch_column(
                "urgent", "Lock it to the next free place. No: wherever it fits best.", "yes"
            ),
        ),
    ),
    EventType("cancel", "Order cancelled", "batch", (_BATCH,)),
    *mark_types(_BATCH),
    WITHDRAWAL,
)
