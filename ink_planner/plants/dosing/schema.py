"""The tables, settings and events of a dosing plant."""

from ink_planner.core.calendar import SHIFTS
from ink_planner.core.events import EventType
from ink_planner.core.schema import (
    COMMON_SETTINGS,
    Cell,
    Column,
    OrderEntry,
    PlantSchema,
    TableSchema,
)

MIX = "MIX"
ON_VESSEL = "vessel"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MOST_BATCHES = 5000
MOST_OPERATIONS = 200_000
MOST_ROWS = {"vessels": 100, "lines": 200, "materials": 500, "recipes": 1000}
LONGEST_MINUTES = 60 * 24 * 60

_RECIPES, _MATERIALS = ("recipes.recipe",), ("materials.material",)
_UNITS = ("lines.line", "vessels.vessel")
_CONTENTS = (*_MATERIALS, "materials.group", *_RECIPES, "recipes.family")


def _name(name: str, help: str, refers: tuple[str, ...] = ()) -> Column:
    return Column(name, Cell.NAME, help, required=True, refers=refers)


def _pattern(name: str, help: str, refers: tuple[str, ...], *words: str) -> Column:
    choices = ("*", *words)
    return Column(name, Cell.NAME, help, True, refers=refers, choices=choices, wildcards=True)


def _minutes(help: str) -> Column:
    return Column("minutes", Cell.DURATION, help, True, unit="min", maximum=LONGEST_MINUTES)


def _money(name: str, help: str, default: str = "0") -> Column:
    return Column(name, Cell.NUMBER, help, default=default, unit="money", maximum=1e6)


def _classic(name: str, help: str, default: float, least: int = 0) -> Column:
    cell, most = (Cell.INTEGER, 1e6) if isinstance(default, int) else (Cell.NUMBER, 1)
    help = f"Classic method: {help}"
    return Column(f"classic_{name}", cell, help, default=str(default), minimum=least, maximum=most)


_SETTINGS = (
    *COMMON_SETTINGS,
    Column("operators", Cell.NUMBER, "People paid while the plan runs.", True, maximum=1000),
    Column(
        "operator_hour_cost", Cell.NUMBER, "Cost of one hour of one.", True, "", "money", 0, 1e6
    ),
    Column(
        "change_lines_during_batch",
        Cell.YES_NO,
        "Whether one line may carry several materials for one batch.",
        default="yes",
    ),
    Column(
        "batches_may_pause",
        Cell.YES_NO,
        "Whether a batch may stand in its vessel through closed hours.",
        default="no",
    ),
    Column(
        "max_parallel_cleanings",
        Cell.INTEGER,
        "The most cleanings and vessel washes at one time. Empty: no limit.",
        minimum=1,
    ),
    _money("late_cost_per_hour", "Cost of each hour that an order is late, times its priority."),
    _money("move_cost", "What a repair with fewest changes must save to move one batch.", "50"),
    _classic("sequences", "how many batch sequences it draws.", 200, 1),
    _classic("iterations", "the most tabu iterations for one sequence.", 500),
    _classic("patience", "iterations without improvement that end a sequence.", 200, 1),
    _classic("tabu_length", "how many of the last solutions are tabu.", 2),
    _classic("pick_random", "the odds of picking any dose to move.", 0.2),
    _classic("pick_before", "the odds of picking the dose before a changeover.", 0.4),
    _classic("pick_after", "the odds of picking the dose after a changeover.", 0.4),
    _classic("move_one_dose", "the chance of moving one dose, not all of its material.", 0.5),
)

_RECIPE = _name("recipe", "What to make.", _RECIPES)
_ORDER = Column("order", Cell.NAME, "The order's name or number.")
_DUE = Column("due", Cell.MOMENT, "When its last batch should be done.")
_PRIORITY = Column("priority", Cell.NUMBER, "Weighs its lateness.", default="1", maximum=1000)
_UNTIL = Column("until", Cell.MOMENT, "When it is back. Empty: until further notice.")
_REASON = Column("reason", Cell.TEXT, "Shown on the chart and in the log.")

_TABLES = (
    TableSchema(
        "vessels", "Vessels", "Mixing vessels.", (_name("vessel", "Its name."),), key=("vessel",)
    ),
    TableSchema(
        "lines",
        "Lines",
        "Dosing lines, which all vessels share.",
        (_name("line", "Its name."), _name("type", "Lines of one type take the same materials.")),
        key=("line",),
    ),
    TableSchema(
        "materials",
        "Materials",
        "Raw materials.",
        (
            _name("material", "Its name."),
            Column("group", Cell.NAME, "Lets a changeover rule cover many materials."),
            Column("manual", Cell.YES_NO, "Added by hand: it needs no line.", default="no"),
        ),
        key=("material",),
    ),
    TableSchema(
        "compatibility",
        "Line compatibility",
        "Which material may go on which type of line.",
        (_name("material", "The material.", _MATERIALS),),
        key=("material",),
        grid=Column(
            "line type",
            Cell.FACTOR,
            "Empty: not allowed. x: allowed. A number: dosing takes that multiple of the time.",
            maximum=100_000,
            refers=("lines.type",),
        ),
    ),
    TableSchema(
        "recipes",
        "Recipes",
        "The products.",
        (
            _name("recipe", "Its name."),
            Column("family", Cell.NAME, "Lets a changeover rule cover many recipes."),
            Column("colour", Cell.TEXT, "Its colour on the chart: cyan, red, #3366cc and so on."),
            Column(
                "vessels",
                Cell.NAMES,
                "Where it may be made, with commas between. Empty: anywhere.",
                refers=("vessels.vessel",),
            ),
        ),
        key=("recipe",),
    ),
    TableSchema(
        "steps",
        "Steps",
        "How each recipe is made. Rows with one step number may run side by side.",
        (
            Column("recipe", Cell.NAME, "The recipe.", True, refers=_RECIPES, fill_down=True),
            Column("step", Cell.INTEGER, "Steps run in rising order.", required=True),
            Column(
                "material",
                Cell.NAME,
                f"What is dosed, or {MIX} for mixing.",
                required=True,
                refers=_MATERIALS,
                choices=(MIX,),
            ),
            _minutes("How long it takes."),
        ),
        parent="recipes",
    ),
    TableSchema(
        "cleanings",
        "Cleanings",
        "The kinds of cleaning.",
        (
            _name("cleaning", "Its name."),
            _minutes("How long it takes."),
            Column("cost", Cell.NUMBER, "What it costs.", True, unit="money", maximum=1e6),
            Column("waste_kg", Cell.NUMBER, "The waste water it makes.", default="0", unit="kg"),
        ),
        key=("cleaning",),
    ),
    TableSchema(
        "changeovers",
        "Changeovers",
        "Which cleaning a change needs. The first row that matches wins; * matches anything.",
        (
            _pattern("on", "vessel, or a line type. * is any line.", ("lines.type",), ON_VESSEL),
            _pattern("from", "A material or group; on vessels a recipe or family.", _CONTENTS),
            _pattern("to", "What follows it.", _CONTENTS),
            _name("cleaning", "The cleaning between the two.", ("cleanings.cleaning",)),
        ),
        ordered=True,
    ),
    TableSchema(
        "orders",
        "Orders",
        "What to make.",
        (
            _RECIPE,
            Column("batches", Cell.INTEGER, "How many.", required=True, maximum=MOST_BATCHES),
            _ORDER,
            Column("release", Cell.MOMENT, "No batch of it starts before this."),
            _DUE,
            _PRIORITY,
        ),
    ),
    TableSchema(
        "state",
        "Present contents",
        "What lines and vessels hold at the start. Those not listed are clean and empty.",
        (
            _name("unit", "A line or vessel.", _UNITS),
            Column(
                "holds",
                Cell.NAME,
                "The material in the line, or the recipe last made in the vessel.",
                refers=(*_MATERIALS, *_RECIPES),
            ),
        ),
        required=False,
        key=("unit",),
    ),
    SHIFTS,
    TableSchema(
        "downtime",
        "Downtime",
        "When a line, vessel or material cannot be used.",
        (
            _name("unit", "A line, vessel or material.", (*_UNITS, *_MATERIALS)),
            Column("from", Cell.MOMENT, "When it begins.", required=True),
            _UNTIL,
            _REASON,
            Column(
                "applies_to",
                Cell.CHOICE,
                "Only where a material has the name of a line or vessel. Empty: the unit.",
                choices=("unit", "material"),
            ),
        ),
        required=False,
    ),
    TableSchema(
        "demand",
        "Monthly demand",
        "Batches per month, for studies.",
        (
            _RECIPE,
            *(
                Column(month, Cell.NUMBER, f"Batches in {month}.", default="0", maximum=1e5)
                for month in MONTHS
            ),
        ),
        required=False,
        key=("recipe",),
    ),
)

SCHEMA = PlantSchema(
    "dosing", "Ink plant", _SETTINGS, _TABLES, OrderEntry("orders", "recipe", "batches")
)

_BATCH = _name("batch", "The batch.")
_ACTUAL = Column("time", Cell.MOMENT, "When it really happened. Empty: as planned.")
EVENT_TYPES = (
    EventType(
        "down",
        "Broken down",
        "unit",
        (
            _name("unit", "The line or vessel.", (*_UNITS, *_MATERIALS)),
            _UNTIL,
            Column(
                "scrap",
                Cell.YES_NO,
                "Scrap and remake the batch in a broken vessel, instead of resuming it.",
                default="no",
            ),
            _REASON,
        ),
    ),
    EventType(
        "back",
        "Back in service",
        "unit",
        (_name("unit", "The line, vessel or material.", (*_UNITS, *_MATERIALS)),),
    ),
    EventType(
        "no-material",
        "Material not available",
        "plant",
        (_name("material", "The material.", _MATERIALS), _UNTIL, _REASON),
    ),
    EventType("late", "Running late", "batch", (_BATCH, _minutes("How much later it goes on."))),
    EventType("reject", "Rejected: make again", "batch", (_BATCH, _REASON)),
    EventType(
        "rush",
        "Rush order",
        "plant",
        (
            _RECIPE,
            Column("batches", Cell.INTEGER, "How many.", default="1", minimum=1, maximum=500),
            _ORDER,
            Column("due", Cell.MOMENT, "When it should be done. Empty: as soon as possible."),
            _PRIORITY,
        ),
    ),
    EventType(
        "cancel",
        "Order cancelled",
        "batch",
        (
            _name("batch", "A batch of the order, or the order's name."),
            Column(
                "whole_order",
                Cell.YES_NO,
                "Drop every batch of the order that has not started, not only this one.",
                default="yes",
            ),
        ),
    ),
    EventType("started", "Mark started", "batch", (_BATCH, _ACTUAL), progress=True),
    EventType("done", "Mark done", "batch", (_BATCH, _ACTUAL), progress=True),
)
