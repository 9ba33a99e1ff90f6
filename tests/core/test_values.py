from datetime import date, datetime, time, timedelta
from fnmatch import fnmatchcase

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.core import values

TOMORROW = datetime.combine(date.today() + timedelta(1), time(14))


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (values.parse_number, "-.5e1", -5),
        (values.parse_integer, "3.0", 3),
        (values.parse_duration, "1:30", 90),
        (values.parse_duration, "26:00:30", 1560.5),
        (values.parse_duration, "1.5 h", 90),
        (values.parse_duration, "30s", 0.5),
        (values.parse_time_of_day, "6", 360),
        (values.parse_time_of_day, "24:00", 1440),
        (values.parse_moment, "90.5", 90.5),
        (values.parse_moment, "2025-03-31 14:00", datetime(2025, 3, 31, 14)),
        (values.parse_moment, "Today+1 14:00", TOMORROW),
        (values.parse_day, "2025-12-25", date(2025, 12, 25)),
        (values.parse_day, "Mon-Fri", (0, 1, 2, 3, 4)),
        (values.parse_day, "ma t/m vr", (0, 1, 2, 3, 4)),
        (values.parse_day, "Saturday - Monday", (5, 6, 0)),
        (values.parse_day, "Mon, Wed-Thu", (0, 2, 3)),
        (values.parse_day, "Daily", tuple(range(7))),
        (values.parse_yes_no, "JA", True),
        (values.parse_factor, "x", 1),
        (values.parse_factor, "no", 0),
        (values.parse_factor, "1.5", 1.5),
        (values.parse_names, "MV1, MV2;", ("MV1", "MV2")),
    ],
)
def test_plain_forms(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        *((values.parse_number, text) for text in ("nan", "inf", "1e999", "1,5", "1_000")),
        (values.parse_integer, "1.5"),
        (values.parse_duration, "1:60"),
        (values.parse_duration, "9" * 400 + ":00"),
        (values.parse_time_of_day, "24:01"),
        *((values.parse_moment, text) for text in ("01/02/2025", "2025-02-30", "2025-03-31T14Z")),
        *((values.parse_day, text) for text in ("T", "Mon-", "2025-12-25 14:00")),
        (values.parse_yes_no, "2"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_refusal_quotes_the_text(parse, text):
    with pytest.raises(ValueError) as refusal:
        parse(text)
    assert str(refusal.value).startswith(f'"{text}"')


def test_a_duration_is_given_in_the_unit_of_its_column():
    assert values.parse_duration("90 min", "h") == 1.5
    assert values.parse_duration("0:01:30", "s") == values.parse_duration("90", "s") == 90
    with pytest.raises(ValueError, match="hours or minutes"):
        values.parse_duration("1:30", "s")


def test_names_are_compared_without_case_and_spacing():
    assert values.fold(" Cafe\u0301\xa0_MIX\u200b") == values.fold("café mix")
    assert values.fold("007") != values.fold("7")


@given(st.datetimes(datetime(1971, 1, 1)).map(lambda moment: moment.replace(microsecond=0)))
def test_a_moment_survives_as_text(moment):
    assert values.parse_moment(values.to_text(moment)) == moment


@given(st.text("ab*", max_size=5), st.text("ab", max_size=5))
def test_wildcards_match_as_in_file_names(pattern, name):
    assert values.matches(pattern, name.upper()) == fnmatchcase(name, pattern)
