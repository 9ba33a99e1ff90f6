"""The tables of a feed mill."""

from ink_planner.core.calendar import SHIFTS
from ink_planner.core.events import REASON, UNTIL
from ink_planner.core.schema import (
    Cell,
    Column,
    Crosstab,
    OrderEntry,
    PlantSchema,
    TableSchema,
    name_column,
    pattern_column,
)
from ink_planner.core.tables import Table
from ink_planner.plants.feed_mill.plant.model import LINE, ON_LINE, ON_PRESS, STORES
from ink_planner.plants.feed_mill.plant.settings import SETTINGS, seconds

MOST_JOBS = 5000
CLOSED_KG = "kg_closed"
MOST_ROWS = {
    "presses": 50,
    "silos": 200,
    "products": 1000,
    "downtime": 500,
    "rinses": 500,
    "routes": 1000,
    "route_conflicts": 1000,
}
PRODUCTS, PRESSES = ("products.product",), ("presses.press",)
_PRODUCTS_OR_GROUPS = (*PRODUCTS, "products.group")


def _rate(name: str, help: str, unit: str, minimum: float) -> Column:
    return Column(name, Cell.NUMBER, help, True, unit=unit, minimum=minimum, maximum=1000)


PRODUCT = name_column("product", "What to make.", PRODUCTS)
KG = Column("kg", Cell.NUMBER, "How much.", required=True, unit="kg", maximum=1e8)
ORDER = Column("order", Cell.NAME, "The order's name or number. Its jobs are named after it.")
MACHINE = Column(
    "unit", Cell.NAME, "A press, Mill, Mixer 1 or Mixer 2.", True, refers=PRESSES, choices=LINE
)

_PLANT = (
    TableSchema(
        "presses",
        "Presses",
        "The press lines, each with its cooler.",
        (
            name_column("press", "As the chart and the reports call this press."),
            seconds("cooler_seconds", "Emptying the cooler at the end of a run.", "0"),
        ),
        key=("press",),
    ),
    TableSchema(
        "silos",
        "Press silos",
        "Where ground meal waits for its press. Two products never lie in one silo.",
        (
            name_column("silo", "As the chart and the reports call this silo."),
            name_column("press", "The press that it feeds.", PRESSES),
            Column("capacity_kg", Cell.NUMBER, "What it holds.", True, unit="kg", minimum=1),
        ),
        key=("silo",),
    ),
    TableSchema(
        "mix_programs",
        "Mix programs",
        "How long mixer 1 mixes.",
        (
            name_column("program", "The name or number by which products ask for it."),
            seconds("seconds", "Without minerals."),
        ),
        key=("program",),
        presets={
            "Short, medium and long": Table(
                ("program", "seconds"), (("1", "17"), ("2", "67"), ("3", "136"))
            )
        },
    ),
    TableSchema(
        "startup_programs",
        "Start-up programs",
        "How a press speeds up at the start of a run. Without a row it starts at full rate.",
        (
            Column("press", Cell.NAME, "The press.", True, refers=PRESSES, fill_down=True),
            name_column("program", "The program's name or number."),
            _rate("start_rate", "The speed at which a run starts.", "t/h", 0),
            _rate("increase", "What it gains each minute.", "t/h per min", 0.01),
        ),
        required=False,
        key=("press", "program"),
    ),
    TableSchema(
        "products",
        "Products",
        "Meal is finished after mixer 2. Pellets go on through a silo and a press.",
        (
            name_column("product", "The name or number by which orders ask for it."),
            Column("form", Cell.CHOICE, "Pellet or meal.", True, choices=("pellet", "meal")),
            name_column("mix_program", "Its program in mixer 1.", ("mix_programs.program",)),
            Column("minerals", Cell.YES_NO, "Whether minerals are added.", default="yes"),
            Column(
                "die", Cell.NAME, "Such as 5 mm. Another die needs a die change.", default="5 mm"
            ),
            Column(
                "startup_program",
                Cell.NAME,
                "How its runs start. Empty: the press's first program.",
                refers=("startup_programs.program",),
            ),
            Column(
                "made_to",
                Cell.CHOICE,
                "Stock or order: decides which finished-product silos take its pellets.",
                default="stock",
                choices=("stock", "order"),
            ),
            Column("group", Cell.NAME, "Lets a rinse rule cover many products."),
            Column("destination", Cell.NAME, "The silo that its pellets go to, for the routes."),
            Column("colour", Cell.TEXT, "Its colour on the chart: green, #3366cc and so on."),
        ),
        key=("product",),
    ),
    TableSchema(
        "rates",
        "Press rates",
        "Which press may make which pellets, and how fast in tonnes an hour.",
        (name_column("product", "The product.", PRODUCTS),),
        key=("product",),
        grid=Column(
            "press",
            Cell.NUMBER,
            "Tonnes an hour. Empty or 0: not on this press.",
            unit="t/h",
            maximum=1000,
            refers=PRESSES,
        ),
    ),
)

_TODAY = (
    TableSchema(
        "orders",
        "Orders",
        "What to make. An order is split into jobs that fit mixer 1.",
        (
            PRODUCT,
            KG,
            ORDER,
            Column("due", Cell.MOMENT, "When the truck is loaded. Empty: never late."),
            Column("release", Cell.MOMENT, "Not ground before this."),
            Column(
                "in_silo",
                Cell.NAME,
                "Only for work in progress: the press silo in which it already lies, ground.",
                refers=("silos.silo",),
            ),
            Column(
                CLOSED_KG,
                Cell.NUMBER,
                "How much of it earlier periods made or cancelled. Next period fills this in.",
                default="0",
                unit="kg",
                maximum=1e8,
            ),
        ),
    ),
    TableSchema(
        "state",
        "State at the start",
        "Work that is still going on when the plan starts. Other units are free and empty.",
        (
            Column(
                "unit",
                Cell.NAME,
                "A press, a silo, Mill, Mixer 1 or Mixer 2.",
                required=True,
                refers=(*PRESSES, "silos.silo"),
                choices=LINE,
            ),
            Column("available_from", Cell.MOMENT, "It takes no new job before this."),
            Column("holds", Cell.NAME, "What a press or Mixer 2 made last.", refers=PRODUCTS),
            Column(
                "running",
                Cell.YES_NO,
                "Whether the press is in a run of that product, with its cooler still full.",
                default="no",
            ),
        ),
        required=False,
        key=("unit",),
    ),
    SHIFTS,
    TableSchema(
        "downtime",
        "Downtime",
        "Planned stops. A stop of the mill or a mixer stops all three.",
        (MACHINE, Column("from", Cell.MOMENT, "When it stops.", required=True), UNTIL, REASON),
        required=False,
    ),
)

_OPTIONS = (
    TableSchema(
        "rinses",
        "Rinses",
        "Rinses between two products. The first row that matches counts; without one, none.",
        (
            pattern_column(
                "from",
                "The product or group before. * stands for any part of a name.",
                _PRODUCTS_OR_GROUPS,
            ),
            pattern_column("to", "The product or group after.", _PRODUCTS_OR_GROUPS),
            Column("minutes", Cell.DURATION, "How long it takes.", True, unit="min", maximum=1440),
            Column(
                "on",
                Cell.CHOICE,
                "Line: the mill and both mixers. Press: any press. *: both.",
                default="*",
                choices=("*", ON_LINE, ON_PRESS),
            ),
        ),
        required=False,
        ordered=True,
        crosstab=Crosstab("from", "to", "minutes", "on"),
    ),
    TableSchema(
        "product_silos",
        "Finished-product silos",
        "A product takes one silo from the end of a job to its due date. Without a row: no limit.",
        (
            Column("store", Cell.CHOICE, "What these silos take.", True, choices=STORES),
            Column("silos", Cell.INTEGER, "How many there are.", True, minimum=1, maximum=1000),
        ),
        required=False,
        key=("store",),
    ),
    TableSchema(
        "stock",
        "Finished stock",
        "Products made earlier that still take a finished-product silo.",
        (
            name_column("product", "The product.", PRODUCTS),
            Column("until", Cell.MOMENT, "When it is loaded.", required=True),
        ),
        required=False,
    ),
    TableSchema(
        "routes",
        "Conveyor routes",
        "The ways from a press to a destination, one a row. A conveyor carries one run at a "
        "time. A destination that has rows is reached only from the presses named.",
        (
            Column("press", Cell.NAME, "The press.", True, refers=PRESSES, fill_down=True),
            name_column("destination", "A destination, as in the products table."),
            Column("conveyor", Cell.NAME, "The shared conveyor. Empty: reached directly."),
        ),
        required=False,
    ),
    TableSchema(
        "route_conflicts",
        "Route conflicts",
        "Pairs of destinations that cannot be fed at the same time.",
        (
            name_column(
                "destination", "One of them.", ("products.destination", "routes.destination")
            ),
            name_column("other", "The other.", ("products.destination", "routes.destination")),
            Column(
                "conveyors",
                Cell.NAMES,
                "Only when both go over these conveyors, with commas between. Empty: always.",
                refers=("routes.conveyor",),
            ),
        ),
        required=False,
    ),
)

SCHEMA = PlantSchema(
    "feed-mill",
    "Feed mill",
    SETTINGS,
    (*_PLANT, *_TODAY, *_OPTIONS),
    OrderEntry("orders", "product", "kg"),
)
