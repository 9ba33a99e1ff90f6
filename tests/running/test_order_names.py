"""An order that is renamed by hand stays the same order, in every kind of plant."""

import pytest

from ink_planner.api.order_names import follow_order_names
from tests.running.support import Shift, case
from tests.running.test_every_kind import SITES, first_batch, planned


def typed(plant, row, name):
    return plant.tables.with_table("orders", plant.tables["orders"].with_cell(row, "order", name))


def rename(day, row, name):
    tables = typed(day.plant, row, name)
    day.plant, day.plan, names = follow_order_names(day.plant, day.plan, day.plant, tables)
    assert day.plant.tables == tables
    return names


@pytest.mark.parametrize("kind", SITES)
@pytest.mark.parametrize("names", [["New"], ["", "Again"]])
def test_a_begun_order_is_made_once_under_its_new_name(kind, names):
    day = Shift(*planned(kind))
    batch, start, _ = first_batch(day)
    day.mark("started", batch, start, told=start + 1)
    before, register = day.plan, day.plan.register
    order = register.order[register.batch[batch].order]
    for name in names:
        rename(day, order.row, name)
        assert (day.plan.activities, day.plan.summary) == (before.activities, before.summary)
    day.add_order(start + 2, **SITES[kind].order)
    assert [b.name for b in day.plan.register.batches if b.order == order.key] == [
        b.name for b in register.batches if b.order == order.key
    ]
    assert len(day.plan.register.orders) == len(register.orders) + 1
    day.next_period(day.plan.summary["makespan"] + 1)
    assert day.plan.history.batch[batch].order == names[-1]


def test_the_history_follows_and_a_finished_order_gives_way_to_a_new_one():
    day = case("one-vessel", orders="recipe,batches,order\nRED,1,A\n").tell(1)
    day.add_order(1, recipe="BLUE", batches=2, order="B").next_period(day.spans["BLUE-1"][1])
    assert rename(day, 0, "C") == [("B", "C")]
    assert [row.order for row in day.plan.history.batches] == ["A", "C"]
    day.add_order(0, recipe="RED", batches=1, order="A")
    assert "needs a name of its own" in day.notes
    assert follow_order_names(day.plant, day.plan, day.plant, typed(day.plant, 1, "D")) is None


def test_it_is_followed_while_other_changes_wait_and_not_when_rows_are_swapped():
    day = case("one-vessel", orders="recipe,batches,order\nRED,2,A\nRED,2,B\n").tell(10)
    orders = day.plant.tables["orders"]
    swapped = day.plant.tables.with_table("orders", orders.with_records(orders.records()[::-1]))
    assert follow_order_names(day.plant, day.plan, day.plant, swapped) is None
    edited, left = day.plant.with_tables(swapped), day.left
    tables = typed(edited, 1, "Z")
    made_for, day.plan, _ = follow_order_names(day.plant, day.plan, edited, tables)
    assert made_for.tables["orders"].column("order") == ["Z", "B"]
    day.plant = edited.with_tables(tables)
    assert day.tell(11).left == [name.replace("A", "Z") for name in left]
