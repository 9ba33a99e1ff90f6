"""The inputs that several studies share. The defaults are the ink plant's (Appeldoorn, 2020)."""

from ink_planner.core.schema import Cell, Column


def number(
    name: str, help: str, default: str = "", unit: str = "", least: float = 0, most: float = 1e9
) -> Column:
    return Column(name, Cell.NUMBER, help, default=default, unit=unit, minimum=least, maximum=most)


def whole(name: str, help: str, default: str, least: int, most: int) -> Column:
    return Column(name, Cell.INTEGER, help, default=default, minimum=least, maximum=most)


def hours(name: str, help: str, default: str = "") -> Column:
    return Column(name, Cell.NUMBER, help, not default, default, "h", minimum=1, maximum=168)


WEEKS = number("working_weeks", "Working weeks in a year.", "49", least=1, most=53)
OEE = number(
    "oee", "Overall equipment effectiveness: the productive share of open time.", "80", "%", 1, 100
)
