"""What the operator reads about a plan."""

from ink_planner.core.chart import Style
from tests.plants.ice_cream.plants import example, first_plan, simple

PLANT = example()
PLAN = first_plan(PLANT)


def told(plant, plan, batch):
    bars = plant.planner.chart(plan).bars
    return plant.planner.explain(
        plan, next(b for b in bars if b.style is Style.BATCH and b.batch == batch)
    )


def test_the_chart_has_lines_mix_plant_and_tanks():
    lanes = PLANT.planner.chart(PLAN).lanes
    assert [lane.unit for lane in lanes if lane.main] == ["L1", "L2"]
    assert [lane.unit for lane in lanes[2:5]] == ["Mix plant", "L1 tank 1", "L1 tank 2"]


def test_a_run_says_why_it_starts_when_it_does():
    assert told(PLANT, PLAN, "500MIN")[:2] == [
        "500MIN: 24 t on L2, day 2, 21:00 to day 3, 09:00",
        "It starts right after 500VAN and a changeover.",
    ]
    assert told(simple(), first_plan(simple()), "500VAN")[1] == (
        "L2 waits 3 h 00 min after the start of planning, "
        "until the first load has aged in L2 tank 1."
    )


def test_the_cost_terms_add_up():
    *terms, total = PLANT.planner.sheets(PLAN)[-1].rows
    assert sum(amount for _, amount in terms) == total[1] == PLAN.summary["total_cost"]


def test_actions_say_what_to_mix_treat_and_dispose_of():
    texts = "\n".join(action.text for action in PLANT.planner.actions(PLAN))
    assert "Treat 4 t of lot W1 for " in texts
    assert "Mix 500MIN-2: 4 t into L2 tank" in texts
    assert "Dispose of 0.8 t of lot W2: it expires at day 2, 18:00, before 500CHO is mixed" in texts


def test_a_classic_plan_shows_its_clashes_above_the_chart():
    figures = {f.key: f for f in PLANT.planner.figures(first_plan(PLANT, method="classic"))}
    assert figures["tank_clashes"].headline and figures["tank_clashes"].alarm
    assert figures["gap"].note == "with tanks approximated"
