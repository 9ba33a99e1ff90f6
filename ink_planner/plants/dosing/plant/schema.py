"""The tables and settings of a dosing plant."""

from ink_planner.core.calendar import SHIFTS
from ink_planner.core.events import FROZEN_MINUTES, OVERTIME_MINUTES, REASON, UNTIL
from ink_planner.core.schema import (
    COMMON_SETTINGS,
    Cell,
    Column,
    Crosstab,
    OrderEntry,
    PlantSchema,
    TableSchema,
    name_column,
    pattern_column,
    switch_column,
)

MIX = "MIX"
ON_VESSEL = "vessel"
CLOSED_BATCHES = "batches_closed"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MOST_BATCHES = 5000
MOST_OPERATIONS = 200_000
MOST_ROWS = {"vessels": 100, "lines": 200, "materials": 500, "recipes": 1000}
LONGEST_MINUTES = 60 * 24 * 60

_RECIPES, MATERIALS = ("recipes.recipe",), ("materials.material",)
UNITS = ("lines.line", "vessels.vessel")
_CONTENTS = (*MATERIALS, "materials.group", *_RECIPES, "recipes.family")
_CHANGED_ON = {source: ON_VESSEL if "recipes" in source else "*" for source in _CONTENTS}


def minutes_column(help: str) -> Column:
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
    switch_column(
        "change_lines_during_batch",
        "Whether one line may carry several materials for one batch.",
        "yes",
    ),
    switch_column(
        "batches_may_pause", "Whether a batch may stand in its vessel through closed hours."
    ),
    Column(
        "max_parallel_cleanings",
        Cell.INTEGER,
        "The most cleanings and vessel washes at one time. Empty: no limit.",
        minimum=1,
    ),
    _money("late_cost_per_hour", "Cost of each hour that an order is late, times its priority."),
    _money("move_cost", "What a repair with fewest changes must save to move one batch.", "50"),
    FROZEN_MINUTES,
    OVERTIME_MINUTES,
    _classic("sequences", "how many batch sequences it draws.", 200, 1),
    _classic("iterations", "the most tabu iterations for one sequence.", 500),
    _classic("patience", "iterations without improvement that end a sequence.", 200, 1),
    _classic("tabu_length", "how many of the last solutions are tabu.", 2),
    _classic("pick_random", "the odds of picking any dose to move.", 0.2),
    _classic("pick_before", "the odds of picking the dose before a changeover.", 0.4),
    _classic("pick_after", "the odds of picking the dose after a changeover.", 0.4),
    _classic("move_one_dose", "the chance of moving one dose, not all of its material.", 0.5),
)

RECIPE = name_column("recipe", "What to make.", _RECIPES)
ORDER = Column("order", Cell.NAME, "The order's name or number.")
_DUE = Column("due", Cell.MOMENT, "When its last batch should be done.")
PRIORITY = Column("priority", Cell.NUMBER, "Weighs its lateness.", default="1", maximum=1000)

_TABLES = (
    TableSchema(
        "vessels",
        "Vessels",
        "Mixing vessels.",
        (name_column("vessel", "As the chart and the reports call this vessel, such as MV1."),),
        key=("vessel",),
    ),
    TableSchema(
        "lines",
        "Lines",
        "Dosing lines, which all vessels share.",
        (
            name_column("line", "As the chart and the reports call this line, such as D1-2."),
            name_column("type", "Lines of one type take the same materials."),
        ),
        key=("line",),
    ),
    TableSchema(
        "materials",
        "Materials",
        "Raw materials.",
        (
            name_column("material", "The name or code by which recipe steps ask for it."),
            Column("group", Cell.NAME, "Lets a changeover rule cover many materials."),
            switch_column("manual", "Added by hand: it needs no line."),
        ),
        key=("material",),
    ),
    TableSchema(
        "compatibility",
        "Line compatibility",
        "Which material may go on which type of line.",
        (name_column("material", "The material.", MATERIALS),),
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
            name_column(
                "recipe", "The name by which orders ask for it. Its batches are named after it."
            ),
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
        "How each recipe is made. Doses that share a step number can go in together.",
        (
            Column("recipe", Cell.NAME, "The recipe.", True, refers=_RECIPES, fill_down=True),
            Column("step", Cell.INTEGER, "Steps run in rising order.", required=True),
            Column(
                "material",
                Cell.NAME,
                f"What is dosed, or {MIX} for mixing.",
                required=True,
                refers=MATERIALS,
                choices=(MIX,),
            ),
            minutes_column("How long it takes."),
        ),
        parent="recipes",
        crosstab=Crosstab("recipe", "material", "minutes", counter="step"),
    ),
    TableSchema(
        "cleanings",
        "Cleanings",
        "The kinds of cleaning.",
        (
            name_column("cleaning", "The name by which changeover rules ask for it, such as CIP."),
            minutes_column("How long it takes."),
            Column("cost", Cell.NUMBER, "What it costs.", True, unit="money", maximum=1e6),
            Column("waste_kg", Cell.NUMBER, "The waste water it makes.", default="0", unit="kg"),
            Column(
                "polluted_kg",
                Cell.NUMBER,
                "The part of that which goes to treatment, not the sewer. Empty: not known.",
                unit="kg",
            ),
        ),
        key=("cleaning",),
    ),
    TableSchema(
        "changeovers",
        "Changeovers",
        "Which cleaning a change needs. The first row that matches wins; * matches anything.",
        (
            pattern_column(
                "on", "vessel, or a line type. * is any line.", ("lines.type",), ON_VESSEL
            ),
            pattern_column(
                "from", "A material or group; on vessels a recipe or family.", _CONTENTS
            ),
            pattern_column("to", "What follows it.", _CONTENTS),
            name_column("cleaning", "The cleaning between the two.", ("cleanings.cleaning",)),
        ),
        ordered=True,
        crosstab=Crosstab("from", "to", "cleaning", "on", _CHANGED_ON),
    ),
    TableSchema(
        "orders",
        "Orders",
        "What to make.",
        (
            RECIPE,
            Column("batches", Cell.INTEGER, "How many.", required=True, maximum=MOST_BATCHES),
            ORDER,
            Column("release", Cell.MOMENT, "No batch of it starts before this."),
            _DUE,
            PRIORITY,
            Column(
                CLOSED_BATCHES,
                Cell.INTEGER,
                "How many of them earlier periods made or cancelled. Next period fills this in.",
                default="0",
            ),
        ),
    ),
    TableSchema(
        "state",
        "Present contents",
        "What lines and vessels hold at the start. Those not listed are clean and empty.",
        (
            name_column("unit", "A line or vessel.", UNITS),
            Column(
                "holds",
                Cell.NAME,
                "The material in the line, or the recipe last made in the vessel.",
                refers=(*MATERIALS, *_RECIPES),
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
            name_column("unit", "A line, vessel or material.", (*UNITS, *MATERIALS)),
            Column("from", Cell.MOMENT, "When it begins.", required=True),
            UNTIL,
            REASON,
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
            RECIPE,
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
