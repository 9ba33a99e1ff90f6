"""Every cost term of a plan, from its activities alone."""

from typing import Any

from ink_planner.plants.ice_cream.checker.orders import made_by_order, made_by_product, product_of
from ink_planner.plants.ice_cream.checker.reading import Audit
from ink_planner.plants.ice_cream.plant.activities import CHANGEOVER, DRAIN, DUMP
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT

INCOMES = ("material_saved", "disposal_income")


def price(audit: Audit) -> dict[str, Any]:
    model, products = audit.model, audit.model.products
    sublots, made = audit.sublots.values(), made_by_product(audit)
    served, wanted = made_by_order(audit)
    short = [
        (product_of(audit, key), max(0, kg - served[key]) / 1000) for key, kg in wanted.items()
    ]
    doses = [
        (model.lots[s["lot"]], products[s.product], s["dose"])
        for s in sublots
        if s["lot"] in model.lots
    ]
    reworked = sum(tonnes for _, _, tonnes in doses)
    disposed = max(0, sum(lot.kg for lot in model.lots.values()) / 1000 - reworked)
    surplus = sum(max(0, served[key] - kg) for key, kg in wanted.items()) / 1000
    changing = _changeover_costs(audit)
    terms = {
        "material_cost": sum(s.kg / 1000 * products[s.product].material_cost for s in sublots),
        "running_cost": sum(
            run.kg / (route := products[run.product].route(run.unit)).rate * route.running_cost
            for run in audit.runs
            if not run["opening"]
        ),
        "shortfall_cost": sum(t * products[name].shortfall_cost for name, t in short),
        **changing,
        "rework_cost": sum(tonnes * lot.treatment.cost for lot, _, tonnes in doses),
        "material_saved": sum(tonnes * host.material_cost for _, host, tonnes in doses),
        "disposal_income": (disposed + surplus) * model.disposal_income,
    }
    money = {
        "total_cost": sum(-value if key in INCOMES else value for key, value in terms.items()),
        **terms,
        "changeover_cost": sum(changing.values()),
        "rework_saving": sum(tonnes * model.gain(lot, host) for lot, host, tonnes in doses),
    }
    entered = sum(fill.kg for fill in audit.fills.values() if fill["sublot"])
    dumped = sum(item.kg for item in audit.of(DUMP)) + sum(s.kg for s in sublots) - entered
    amounts = {
        "made_t": sum(made.values()) / 1000,
        "shortfall_t": sum(tonnes for _, tonnes in short),
        "reworked_t": reworked,
        "disposed_t": disposed,
        "dumped_t": dumped / 1000,
    }
    return {
        **{key: round(value, 2) + 0.0 for key, value in money.items()},
        **{key: round(value, 3) + 0.0 for key, value in amounts.items()},
        "changeovers": sum(item.unit != MIX_PLANT for item in audit.of(CHANGEOVER)),
        "tank_clashes": len(audit.clashes),
        "tank_clash_minutes": round(sum(audit.clashes) / 60, 2),
        "makespan": max((drain.activity.end for drain in audit.of(DRAIN)), default=0),
    }


def _changeover_costs(audit: Audit) -> dict[str, float]:
    """A line's changeovers before its first ordered run are its start-up."""
    model = audit.model
    costs = {"startup_cost": 0.0, "line_changeover_cost": 0.0, "mix_changeover_cost": 0.0}
    first: dict[str, float] = {}
    for run in audit.runs:
        if not run["opening"]:
            first.setdefault(run.unit, run.start)
    for change in audit.of(CHANGEOVER):
        hours = (change.end - change.start) / HOUR
        if change.unit == MIX_PLANT:
            costs["mix_changeover_cost"] += hours * model.mix_changeover_cost
        else:
            early = change.start < first.get(change.unit, float("inf"))
            product = model.products.get(change["to"])
            crew = product.route(change.unit).changeover_cost if product else 0
            costs["startup_cost" if early else "line_changeover_cost"] += hours * crew
    return costs
