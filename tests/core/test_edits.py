import pytest

from ink_planner.core.edits import Move, Refused, SetPin, refuse_unknown


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (Move((), "L1", 0), "Select a run first."),
        (Move(("A", "X"), "L1", 0), 'There is no run "X" in this plan.'),
        (SetPin(("A",), "colour", False), '"colour" cannot be pinned. Use line, time.'),
    ],
)
def test_an_edit_of_what_the_plan_lacks_is_refused(edit, reason):
    with pytest.raises(Refused, match=reason):
        refuse_unknown(edit, {"A"}, ("line", "time"), "run")
