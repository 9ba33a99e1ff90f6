"""Random plants, edits and events. The API raises InvalidPlan for what the checker rejects."""

import itertools
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ink_planner as ip
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES, WAIT
from ink_planner.core.running.journal import marks_of
from ink_planner.core.running.recording import Clash
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from ink_planner.plants.feed_mill.search.draft import Draft
from ink_planner.plants.feed_mill.state.running_model import running_model
from ink_planner.plants.feed_mill.state.workload import work_of
from ink_planner.plants.feed_mill.timing.problem import Problem
from tests.plants.feed_mill.mills import mill, random_change, random_edit, random_event, random_mill

seeds = st.integers(0, 2**30)


def worth(plan):
    summary = plan.summary
    return len(plan.held), summary[summary["tardiness_measure"]], summary[summary["objective"]]


def past(plan, now):
    return {(a.kind, a.unit, a.batch, a.start) for a in plan.activities if a.start < now}


def assert_presentable(plant, plan):
    planner, model = plant.planner, running_model(plant.planner.model, plan)
    chart = planner.chart(plan)
    made = model.jobs.keys() - model.scrapped - {held.batch for held in plan.held}
    main = {lane.unit for lane in chart.lanes if lane.main}
    batches = [bar for bar in chart.bars if bar.style is Style.BATCH]
    assert sorted(bar.batch for bar in batches) == sorted(made)
    assert {bar.unit for bar in batches} <= main
    assert all(planner.explain(plan, bar)[0] for bar in chart.bars)
    assert sum(figure.headline for figure in planner.figures(plan)) <= 6
    times = [action.at for action in planner.actions(plan)]
    assert times == sorted(times)
    assert all(len(row) == len(s.columns) for s in planner.sheets(plan) for row in s.rows)
    assert plan.summary.get("lower_bound", 0) <= plan.summary[plan.summary["objective"]]


@given(seeds)
def test_every_method_gives_a_valid_plan_no_worse_than_the_baseline(seed):
    plant = random_mill(random.Random(seed))
    baseline = ip.solve(plant, method="due-date")
    for method in ("auto", "classic"):
        plan = ip.solve(plant, method=method, iterations=60)
        assert worth(plan) <= worth(baseline)
        assert_presentable(plant, plan)


@given(seeds)
def test_edits_stay_valid_and_improving_keeps_their_pins(seed):
    rng = random.Random(seed)
    plant = random_mill(rng)
    plan = ip.solve(plant, method="due-date")
    plan = ip.replan(plant, plan, rng.choice((0, 30)), strategy=WAIT)
    before = past(plan, plan.now)
    for _ in range(6):
        plan = random_edit(rng, plant, plan)
    method = rng.choice(list(plant.kind.methods))
    improved = ip.solve(plant, method=method, start_from=plan, iterations=60)
    assert improved.pins == plan.pins
    assert worth(improved) <= worth(plan)
    assert past(improved, plan.now) == before
    assert_presentable(plant, improved)


def places(plan):
    return sorted((a.kind, a.unit, a.batch, a.start, a.end) for a in plan.activities)


def assert_marks_shown(plant, plan):
    stays = plant.planner.floor.stays((*plan.history.work, *plan.activities))
    for name, (started, done) in marks_of(plan.events).items():
        assert not started or stays[name].start == pytest.approx(started.time, abs=1 / 120)
        assert not done or stays[name].end == pytest.approx(done.time, abs=1 / 120)


def kg_in_silos(plan):
    stores = (a for a in plan.activities if a.kind == "store")
    return {a.batch: a.details["kg"] for a in stores if a.start < plan.now < a.end}


def marks_clash(plant, plan, event, fault):
    """Only a mark can stand in the way of a report, and only of one about a job."""
    about_a_job = event.kind in ("started", "done", "cancel", "withdraw")
    return about_a_job and plan.events[fault.entry - 1].kind in ("started", "done")


@settings(max_examples=25)
@given(seeds)
def test_chains_of_reports_changes_and_periods_are_accepted_and_shown(seed):
    rng = random.Random(seed)
    plant = random_mill(rng)
    plan = ip.solve(plant, method="due-date")
    for _ in range(8):
        at = round((plan.now + rng.choice((0, 3, 11, 40)) * rng.random()) * 60) / 60
        draw = rng.random()
        if draw < 0.12:
            plant, plan = ip.next_period(plant, plan, at)
            continue
        events = [random_event(rng, plant, plan, at)] if draw > 0.3 else []
        plant = plant if events else random_change(rng, plant)
        try:
            waited = ip.replan(plant, plan, at, events, strategy=WAIT)
        except Clash as fault:
            assert marks_clash(plant, plan, *events, fault)
            continue
        strategy = rng.choice(list(STRATEGIES))
        repaired = ip.replan(plant, plan, at, events, strategy=strategy, iterations=30)
        assert worth(repaired) <= worth(waited)
        assert (repaired.now, past(repaired, at)) == (at, past(waited, at))
        assert_marks_shown(plant, repaired)
        saved = plan_from_json(json.loads(json.dumps(plan_to_json(repaired))))
        later = ip.replan(plant, saved, at, strategy=strategy, iterations=30)
        assert places(later) == places(saved)
        plan = random_edit(rng, plant, saved) if rng.random() < 0.3 else saved
    assert_presentable(plant, plan)


@settings(max_examples=15)
@given(seeds)
def test_next_period_and_changed_orders_keep_every_kilogram(seed):
    rng = random.Random(seed)
    plant = random_mill(rng)
    first = ip.solve(plant, method="due-date")
    at = rng.randint(1, 200)
    plan = ip.replan(plant, first, at, strategy=WAIT)
    following, carried = ip.next_period(plant, plan, at)
    filed = sum(row.amount for row in carried.history.batches) / 1000
    assert carried.summary["tonnes"] + filed == pytest.approx(first.summary["tonnes"], abs=1e-3)
    assert kg_in_silos(carried) == kg_in_silos(plan)
    no_orders = following.tables.with_table("orders", following.tables["orders"].with_records([]))
    emptied = ip.replan(following.with_tables(no_orders), carried, 0, strategy=WAIT)
    assert kg_in_silos(emptied) == kg_in_silos(plan)


def every_plan(plant):
    """Each way to share the pellets out, in each order, with each order of grinding."""
    work = work_of(plant.planner.model, ip.Plan())
    names = list(work.jobs)
    pellets = [name for name in names if not work.jobs[name].product.meal]
    draft = Draft(Problem(work, {"Mill": names}), ())
    for presses in itertools.product(*(work.jobs[name].product.rates for name in pellets)):
        for order in itertools.permutations(zip(pellets, presses, strict=True)):
            queues = {press: [name for name, on in order if on == press] for press in presses}
            for grinding in itertools.permutations(names):
                draft.time({**queues, "Mill": list(grinding)})
                yield draft


@pytest.mark.parametrize("objective", ["makespan", "total makespan", "press and flow time"])
@pytest.mark.parametrize("mode", ["attached", "anticipatory"])
def test_auto_reaches_and_the_bound_respects_the_best_of_all_orders(objective, mode):
    plant = mill(
        {"objective": objective, "setup_mode": mode},
        orders="product,kg\nA,8000\nC,500\nM,6000",
        state="unit,available_from\nP2,9",
    )
    best = min(draft.time()[2] for draft in every_plan(plant)) / 60
    plan = ip.solve(plant, iterations=20_000)
    assert plan.summary[plan.summary["objective"]] == pytest.approx(best, abs=1e-3)
    assert 0.5 * best < plan.summary["lower_bound"] <= best + 1e-4
