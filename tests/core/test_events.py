import pytest

from ink_planner.core.events import find_name
from ink_planner.core.problems import InputError


def test_a_name_is_found_in_any_case_but_its_own_spelling_wins():
    assert find_name("c4-1", ["C4-1"], "batch") == "C4-1"
    assert find_name("c4-1", ["C4-1", "c4-1"], "batch") == "c4-1"


@pytest.mark.parametrize(
    ("typed", "meant"), [("Cyan-11", "Cyan-1"), ("Weekly ordr", "Weekly order")]
)
def test_an_unknown_name_gets_a_suggestion(typed, meant):
    with pytest.raises(InputError, match=f'no job "{typed}". Did you mean "{meant}"'):
        find_name(typed, ["Cyan-1"], "job", also=["Weekly order"])
