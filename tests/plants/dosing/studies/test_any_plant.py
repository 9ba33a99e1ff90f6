from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.api.planning import study
from ink_planner.core.problems import InputError
from tests.plants.dosing.strategies import plants, process_plants


@settings(max_examples=settings().max_examples // 2)
@given(
    plants() | process_plants(),
    st.sampled_from(["wheel", "what-if", "capacity", "robustness"]),
    st.booleans(),
)
def test_a_study_answers_or_says_why_not(plant, name, cyclic):
    inputs = {"wheel": {"cyclic": cyclic}, "what-if": {"cyclic": cyclic, "seeds": 2}}.get(name)
    try:
        result = study(plant, name, inputs, iterations=5)
    except InputError as fault:
        assert any(
            why in str(fault) for why in ("too few lines", "cannot be made", "no batch", "no time")
        )
    else:
        assert not any(plant.with_tables(offer.tables).errors for offer in result.offers)
