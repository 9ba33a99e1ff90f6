import pytest

from benchmarks.instances import job_shop, tool_switching
from ink_planner.api.planning import solve

# Job 1 takes 3 on machine 1, then 2 on machine 2. Job 2 takes 4 on machine 1 or 9 on machine 2.
SHOP = "2 2 1.3\n2 1 1 3 1 2 2\n1 2 1 4 2 9\n"
SETUPS = "\n0 1000000 1\n1000000 1000000 1000000\n5 1000000 0\n" + "0 0 0\n" * 3
# Three jobs, which each need two of three tools, and two slots.
TOOLS = "3 3 2\n1 1 0\n1 0 1\n0 1 1\n"


@pytest.mark.parametrize(
    ("read", "text", "optimum"),
    [(job_shop, SHOP, 7), (job_shop, SHOP + SETUPS, 8), (tool_switching, TOOLS, 2)],
)
def test_the_cost_of_a_converted_instance_is_its_objective(tmp_path, read, text, optimum):
    (path := tmp_path / "tiny.txt").write_text(text, "utf-8")
    assert solve(read(path), iterations=2000).summary["total_cost"] == optimum
