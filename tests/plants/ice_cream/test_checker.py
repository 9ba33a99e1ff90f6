"""The checker names each broken rule, prices afresh, and survives any plan."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from ink_planner import Event, Held, Pin, check
from ink_planner.plants.ice_cream.checker import check_plan
from tests.plants.ice_cream.plants import (
    HOUR,
    altered,
    example,
    first_plan,
    of,
    rules_broken,
    run,
    seeds,
    simple,
)

PLANT = example()
PLAN = first_plan(PLANT)
DOSED = next(s for s in of(PLAN, "mix", recipe="500MIN") if s.details.get("lot") == "W1")
FILL = of(PLAN, "fill", recipe="500MIN")[1]
RECIPES = (
    "recipe,base,allergens,dairy\nVAN,white,{},{}\nCHO,dark,milk,\nMIN,white,milk,\nCAR,white,milk,"
)


def test_every_term_is_priced_afresh():
    summary = check(PLANT, replace(PLAN, summary={"total_cost": 1, "lower_bound": 5})).summary
    assert (summary["material_cost"], summary["running_cost"]) == (77600, 8560)
    assert "lower_bound" not in summary
    assert (summary["startup_cost"], summary["line_changeover_cost"]) == (2 * 160, 200 + 180)
    assert (summary["rework_cost"], summary["disposal_income"]) == (4 * 300, 0.8 * 50)
    saved, mixing = summary["material_saved"], summary["mix_changeover_cost"]
    assert summary["total_cost"] == 77600 + 8560 + 700 + mixing + 1200 - saved - 40


def test_changeovers_and_cleanings_may_be_left_out():
    plant = example({"tank_cleaning": 0.25})
    plan = first_plan(plant)
    bare = tuple(a for a in plan.activities if a.kind not in ("changeover", "cleaning"))
    verdict = check(plant, replace(plan, activities=bare))
    assert verdict.valid
    assert (len(verdict.plan.activities), verdict.summary) == (len(plan.activities), plan.summary)


@pytest.mark.parametrize(
    ("rule", "settings", "tables"),
    [
        ("week-end", {"week_end": 60}, {}),
        ("aging", {"min_aging": 12}, {}),
        ("aging", {"max_aging": 2.5}, {}),
        ("tank", {"tank_cleaning": 1}, {}),
        ("down", {"mixer_busy": 5}, {}),
        ("sublot-size", {"min_sublot": 5}, {}),
        ("dose", {"min_dose": 1}, {}),
        ("expiry", {"chilled_life": 10}, {}),
        ("treatment", {"treatment_setup": 30}, {}),
        ("rework-share", {"rework_matrix": "limited"}, {}),
        ("changeover", {}, {"line_changeovers": "line,from,to,hours\n*,*,*,5"}),
        ("changeover", {}, {"mix_changeovers": "from,to,hours\n*,*,5"}),
        ("order", {}, {"orders": "product,tonnes\n500VAN,20\n150VAN,8\n500CHO,16\n500MIN,24"}),
        ("lot", {}, {"waste": "lot,product,tonnes,created,location\nW1,VAN,1,1500,packed"}),
        ("opening", {}, {"state": "line,product,busy\nL1,500VAN,3\nL2,500VAN,6"}),
        ("allergen", {}, {"recipes": RECIPES.format('"milk, nuts"', "yes")}),
        ("allergen", {}, {"recipes": RECIPES.format("milk", "no")}),
    ],
)
def test_a_plan_fails_on_a_stricter_plant(rule, settings, tables):
    assert rule in rules_broken(example(settings, **tables), PLAN)


@pytest.mark.parametrize(
    ("rule", "plan"),
    [
        ("malformed", altered(PLAN, run(PLAN, "500MIN"), unit="L1")),
        ("starving", altered(PLAN, run(PLAN, "500MIN"), start=run(PLAN, "500MIN").start - 1)),
        ("feed", altered(PLAN, run(PLAN, "500MIN"), details={"tonnes": 23})),
        ("duration", altered(PLAN, DOSED, end=DOSED.end - 10)),
        ("overlap", altered(PLAN, DOSED, start=27.5 * HOUR, end=28.5 * HOUR)),
        ("rework-share", altered(PLAN, DOSED, details={"dose": 0.201})),
        ("load", altered(PLAN, FILL, start=FILL.start + 5, end=FILL.end + 5)),
        ("pin", replace(PLAN, pins=(Pin("500VAN", "line", "L1"),))),
        ("pin", replace(PLAN, pins=(Pin("500VAN", "time", 5),))),
        ("pin", replace(PLAN, pins=(Pin("500VAN", "position", 2),))),
        (
            "down",
            replace(PLAN, events=(Event("down", 50 * HOUR, {"unit": "L2", "until": 51 * HOUR}),)),
        ),
        ("event", replace(PLAN, events=(Event("down", 0, {"unit": "L9"}),))),
    ],
)
def test_a_tampered_plan_fails(rule, plan):
    assert rule in rules_broken(PLANT, plan)


def test_a_product_may_not_be_dropped_or_held_without_need():
    plan = first_plan(simple(orders="product,tonnes\n500VAN,8"))
    assert rules_broken(simple(), plan) == {"order"}
    assert rules_broken(simple(), replace(plan, held=(Held("500CHO", "no wish"),))) == {"held"}


def test_an_allergen_is_refused_even_if_the_matrix_allows_it():
    model = example(recipes=RECIPES.format('"milk, nuts"', "yes")).planner.model
    verdict = check_plan(replace(model, shares=PLANT.planner.model.shares), PLAN)
    assert {violation.rule for violation in verdict.violations} == {"allergen"}
    assert "brings nuts into MIN" in "".join(map(str, verdict.violations))


def test_slack_mode_has_its_own_window():
    plan = first_plan(PLANT, method="classic")
    assert rules_broken(example({"slack": 0.5}), plan) == {"slack"}


JUNK = (
    None,
    "",
    "L1",
    "W1",
    "500VAN",
    "fill",
    -1,
    0,
    1e300,
    float("nan"),
    10**400,
    [],
    {},
    True,
    0.0004,
)


@given(seeds)
@settings(max_examples=200)
def test_no_plan_crashes_it(seed):
    rng, plan = random.Random(seed), PLAN
    item, junk = rng.choice(plan.activities), rng.choice(JUNK)
    match rng.randrange(6):
        case 0:
            plan = replace(plan, activities=tuple(a for a in plan.activities if a is not item))
        case 1:
            plan = replace(plan, activities=(*plan.activities, item))
        case 2:
            plan = altered(
                plan, item, **{rng.choice(("kind", "unit", "start", "end", "recipe")): junk}
            )
        case 3:
            plan = replace(plan, pins=(Pin("500VAN", rng.choice(("time", "line", "x")), junk),))
        case 4:
            values = {"unit": "L1", rng.choice(("until", "new_lots", "behind", "found")): junk}
            plan = replace(plan, events=(Event("down", 0, values),))
        case _:
            plan = altered(plan, item, details={rng.choice([*item.details, "lot", "dose"]): junk})
    verdict = check(PLANT, plan)
    assert all(str(violation).endswith(".") for violation in verdict.violations)
    assert not verdict.valid or verdict.summary["total_cost"] >= PLAN.summary["lower_bound"]
