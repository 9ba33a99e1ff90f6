"""An engineer's study: its inputs, and what it finds. Commands and views are made from these."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ink_planner.core.plan import Plan
from ink_planner.core.report import Sheet
from ink_planner.core.running.floor import Floor
from ink_planner.core.schema import Column, TableSchema
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    values: tuple[float, ...]  # one per label; NaN for none
    style: Literal["bar", "line"] = "bar"


@dataclass(frozen=True, slots=True)
class Graph:
    x_title: str
    y_title: str
    labels: tuple[str, ...]
    series: tuple[Series, ...]
    stacked: bool = False


@dataclass(frozen=True, slots=True)
class Offer:
    """A result that the user may apply to the live plant, such as a week's orders."""

    title: str
    tables: Tables
    plan: Plan | None = None  # a plan for those tables


@dataclass(frozen=True, slots=True)
class StudyResult:
    """What a study found.

    Attributes:
        conclusion: A few sentences that are true without the rest.
        summary: Its figures, as JSON values.
        sheets: Its tables. Each has `title`, `columns`, `rows` and `to_frame()`.
        graph: Its chart, if it has one.
        offers: Results that can be applied to the plant, each with `tables` and maybe a `plan`.
        notes: What the conclusion assumes and leaves out, a sentence each.

    Example:
        >>> result = ink.study(ink.load("sample:master-four"), "wheel", iterations=10)
        >>> result.conclusion.startswith(result.headline)
        True
    """

    conclusion: str
    summary: Mapping[str, Any]
    sheets: tuple[Sheet, ...]
    graph: Graph | None = None
    offers: tuple[Offer, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def headline(self) -> str:
        """The conclusion's first sentence. A name in quotes may have full stops of its own."""
        first = re.match(r'(?:"[^"]*"|[^"])*?\.(?= |$)', self.conclusion)
        return first[0] if first else self.conclusion


@dataclass(frozen=True, slots=True)
class StudyRequest:
    tables: Tables  # of a plant without errors
    inputs: Mapping[str, Any]  # typed, with defaults filled in
    input_tables: Tables  # as text; those of `Study.tables` that the user filled
    search: Search  # `seconds` is for the whole study; a stopped study gives what it has
    plan: Plan | None = None  # the live plan, if there is one
    floor: Floor | None = None  # the plant at work, which reads that plan's history


@dataclass(frozen=True, slots=True)
class Study:
    name: str
    title: str
    help: str
    run: Callable[[StudyRequest], StudyResult]  # raises InputError naming any input that it lacks
    inputs: tuple[Column, ...] = ()
    tables: tuple[TableSchema, ...] = ()
    seconds: float = 30  # the default time for the whole study; 0 if it searches nothing
    examples: Tables = field(default_factory=Tables)  # what the input tables first show
