import logging
import os
from logging.handlers import BufferingHandler

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# A kernel that reaches past an array then raises, where it would otherwise crash only sometimes.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_data_folder(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's own plans and preferences."""
    monkeypatch.setenv("INK_PLANNER_DATA", str(tmp_path_factory.mktemp("data")))


@pytest.fixture(autouse=True)
def rejected_models():
    """A model that CP-SAT rejects fails the test, on whichever thread it was solved."""
    log, kept = logging.getLogger("ink_planner.core.cpsat"), BufferingHandler(10**6)
    log.addHandler(kept)
    yield kept.buffer
    log.removeHandler(kept)
    assert not [record.getMessage() for record in kept.buffer]
