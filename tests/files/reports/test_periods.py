from datetime import datetime
from zoneinfo import ZoneInfo

from ink_planner.core.chart import Bar, Chart, Style
from ink_planner.core.clock import Clock
from ink_planner.files.reports import periods, timeline

# The clocks go forward at 02:00 on the Sunday.
SATURDAY = Clock(datetime(2025, 3, 29, 7), ZoneInfo("Europe/Amsterdam"))


def chart(*spans, clock=SATURDAY, shifts=()):
    return Chart(clock, (), tuple(Bar("V", *span, Style.BATCH) for span in spans), shifts=shifts)


def hours(spans):
    return [(end - start) / 60 for start, end in spans]


def test_days_and_shifts_follow_the_wall_clock():
    assert hours(periods.days(chart((0, 2500)))) == [24, 23, 24]
    shifts = periods.shifts(chart((0, 1500)))
    assert hours(shifts) == [8, 8, 7, 8]
    assert periods.period_label(SATURDAY, shifts[2]) == "Sat 29 Mar, 22:00 to Sun 30 Mar, 06:00"
    assert periods.period_label(SATURDAY, periods.day(SATURDAY, 1)) == "Sun 30 Mar"


def test_a_plant_with_shifts_keeps_its_own():
    shifts = ((0, 300), (600, 900), (1500, 1800))
    assert periods.shifts(chart((0, 700), shifts=shifts)) == [(0, 300), (600, 900)]


def test_without_a_date_shifts_count_from_the_start():
    assert periods.shifts(chart((0, 500), clock=Clock())) == [(0, 480), (480, 960)]
    assert periods.period_label(Clock(), (960, 1440)) == "Day 1, 16:00 to 24:00"


def test_the_axis_skips_the_hour_that_does_not_exist():
    ticks = timeline.ticks(SATURDAY, (17 * 60, 21 * 60), 4)
    assert [time for _, _, time in ticks] == ["00:00", "01:00", "03:00", "04:00"]
    assert [date for _, date, _ in ticks] == ["Sun 30 Mar", "", "", ""]


def test_the_legend_lists_what_is_drawn_in_the_kinds_own_words():
    bars = [Bar("V", 0, 1, Style.WORK, late=True), Bar("V", 0, 1, Style.WINDOW)]
    own = Chart(Clock(), (), (), legend={"window": "Takes waste", "late": "Falls short"})
    words = [text for _, text in timeline.legend(own, [bars])]
    assert words == ["Work on a batch", "Takes waste", "Falls short (!)"]


def test_what_a_line_holds_is_written_clear_of_work_and_downtime():
    holds = Bar("L", 0, 100, Style.CONTENT)
    bars = [holds, Bar("L", 10, 20, Style.WORK), Bar("L", 40, 70, Style.DOWN)]
    assert timeline.uncovered(holds, bars, (0, 500)) == (70, 100)
    assert timeline.uncovered(bars[2], bars, (0, 500)) == (40, 70)


def test_days_without_work_get_no_page():
    weekend = chart((0, 200), (4400, 4600))
    assert timeline.page_spans(weekend, (0, 4600)) == [(0, 1440), (4320, 5760)]


def test_a_year_of_short_batches_stays_within_the_page_limit():
    year = chart(*((at, at + 10) for at in range(0, 525600, 600)))
    assert len(timeline.page_spans(year, (0, year.end))) <= timeline.MOST_PAGES
