"""The what-if study's conclusion, and a few words on each scenario."""

from collections.abc import Iterator, Sequence

from ink_planner.plants.dosing.studies.economy import ASSUMPTIONS, HOURS, SHIFTS
from ink_planner.plants.dosing.studies.gains import cleaning_and_hours, use_of_hours
from ink_planner.plants.dosing.studies.trials import money
from ink_planner.plants.dosing.studies.what_if.outcomes import Compared, Comparison, Outcome

MOST_TOLD_APART = 2
MOST_TOLD_LEVEL = 3


def verdict(compared: Compared, limit: float) -> str:
    """Of a scenario that is ranked."""
    outcome = compared.outcome
    if not outcome.saves:
        if outcome.cash_is_sure and not compared.scenario.only_adds:
            text = "costs more"
        elif _frees_hours(outcome):
            text = "frees hours, not cash"
        elif outcome.cash_is_sure:
            text = "no gain found"
        elif outcome.cash_per_year or outcome.saving:
            text = "within the spread"
        else:
            text = "no difference"
    elif outcome.investment is None:
        text = "saves"
    elif outcome.payback_years is not None and outcome.payback_years <= limit:
        text = "pays back in time"
    else:
        text = "pays back too slowly"
    return text + ", by a single run" * (outcome.spread is None)


def conclusion(
    comparison: Comparison, ranked: Sequence[Compared], apart: Sequence[Compared]
) -> str:
    """The best scenario, the one that frees most hours, and those that cannot be ranked."""
    if not (ranked or apart):
        return "The study was stopped before it had planned a scenario."
    sentences = []
    best = ranked[0] if ranked and ranked[0].outcome.saves else None
    if best:
        sentences += _about(comparison, best, "ranks first: it ")
        if level := [f'"{each.scenario.name}"' for each in ranked[1:] if _level(each, best)]:
            if len(level) > MOST_TOLD_LEVEL + 1:
                level[MOST_TOLD_LEVEL:] = [f"and {len(level) - MOST_TOLD_LEVEL} more"]
            sentences.append(f"Level with it, within the spread: {', '.join(level)}.")
    elif ranked:
        sentences.append("At equal output, no scenario saves cash beyond the spread over seeds.")
    freeing = (each for each in ranked if _frees_hours(each.outcome))
    quickest = max(freeing, key=lambda each: each.outcome.hours_freed_per_year or 0, default=None)
    if quickest and quickest is not best:
        sentences += _about(comparison, quickest, "")
    for each in apart[:MOST_TOLD_APART]:
        sentences.append(f'"{each.scenario.name}" is not ranked: it {each.outcome.not_ranked}.')
    if more := len(apart[MOST_TOLD_APART:]):
        sentences.append(f"{more} more {'is' if more == 1 else 'are'} not ranked either.")
    return " ".join(filter(None, sentences))


def notes(comparison: Comparison, ranked: Sequence[Compared], source: str) -> Iterator[str]:
    """`source` says where the demand comes from."""
    first, *later = comparison.years.values()
    trend = f", and {later[-1]:,.0f} from year {len(later) + 1} on" if later else ""
    yield f"The demand is {first:,.0f} batches a year ({source}){trend}, in the mix of the orders."
    yield f"Assumed: {ASSUMPTIONS[comparison.inputs['hours_worth']]}. Payback counts no interest."
    if not comparison.timed:
        yield "Labour is free and there is no margin, so time is left out of the comparison."
    if lacks_margin(comparison, ranked):
        yield "Give margin to count the batches that only a changed plant could sell."


def lacks_margin(comparison: Comparison, ranked: Sequence[Compared]) -> bool:
    """Whether a scenario meets more of the demand, which cannot be priced."""
    counts = comparison.inputs["hours_worth"] == SHIFTS and comparison.economy.margin is None
    return counts and any(gain.more_sold >= 1 for each in ranked for gain in each.gains)


def _level(other: Compared, best: Compared) -> bool:
    """Whether it saves as much for the same price, for all that the runs can tell."""
    own = other.outcome
    lead = (best.outcome.cash_per_year or 0) - (own.cash_per_year or 0)
    spread = max(best.outcome.cash_spread or 0, own.cash_spread or 0)
    same_price = own.investment == best.outcome.investment
    return same_price and (own.cash_per_year or 0) > 0 and lead <= spread


def _frees_hours(outcome: Outcome) -> bool:
    return (outcome.hours_freed_per_year or 0) > 0 and not outcome.hours_within_spread


def _about(comparison: Comparison, compared: Compared, opening: str) -> list[str]:
    model = comparison.today.planner.model
    gains = compared.gains
    assumption = comparison.inputs["hours_worth"]
    outcome = compared.outcome
    hours = not outcome.hours_within_spread
    effect = cleaning_and_hours(
        model, gains, cleaning=not outcome.cleaning_within_spread, hours=hours
    )
    counted_hours = any(gain.wages_saved or gain.more_sold for gain in gains)
    told = assumption == SHIFTS and (hours or counted_hours)
    return [
        f'"{compared.scenario.name}" {opening}{effect}.',
        use_of_hours(model, comparison.economy, gains) if told else "",
        _payback(comparison, compared),
    ]


def _payback(comparison: Comparison, compared: Compared) -> str:
    model = comparison.today.planner.model
    outcome = compared.outcome
    limit = comparison.inputs["payback_limit"]
    assumption = comparison.inputs["hours_worth"]
    subject = "It" if assumption == SHIFTS else f"If {ASSUMPTIONS[assumption]}, it"
    if lacks_margin(comparison, [compared]):
        subject = "Without a margin on those sales, it"
    if outcome.investment is None:
        if not outcome.saves:
            return ""
        if not compared.scenario.lacks:
            return f"{subject} saves {money(model, outcome.cash_per_year or 0)} a year in all."
        worth = money(model, outcome.worth)
        return f"{subject} is worth up to {worth}; give {compared.scenario.lacks} for its payback."
    years = outcome.payback_years
    if outcome.saves and years is not None and years <= limit:
        return f"{subject} pays back in {years:.2f} years, within the {limit:g} allowed."
    if outcome.saves and years is not None:
        text = f"{subject} pays back in {years:,.1f} years, beyond the {limit:g} allowed"
    else:
        text = f"{subject} shows no payback"
    by_hours = outcome.paybacks[HOURS]
    if by_hours is not None and by_hours <= limit and assumption != HOURS:
        text += f", unless {ASSUMPTIONS[HOURS]} ({by_hours:.1f} years)"
    return f"{text}."
