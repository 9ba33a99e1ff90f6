"""Long chains of reports on odd plants. Each report is accepted unless another fact forbids it."""

import json
from dataclasses import replace
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from ink_planner import Refused, check, edit, event, next_period, replan, solve
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.core.running.recording import Clash
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from tests.plants.dosing.strategies import on_both_sorts
from tests.plants.dosing.timing.test_editing import some_edit

KINDS = ("down", "down", "back", "no-material", "late", "reject", "rush", "cancel", "withdraw")


def picker(data):
    return lambda items: data.draw(st.sampled_from(list(items)))


def some_event(data, plant, plan, now):
    pick, model = picker(data), plant.planner.model
    name = pick([*KINDS, "started", "done", "started", "done", *["count"] * bool(model.stock)])
    at = now - pick([0, 0, 7, 40, -6 if name in ("down", "no-material") else 0])
    batches = [batch.name for batch in plan.register.batches]
    if not batches or (name == "withdraw" and not plan.events):
        name = "rush"
    batch, until = pick(batches or [""]), pick([at + 15, at + 200, None])
    units = [*model.lines, *model.vessels]
    values = {
        "down": {"unit": pick(units), "until": until, "scrap": pick("01")},
        "back": {
            "unit": pick([e.values["unit"] for e in plan.events if e.kind == "down"] or units)
        },
        "no-material": {"material": pick(model.materials), "until": until},
        "count": {"material": pick(model.materials), "kg": pick([0, 210, 900])},
        "late": {"batch": batch, "minutes": 25},
        "rush": {"recipe": pick(model.recipes), "due": until},
        "started": {"batch": batch, "time": at, "unit": pick([None, None, *model.vessels])},
        "done": {"batch": batch, "time": at},
        "withdraw": {"entry": pick(range(1, max(2, len(plan.events) + 1)))},
    }.get(name, {"batch": batch})
    return event(plant, name, at, **values)


def some_change(data, plant):
    pick, tables = picker(data), plant.tables
    name = pick(["steps", "orders", "cleanings", *["stock"] * ("stock" in tables)])
    if not tables[name].rows:
        return plant
    row = pick(range(len(tables[name].rows)))
    column = "batches" if name == "orders" else "minutes"
    number = pick([0, 2, 3])
    if name == "stock" or (name == "orders" and not tables[name].column(column)[row]):
        column, number = "kg", 700 * number
    table = tables[name].with_cell(row, column, str(number))
    return plant.with_tables(tables.with_table(name, table))


def shown(plant, plan):
    """Each batch's start and end, from the chart and the history."""
    bars = plant.planner.chart(plan).bars
    spans = {bar.batch: (bar.start, bar.end) for bar in bars if bar.style is Style.BATCH}
    held = {entry.batch for entry in plan.held}
    for bar in bars:
        if bar.style is Style.WORK and bar.activity < 0 and bar.batch not in held:  # in containers
            spans[bar.batch] = (spans[bar.batch][0], bar.end)
    return spans | {row.batch: (row.start, row.end) for row in plan.history.batches}


def reported(events):
    marks = (e for e in events if e.kind in ("started", "done") and not e.withdrawn)
    return {(mark.values["batch"], mark.kind): mark.values["time"] for mark in marks}


def has_rival(plan, happened):
    """Whether the journal holds a mark that could contradict this report."""
    return happened.kind in ("started", "done", "cancel", "withdraw") and bool(
        reported(plan.events)
    )


def as_saved(plan):
    return plan_from_json(json.loads(json.dumps(plan_to_json(plan))))


@on_both_sorts
@given(st.data())
def test_any_chain_of_reports_gives_a_valid_plan_that_shows_every_mark(any_plants, data):
    plant = data.draw(any_plants())
    pick, plan, now = picker(data), solve(plant, iterations=50), 0
    for _ in range(6):
        now += pick([12, 3, 0, 31, 65])
        if pick(range(6)) == 5:
            plant = some_change(data, plant)
        happened = some_event(data, plant, plan, now)
        try:
            plans = [
                replan(plant, plan, now, [happened], strategy=strategy, iterations=40)
                for strategy in STRATEGIES
            ]
        except Clash:
            assert has_rival(plan, happened)
            continue
        worth = [(len(each.held), each.summary["total_cost"]) for each in plans]
        assert worth == sorted(worth, reverse=True)
        plan = as_saved(pick(plans))
        assert check(plant, plan).valid
        assert replan(plant, plan, now, strategy="cheapest").activities == plan.activities
        if pick(range(4)) == 3 and (plan.start or "shifts" not in plant.tables):
            plant, plan = next_period(plant, plan, now)
            now = 0
        spans = shown(plant, plan)
        for (name, kind), time in reported(plan.events).items():
            assert spans[name][kind == "done"] == time
        for bar in plant.planner.chart(plan).bars:
            assert plant.planner.explain(plan, bar)
        assert plant.planner.sheets(plan) and plant.planner.figures(plan)
        plant.planner.actions(plan)
        assert {card.batch for card in plant.planner.cards(plan)} <= spans.keys()
        if change := some_edit(data, plant, plan):
            try:
                plan = edit(plant, plan, change)
            except Refused as refusal:
                assert str(refusal).endswith(".")


@on_both_sorts
@given(st.data())
def test_a_stop_that_is_told_in_time_leaves_the_past_as_it_was(any_plants, data):
    plant = data.draw(any_plants())

    def past(plan, until):
        ran = (a for a in plan.activities if a.start < until)
        return sorted((a.kind, a.unit, a.batch, a.start, min(a.end, until)) for a in ran)

    pick, plan, now = picker(data), solve(plant, iterations=50), 0
    model = plant.planner.model
    for _ in range(4):
        now += pick([12, 3, 31, 65])
        unit, until = pick([*model.lines, *model.vessels]), pick([now + 15, now + 200, None])
        stop = event(plant, "down", now, unit=unit, until=until)
        repaired = replan(plant, plan, now, [stop], strategy=pick(STRATEGIES), iterations=40)
        assert past(repaired, now) == past(plan, now)
        on_unit = [a for a in repaired.activities if a.unit == unit and a.start < a.end]
        assert all(a.end <= now or (until and a.start >= until) for a in on_unit)
        plan = repaired


@on_both_sorts
@given(st.data())
def test_next_period_changes_the_effect_of_no_later_report(any_plants, data):
    plant = data.draw(any_plants())
    pick = picker(data)
    if plant.planner.clock.start is None:
        plant = plant.with_tables(plant.tables.with_settings(start="2027-01-11 00:00"))
    plan, at = solve(plant, iterations=50), pick([20, 45, 90])
    following, tidied = next_period(plant, plan, at)
    happened = some_event(data, plant, replace(plan, events=()), at + 10)
    moments = {
        k: v - at
        for k, v in happened.values.items()
        if k in ("time", "until", "due") and v is not None
    }
    same = replace(happened, at=happened.at - at, values={**happened.values, **moments})
    plain = replan(plant, plan, at + 10, [happened], strategy="wait")
    later = replan(following, tidied, 10, [same], strategy="wait")
    begun = {n: span for n, span in shown(plant, plain).items() if span[0] < at + 10}
    after = shown(following, later)
    assert {held.batch for held in plain.held} == {held.batch for held in later.held}
    assert {n: round(after[n][0] + at, 3) for n in begun} == {
        n: round(s[0], 3) for n, s in begun.items()
    }
    assert {n for n, span in after.items() if span[0] is not None} == shown(plant, plain).keys()


@on_both_sorts
@given(st.data())
def test_the_recorded_times_and_the_downtime_do_not_depend_on_the_order_of_telling(
    any_plants, data
):
    plant = data.draw(any_plants())
    pick, plan = picker(data), solve(plant, iterations=50)
    bars = [bar for bar in plant.planner.chart(plan).bars if bar.style is Style.BATCH][:3]
    late, line = pick([0, 4, 11]), next(iter(plant.planner.model.lines))
    facts = [event(plant, "down", 5, unit=line, until=30), event(plant, "back", 50, unit=line)]
    bars = [bar._replace(end=shown(plant, plan)[bar.batch][1]) for bar in bars]
    for bar in bars:
        if bar.end - bar.start > 1:
            facts.append(
                event(plant, "started", 0, batch=bar.batch, time=bar.start + late, unit=bar.unit)
            )
            facts.append(event(plant, "done", 0, batch=bar.batch, time=bar.end + late - 1))
    now = max([60, *(bar.end + late for bar in bars)])
    outcomes = []
    for order in (facts, data.draw(st.permutations(facts))):
        told = plan
        for fact in order:
            told = replan(plant, told, now, [fact], strategy="wait")
        spans = shown(plant, told)
        stops = [bar[:3] for bar in plant.planner.chart(told).bars if bar.style is Style.DOWN]
        marked = {name: spans[name] for name, _ in reported(told.events)}
        outcomes.append((marked, sorted(stop for stop in stops if stop[:2] == (line, 5))))
    assert all(one == other for one, other in combinations(outcomes, 2))
