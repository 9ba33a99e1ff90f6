"""The three studies."""

import pytest
from hypothesis import given, strategies

from ink_planner import InputError, study
from ink_planner.plants.ice_cream.studies.payback import payback_weeks, present_value
from tests.plants.ice_cream.plants import simple

# A tonne of it saves 900 in vanilla, which takes 0.8 t, and 1,100 in chocolate, which takes 0.4 t.
PLANT = simple(waste="lot,product,tonnes,created,location\nW,VAN,2,0,treated")


def test_the_general_matrix_against_the_limited():
    result = study(PLANT, "matrix", iterations=200)
    assert result.graph.series[0].values == (0, 720, 1160)
    assert result.conclusion == (
        "The general matrix saves EUR 440 a week more than the limited one, "
        "and reworks 1.2 t against 0.8 t."
    )
    assert [offer.tables.setting("rework_matrix") for offer in result.offers] == [
        "limited",
        "general",
    ]


def test_dearer_rework_gains_less_until_it_stops():
    result = study(PLANT, "rework-cost", {"highest": 25, "steps": 3}, iterations=200)
    assert result.graph.series[0].values == (1160, 1160 - 1.2 * 200, 0)
    assert result.conclusion.endswith("none of it pays at 25 times that cost.")


def test_payback_takes_its_gain_from_the_plan():
    summary = study(PLANT, "payback", {"weekly_interest": 0}, iterations=200).summary
    assert (summary["weekly_gain"], summary["tanks"], summary["investment"]) == (1160, 2, 35000)
    assert summary["payback_weeks"] == 34


def test_payback_from_given_figures_needs_no_waste_and_may_be_never():
    result = study(simple(), "payback", {"weekly_gain": 150, "weekly_rework": 4.1})
    assert (result.summary["tanks"], result.summary["payback_weeks"]) == (6, None)
    assert "never pays back" in result.conclusion


@pytest.mark.parametrize("name", ["matrix", "rework-cost", "payback"])
def test_a_study_without_waste_says_so(name):
    with pytest.raises(InputError, match="waste: This study needs waste"):
        study(simple(), name)


@given(
    strategies.integers(1, 10**5),
    strategies.integers(-100, 5000),
    strategies.sampled_from([0, 0.001, 0.02]),
)
def test_payback_is_the_first_week_that_covers_the_investment(investment, weekly, interest):
    weeks = payback_weeks(investment, weekly, interest)
    if weeks is None:
        assert present_value(weekly, interest, 10**6) <= investment + 1e-6
    else:
        assert (
            present_value(weekly, interest, weeks - 1)
            < investment
            <= present_value(weekly, interest, weeks) + 1e-6
        )
