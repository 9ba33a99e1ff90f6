"""The tables and settings of a dosing plant."""

from dataclasses import replace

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
CONTAINERS = "containers"  # where a batch stands after its vessel
CLOSED_BATCHES, CLOSED_KG = "batches_closed", "kg_closed"
WEIGHED_DOSES, WEIGHED_BATCHES = "steps.kg", "recipes.batch_kg"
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


def kg_column(name: str, help: str) -> Column:
    return Column(name, Cell.NUMBER, help, unit="kg", maximum=1e8, extra=True)


def _extra_minutes(name: str, help: str) -> Column:
    return Column(name, Cell.DURATION, help, unit="min", maximum=24 * 60, extra=True)


def _people(help: str) -> Column:
    return Column("people", Cell.INTEGER, f"{help} Empty: none.", maximum=1000, extra=True)


def _extra_switch(name: str, help: str) -> Column:
    return replace(switch_column(name, help), extra=True)


def _classic(name: str, help: str, default: float, least: int = 0) -> Column:
    cell, most = (Cell.INTEGER, 1e6) if isinstance(default, int) else (Cell.NUMBER, 1)
    help = f"Classic method: {help}"
    return Column(f"classic_{name}", cell, help, default=str(default), minimum=least, maximum=most)


_SETTINGS = (
    *COMMON_SETTINGS,
    Column(
        "operators", Cell.NUMBER, "People present and paid while the plan runs.", True, maximum=1000
    ),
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
        (
            name_column("vessel", "As the chart and the reports call this vessel, such as MV1."),
            kg_column("min_kg", "The smallest batch that it can mix."),
            kg_column("max_kg", "The largest batch that it holds."),
        ),
        key=("vessel",),
    ),
    TableSchema(
        "lines",
        "Lines",
        "Dosing lines, filters and fillers, which the vessels share.",
        (
            name_column("line", "As the chart and the reports call this line, such as D1-2."),
            name_column("type", "Lines of one type take the same materials."),
            Column(
                "kg_per_min",
                Cell.NUMBER,
                "Its flow. A step with kg then takes kg / flow on top of its minutes.",
                unit="kg/min",
                minimum=0.001,
                extra=True,
            ),
            _extra_minutes("prime_minutes", "Circulation after a new material is connected."),
            Column(
                "vessels",
                Cell.NAMES,
                "The vessels that it reaches, with commas between. Empty: all.",
                refers=("vessels.vessel",),
                extra=True,
            ),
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
            replace(kg_column("container_kg", "What one container of it holds."), minimum=0.001),
            _extra_minutes("swap_minutes", "How long a dose pauses to swap an empty container."),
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
            replace(kg_column("batch_kg", "The weight of a full batch."), minimum=0.001),
            replace(
                kg_column("min_kg", "The smallest batch. Empty: only full batches."), minimum=0.001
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
                unless=("equipment", "unattended"),
            ),
            replace(minutes_column("How long it takes."), unless=("kg",)),
            kg_column("kg", "How much is dosed, or passes the equipment, in a full batch."),
            _people("The operators that it occupies."),
            _extra_switch("unattended", "It needs nobody, and runs on through closed hours."),
            Column(
                "equipment",
                Cell.NAME,
                "In place of a material: the type of line that it needs, such as a filler.",
                refers=("lines.type",),
                extra=True,
            ),
            _extra_switch(
                "after_vessel", "From here on the batch is in containers, and its vessel is free."
            ),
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
            _people("The operators that it occupies."),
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
                "from",
                "A material or group; on vessels and equipment a recipe or family.",
                _CONTENTS,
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
            Column(
                "batches", Cell.INTEGER, "How many.", True, maximum=MOST_BATCHES, unless=("kg",)
            ),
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
            kg_column("kg", "How much, in place of batches. The recipe needs a batch_kg."),
            replace(kg_column(CLOSED_KG, "As batches_closed, for an order in kg."), default="0"),
        ),
    ),
    TableSchema(
        "stock",
        "Stock",
        "What is in store at the plan's start, and each delivery. A material without a row never "
        "runs out.",
        (
            name_column("material", "The material.", MATERIALS),
            Column("kg", Cell.NUMBER, "How much.", True, unit="kg", maximum=1e8),
            Column("available", Cell.MOMENT, "When it is delivered. Empty: it is in store."),
        ),
        required=False,
        needs=WEIGHED_DOSES,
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
                "The material in the line, or the recipe last in the vessel or equipment.",
                refers=(*MATERIALS, *_RECIPES),
            ),
            kg_column("kg", "What is left in the container on that line. Empty: it is full."),
        ),
        required=False,
        key=("unit",),
    ),
    replace(
        SHIFTS,
        columns=(
            *SHIFTS.columns,
            Column(
                "operators",
                Cell.NUMBER,
                "This shift's crew. Empty: as in the settings.",
                maximum=1000,
                extra=True,
            ),
            replace(
                _money("hour_cost", "One hour of one of them. Empty: as in the settings.", ""),
                extra=True,
            ),
        ),
    ),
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
    "dosing", "Ink plant", _SETTINGS, _TABLES, OrderEntry("orders", "recipe", "batches", "kg")
)
