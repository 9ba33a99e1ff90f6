import pytest

from ink_planner import check, load_plan
from tests.support import DATA, sample


@pytest.fixture(scope="session")
def week():
    """The master week without dates, and its reference plan."""
    plant = sample("master-week")
    return plant, check(plant, load_plan(DATA / "master-week-plan.json")).plan


@pytest.fixture(scope="session")
def dated_week(week):
    return sample("master-week", {"start": "2025-03-31 06:00"}), week[1]
