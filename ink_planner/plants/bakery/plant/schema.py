"""The tables and settings of a bakery line."""

from collections.abc import Mapping

from ink_planner.core.events import FROZEN_MINUTES, UNTIL
from ink_planner.core.schema import (
    COMMON_SETTINGS,
    Cell,
    Column,
    Crosstab,
    OrderEntry,
    PlantSchema,
    TableSchema,
    pattern_column,
    switch_column,
)

# Files and plans name the stages as the source does. People see these titles.
STAGES = {
    "DoughDis": "Dough",
    "Climas": "Proofer",
    "toOven": "Transfer",
    "Oven": "Oven",
    "CoolFreeze": "Cooler",
}
TITLES = {**STAGES, "CoolFreeze 1": "Cooler 1", "CoolFreeze 2": "Cooler 2"}
UNITS = tuple(TITLES)
CLOSED_BOARDS = "boards_closed"
SWITCHES = {
    "multi_tower": "multi-tower riser",
    "oven_zones": "zoned oven",
    "double_cooler": "double cooler",
    "freezer": "freezer",
}
MOST_BATCHES = 500
MOST_BOARDS = 1_000_000
MOST_ROWS = {"recipes": 200, "changeovers": 20_000}
MOST_DAYS = 366  # of dispensing in one plan
RECIPES = ("recipes.recipe",)


def title_of(unit: str) -> str:
    """A stage or belt as people see it."""
    return TITLES.get(unit, unit)


def _stage_column(name: str, help: str, titles: Mapping[str, str]) -> Column:
    return Column(name, Cell.CHOICE, help, True, choices=(*titles,), titles=(*titles.items(),))


def _minutes(name: str, help: str, default: str = "", least: float = 0) -> Column:
    return Column(name, Cell.DURATION, help, not default, default, "min", least, 24 * 60)


def _count(name: str, help: str, default: str = "", most: float = 1e6) -> Column:
    return Column(name, Cell.INTEGER, help, default=default, minimum=1, maximum=most)


def _rate(name: str, help: str, default: str) -> Column:
    return Column(name, Cell.NUMBER, help, default=default, unit="°C/min", minimum=0.1)


_SETTINGS = (
    *COMMON_SETTINGS,
    switch_column(
        "multi_tower", "Rising towers can be bypassed, so the chamber need not run empty."
    ),
    switch_column(
        "oven_zones", "An emptied oven zone changes temperature while the rest still bakes."
    ),
    switch_column("double_cooler", "There are two cooling belts, each with its own speed."),
    switch_column(
        "freezer", "A freezer shares the cooling belts, which doubles every cooling time."
    ),
    _count("zone_count", "How many zones a zoned oven has.", "4", 100),
    _minutes("cooling_tolerance", "On a double cooler, times this close count as equal.", "0"),
    switch_column(
        "head_to_tail",
        "A batch may follow the last into a stage if their times there are equal and nothing "
        "has to be changed.",
        "yes",
    ),
    _count("days_per_week", "Baking days over which weekly demand is spread.", "6", 7),
    _minutes("dough_cleaning", "Cleaning the dispenser between brown dough and white.", "10"),
    _minutes("forming_change", "Resetting the former for another recipe.", "0"),
    _minutes("panning_change", "Resetting the panning point for another recipe.", "0"),
    _minutes("speed_change", "Setting the rising chamber or a cooling belt to a new time.", "1"),
    _minutes("turner_change", "Switching the turner on or off.", "1"),
    _minutes("cutter_change", "Resetting the cutter, if either recipe has cuts.", "5"),
    _minutes("decoration_change", "Resetting the sprinkler, if either recipe is decorated.", "5"),
    _rate("oven_heating_rate", "How fast the oven gets hotter.", "5"),
    _rate("oven_cooling_rate", "How fast the oven gets cooler.", "2"),
    _minutes("move_minutes", "What a repair with fewest changes must save to move a batch.", "5"),
    _minutes("prove_tolerance", "How much longer dough may prove in a standstill.", "15"),
    _minutes("bake_tolerance", "How much longer bread may bake in a standstill.", "3"),
    FROZEN_MINUTES,
    _count("tabu_steps", "Method tabu: the most steps.", "150"),
    Column(
        "tabu_move",
        Cell.CHOICE,
        "Method tabu: move one batch, or swap two.",
        default="insert",
        choices=("insert", "swap"),
    ),
    _count("annealing_rounds", "Method annealing: the most rounds of 50 draws.", "250"),
    Column(
        "annealing_alpha",
        Cell.NUMBER,
        "Method annealing: multiplies the acceptance factor after each round.",
        default="0.985",
        minimum=0.01,
        maximum=1,
    ),
)

RECIPE = Column("recipe", Cell.NAME, "What to bake.", required=True, refers=RECIPES)
BOARDS = Column(
    "boards",
    Cell.INTEGER,
    "How many peel boards. Empty: one day's share of the recipe's weekly demand.",
    maximum=MOST_BOARDS,
)
ORDER = Column("order", Cell.NAME, "The batch's name. Empty: named after its recipe.")
UNIT = _stage_column("unit", "The stage or cooling belt.", TITLES)

_TABLES = (
    TableSchema(
        "recipes",
        "Recipes",
        "The products, with their time in each stage. Changeovers follow from these columns.",
        (
            Column("recipe", Cell.NAME, "The name by which orders ask for it.", required=True),
            Column("number", Cell.TEXT, "A short code, used where whole orders are listed."),
            Column(
                "boards_per_hour",
                Cell.NUMBER,
                "How fast the dispenser fills peel boards.",
                required=True,
                minimum=1,
                maximum=100_000,
            ),
            _minutes("rise_min", "Time in the rising chamber.", least=0.01),
            _minutes("bake_min", "Time in the oven.", least=0.01),
            Column("bake_temp_c", Cell.NUMBER, "Oven temperature.", True, "", "°C", 0, 600),
            _minutes("cool_min", "Time on the cooling belt, without a freezer.", least=0.01),
            Column(
                "dough",
                Cell.CHOICE,
                "White after brown needs a cleaning.",
                default="white",
                choices=("white", "brown"),
            ),
            switch_column("turner", "Whether the pieces are turned over before the oven."),
            switch_column("decoration", "Whether they are sprinkled."),
            switch_column("cuts", "Whether they are scored."),
            Column("pieces_per_week", Cell.NUMBER, "Weekly demand, for orders without boards."),
            _count("pieces_per_board", "How many pieces lie on one peel board."),
            _minutes("dispense_min", "Time through dispenser, former and panning.", "4.1", 0.01),
            _minutes("transfer_min", "Time from the rising chamber to the oven.", "2", 0.01),
            Column("colour", Cell.TEXT, "Its colour on the chart: brown, red, #3366cc and so on."),
        ),
        key=("recipe",),
    ),
    TableSchema(
        "orders",
        "Orders",
        "What to bake. Each row is one batch, which is never split.",
        (
            RECIPE,
            BOARDS,
            ORDER,
            _count("position", "Locks the batch to this place: 1 is first. Empty: free."),
            Column(
                CLOSED_BOARDS,
                Cell.INTEGER,
                "How many of its boards earlier periods made. Next period fills this in.",
                default="0",
            ),
        ),
        ordered=True,
    ),
    TableSchema(
        "changeovers",
        "Changeovers",
        "Exceptions to the times that follow from recipes and settings. The first row that "
        "matches wins; * matches any other recipe.",
        (
            _stage_column("stage", "Where.", STAGES),
            pattern_column("from", "The recipe that leaves.", RECIPES),
            pattern_column("to", "The recipe that follows.", RECIPES),
            _minutes("minutes", "How long the change takes."),
        ),
        required=False,
        ordered=True,
        crosstab=Crosstab("from", "to", "minutes", "stage"),
    ),
    TableSchema(
        "state",
        "Present contents",
        "What went through each stage last. Those not listed are empty and need no setting up.",
        (
            UNIT,
            Column("holds", Cell.NAME, "The recipe that it is set for.", refers=RECIPES),
            Column(
                "last_in", Cell.MOMENT, "When its last board goes in. Empty: the stage is empty."
            ),
            Column("last_out", Cell.MOMENT, "When that comes out. Empty: after the usual time."),
            switch_column("down", "Whether it is out of service at the start."),
            Column("since", Cell.MOMENT, "When it went down. Empty: at the start."),
            UNTIL,
        ),
        required=False,
        key=("unit",),
    ),
)

SCHEMA = PlantSchema(
    "bakery", "Bakery line", _SETTINGS, _TABLES, OrderEntry("orders", "recipe", "boards")
)
