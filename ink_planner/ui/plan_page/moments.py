"""Moments as they stand in a field, and the short ways in which a hurried operator types them."""

import re
from datetime import timedelta

from ink_planner.core.clock import Clock
from ink_planner.core.values import parse_duration, parse_time_of_day, to_text
from ink_planner.ui.gantt.timeline import DAY


def moment_text(clock: Clock, minutes: float) -> str:
    return to_text(clock.moment(round(minutes)) or round(minutes))


def spelt_out(clock: Clock, text: str, near: float, *, ahead: bool) -> str:
    """`14:00` is the nearest such time, or the next if `ahead`; then `2 h` is so much later.

    Any other text comes back as it is.
    """
    typed, moment = text.strip(), clock.moment(round(near))
    if ahead and re.fullmatch(r"\d{1,4}(\.\d+)? ?(h|min)", typed):
        return moment_text(clock, near + parse_duration(typed))
    if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d", typed):
        return text
    on_the_wall = moment.hour * 60 + moment.minute if moment else round(near) % DAY
    later = (parse_time_of_day(typed) - on_the_wall) % DAY
    if moment is None:
        return to_text(round(near) + (later - DAY if not ahead and later > DAY / 2 else later))
    # The hour that the end of daylight saving repeats has each of its times twice.
    days = (moment + timedelta(day, minutes=later) for day in (-1, 0))
    moments = {clock.minutes(day.replace(fold=fold)) for day in days for fold in (0, 1)}
    coming = [at for at in moments if at >= round(near)] if ahead else []
    best = min(coming or moments, key=lambda at: (abs(at - near), -at))
    return moment_text(clock, best)
