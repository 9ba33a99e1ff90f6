"""What the equipment for rework costs, and when it has paid for itself."""

import math


def tanks_needed(weekly_rework: float, tank_size: float) -> int:
    """A week's rework fits in the tanks before treatment, and again in those after it."""
    return 2 * math.ceil(weekly_rework / tank_size - 1e-9)


def present_value(weekly: float, interest: float, weeks: int) -> float:
    """Of an amount at the end of every week; `interest` is a weekly fraction."""
    return weekly * (-math.expm1(-weeks * math.log1p(interest)) / interest if interest else weeks)


def payback_weeks(investment: float, weekly: float, interest: float) -> int | None:
    """The fewest weeks whose present value covers the investment; None if no number does."""
    if investment <= 0:
        return 0
    if weekly <= investment * interest:
        return None
    if not interest:
        return math.ceil(investment / weekly - 1e-9)
    return math.ceil(-math.log1p(-investment * interest / weekly) / math.log1p(interest) - 1e-9)
