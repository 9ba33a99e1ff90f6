from datetime import datetime
from zoneinfo import ZoneInfo

from ink_planner.core.chart import Bar, Chart, Style
from ink_planner.core.clock import Clock
from ink_planner.ui.gantt.timeline import day_names, day_of, days_between, shift_of, ticks

AMSTERDAM = ZoneInfo("Europe/Amsterdam")
SPRING = Clock(datetime(2025, 3, 29, 22), AMSTERDAM)
AUTUMN = Clock(datetime(2025, 10, 25, 22), AMSTERDAM)


def test_a_skipped_hour_has_no_tick_and_a_repeated_one_has_two():
    assert ticks(SPRING, 180, 300, 60) == [(180, "01:00"), (240, "03:00"), (300, "04:00")]
    assert ticks(AUTUMN, 240, 360, 60) == [(240, "02:00"), (300, "02:00 (2nd)"), (360, "03:00")]


def test_wide_ticks_stay_on_round_hours_after_the_change():
    assert ticks(SPRING, 0, 800, 300) == [(120, "00:00"), (420, "06:00"), (780, "12:00")]


def test_days_of_the_change_have_23_and_25_hours():
    assert day_of(SPRING, 500) == (120, 120 + 23 * 60)
    hours = [(end - start) / 60 for start, end in days_between(AUTUMN, 0, 2000)]
    assert hours == [24, 25, 24]


def test_a_plan_without_a_date_counts_days():
    assert day_of(Clock(), 1500) == (1440, 2880)
    assert day_names(Clock(), 1500)[0] == "Day 2"


def test_in_closed_hours_the_next_shift_is_meant():
    bars = (Bar("V", 0, 1500, Style.BATCH),)
    chart = Chart(Clock(), (), bars, shifts=((0, 480), (1440, 1920)))
    assert [shift_of(chart, at) for at in (10, 600, 9000)] == [(0, 480), *[(1440, 1920)] * 2]
