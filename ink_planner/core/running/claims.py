"""A lower bound and "optimal" hold only for the plant and the facts that they were proven for."""

import hashlib
from dataclasses import replace

from ink_planner.core.plan import Event, Plan, is_number
from ink_planner.core.tables import Tables

BOUND, STATUS = "lower_bound", "status"
OPTIMAL, FEASIBLE = "optimal", "feasible"
ROUNDING = 0.011  # figures are given to a hundredth


def sealed(tables: Tables, plan: Plan) -> Plan:
    """For a plan that comes straight from a search, an edit or a repair."""
    return replace(plan, seal=_seal(tables, plan))


def without_stale_claims(tables: Tables, plan: Plan) -> Plan:
    """The plan without a bound or a status that its seal does not cover."""
    if not plan.seal or plan.seal == (due := _seal(tables, plan)):
        return plan
    return _unproven(tables, plan, keep_bound=plan.seal[:16] == due[:16])


def with_true_claims(tables: Tables, objective: str, given: Plan, priced: Plan) -> Plan:
    """`priced` is the checker's version of `given`. A claim that its figures belie is dropped."""
    priced = without_stale_claims(tables, priced)
    summary = priced.summary
    bound, value = summary.get(BOUND), summary.get(objective)
    if bound is None and summary.get(STATUS) != OPTIMAL:
        return priced
    if not (is_number(bound) and is_number(value)) or bound > value + ROUNDING:
        return _unproven(tables, priced, keep_bound=False)
    # Without a seal, only the plan's old price can tell that its plant has changed.
    was = given.summary.get(objective)
    repriced = not given.seal and is_number(was) and abs(was - value) > ROUNDING
    if repriced or (priced.held and not any(activity.batch for activity in priced.activities)):
        return _unproven(tables, priced, keep_bound=False)
    if summary.get(STATUS) == OPTIMAL and value > bound + ROUNDING:
        return _unproven(tables, priced, keep_bound=True)
    return priced


def _unproven(tables: Tables, plan: Plan, *, keep_bound: bool) -> Plan:
    summary = {key: value for key, value in plan.summary.items() if keep_bound or key != BOUND}
    plan = replace(plan, summary={**summary, STATUS: FEASIBLE})
    return sealed(tables, plan) if plan.seal else plan


def _seal(tables: Tables, plan: Plan) -> str:
    """Sixteen characters for the bound, and eight for the status."""
    proof = ascii(
        (tables.digest, plan.cyclic, _facts(plan.events), _plain(plan.summary.get(BOUND)))
    )
    status = ascii((proof, plan.summary.get(STATUS)))
    return _digest(proof)[:16] + _digest(status)[:8]


_last_facts: tuple[tuple[Event, ...], str] | None = None


def _facts(events: tuple[Event, ...]) -> str:
    """A digest of the entries that count. The last one is kept, as each check asks for it."""
    global _last_facts
    if (last := _last_facts) is None or last[0] is not events:
        facts = [
            (event.kind, _plain(event.at), sorted((k, _plain(v)) for k, v in event.values.items()))
            for event in events
            if not event.withdrawn
        ]
        last = _last_facts = events, _digest(ascii(facts))
    return last[1]


def _plain(value: object) -> object:
    """The same after a trip through JSON, which writes 2.0 as 2. Lists and notes do not count."""
    if is_number(value) or isinstance(value, bool):
        return float(value)
    return value if isinstance(value, str) else None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
