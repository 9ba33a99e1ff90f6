import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.ui.gantt.folding import BAND_MINUTES, Axis, folds_of

CLOSED = [(-480, 0), (360, 390), (960, 1440), (2400, 5760)]


def test_nights_and_weekends_fold_but_breaks_and_overtime_do_not():
    overtime, through, on_saturday = (900, 985), (2300, 5800), (3000, 3100)
    assert folds_of(CLOSED, [overtime, through, on_saturday]) == [
        *((-480, 0), (985, 1440), (2400, 3000), (3100, 5760))
    ]


def test_a_weekend_is_as_wide_as_a_night():
    axis = Axis(folds_of(CLOSED, []))
    assert axis.place(1440) - axis.place(960) == axis.place(5760) - axis.place(2400) == BAND_MINUTES
    assert axis.place(2400) - axis.place(1440) == 960


@given(st.floats(-2000, 9000))
def test_a_place_leads_back_to_its_moment(moment):
    axis = Axis(folds_of(CLOSED, []))
    assert axis.moment(axis.place(moment)) == pytest.approx(moment, abs=1e-6)
    assert axis.place(moment + 1) > axis.place(moment)
