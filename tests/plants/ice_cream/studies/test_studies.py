"""The three studies."""

import pytest
from hypothesis import given, strategies

from ink_planner import InputError, study
from ink_planner.plants.ice_cream.studies.payback import payback_weeks, present_value
from tests.plants.ice_cream.plants import simple
from tests.running.support import Shift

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


def test_payback_sets_both_matrices_and_other_investments_side_by_side():
    result = study(PLANT, "payback", {"weekly_interest": 0}, iterations=200)
    matrix = study(PLANT, "matrix", iterations=200).summary
    for name in ("limited", "general"):
        assert result.summary[name]["weekly_gain"] == matrix[name]["gain"]
    weeks = {row["factor"]: row["general"] for row in result.summary["by_investment"]}
    assert (weeks[0.5], weeks[1], weeks[2]) == (17, 34, 67)  # 35,000 at 1,060 a week
    assert [series.name for series in result.graph.series] == ["Limited matrix", "General matrix"]


def test_payback_counts_the_waste_of_reported_faults_unless_they_are_withdrawn():
    day = Shift(simple(), iterations=0).tell(
        5, "down", unit="L2", until=9, waste=0.4, product="500VAN"
    )
    summary = study(day.plant, "payback", plan=day.plan, iterations=100).summary
    assert (summary["reported_waste_t"], summary["weekly_rework"]) == (0.4, 0.4)
    assert summary["limited"]["weekly_gain"] == 0.4 * (1000 - 150 - 50)
    with pytest.raises(InputError, match="needs waste"):
        study(day.plant, "payback", plan=day.withdraw(6, 1).plan)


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
