"""Which cleaning each change of material or recipe needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ink_planner.core.values import fold, matches
from ink_planner.plants.dosing.plant.schema import ON_VESSEL


@dataclass(frozen=True, slots=True)
class Cleaning:
    name: str
    seconds: int
    cost: float
    waste_kg: float
    polluted_kg: float | None = None
    people: int = 0
    priming: int = 0  # the last of its seconds, in which the line only circulates

    @property
    def attended(self) -> int:
        """The seconds in which it occupies its people, and counts towards the cap."""
        return self.seconds - self.priming

    @property
    def only_primes(self) -> bool:
        return self.name == PRIMING and self.priming > 0 and not self.attended


PRIMING = "priming"
NO_CLEANING = Cleaning(PRIMING, 0, 0, 0)


def primed(cleaning: Cleaning | None, seconds: int) -> Cleaning:
    """A cleaning, or a change that needs none, followed by this much circulation."""
    cleaning = cleaning or NO_CLEANING
    return replace(cleaning, seconds=cleaning.seconds + seconds, priming=seconds)


@dataclass(frozen=True, slots=True)
class Rule:
    on: str
    before: str
    after: str
    cleaning: Cleaning


Matrix = Mapping[tuple[str, str], Cleaning]  # a change that no rule matches is absent, and free


class Changeovers:
    """The rules, expanded into a matrix for each type of line and one for the vessels."""

    def __init__(
        self,
        rules: Sequence[Rule],
        line_types: Mapping[str, str],
        groups: Mapping[str, Mapping[str, str]],
        families: Mapping[str, str],
        priming: Mapping[str, int],
    ) -> None:
        """`groups` gives, per line type, the contents that it can hold and their groups."""
        self.priming = priming  # in seconds, for the lines that have it; not in the matrices
        by_place: dict[str, list[int]] = {}
        for number, rule in enumerate(rules):
            by_place.setdefault(rule.on, []).append(number)
        self.vessel = _expand([rules[n] for n in by_place.pop(ON_VESSEL, [])], families)
        self.by_type: dict[str, Matrix] = {}
        for line_type, members in groups.items():
            found = sorted(n for on, ns in by_place.items() if matches(on, line_type) for n in ns)
            self.by_type[line_type] = _expand([rules[n] for n in found], members)
        self._by_line = {line: self.by_type[kind] for line, kind in line_types.items()}

    def between(self, unit: str, before: str | None, after: str) -> Cleaning | None:
        """What makes a line or vessel ready, with any priming; None if that takes nothing."""
        cleaning = self._by_line.get(unit, self.vessel).get((before or "", after))
        if unit in self.priming and before != after:
            return primed(cleaning, self.priming[unit])
        return cleaning


def _expand(rules: Sequence[Rule], groups: Mapping[str, str]) -> Matrix:
    named: dict[str, list[str]] = {}
    for name, group in groups.items():
        for alias in {fold(name), fold(group)}:
            named.setdefault(alias, []).append(name)

    def members(pattern: str) -> list[str]:
        if "*" in pattern and fold(pattern) not in named:
            named[fold(pattern)] = [
                name
                for name, group in groups.items()
                if matches(pattern, name) or (group and matches(pattern, group))
            ]
        return named.get(fold(pattern), [])

    matrix: dict[tuple[str, str], Cleaning] = {}
    for rule in rules:
        afters = members(rule.after)
        for before in members(rule.before):
            for after in afters:
                if before != after:
                    matrix.setdefault((before, after), rule.cleaning)
    return matrix
