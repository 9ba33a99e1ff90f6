"""Long chains of reports on random lines. Each must be accepted, and pass the checker."""

import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner import event, replan, solve
from ink_planner.core.events import MARKS, STRATEGIES
from ink_planner.core.running.journal import marks_of
from ink_planner.core.running.recording import Clash
from ink_planner.plants.bakery.state.workload import workload_of
from tests.plants.bakery.support import brute_force, random_plant, starts
from tests.running.support import Shift

SEEDS = st.integers(0, 10**6)


def any_report(rng, day, now):
    unit = rng.choice([*day.plant.planner.model.stage_of, *day.plant.planner.model.belts])
    batch = rng.choice(list(day.plan.register.batch))
    down = [e.values["unit"] for e in day.plan.events if e.kind == "down"] or [unit]
    past = now - rng.choice((0, 0, 7.25, 60))
    at = rng.choice((past, now, now + 90))
    reports = [
        ("down", at, {"unit": unit, "until": at + rng.choice((5, 40, 300))}),
        ("down", at, {"unit": unit, "until": at + 60, "remake": True}),
        ("down", at, {"unit": unit, "until": at + 20, "scrap": True}),
        ("down", at, {"unit": unit}),
        ("back", past, {"unit": down[-1]}),
        ("back", now, {"unit": rng.choice(down)}),
        ("rush", now, {"recipe": "R1", "boards": 30, "urgent": rng.random() < 0.5}),
        ("cancel", past, {"batch": batch}),
        ("reject", now, {"batch": batch}),
        ("remake", now, {"batch": batch}),
        *((mark, now, {"batch": batch, "time": rng.choice((None, past))}) for mark in MARKS * 2),
    ]
    if day.plan.events:
        reports += [("withdraw", now, {"entry": rng.randint(1, len(day.plan.events))})] * 2
    return rng.choice(reports)


def change_tables(rng, day, now):
    tables = day.plant.tables
    recipes = tables["recipes"]
    column = rng.choice(("rise_min", "bake_min", "cool_min", "bake_temp_c", "boards_per_hour"))
    changes = (
        tables.with_table("recipes", recipes.with_cell(0, column, str(rng.randint(50, 200)))),
        tables.with_settings(speed_change=rng.randint(0, 9), frozen_minutes=rng.choice((0, 90))),
        tables.with_settings(multi_tower=rng.random() < 0.5, freezer=rng.random() < 0.5),
    )
    day.plant = day.plant.with_tables(rng.choice(changes))
    day.tell(now)


def assert_true_to_the_journal(day):
    """Marks show to the second, and each order gets its boards."""
    plan, register = day.plan, day.plan.register
    shown = {row.batch: (row.start, row.end) for row in plan.history.batches} | day.spans
    for name, marks in marks_of(plan.events).items():
        for mark, time in zip(marks, shown[name], strict=True):
            assert mark is None or time == pytest.approx(mark.time, abs=0.51 / 60)
    boards = Counter()
    for batch in register.batches:
        boards[batch.order] += (batch.fate != "dropped") * (batch.amount - batch.lost)
    assert all(boards[order.key] >= order.amount - order.closed for order in register.orders)
    good = (b.amount - b.lost for b in register.batches if b.name in day.spans)
    assert plan.summary["boards"] == sum(good)


def assert_drawable(day):
    planner, plan = day.plant.planner, day.plan
    bars = planner.chart(plan).bars
    assert all(bar.start <= bar.end for bar in bars)
    assert all(planner.explain(plan, bar)[0] for bar in bars[:: 1 + len(bars) // 8])
    assert len(planner.sheets(plan)[0].rows) == len(day.spans)
    assert sum(a.text.startswith("Start ") for a in planner.actions(plan)) == sum(
        start >= 0 for start, _ in day.spans.values()
    )


@given(SEEDS)
def test_any_chain_of_reports(seed):
    rng, plant = random.Random(seed), random_plant(seed, 4, locks=seed % 2)
    day = Shift(plant, solve(plant, method="input"))
    for _ in range(8):
        now = day.plan.now + rng.choice((0, 3, 30, 110))
        if rng.random() < 0.15:
            day.next_period(now)
        elif rng.random() < 0.1:
            change_tables(rng, day, now)
        else:
            name, at, values = any_report(rng, day, now)
            try:
                day.tell(now, name, at, rng.choice(list(STRATEGIES)), **values)
            except Clash as clash:  # the only refusal, and only by a mark
                assert name in (*MARKS, "cancel", "withdraw")
                assert clash.entry > len(day.plan.events) or (
                    day.plan.events[clash.entry - 1].kind in MARKS
                )
        assert_true_to_the_journal(day)
        spans = day.spans
        assert day.tell(day.plan.now + rng.choice((0, 20)), strategy="cheapest").spans == spans
    assert_drawable(day)


@given(SEEDS)
def test_the_fastest_repair_is_the_best_of_all_orders(seed):
    rng, plant = random.Random(seed), random_plant(seed, 4, locks=seed % 2)
    plan, at = solve(plant, method="input"), rng.choice((0, 20, 100))
    unit = rng.choice(list(plant.planner.model.stage_of))
    stop = event(plant, "down", at, unit=unit, until=at + 45, scrap=rng.random() < 0.3)
    plans = [replan(plant, plan, at, [stop], strategy=s, iterations=300) for s in STRATEGIES]
    wait, fewest, fastest = (one.summary["makespan"] for one in plans)
    best = brute_force(plant, workload_of(plant.planner.model, plans[0]))[0]
    assert wait >= fewest >= fastest == pytest.approx(best)
    assert all(one.summary["lower_bound"] <= best for one in plans)


@given(SEEDS, st.integers(1, 600))
def test_a_report_has_the_same_effect_after_next_period(seed, at):
    rng, plant = random.Random(seed), random_plant(seed, 5, locks=seed % 2)
    plan = solve(plant, method="input")
    straight, tidied = Shift(plant, plan).tell(at), Shift(plant, plan).next_period(at)
    name, when, values = any_report(rng, straight, at + 5)
    moved = {
        k: v - at if k in ("until", "time") and v is not None else v for k, v in values.items()
    }
    straight.tell(at + 5, name, when, **values)
    tidied.tell(5, name, when - at, **moved)
    filed = {row.batch: row.start for row in tidied.plan.history.batches if row.start is not None}
    found = {name: start + at for name, start in (filed | starts(tidied.plan)).items()}
    assert found == pytest.approx(starts(straight.plan), abs=0.001)
