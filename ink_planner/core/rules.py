"""Finds the rows that can never apply, in tables in which the first row that matches wins."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ink_planner.core.problems import Problem, first_few
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import fold, matches

Aliases = Mapping[str, Iterable[str | None]]  # each name, and the groups that also stand for it


class _Place:
    """The changes at one place that earlier rows have taken. A set of names is a bit mask."""

    def __init__(self, aliases: Aliases) -> None:
        self._named: dict[str, set[int]] = {}
        for number, (name, groups) in enumerate(aliases.items()):
            for alias in filter(None, (name, *groups)):
                self._named.setdefault(fold(alias), set()).add(number)
        self._masks: dict[str, int] = {}
        self._taken = [0] * len(aliases)
        self._takers: list[list[tuple[int, Row]]] = [[] for _ in aliases]

    def members(self, pattern: str) -> set[int]:
        key = fold(pattern)
        if "*" in key and key not in self._named:
            fitting = (found for alias, found in self._named.items() if matches(key, alias))
            self._named[key] = set().union(*fitting)
        return self._named.get(key, set())

    def take(self, row: Row, *, itself: bool) -> tuple[bool, Row | None]:
        """Whether the row gets any change; if not, an earlier row that has one of its changes."""
        if row["to"] not in self._masks:
            self._masks[row["to"]] = sum(1 << number for number in self.members(row["to"]))
        applies = False
        rival = None
        for before in self.members(row["from"]):
            wanted = self._masks[row["to"]] & ~(0 if itself else 1 << before)
            if free := wanted & ~self._taken[before]:
                self._taken[before] |= free
                self._takers[before].append((free, row))
                applies = True
            elif wanted and rival is None:
                rival = next(taker for mask, taker in self._takers[before] if mask & wanted)
        return applies, rival


def warn_of_dead_rules(
    parsed: Parsed,
    table: str,
    places: Mapping[str, Aliases],
    places_of: Callable[[Row], Sequence[str]],
    *,
    repeats: bool = False,
) -> None:
    """Warn of each rule, with columns `from` and `to`, that decides no change.

    `places` gives what can follow what at each place. With `repeats`, a row may name a change from
    something to itself.
    """
    if len(parsed.sound(table)) < len(parsed.rows[table]):
        return  # a faulty row may yet change which rows apply
    known = {name: _Place(aliases) for name, aliases in places.items()}
    found = []
    for row in parsed.rows[table]:
        here = {name: known[name] for name in places_of(row) if name in known}
        same = fold(row["from"]) == fold(row["to"]) and "*" not in row["from"]
        outcomes = [place.take(row, itself=repeats and same) for place in here.values()]
        if any(applies for applies, _ in outcomes):
            continue
        if rival := next((rival for _, rival in outcomes if rival), None):
            found += _overruled(row, rival)
        else:
            found += _unmatched(row, here, places)
    parsed.problems += first_few(found, "rows can never apply")


def overruled(row: Row, column: str, rival: Row) -> Problem:
    """The warning for a row whose every case an earlier row has taken."""
    cause = f"This row can never apply: the first row that matches wins, and row {rival.number} "
    remedy = f"Move it above row {rival.number}, or remove it."
    return row.problem(column, f"{cause}comes first.", remedy, warning=True)


def _overruled(row: Row, rival: Row) -> list[Problem]:
    # A last row for all other changes is a sound precaution, also while there are no others.
    is_fallback = row["from"] == row["to"] == "*" and (rival["from"], rival["to"]) != ("*", "*")
    return [] if is_fallback else [overruled(row, "from", rival)]


def _unmatched(
    row: Row, here: Mapping[str, _Place], places: Mapping[str, Aliases]
) -> list[Problem]:
    remedy = "Correct or remove it."
    if row["from"] == row["to"] == "*":
        return []
    if not here:
        cause = "This row can never apply: it is for a place that the plant does not have."
        return [row.problem("from", cause, remedy, warning=True)] if places else []
    for column in ("from", "to"):
        if row[column] != "*" and not any(place.members(row[column]) for place in here.values()):
            where = " or ".join(list(here)[:3]) + " or others" * (len(here) > 3)
            cause = f'This row can never apply: "{row[column]}" matches nothing on {where}.'
            return [row.problem(column, cause, remedy, warning=True)]
    if row["from"] == row["to"] and any(row["from"] in places[name] for name in here):
        cause = f"This row can never apply: {row['from']} after itself needs no changeover."
        return [row.problem("to", cause, remedy, warning=True)]
    return []
