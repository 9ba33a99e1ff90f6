import pytest

import ink_planner as ip
from ink_planner.core.chart import Style
from tests.plants.feed_mill.mills import find, mill, queue

PLANT = mill()


@pytest.fixture(scope="module")
def plan():
    plan = ip.solve(PLANT, method="due-date")
    assert (queue(plan, "P1"), queue(plan, "P2")) == (["B-1", "B-2", "C-1"], ["A-1", "A-2", "A-3"])
    return plan


def test_a_run_moves_to_another_press_and_stays_there(plan):
    moved = ip.edit(PLANT, plan, ip.Move(("A-2", "A-1"), "P1", 0))
    assert queue(moved, "P1") == ["A-1", "A-2", "B-1", "B-2", "C-1"]
    assert {ip.Pin("A-2", "press", "P1"), ip.Pin("A-2", "position", 2)} <= set(moved.pins)
    improved = ip.solve(PLANT, start_from=moved, iterations=500)
    assert queue(improved, "P1")[:2] == ["A-1", "A-2"]
    assert improved.summary["makespan"] < moved.summary["makespan"]


def test_meal_moves_in_the_order_of_grinding(plan):
    moved = ip.edit(PLANT, plan, ip.Move(("M-1",), "Mill", 0))
    assert queue(moved, "Mill") == ["M-1", *queue(plan, "Mill")[:-1]]
    assert moved.pins == (ip.Pin("M-1", "position", 1),)


def test_a_pellet_job_is_ground_earlier_on_its_own(plan):
    moved = ip.edit(PLANT, plan, ip.Move(("C-1",), "Mill", 0, "grinding"))
    assert queue(moved, "Mill")[0] == "C-1"
    assert queue(moved, "P1") == queue(plan, "P1")


def test_a_job_dropped_in_free_time_starts_there(plan):
    moved = ip.edit(PLANT, plan, ip.Move(("A-3",), "P2", 400))
    assert find(moved, "A-3", "press").start == 400
    freed = ip.edit(PLANT, moved, ip.SetPin(("A-3",), "time", pinned=False))
    assert {pin.aspect for pin in freed.pins} == {"press", "position"}
    assert ip.solve(PLANT, start_from=freed, iterations=100).summary["makespan"] < 400


def test_a_pin_in_the_way_is_named(plan):
    pinned = ip.edit(PLANT, plan, ip.SetPin(("B-1",), "time"))
    with pytest.raises(ip.Refused, match="B-1 is pinned to start at day 1, 00:"):
        ip.edit(PLANT, pinned, ip.Move(("A-1",), "P1", 0))


@pytest.mark.parametrize(
    ("now", "change", "reason"),
    [
        (0, ip.Move(("C-1",), "P2", 0), "can be made only on P1"),
        (0, ip.Move(("M-1",), "P1", 0), "goes through no press"),
        (0, ip.Move(("A-1",), "S1", 0), "Drop a job on the mill"),
        (0, ip.Move(("A-3",), "Mill", 0, "grinding"), "cannot be ground before A-2"),
        (0, ip.Move(("X",), "P1", 0), 'no job "X"'),
        (0, ip.SetPin(("M-1",), "press"), "does not go through a press"),
        (30, ip.Move(("A-1",), "P1", 90), "already started"),
        (30, ip.Move(("A-2",), "P1", 90), "already lies in silo S3"),
    ],
)
def test_an_impossible_edit_is_refused_with_its_reason(plan, now, change, reason):
    with pytest.raises(ip.Refused, match=reason):
        ip.edit(PLANT, ip.replan(PLANT, plan, now, strategy="wait"), change)


def test_only_the_presses_that_can_take_a_job_are_targets(plan):
    later = ip.replan(PLANT, plan, 20, strategy="wait")
    bars = [bar for bar in PLANT.planner.chart(later).bars if bar.style is Style.BATCH]
    targets = {bar.batch: PLANT.planner.targets(later, bar) for bar in bars}
    assert [targets[job] for job in ("A-1", "A-2", "A-3", "C-1", "M-1")] == [
        (),
        ("P2",),
        ("P1", "P2"),
        ("P1",),
        ("Mill",),
    ]
