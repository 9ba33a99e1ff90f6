from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.core.clock import Clock, span_label
from ink_planner.core.problems import InputError
from tests.support import sample

AMSTERDAM = ZoneInfo("Europe/Amsterdam")
SPRING = Clock(datetime(2025, 3, 30), AMSTERDAM)
AUTUMN = Clock(datetime(2025, 10, 26), AMSTERDAM)


def test_the_day_of_a_clock_change_has_23_or_25_hours():
    assert SPRING.minutes(datetime(2025, 3, 31)) == 23 * 60
    assert AUTUMN.minutes(datetime(2025, 10, 27)) == 25 * 60
    assert (SPRING.label(120), AUTUMN.label(240)) == ("Sun 30 Mar 03:00", "Sun 26 Oct 03:00")


@given(st.sampled_from([SPRING, AUTUMN]), st.integers(0, 300))
def test_minutes_survive_as_a_moment_also_in_the_repeated_hour(clock, minutes):
    assert clock.minutes(clock.moment(minutes)) == minutes


def test_without_a_start_days_are_counted_and_dates_refused():
    assert (Clock().label(1829.6), Clock().moment(5)) == ("day 2, 06:30", None)
    with pytest.raises(InputError, match="the plan has no start"):
        Clock().minutes(datetime(2025, 1, 1))


@pytest.mark.parametrize("moment", [datetime(2030, 1, 1), datetime(1, 1, 1), 1e12, -1e12])
def test_the_horizon_is_limited(moment):
    with pytest.raises(InputError, match="more than three years"):
        SPRING.minutes(moment)


@pytest.mark.parametrize(
    ("minutes", "label"),
    [(0, "0 min"), (2 / 3, "40 s"), (0.999, "1 min"), (59.6, "1 h 00 min"), (-125, "-2 h 05 min")],
)
def test_span_labels(minutes, label):
    assert span_label(minutes) == label


@pytest.mark.parametrize(
    "settings",
    [{"start": 90}, {"start": "1900-01-01"}, {"time_zone": "Europe"}, {"time_zone": "Mars/Base"}],
)
def test_faulty_clock_settings_are_named(settings):
    (error,) = sample("master-four", settings).errors
    assert (error.table, str(*settings.values()) in error.cause) == ("settings", True)
