from hypothesis import given

from ink_planner import solve
from ink_planner.core.chart import Style
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.strategies import plants

SETTINGS = {"start": "2025-03-03 06:00", "late_cost_per_hour": 60}
MORNINGS = "day,from,until\ndaily,06:00,07:00"


def planned(orders, **tables):
    orders = f"recipe,batches,order,release,due,priority\n{orders}"
    plant = small_plant(SETTINGS, vessels="vessel\nV1", orders=orders, **tables)
    return plant, solve(plant, iterations=500)


def reasons(plant, plan):
    sheet = next(s for s in plant.planner.sheets(plan) if s.title == "Late and held")
    return {row[0]: row[8] for row in sheet.rows if row[3] == "late"}


def test_an_order_released_too_late_cannot_be_saved():
    assert reasons(*planned("R,2,A,30,60,1")) == {
        "A": "Even if made first, it would end on Mon 3 Mar 07:40: it is 2 batches of 35 min, "
        "released on Mon 3 Mar 06:30. "
        "An earlier place in its vessel would not save it."
    }


def test_the_order_that_would_give_way_is_named_with_what_that_does():
    plant, plan = planned("R,1,A,,35,1\nB,1,Z,,40,5")
    bar = next(b for b in plant.planner.chart(plan).bars if b.style is Style.BATCH and b.late)
    why = plant.planner.explain(plan, bar)
    assert "It would be on time ahead of Z. That makes Z about 35 min late." in why
    assert reasons(*planned("R,1,A,,35,5\nB,1,Z,,40,1")).keys() == {"Z"}
    assert planned("R,1,A,,35,5\nB,1,Z,,40,1")[1].summary["lateness"] == 35


def test_the_overtime_that_is_advised_saves_the_order_and_less_does_not():
    orders = "R,2,A,,1500,1\nB,1,Z,,60,1"  # so that Z comes first in any good plan
    (reason,) = reasons(*planned(orders, shifts=MORNINGS)).values()
    assert "take 1 h 45 min of vessel time, out of 2 h" in reason
    assert "About 15 min of overtime after closing on Mon 3 Mar 07:00 would save it." in reason
    assert not reasons(*planned(orders, shifts=f"{MORNINGS}\n2025-03-03,06:00,07:15"))
    assert reasons(*planned(orders, shifts=f"{MORNINGS}\n2025-03-03,06:00,07:05"))


def test_too_much_work_is_told_in_hours():
    (reason,) = reasons(*planned("R,1,A,,60,1\nB,1,Z,,60,2")).values()
    assert reason.startswith(
        "The orders due by then take 1 h 10 min of vessel time, and the vessels have only 1 h"
    )


def test_a_stop_of_its_only_line_is_named():
    (reason,) = reasons(*planned("R,1,A,,60,1", downtime="unit,from,until\nW,0,45")).values()
    assert reason.startswith("W is down until Mon 3 Mar 06:45")


@given(plants())
def test_every_late_order_gets_a_reason(plant):
    plan = solve(plant, iterations=0)
    found = reasons(plant, plan)
    assert all(reason.endswith(".") for reason in found.values())
    assert bool(found) == (plan.summary["lateness"] > 0)
