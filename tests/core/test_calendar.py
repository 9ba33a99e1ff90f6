import pytest

from ink_planner.core.calendar import HORIZON, SHIFTS, Calendar, merged, read_calendar
from ink_planner.core.clock import read_clock
from tests.support import plant_of, sample

HOUR = 3600
MONDAY = "2025-01-06 00:00"


def plant_with(shifts, start=MONDAY):
    settings = {"start": start, "time_zone": "Europe/Amsterdam"}
    return sample("master-four", settings, shifts=f"day,from,until\n{shifts}")


def calendar_of(plant):
    return read_calendar(plant.parsed, read_clock(plant.parsed))


def hours(spans, count):
    return [(start / HOUR, end / HOUR) for start, end in spans[:count]]


def test_without_shifts_the_plant_is_always_open():
    assert (Calendar().open, Calendar().open_seconds(500)) == (((0, HORIZON),), 500)


@pytest.mark.parametrize(("preset", "weekly"), [*zip(SHIFTS.presets, (80, 112, 168), strict=True)])
def test_presets_have_the_hours_that_they_promise(preset, weekly):
    plant = plant_of(plant_with("").tables.with_table("shifts", SHIFTS.presets[preset]))
    assert calendar_of(plant).open_seconds(168 * HOUR) == weekly * HOUR


def test_shifts_that_touch_are_one_open_period():
    calendar = calendar_of(plant_with("Mon-Fri,06:00,14:00\nMon-Fri,14:00,22:00"))
    assert hours(calendar.shifts, 2) == [(6, 14), (14, 22)]
    assert hours(calendar.open, 2) == [(6, 22), (30, 46)]
    assert hours(calendar.closed, 2) == [(0, 6), (22, 30)]


def test_a_night_shift_runs_into_the_plan_from_the_day_before():
    assert hours(calendar_of(plant_with("Sun,22:00,06:00")).open, 2) == [(0, 6), (166, 174)]


def test_dated_rows_replace_their_day():
    calendar = calendar_of(plant_with("daily,06:00,22:00\n2025-01-07,,\n2025-01-08,08:00,12:00"))
    assert hours(calendar.open, 3) == [(6, 22), (56, 60), (78, 94)]


def test_a_holiday_alone_closes_only_that_day():
    assert hours(calendar_of(plant_with("2025-01-07,,")).closed, 1) == [(24, 48)]


@pytest.mark.parametrize(("start", "night"), [("2025-03-29 22:00", 7), ("2025-10-25 22:00", 9)])
def test_shifts_keep_to_the_wall_clock_over_a_clock_change(start, night):
    calendar = calendar_of(plant_with("daily,22:00,06:00", start))
    assert hours(calendar.open, 2) == [(0, night), (night + 16, night + 24)]


def test_a_shift_that_begins_in_the_skipped_hour_does_not_end_before_it_begins():
    calendar = calendar_of(plant_with("daily,02:30,03:15", "2025-03-30 00:00"))
    assert all(start < end for start, end in calendar.shifts)


@pytest.mark.parametrize(
    ("shifts", "start", "cause"),
    [
        ("Mon,06:00,", MONDAY, "The shift has only one time."),
        ("2025-01-07,,", "", "2025-01-07 is a date, but the plan has no start."),
        ("Mon,6,14", "", "There are shifts but no start, so the plan starts on a Monday at 00:00."),
    ],
)
def test_faulty_shifts_are_named(shifts, start, cause):
    assert [problem.cause for problem in plant_with(shifts, start).problems] == [cause]


def test_merging_spans():
    assert merged([(5, 6), (0, 3), (1, 2), (3, 4)]) == ((0, 4), (5, 6))
