"""Descriptions of tables. Validation, editors, import, templates and the reference read these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from ink_planner.core.tables import SETTINGS, Table, Tables


class Cell(Enum):
    """What a column holds. The comment gives the Python type after validation."""

    TEXT = "text"  # str
    NAME = "name"  # str; one of `refers` or `choices` where the column has them
    NAMES = "list of names"  # tuple[str, ...]
    CHOICE = "choice"  # str, one of `choices`
    INTEGER = "whole number"  # int
    NUMBER = "number"  # float
    DURATION = "duration"  # float, in the column's `unit`: min (default), h or s
    MOMENT = "moment"  # naive datetime, or float minutes from the plan's start
    TIME_OF_DAY = "time of day"  # float minutes after midnight
    DAY = "day"  # date, DateRange, or tuple of weekdays with Monday 0
    YES_NO = "yes or no"  # bool
    FACTOR = "tick or factor"  # float: 0 for no, 1 for a tick


@dataclass(frozen=True, slots=True)
class Column:
    """A column of a table, a setting, or an input of a study or an event."""

    name: str
    cell: Cell
    help: str
    required: bool = False  # every row needs a value
    default: str = ""  # the text that an empty cell stands for; without it, empty gives None
    unit: str = ""  # "money" is shown as the plant's currency
    minimum: float | None = 0  # for numbers and durations
    maximum: float | None = 1e9
    refers: tuple[str, ...] = ()  # "table.column": where the names it may hold are defined
    choices: tuple[str, ...] = ()  # fixed words, allowed beside any in `refers`
    wildcards: bool = False  # `*` may stand for any part of a name
    fill_down: bool = False  # on import, an empty cell repeats the one above
    # Choices, each with the plainer word that people see. Either may be written.
    titles: tuple[tuple[str, str], ...] = ()
    unless: tuple[str, ...] = ()  # a row that fills one of these columns need not fill this one
    extra: bool = False  # many plants do without it, so editors offer it only on request
    needs: str = ""  # see `Tables.uses`: without that, a form does not ask for it

    def title_of(self, name: str) -> str:
        return dict(self.titles).get(name, name)

    @property
    def closes(self) -> bool:
        """Whether it holds the end of something, so that a date alone means that day's end."""
        return self.cell is Cell.MOMENT and self.name in ("due", "until", "finish_by")

    @property
    def is_bookkeeping(self) -> bool:
        """Whether Next period fills it in, so that no user's file is expected to have it."""
        return self.name.endswith("_closed")


def name_column(name: str, help: str, refers: tuple[str, ...] = ()) -> Column:
    """A name that every row needs."""
    return Column(name, Cell.NAME, help, required=True, refers=refers)


def pattern_column(name: str, help: str, refers: tuple[str, ...], *words: str) -> Column:
    """The same, where `*` or one of `words` may stand instead."""
    choices = ("*", *words)
    return Column(name, Cell.NAME, help, True, refers=refers, choices=choices, wildcards=True)


def switch_column(name: str, help: str, default: str = "no") -> Column:
    return Column(name, Cell.YES_NO, help, default=default)


@dataclass(frozen=True, slots=True)
class Crosstab:
    """How a table is also kept as a matrix, which import turns into one row for each cell."""

    down: str  # the column whose names head the rows
    across: str  # the column whose names head the columns
    value: str  # the column that the cells fill
    place: str = ""  # the column that says where the matrix applies; its corner may name that
    # What that column holds otherwise, by where the matrix's names are defined.
    places: Mapping[str, str] = field(default_factory=dict)
    counter: str = ""  # the column that numbers the cells of each row


@dataclass(frozen=True, slots=True)
class TableSchema:
    name: str
    title: str
    help: str
    columns: tuple[Column, ...]
    required: bool = True
    key: tuple[str, ...] = ()  # no two rows agree in all of these
    # A grid has one more column for each name in `grid.refers`, with cells as `grid` describes.
    grid: Column | None = None
    # Each row belongs to the row of this table that its first column names, and goes with it.
    parent: str = ""
    ordered: bool = False  # the order of the rows carries meaning
    presets: Mapping[str, Table] = field(default_factory=dict)
    crosstab: Crosstab | None = None
    needs: str = ""  # see `Tables.uses`: without that, an empty table is not offered

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    def blank(self) -> Table:
        return Table(tuple(column.name for column in self.columns))


@dataclass(frozen=True, slots=True)
class OrderEntry:
    """Where the Plan page writes what to make."""

    table: str
    item: str  # the column that names a recipe or product
    quantity: str
    alternative: str = ""  # a column that a row may fill in place of `quantity`


@dataclass(frozen=True, slots=True)
class PlantSchema:
    """All tables and settings of one kind of plant."""

    kind: str
    title: str
    settings: tuple[Column, ...]
    tables: tuple[TableSchema, ...]  # without `settings`, which every kind has
    orders: OrderEntry

    @property
    def has_money(self) -> bool:
        columns = (*self.settings, *(column for table in self.tables for column in table.columns))
        return any("money" in column.unit for column in columns)

    def title_of(self, unit: str) -> str:
        """A unit as people see it, which is how the chart names its lane."""
        columns = (column for table in self.tables for column in table.columns)
        return next((title for c in columns for name, title in c.titles if name == unit), unit)

    def table(self, name: str) -> TableSchema | None:
        return next((t for t in (SETTINGS_TABLE, *self.tables) if t.name == name), None)

    def blank(self) -> Tables:
        """An empty plant of this kind."""
        tables = Tables({table.name: table.blank() for table in (SETTINGS_TABLE, *self.tables)})
        return tables.with_settings(kind=self.kind)


SETTINGS_TABLE = TableSchema(
    SETTINGS,
    "Settings",
    "Values that hold for the whole plant.",
    (
        Column("setting", Cell.NAME, "Which setting.", required=True),
        Column("value", Cell.TEXT, "Its value."),
    ),
    required=False,
    key=("setting",),
)

COMMON_SETTINGS = (
    Column("name", Cell.TEXT, "The plant's name, for titles and reports."),
    Column("kind", Cell.TEXT, "The kind of plant, which decides its tables.", default="dosing"),
    Column("start", Cell.MOMENT, "Date and time at which the plan starts."),
    Column("time_zone", Cell.TEXT, "Such as Europe/Amsterdam. Empty: this computer's."),
    Column("currency", Cell.TEXT, "Shown beside every amount.", default="EUR"),
)
