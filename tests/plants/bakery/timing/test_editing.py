from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.api.planning import edit, solve
from ink_planner.api.running import replan
from ink_planner.core.chart import Style
from ink_planner.core.edits import Move, Refused, SetPin
from ink_planner.core.plan import Pin
from tests.plants.bakery.support import NAMES, brute_force, case, order, random_plant
from tests.support import changed

PLANT = case("1 2 3 4")
ONE, TWO, THREE, FOUR = (NAMES[n] for n in (1, 2, 3, 4))


@pytest.fixture(scope="module")
def plan():
    return solve(PLANT, method="input")


def test_a_dropped_batch_is_locked_there_until_it_is_freed(plan):
    dragged = edit(PLANT, plan, Move((FOUR,), "DoughDis", 100))
    assert order(dragged) == [ONE, FOUR, TWO, THREE]
    assert dragged.pins == (Pin(FOUR, "position", 2),)
    assert order(solve(PLANT, start_from=dragged))[1] == FOUR
    assert edit(PLANT, dragged, SetPin((FOUR,), "position", False)).pins == ()


def test_other_batches_go_around_a_lock(plan):
    locked = edit(PLANT, plan, SetPin((TWO,), "position"))
    assert order(edit(PLANT, locked, Move((FOUR,), "DoughDis", 0))) == [FOUR, TWO, ONE, THREE]
    with pytest.raises(Refused, match=f"{TWO} is locked to position 2"):
        edit(PLANT, locked, Move((FOUR,), "DoughDis", 100))


def test_the_past_stays(plan):
    running = replan(PLANT, plan, 10, strategy="wait")
    assert order(edit(PLANT, running, Move((FOUR,), "DoughDis", 0)))[:2] == [ONE, FOUR]
    bars = [bar for bar in PLANT.planner.chart(running).bars if bar.style is Style.BATCH]
    assert [PLANT.planner.targets(running, bar) for bar in bars[:2]] == [(), ("Dough",)]
    with pytest.raises(Refused, match="has started"):
        edit(PLANT, running, Move((ONE,), "DoughDis", 500))


def test_a_lock_of_the_orders_table_is_changed_there():
    plant = changed(PLANT, orders=f"recipe,position\n{ONE},2\n{TWO},")
    for change in (Move((ONE,), "DoughDis", 0), SetPin((ONE,), "position", False)):
        with pytest.raises(Refused, match="orders table"):
            edit(plant, solve(plant), change)


@given(
    st.integers(0, 10**6),
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.floats(0, 900)), max_size=6),
)
def test_any_run_of_edits_keeps_a_valid_plan_and_a_true_bound(seed, steps):
    plant = random_plant(seed, 4)
    plan = solve(plant)
    names = order(plan)
    for what, index, start in steps:
        if what == 3:
            plan = solve(plant, start_from=plan)
        with suppress(Refused):
            batches = tuple(names[index : index + 1 + what % 2])
            plan = edit(plant, plan, Move(batches, "DoughDis", start))
    freed = edit(plant, plan, SetPin(tuple(names), "position", False))
    assert order(freed) == order(plan)
    assert freed.summary["lower_bound"] <= brute_force(plant)[0]
