"""Stoppages on the sample bakery lines, with values worked out by hand. A board takes 9 s."""

import pytest

from ink_planner import solve
from tests.plants.bakery.support import NAMES, case
from tests.running.support import Shift
from tests.support import sample

ONE, TWO = NAMES[1], NAMES[2]


def day_of(plant):
    return Shift(plant, solve(plant, method="input"))


def belts(day, batch):
    cooling = (a for a in day.plan.activities if a.batch == batch and "Cool" in a.unit)
    return [(a.unit, a.details["boards"]) for a in cooling]


def amounts(day):
    return {batch.name: batch.amount for batch in day.plan.register.batches if batch.in_plan}


def figure(day, key):
    return next(f for f in day.plant.planner.figures(day.plan) if f.key == key)


def test_a_stop_just_after_next_period_ends_the_day_that_much_later():
    day = Shift(sample("bakery-easter"))
    assert day.plan.summary["makespan"] == 672.55
    day.next_period(335).tell(5, "down", unit="Oven", until=65)
    assert day.plan.summary["makespan"] == pytest.approx(672.55 - 335 + 60)


@pytest.mark.parametrize("until", [260, None])
def test_the_easter_line_runs_on_without_one_of_two_belts(until):
    day = Shift(sample("bakery-easter", {"double_cooler": "yes"}))
    cooling = [a for a in day.plan.activities if a.unit == "CoolFreeze 1" and a.batch]
    entered = sum(min(a.details["boards"], max(0, (200 - a.start) // 0.15)) for a in cooling)
    left = sum(
        min(a.details["boards"], max(0, (200 - a.details["first_exit"]) // 0.15)) for a in cooling
    )
    begun = {name for name, (start, _) in day.spans.items() if start < 200}
    upstream = {a for a in spans_of(day) if a[0] in begun and a[1] == "Oven"}
    day.tell(200, "down", unit="CoolFreeze 1", until=until)
    assert upstream <= spans_of(day)
    assert day.plan.details["halts"] == [] and not day.plan.held
    assert day.plan.summary["scrapped_boards"] == (0 if until else entered - left)
    later = [a for a in day.plan.activities if a.unit == "CoolFreeze 1" and a.batch]
    assert not any(200 < a.details["last_entry"] < (until or 1e9) for a in later)


def spans_of(day):
    return {(a.batch, a.unit, a.start, a.end) for a in day.plan.activities}


def test_boards_that_have_not_reached_a_broken_belt_take_the_other():
    # The first board reaches the cooler at 114.1, and leaves it at 184.1.
    day = day_of(case("1", line=11)).tell(200, "down", unit="Cooler 1")
    assert belts(day, ONE) == [("CoolFreeze 1", 572), ("CoolFreeze 2", 262)]
    assert amounts(day) == {ONE: 834, f"{ONE} again": 572 - 106}
    assert day.spans[ONE] == (0, 309.2)
    assert belts(day.withdraw(201, 1), ONE) == [("CoolFreeze 1", 834)]
    assert amounts(day) == {ONE: 834}


def test_the_line_waits_until_the_other_belt_has_run_empty():
    day = day_of(case("1 2", line=11, boards=100, cooling=(120, 40)))
    assert belts(day, TWO) == [("CoolFreeze 2", 100)]
    day.tell(140, "down", unit="Cooler 2", until=600)
    # Belt 1 is empty at 249.1, and takes a minute to be set to the other speed.
    (cooling,) = (a for a in day.plan.activities if a.batch == TWO and "Cool" in a.unit)
    assert (cooling.unit, cooling.start) == ("CoolFreeze 1", pytest.approx(250.1))
    assert day.plan.summary["spoilt_boards"] == 100  # 93 stand in the oven, and 7 before it


def test_a_long_standstill_names_the_boards_that_prove_or_bake_too_long():
    # At 120, 800 boards are dispensed, 159 have reached the oven and 39 have left it.
    day = day_of(sample("bakery-normal")).tell(120, "down", unit="Oven", until=360)
    assert f"{ONE}: 641 boards prove and 120 boards bake too long." in day.notes
    spoilt = figure(day, "spoilt_boards")
    assert (spoilt.value, spoilt.alarm, spoilt.headline, spoilt.deciding) == (761, *[True] * 3)
    assert day.plan.summary["boards"] == 2206
    day.tell(130, "remake", batch=ONE)
    assert amounts(day)[f"{ONE} again"] == figure(day, "scrapped_boards").value == 761
    assert (day.plan.summary["boards"], day.plan.summary["spoilt_boards"]) == (2206, 0)
    day.tell(131, "back", unit="Oven")  # after 11 min only the oven's boards are spoilt
    assert amounts(day)[f"{ONE} again"] == 120
    row = day.next_period(400).plan.history.batch[ONE]
    assert (row.amount, row.lost) == (834, 120)


@pytest.mark.parametrize(
    ("settings", "minutes", "spoilt"),
    [
        ({}, 3, 0),
        ({}, 15, 120),
        ({}, 16, 761),
        ({"bake_tolerance": 20}, 16, 641),
        ({"bake_tolerance": 20, "prove_tolerance": 16}, 16, 0),
    ],
)
def test_the_tolerances_are_settings_and_the_stoppage_can_ask_for_the_remake(
    settings, minutes, spoilt
):
    day = day_of(sample("bakery-normal", settings))
    day.tell(120, "down", unit="Oven", until=120 + minutes, remake=True)
    assert amounts(day).get(f"{ONE} again", 0) == day.plan.summary["scrapped_boards"] == spoilt


def test_boards_past_a_broken_proofer_are_not_spoilt():
    day = day_of(case("1")).tell(120, "down", unit="Proofer", until=180)
    assert day.plan.summary["spoilt_boards"] == 800 - 172  # the first leaves it at 94.1
    assert "No board of" not in day.notes
    assert "No board of" in day_of(case("1")).tell(120, "remake", batch=ONE).notes
