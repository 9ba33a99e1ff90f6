"""The tables and settings of an ice cream plant. Amounts are tonnes, and durations hours."""

from ink_planner.core.events import FROZEN_MINUTES, REASON, UNTIL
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

LOCATIONS = ("treated", "unpacked", "packed")
CLOSED_TONNES, STARTED_TONNES = "tonnes_closed", "tonnes_started"
LONGEST_HOURS = 1000
MOST_TONNES = 100_000
MOST_ORDERED_PRODUCTS = 60
MOST_LOADS = 3000
MOST_ROWS = {
    "lines": 12,
    "recipes": 300,
    "products": 300,
    "line_changeovers": 10_000,
    "mix_changeovers": 2000,
    "waste": 100,
    "downtime": 500,
}

LINES, PRODUCTS, RECIPES = ("lines.line",), ("products.product",), ("recipes.recipe",)


def hours(column: str, help: str, default: str = "", *, required: bool = False) -> Column:
    return Column(column, Cell.DURATION, help, required, default, "h", maximum=LONGEST_HOURS)


def tonnes(column: str, help: str, default: str = "", least: float = 0) -> Column:
    return Column(column, Cell.NUMBER, help, not default, default, "t", least, MOST_TONNES)


def money(column: str, help: str, default: str = "", least: float = 0) -> Column:
    return Column(column, Cell.NUMBER, help, not default, default, "money", least, 1e6)


def _rate(column: str, help: str) -> Column:
    return Column(column, Cell.NUMBER, help, True, unit="t/h", minimum=0.001, maximum=1000)


def _share(column: str, help: str, default: str = "") -> Column:
    return Column(column, Cell.NUMBER, help, not default, default, "%", maximum=100)


LOCATION = Column(
    "location",
    Cell.CHOICE,
    "treated: plain mix, ready to use. unpacked: with inclusions. packed: also in its cups.",
    required=True,
    choices=LOCATIONS,
)
STORAGE = Column(
    "storage",
    Cell.CHOICE,
    "Decides how long it keeps.",
    False,
    "chilled",
    choices=("chilled", "ambient"),
)

ORDER = Column("order", Cell.NAME, "The order's name or number.")

_SETTINGS = (
    *COMMON_SETTINGS,
    hours("plan_from", "Hours after the start at which planning begins.", "0"),
    hours("week_end", "Hours after the start by which all runs end.", "120"),
    hours("week_length", "Hours of the new week that next period begins. Empty: week_end."),
    Column(
        "overtime_minutes",
        Cell.DURATION,
        "How long after week_end a run whose mix is started may finish.",
        default="0",
        unit="min",
        maximum=24 * 60,
    ),
    FROZEN_MINUTES,
    hours("mixer_busy", "Hours from plan_from until the mix plant is free and clean.", "0"),
    tonnes("min_sublot", "The least that the mix plant makes in one go.", least=0.01),
    hours("min_aging", "The least time that mix rests in a tank.", "2"),
    hours("max_aging", "The longest time that mix may rest in a tank.", "72"),
    hours("tank_cleaning", "Cleaning a tank after each load.", "0"),
    hours("max_hold", "How long the mix plant may hold a started sublot that has no tank.", "4"),
    money("mix_changeover_cost", "Cost of an hour of changeover in the mix plant.", "0"),
    hours("min_run", "The shortest run, unless the order itself is shorter.", "0"),
    tonnes("startup_loss", "Lost when a product starts up: added once to each order.", "0"),
    Column(
        "rework_matrix",
        Cell.CHOICE,
        "general: all that is allowed. limited: only into the same recipe. none: no rework.",
        default="general",
        choices=("general", "limited", "none"),
    ),
    switch_column(
        "derive_rework", "Work out the pairs that the rework table omits from the recipes."
    ),
    _share("same_recipe_share", "Derived matrix: most waste in a sublot of its own recipe.", "10"),
    _share("same_base_share", "Derived matrix: the same for another recipe of its base.", "10"),
    _share("other_base_share", "Derived matrix: the same for a recipe of another base.", "5"),
    _share("yoghurt_share", "Derived matrix: most frozen yoghurt in regular ice cream.", "2"),
    tonnes("min_dose", "The least waste worth adding to a sublot.", "0.02"),
    hours("chilled_life", "How long chilled waste keeps.", "72"),
    hours("ambient_life", "How long waste keeps outside the cold store.", "4"),
    hours("treatment_setup", "Fixed time before any of a lot is ready for use.", "0"),
    switch_column(
        "cumulative_treatment", "Treat one dose at a time, so that each waits for the last."
    ),
    money("disposal_income", "Earned per tonne disposed of. Negative if it costs.", "0", -1e6),
    hours("slack", "Method classic: how early a sublot may be ready. Empty: from the tanks."),
    switch_column("refined_lead", "Method classic: a sublot below one tank is ready sooner."),
    money("move_cost", "What a repair with fewest changes must save to move one run.", "200"),
)

_TABLES = (
    TableSchema(
        "lines",
        "Lines",
        "Freezing and packing lines, each with its own aging tanks.",
        (
            name_column("line", "As the chart and the reports call this line."),
            Column("tanks", Cell.INTEGER, "How many aging tanks.", True, minimum=1, maximum=20),
            tonnes("tank_size", "What one tank holds.", least=0.01),
        ),
        key=("line",),
    ),
    TableSchema(
        "recipes",
        "Recipes",
        "Flavours. Their attributes decide which waste may go into which.",
        (
            name_column("recipe", "The name by which products refer to this mix."),
            name_column("base", "Its base mix. The mix plant changes over between bases."),
            Column("allergens", Cell.NAMES, "With commas between. Waste never brings a new one."),
            Column(
                "darkness",
                Cell.INTEGER,
                "0 is white; higher is darker. Light waste may enter a darker mix.",
                default="0",
                maximum=100,
            ),
            Column("strong_flavours", Cell.NAMES, "Such as mint. A host must have them too."),
            switch_column("fair_trade", "Takes only Fair Trade waste."),
            switch_column("dairy", "Dairy and non-dairy never mix.", "yes"),
            switch_column("diabetic", "Diabetic and other recipes never mix."),
            switch_column("yoghurt", "Frozen yoghurt takes no regular ice cream."),
            Column("colour", Cell.TEXT, "Its colour on the chart: brown, #3366cc and so on."),
        ),
        key=("recipe",),
    ),
    TableSchema(
        "products",
        "Products",
        "A product is a recipe in one cup size.",
        (
            name_column("product", "The name by which orders ask for it."),
            name_column("recipe", "Its recipe.", RECIPES),
            _rate("mix_rate", "Tonnes an hour through the mix plant."),
            money("material_cost", "Ingredients of one tonne."),
            money("shortfall_cost", "Penalty for each ordered tonne that is not made."),
        ),
        key=("product",),
    ),
    TableSchema(
        "rates",
        "Line rates",
        "One row for each line that can make a product.",
        (
            Column("product", Cell.NAME, "The product.", True, refers=PRODUCTS, fill_down=True),
            name_column("line", "A line that can make it.", LINES),
            _rate("rate", "Tonnes an hour on that line."),
            money("running_cost", "Cost of an hour of running.", "0"),
            money("changeover_cost", "Cost of an hour of changing over to this product.", "0"),
        ),
        key=("product", "line"),
        parent="products",
        crosstab=Crosstab("product", "line", "rate"),
    ),
    TableSchema(
        "line_changeovers",
        "Line changeovers",
        "Hours between two products on a line. The first row that matches wins; * is anything.",
        (
            pattern_column("line", "The line, or * for all.", LINES),
            pattern_column("from", "The product or recipe that ends.", (*PRODUCTS, *RECIPES)),
            pattern_column("to", "The product or recipe that follows.", (*PRODUCTS, *RECIPES)),
            hours("hours", "How long the change takes.", required=True),
        ),
        ordered=True,
        crosstab=Crosstab("from", "to", "hours", "line", dict.fromkeys((*PRODUCTS, *RECIPES), "*")),
    ),
    TableSchema(
        "mix_changeovers",
        "Mix changeovers",
        "Hours between two bases in the mix plant. The first row that matches wins; * is anything.",
        (
            pattern_column("from", "The base that ends.", ("recipes.base",)),
            pattern_column("to", "The base that follows.", ("recipes.base",)),
            hours("hours", "How long the change takes.", required=True),
        ),
        required=False,
        ordered=True,
        crosstab=Crosstab("from", "to", "hours"),
    ),
    TableSchema(
        "orders",
        "Orders",
        "What is still to be mixed and made by the end of the week.",
        (
            name_column("product", "What to make.", PRODUCTS),
            tonnes("tonnes", "How much."),
            ORDER,
            tonnes(
                CLOSED_TONNES,
                "How much of it earlier periods made or cancelled. Next period fills this in.",
                "0",
            ),
            tonnes(
                STARTED_TONNES,
                "How much more is packed or in the tanks. Next period fills this in.",
                "0",
            ),
        ),
    ),
    TableSchema(
        "state",
        "Present state",
        "What each line is doing when planning begins. Those not listed are clean and free.",
        (
            name_column("line", "The line.", LINES),
            Column("product", Cell.NAME, "What it is running, or ran last.", refers=PRODUCTS),
            hours("busy", "Hours to finish the mix that is already made for it.", "0"),
            hours("down", "Hours that it stands still before that.", "0"),
        ),
        required=False,
        key=("line",),
    ),
    TableSchema(
        "tanks_down",
        "Tanks out of use",
        "Tanks that take no new mix when planning begins. What they hold still runs.",
        (
            name_column("line", "The line that it belongs to.", LINES),
            Column("tank", Cell.INTEGER, "Its number on that line.", required=True, minimum=1),
            hours("down", "Hours until it is back.", required=True),
        ),
        required=False,
        key=("line", "tank"),
    ),
    TableSchema(
        "downtime",
        "Downtime",
        "Planned stops. Work that is under way pauses for them.",
        (
            name_column("unit", "A line, a tank such as L1 tank 2, or Mix plant."),
            Column("from", Cell.MOMENT, "When it stops.", required=True),
            UNTIL,
            REASON,
            switch_column(
                "reported",
                "Next period copied it from the journal, for a plan that is made afresh.",
                "no",
            ),
        ),
        required=False,
    ),
    TableSchema(
        "stock",
        "Opening stock",
        "Mix waiting in tanks, such as over a weekend. It runs first, on top of the orders.",
        (
            name_column("line", "The line whose tanks hold it.", LINES),
            name_column("product", "What it is for.", PRODUCTS),
            tonnes("tonnes", "How much.", least=0.001),
            Column("filled", Cell.MOMENT, "When the tank was filled. Empty: it has just aged."),
            switch_column("carried", "The running plan has it already. Next period fills this in."),
        ),
        required=False,
        ordered=True,
    ),
    TableSchema(
        "waste",
        "Waste lots",
        "Waste in store, which may be blended into fresh mix until it expires.",
        (
            name_column("lot", "As the list of actions calls this lot of waste."),
            name_column(
                "product", "The product, or the recipe, that it is.", (*PRODUCTS, *RECIPES)
            ),
            tonnes("tonnes", "How much."),
            Column("created", Cell.MOMENT, "When it arose; may be before the start.", True),
            LOCATION,
            STORAGE,
        ),
        required=False,
        key=("lot",),
    ),
    TableSchema(
        "treatment",
        "Waste treatment",
        "Making waste fit for use. The first row that matches a lot wins; * is any product.",
        (
            LOCATION,
            pattern_column("product", "A product or recipe, or * for all.", (*PRODUCTS, *RECIPES)),
            hours("hours_per_tonne", "Time to treat one tonne.", "0"),
            money("cost", "Cost of treating and reworking one tonne."),
        ),
        required=False,
        ordered=True,
    ),
    TableSchema(
        "rework",
        "Rework matrix",
        "Which waste may enter which mix. A pair not listed is forbidden, or derived if so set.",
        (
            name_column("waste", "The recipe of the waste.", RECIPES),
            name_column("host", "The recipe of the fresh mix.", RECIPES),
            _share("percent", "The most of a sublot that may be this waste. 0 forbids it."),
        ),
        required=False,
        key=("waste", "host"),
        crosstab=Crosstab("waste", "host", "percent"),
    ),
)

SCHEMA = PlantSchema(
    "ice-cream", "Ice cream plant", _SETTINGS, _TABLES, OrderEntry("orders", "product", "tonnes")
)
