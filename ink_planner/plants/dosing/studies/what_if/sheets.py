"""The what-if study's tables and chart."""

from collections.abc import Iterator, Sequence

from ink_planner.core.report import Sheet
from ink_planner.core.study import Graph, Series
from ink_planner.plants.dosing.studies.economy import HOURS, NOTHING, SALES, SHIFTS
from ink_planner.plants.dosing.studies.what_if.outcomes import Compared, Comparison, Outcome
from ink_planner.plants.dosing.studies.what_if.wording import verdict

PAYBACK_TITLES = {
    NOTHING: "Cleaning only",
    SHIFTS: "Shifts and demand",
    SALES: "All hours sold",
    HOURS: "Paid by the hour",
}


def sheets(
    comparison: Comparison, today: Outcome, ranked: Sequence[Compared], apart: Sequence[Compared]
) -> Iterator[Sheet]:
    """Each only where it has rows."""
    if ranked:
        yield _ranking(ranked, comparison.inputs["payback_limit"])
    if apart:
        yield _not_ranked([each.outcome for each in apart])
    if priced := [each.outcome for each in ranked if each.outcome.investment is not None]:
        yield _paybacks(priced, comparison.inputs["hours_worth"])
    if ranked:
        yield _years(ranked)
    outcomes = [today, *(each.outcome for each in (*ranked, *apart))]
    yield _side_by_side(outcomes)
    kinds = list(dict.fromkeys(kind for outcome in outcomes for kind in outcome.line_types))
    yield Sheet(
        "Changeovers per line type",
        (("Scenario", "text"), *((kind, "number") for kind in kinds)),
        tuple((outcome.scenario, *map(outcome.line_types.get, kinds)) for outcome in outcomes),
    )


def graph(ranked: Sequence[Compared], currency: str) -> Graph:
    """Only what is ranked: a scenario that makes less would have the tallest bar."""
    return Graph(
        "Scenario",
        f"{currency} a year",
        tuple(each.scenario.name for each in ranked),
        (
            Series("Cash saved", tuple(each.outcome.cash_per_year or 0 for each in ranked)),
            Series("Spread over seeds", tuple(each.outcome.cash_spread or 0 for each in ranked)),
        ),
    )


def _ranking(ranked: Sequence[Compared], limit: float) -> Sheet:
    outcomes = [each.outcome for each in ranked]
    return Sheet(
        "Ranking",
        (
            ("Scenario", "text"),
            ("Verdict", "text"),
            ("Cleaning saved", "money"),
            ("Hours freed", "count"),
            ("Cash saved", "money"),
            ("Worth up to", "money"),
            ("Payback (years)", "number"),
        ),
        tuple(
            (
                o.scenario,
                verdict(each, limit),
                o.cleaning_saved_per_year,
                round(o.hours_freed_per_year or 0),
                o.cash_per_year,
                o.worth if o.saves else None,
                o.payback_years if o.saves else None,
            )
            for each, o in zip(ranked, outcomes, strict=True)
        ),
        "Cleaning and hours are those of the first year. Cash is a year's mean over the "
        f"{limit:g} allowed for payback; within the spread between runs it may be luck.",
        frozenset((row, 4) for row, outcome in enumerate(outcomes) if outcome.saves),
    )


def _not_ranked(outcomes: list[Outcome]) -> Sheet:
    return Sheet(
        "Not ranked",
        (("Scenario", "text"), ("Because it", "text"), ("Ordered batches lost", "count")),
        tuple((o.scenario, o.not_ranked, sum(o.loses.values())) for o in outcomes),
        "Costs compare only at equal output. Unless steps need people, the crew stays as today's.",
    )


def _paybacks(outcomes: list[Outcome], chosen: str) -> Sheet:
    column = 2 + list(PAYBACK_TITLES).index(chosen)
    return Sheet(
        "Payback",
        (
            ("Scenario", "text"),
            ("Investment", "money"),
            *((title, "number") for title in PAYBACK_TITLES.values()),
        ),
        tuple((o.scenario, o.investment, *map(o.paybacks.get, PAYBACK_TITLES)) for o in outcomes),
        "Years, under each assumption on what hours freed are worth. Marked: the one chosen. "
        'Empty: not within a century, or for "All hours sold" no margin is given.',
        frozenset((row, column) for row in range(len(outcomes))),
    )


def _years(ranked: Sequence[Compared]) -> Sheet:
    return Sheet(
        "Year by year",
        (
            ("Scenario", "text"),
            ("Year", "text"),
            ("Cleaning saved", "money"),
            ("Hours freed", "count"),
            ("Today on", "text"),
            ("Then on", "text"),
            ("Wages saved", "money"),
            ("More sold", "count"),
        ),
        tuple(
            (
                each.scenario.name,
                gain.year,
                round(gain.cleaning_saved, 2) + 0.0,
                round(gain.hours_freed),
                gain.before.system.name,
                gain.after.system.name,
                round(gain.wages_saved, 2),
                round(gain.more_sold),
            )
            for each in ranked
            for gain in each.gains
        ),
        "Each plant runs on the cheapest shift system that meets that year's demand.",
    )


def _side_by_side(outcomes: list[Outcome]) -> Sheet:
    return Sheet(
        "Side by side",
        (
            ("Scenario", "text"),
            ("Cost", "money"),
            ("Spread", "money"),
            ("Makespan", "duration"),
            ("Changeovers", "number"),
            ("Batches", "count"),
            ("Runs", "count"),
            ("Cleaning", "money"),
        ),
        tuple(
            (
                *(o.scenario, o.total_cost, o.spread, o.makespan),
                *(o.changeovers, o.batches, o.runs, o.cleaning_cost),
            )
            for o in outcomes
        ),
        "Means for one cycle of the orders, without shifts, dates, downtime or present contents. "
        "Cost is cleaning, and labour for the hours worked.",
    )
