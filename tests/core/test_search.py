import pytest

from ink_planner.core import search


@pytest.mark.parametrize(("takes", "pause"), [(0.001, 0.25), (0.2, 2)])
def test_a_slow_report_is_followed_by_a_longer_pause(monkeypatch, takes, pause):
    now, pace = 0.0, search.Pace()
    monkeypatch.setattr(search.time, "perf_counter", lambda: now)
    assert pace.due
    with pace.reporting():
        now += takes
    now += 0.99 * pause
    assert not pace.due
    now += 0.02 * pause
    assert pace.due
