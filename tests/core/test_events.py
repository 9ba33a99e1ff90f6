import pytest

from ink_planner.core.clock import Clock
from ink_planner.core.events import apply_each, find_name, not_down
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError


def noted(seen, event, number):
    return [*seen, (number, event.values["unit"])]


def test_events_are_applied_in_order_with_their_numbers():
    events = [Event("down", 0, {"unit": "A"}), Event("back", 5, {"unit": "B"})]
    assert apply_each([], events, noted) == [(1, "A"), (2, "B")]


@pytest.mark.parametrize("values", [{}, None])
def test_an_event_that_does_not_fit_is_named(values):
    with pytest.raises(InputError, match=r"Event 2 of the plan \(back\) does not fit"):
        apply_each([], [Event("down", 0, {"unit": "A"}), Event("back", 5, values)], noted)


def test_a_name_is_found_in_any_case_but_its_own_spelling_wins():
    assert find_name("c4-1", ["C4-1"], "batch") == "C4-1"
    assert find_name("c4-1", ["C4-1", "c4-1"], "batch") == "c4-1"


@pytest.mark.parametrize(
    ("typed", "meant"), [("Cyan-11", "Cyan-1"), ("Weekly ordr", "Weekly order")]
)
def test_an_unknown_name_gets_a_suggestion(typed, meant):
    with pytest.raises(InputError, match=f'no job "{typed}". Did you mean "{meant}"'):
        find_name(typed, ["Cyan-1"], "job", also=["Weekly order"])


def test_a_unit_that_is_not_down_is_told_from_those_that_are():
    refusal = not_down(Clock(), "A", 90, ["B", "C", "B"])
    assert str(refusal) == "A is not down at day 1, 01:30. Down now: B, C."
