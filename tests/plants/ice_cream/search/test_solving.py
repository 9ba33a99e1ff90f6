"""The example's known optima, and how plans answer to costs, hours and waste."""

import threading

import pytest

from ink_planner import solve
from tests.plants.ice_cream.plants import HOUR, example, first_plan, of, order_on, run, simple
from tests.support import sample

DEAR = "location,product,hours_per_tonne,cost\ntreated,*,0,1200\npacked,*,2,1200"
NONE = {"rework_matrix": "none"}
USUAL = (["150VAN"], ["500VAN", "500MIN", "500CHO"])
# Settings and tables; then total, running, shortfall, changeovers, rework in all; tonnes; order.
CASES = {
    "no rework": (NONE, {}, (86635, 8560, 0, 715, -240), (0, 0), USUAL),
    "limited": ({"rework_matrix": "limited"}, {}, (84555, 8560, 0, 715, -2320), (3.2, 0), USUAL),
    "general": (
        {},
        {},
        (83265, 8560, 0, 945, -3840),
        (4, 0.8),
        (["150VAN"], ["500VAN", "500CHO", "500MIN"]),
    ),
    "dear rework": ({}, {"treatment": DEAR}, (86635, 8560, 0, 715, -240), (0, 0), USUAL),
    "short week": (
        {**NONE, "week_end": 60},
        {},
        (98605, 8400, 15000, 845, -240),
        (0, 0),
        (["150VAN", "500CHO"], ["500VAN", "500MIN"]),
    ),
}


def reworked(plan, lot):
    return round(sum(s.details["dose"] for s in of(plan, "mix") if s.details.get("lot") == lot), 3)


@pytest.mark.parametrize("case", CASES)
def test_classic_reaches_the_known_optimum(case):
    settings, tables, costs, tonnes, order = CASES[case]
    plan = solve(example(settings, **tables), method="classic", iterations=800)
    s = plan.summary
    rework = s["rework_cost"] - s["material_saved"] - s["disposal_income"]
    assert (
        s["total_cost"],
        s["running_cost"],
        s["shortfall_cost"],
        s["changeover_cost"],
        rework,
    ) == costs
    assert (reworked(plan, "W1"), reworked(plan, "W2")) == tonnes
    assert (order_on(plan, "L1"), order_on(plan, "L2")) == order
    assert s["status"] == "optimal"


def test_classic_reports_the_tanks_that_it_books_twice():
    plant = example()
    plan = first_plan(plant, method="classic")
    tanks = next(sheet for sheet in plant.planner.sheets(plan) if sheet.title == "Tanks")
    assert plan.summary["tank_clashes"] == sum(bool(row[-1]) for row in tanks.rows) > 0


def test_auto_catches_the_expiring_lot_with_real_tanks():
    plan = solve(example(), iterations=600)
    assert (plan.summary["total_cost"], plan.summary["tank_clashes"]) == (83265, 0)
    assert 83200 < plan.summary["lower_bound"] <= 83265


def test_exact_proves_a_small_week():
    plan = solve(simple(), method="exact", iterations=2000)
    # Material, 8 h on the fast line, and vanilla to chocolate on the line and in the mix plant.
    assert plan.summary["total_cost"] == plan.summary["lower_bound"] == 17600 + 1440 + 180 + 15
    assert plan.summary["status"] == "optimal"


def test_a_plan_is_not_called_optimal_without_proof():
    summary = first_plan(example()).summary
    assert summary["status"] == "feasible"
    assert summary["lower_bound"] < 83265 < summary["total_cost"]


@pytest.mark.parametrize("method", ["auto", "classic", "exact"])
def test_a_search_stopped_at_once_still_makes_the_whole_week(method):
    stop, seen = threading.Event(), []
    stop.set()
    plan = solve(
        sample("ice-cream-week"), method=method, seconds=600, stop=stop, on_plan=seen.append
    )
    assert len({item.recipe for item in of(plan, "run") if not item.details.get("opening")}) == 13
    assert seen == [plan]


def test_a_search_stops_while_cp_sat_runs():
    stop = threading.Event()
    plan = solve(sample("ice-cream-week"), seconds=600, stop=stop, on_progress=lambda _: stop.set())
    assert plan.summary["shortfall_t"] == 0


def test_the_week_of_13_products_is_within_two_percent_of_its_bound():
    summary = solve(sample("ice-cream-week"), iterations=200).summary
    assert summary["total_cost"] < 1.02 * summary["lower_bound"]


def test_no_waste_gives_a_plain_schedule():
    summary = first_plan(simple()).summary
    assert (summary["made_t"], summary["reworked_t"], summary["disposed_t"]) == (16, 0, 0)


@pytest.mark.parametrize("seed", range(4))
def test_a_mountain_of_waste_is_reworked_up_to_the_matrix(seed):
    # Room for a proof: where CP-SAT is cut short, its builds for Linux and Windows differ.
    plant = simple(waste="lot,product,tonnes,created,location\nW,VAN,1000,0,treated")
    summary = solve(plant, iterations=2000, seed=seed).summary
    assert summary["status"] == "optimal"
    assert (summary["reworked_t"], summary["disposed_t"]) == (1.2, 998.8)


def test_a_high_income_from_disposal_ends_rework():
    assert solve(example({"disposal_income": 5000}), iterations=50).summary["reworked_t"] == 0


def test_without_a_penalty_each_product_gets_one_smallest_sublot():
    products = example().tables["products"]
    free = products.with_records({**row, "shortfall_cost": 0} for row in products.records())
    plant = example().with_tables(example().tables.with_table("products", free))
    sublots = of(solve(plant, iterations=100), "mix")
    assert sorted((s.recipe, s.details["tonnes"]) for s in sublots) == [
        (name, 2) for name in ("150VAN", "500CHO", "500MIN", "500VAN")
    ]


def test_ample_hours_use_the_cheapest_line_and_too_few_fall_short():
    assert order_on(solve(simple(), iterations=50), "L2") == ["500VAN", "500CHO"]
    summary = solve(simple({"week_end": 8}), iterations=100).summary
    assert summary["shortfall_t"] > 0
    assert summary["shortfall_cost"] == pytest.approx(5000 * summary["shortfall_t"])


def test_a_wider_matrix_never_raises_the_optimum():
    waste = "lot,product,tonnes,created,location\nW,VAN,2,0,treated"
    plans = [
        solve(simple({"rework_matrix": scope, "treatment_setup": 0}, waste=waste), iterations=500)
        for scope in ("none", "limited", "general")
    ]
    assert {plan.summary["status"] for plan in plans} == {"optimal"}
    assert [plan.summary["total_cost"] for plan in plans] == [19135, 19135 - 720, 19135 - 720 - 440]


def test_what_cannot_be_made_is_held_by_name_and_the_rest_is_planned():
    plan = first_plan(
        simple({"week_end": 6}, orders="product,tonnes\n500VAN,4\n150VAN,4\n500CHO,1")
    )
    reasons = {held.batch: held.reason for held in plan.held}
    assert reasons == {
        "150VAN": "not even its smallest run fits on L1 before day 1, 06:00",
        "500CHO": "1 t is less than the smallest sublot, 2 t",
    }
    assert plan.summary["made_t"] == 4


def test_no_orders_give_an_empty_plan():
    plan = solve(simple(orders="product,tonnes"), iterations=10)
    assert (plan.activities, plan.summary["total_cost"], plan.summary["status"]) == (
        (),
        0,
        "optimal",
    )


def test_the_running_product_holds_its_tanks():
    drains = [d for d in of(first_plan(example()), "drain") if d.batch == "500VAN/L2"]
    assert [(d.unit, d.end / HOUR) for d in drains] == [
        ("L2 tank 1", 28),
        ("L2 tank 2", 30),
        ("L2 tank 3", 32),
    ]


def test_opening_stock_runs_first_once_it_has_aged():
    plan = first_plan(simple(stock="line,product,tonnes,filled\nL2,500MIN,6,-30"))
    stock = run(plan, "500MIN/L2")
    assert (stock.start, stock.end, plan.summary["made_t"]) == (90, 90 + 3 * HOUR, 16)


def test_start_up_loss_and_the_shortest_run_are_made():
    assert first_plan(simple({"startup_loss": 0.3})).summary["made_t"] == 16.6
    products = "product,recipe,mix_rate,material_cost,shortfall_cost\n" + "\n".join(
        f"{name},{name[3:]},4,1000,0" for name in ("500VAN", "150VAN", "500CHO", "500MIN")
    )
    plan = first_plan(simple({"min_run": 3}, products=products, orders="product,tonnes\n500MIN,20"))
    assert plan.summary["made_t"] == 6


def test_cumulative_treatment_makes_doses_wait_for_each_other():
    tables = {
        "orders": "product,tonnes\n500VAN,16",
        "waste": "lot,product,tonnes,created,location\nW,VAN,2,-4080,packed",
        "treatment": "location,product,hours_per_tonne,cost\npacked,*,10,300",
    }
    # It expires at hour 4 and takes 10 h a tonne from hour 1.
    together = solve(simple({"cumulative_treatment": True}, **tables), iterations=300)
    apart = solve(simple(**tables), iterations=300)
    assert together.summary["reworked_t"] == pytest.approx(0.3, abs=0.002)
    assert apart.summary["reworked_t"] > 0.5
