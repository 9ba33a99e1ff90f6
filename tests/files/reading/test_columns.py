from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names, parse_cell
from ink_planner.files.reading import normalise_column


def column(cell, unit=""):
    return Column("it", cell, "", unit=unit, minimum=None)


NUMBER, MONEY, KG = column(Cell.NUMBER), column(Cell.NUMBER, "money"), column(Cell.NUMBER, "kg")
MINUTES, HOURS, SECONDS = (column(Cell.DURATION, unit) for unit in ("min", "h", "s"))
MOMENT, DAY, TIME = column(Cell.MOMENT), column(Cell.DAY), column(Cell.TIME_OF_DAY)
TICK, FACTOR, NAME = column(Cell.YES_NO), column(Cell.FACTOR), column(Cell.NAME)


def forms(kind, plain, *texts):
    return [pytest.param(kind, text, plain, id=text) for text in texts]


@pytest.mark.parametrize(
    ("kind", "text", "plain"),
    [
        *forms(NUMBER, "1.5", "1,5", " 1.5\xa0", "+1,5", "150%", "\uff11\uff0e\uff15"),
        *forms(NUMBER, "1234.5", "1.234,5", "1,234.5", "1 234,5", "1\u202f234,5", "1'234.5"),
        *forms(NUMBER, "1234567", "1.234.567", "1,234,567", "12,34,567"),
        *forms(NUMBER, "0.125", "0,125", ",125"),
        *forms(NUMBER, "-2", "\u22122"),
        *forms(MONEY, "12.50", "€ 12,50", "12,50 €", "$12.50", "EUR 12.50", "12,50 euro"),
        *forms(MONEY, "12", "€ 12,-", "£12"),
        *forms(KG, "1200", "1200 kg", "1,2 t"),
        *forms(column(Cell.NUMBER, "%"), "15", "15%", "15 %"),
        *forms(MINUTES, "90", "90", "1:30", "01:30:00", "90 min", "90min.", "1,5 h", "1.5 Hours"),
        *forms(MINUTES, "90", "1h30", "1 h 30 min", "1,5 uur", "5400 s", "PT1H30M", "1:30 h"),
        *forms(MINUTES, "1560", "26:00", "1 day, 2:00:00", "1 d 2 h"),
        *forms(MINUTES, "1.5", "0:01:30", "1:30 min", "90 s"),
        *forms(MINUTES, "20 s", "0:00:20"),
        *forms(HOURS, "1.5", "1:30", "90 min"),
        *forms(HOURS, "20 min", "0:20"),
        *forms(SECONDS, "90", "0:01:30", "1,5 min"),
        *forms(MOMENT, "2025-03-31 14:30", "2025-03-31T14:30:00", "31/03/2025 14:30"),
        *forms(MOMENT, "2025-03-31 14:30", "3/31/25 2:30 PM", "31-3-2025 14.30", "2025/3/31 14:30"),
        *forms(MOMENT, "2025-03-31 14:30", "Mon 31 Mar 2025, 14:30", "March 31, 2025 2:30pm"),
        *forms(
            MOMENT, "2025-03-01 00:00", "01.03.2025", "1-mrt-25", "20250301", "28-02-2025 24:00"
        ),
        *forms(MOMENT, "2025-03-03 00:00", "03/03/2025"),
        *forms(MOMENT, "90.5", "90,5"),
        *forms(MOMENT, f"{date.today()} 06:00", "Today 06:00"),
        *forms(DAY, "2025-12-25", "25/12/2025", "25 dec 2025", "46016"),
        *forms(TIME, "18:30", "18:30:00", "6:30 pm", "18.30", "18u30", "1830"),
        *forms(TIME, "00:00", "12 am", "0"),
        *forms(TIME, "24:00", "24:00"),
        *forms(TICK, "yes", "x", "X", "yes", "Ja", "1", "TRUE", "WAAR", "✓", "✔\ufe0f", "☑"),
        *forms(TICK, "no", "No", "nee", "0", "FALSE", "-"),
        *forms(FACTOR, "x", "X", "ja", "TRUE", "✓"),
        *forms(FACTOR, "1.25", "1,25"),
        *forms(NAME, "007", "007", "\u200b007 "),
        *forms(NAME, "water rinse", " water\xa0 rinse"),
        *forms(NAME, "1,5", "1,5"),
    ],
)
def test_a_cell_gets_its_plain_form(kind, text, plain):
    assert normalise_column(kind, [text]) == [plain]
    assert parse_cell(kind, plain, Names(Tables())) is not None


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *((NUMBER, text) for text in ("1,250", "1,2,3", "12 5", "NaN", "about 3", "€ 5", "1e999")),
        *((MINUTES, text) for text in ("1:75", "90 kg", "1,250 h", "9" * 90 + ":00", "h")),
        *((MOMENT, text) for text in ("01/02/2025", "31/02/2025", "14:00", "3 March", "13.01.")),
        (MOMENT, "2025-03-31T14:00Z"),
        (SECONDS, "1:30"),
        (DAY, "2025-12-25 14:00"),
        (TIME, "13 pm"),
        (TICK, "maybe"),
        (NAME, "#REF!"),
    ],
)
def test_a_cell_in_doubt_never_passes_validation(kind, text):
    (kept,) = normalise_column(kind, [text])
    assert kept.endswith(text)
    assert normalise_column(kind, [kept]) == [kept]
    with pytest.raises(ValueError):
        parse_cell(kind, kept, Names(Tables()))


@pytest.mark.parametrize(
    ("kind", "cells", "first"),
    [
        (NUMBER, ["1.250", "2,5"], "1250"),
        (NUMBER, ["1,250", "2.5"], "1250"),
        (NUMBER, ["1,250", "2,5"], "1.250"),
        (NUMBER, ["1.250", "2,5", "2.5"], "[?] 1.250"),
        (MOMENT, ["01/02/2025", "13/02/2025"], "2025-02-01 00:00"),
        (MOMENT, ["01/02/2025", "02/13/2025"], "2025-01-02 00:00"),
        (MOMENT, ["01/02/2025", "13/02/2025", "02/13/2025"], "[?] 01/02/2025"),
    ],
)
def test_the_column_decides(kind, cells, first):
    assert normalise_column(kind, cells)[0] == first


def test_the_local_decimal_mark_settles_only_numbers_that_have_it():
    assert normalise_column(NUMBER, ["1.250"]) == ["1.250"]
    assert normalise_column(NUMBER, ["1,250"], ",") == ["1.250"]
    assert normalise_column(NUMBER, ["1.250"], ",") == ["[?] 1.250"]


@given(st.integers(0, 10**10), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_reads_back_in_any_notation(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert float(*normalise_column(MONEY, [f"€ {text}"])) == cents / 100


@given(st.sampled_from(list(Cell)), st.text("0123456789.,:/- hmeT%€²٣", max_size=14))
def test_plain_forms_are_stable(cell, text):
    plain = normalise_column(column(cell), [text])
    assert normalise_column(column(cell), plain) == plain
