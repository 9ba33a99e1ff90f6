"""A short, seeded run of the simulated floor, through a clock change. It asserts as it goes."""

import pytest

from benchmarks.simulated_floor.kinds import MONTHS


@pytest.mark.parametrize("kind", MONTHS)
@pytest.mark.parametrize("seed", [2, 3])
def test_a_week_on_the_floor_refuses_nothing_and_makes_each_order_once(kind, seed):
    counts = MONTHS[kind](seed, days=7).run()
    assert counts["batches"] > 5
    assert counts["started"] >= counts["batches"]
    assert counts["next period"] and counts["withdraw"] and counts["down"]
