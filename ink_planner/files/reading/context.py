"""What the rest of a plant tells about the table that is being read."""

from dataclasses import dataclass
from datetime import date, datetime

from ink_planner.core.tables import Tables
from ink_planner.core.values import parse_moment


@dataclass(frozen=True, slots=True)
class Context:
    start: date | None = None  # gives a year to `21-12` and `week 52`
    currency: str = ""  # only if the plant states it

    @classmethod
    def of(cls, tables: Tables) -> "Context":
        """From a plant's settings, in plain form."""
        return cls(start_in(tables.setting("start")), tables.setting("currency").strip())


NO_CONTEXT = Context()


def start_in(text: str) -> date | None:
    """The date of the setting `start`; None if it is empty or faulty."""
    try:
        start = parse_moment(text.strip())
    except ValueError:
        return None
    return start.date() if isinstance(start, datetime) and 1900 < start.year < 9000 else None
