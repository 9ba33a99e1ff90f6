"""What every kind of plant names and does in the same way."""

import pytest

from ink_planner import Plan, check
from ink_planner.core.events import MARKS
from ink_planner.core.plan import Event
from tests.support import sample

SAMPLES = ("master-four", "bakery-normal", "feed-mill-toy1", "ice-cream-rework")
FIELDS = {
    "down": {"unit", "until", "reason"},
    "back": {"unit"},
    "late": {"batch", "minutes"},
    "reject": {"batch", "reason"},
    "cancel": {"batch"},
    "started": {"batch", "time"},
    "done": {"batch", "time"},
}


@pytest.fixture(params=SAMPLES)
def plant(request):
    return sample(request.param)


def test_an_event_has_the_same_fields_in_every_kind(plant):
    orders, types = plant.kind.schema.orders, plant.kind.event_types
    expected = {**FIELDS, "rush": {orders.item, orders.quantity}}
    assert {one.name for one in types} >= expected.keys() - {"late", "reject"}
    for one in types:
        assert {column.name for column in one.fields} >= expected.get(one.name, set())
        assert one.progress == (one.name in MARKS)


def test_a_plan_with_a_foreign_event_is_invalid_but_has_a_summary(plant):
    verdict = check(plant, Plan(events=(Event("flood", 0),)))
    assert [violation.rule for violation in verdict.violations] == ["event"]
    assert verdict.summary == {"makespan": 0, "status": "feasible"}
