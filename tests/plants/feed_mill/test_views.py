import pytest

import ink_planner as ip
from ink_planner.core.chart import Style
from tests.plants.feed_mill.mills import mill
from tests.support import sample, table


def told(plant, unit, batch, style):
    plan = ip.solve(plant, method="due-date")
    bars = plant.planner.chart(plan).bars
    bar = next(bar for bar in bars if (bar.unit, bar.batch, bar.style) == (unit, batch, style))
    return " ".join(plant.planner.explain(plan, bar))


@pytest.mark.parametrize(
    ("texts", "bar", "words"),
    [
        ({}, ("P2", "A-1", Style.WAIT), "waited 10 min for A-1 to come from the grinding line"),
        ({}, ("P2", "A-2", Style.BATCH), "as soon as P2 has finished A-1"),
        ({}, ("P1", "C-1", Style.HARD_CLEANING), "C needs the 8 mm die"),
        ({}, ("Mixer 1", "A-2", Style.WAIT), "Mixer 2 is still taken by B-1"),
        (
            {"orders": "product,kg\nC,30000"},
            ("Mill", "C-5", Style.WORK),
            "room in silo S1, which C-1",
        ),
        ({"orders": "product,kg,due\nM,6000,2"}, ("Mill", "M-1", Style.BATCH), "10 min late"),
        ({"downtime": "unit,from,until\nP1,30,90"}, ("P1", "B-1", Style.BATCH), "P1 to be back"),
        (
            {"route_conflicts": "destination,other\nEast,West"},
            ("P1", "B-1", Style.BATCH),
            "conveyor route, which P2 was using",
        ),
        (
            {"orders": "product,kg,due\nM,1,100\nN,1,200", "product_silos": "store,silos\nmeal,1"},
            ("Mill", "N-1", Style.BATCH),
            "a free finished-product silo for meal",
        ),
    ],
)
def test_a_bar_tells_its_cause(texts, bar, words):
    assert words in told(mill(**texts), *bar)


def test_actions_and_sheets_list_runs_not_jobs():
    plant = sample("feed-mill-toy2")
    plan = ip.solve(plant, method="due-date")
    on_press = [action.text for action in plant.planner.actions(plan) if action.unit == "Press 1"]
    assert on_press == ["Start 20175 from silo 301: 24 t", "Empty the cooler of 20175"]
    sheets = {sheet.title: sheet for sheet in plant.planner.sheets(plan)}
    assert [row[4:8] for row in sheets["Press runs"].rows] == [("20175", 24000, 4, "301")]
    assert len(sheets["Grinding order"].rows) == 4


def test_the_bottleneck_study_adds_up_the_waiting_of_toy_1():
    plant = sample("feed-mill-toy1")
    own = ip.study(plant, "own-order", {"grind_as_listed": "yes"}, iterations=0).offers[1].plan
    result = ip.study(plant, "bottleneck", plan=own)
    # From the derived times: UF1 - F1 - 6 in the mill, and US2 - F2 in mixer 1.
    assert result.summary["waiting"]["Mill"] * 60 == pytest.approx(33.52 + 95.69 + 95.69, abs=0.01)
    assert result.summary["waiting"]["Mixer 1"] * 60 == pytest.approx(757.27, abs=0.01)
    for machine in zip(*(series.values for series in result.graph.series), strict=True):
        assert sum(machine) * 60 == pytest.approx(own.summary["makespan"], abs=1e-3)


def test_the_presses_are_the_bottleneck_of_the_day():
    result = ip.study(sample("feed-mill-day"), "bottleneck", iterations=3000)
    assert result.conclusion.startswith("The presses are the bottleneck")


def test_the_own_order_is_timed_as_given_and_compared():
    sequence = {"sequence": table("item,press\nC,\nA-3,P1\nA,P1\nB,P1")}
    result = ip.study(mill(), "own-order", tables=sequence, iterations=500)
    best, own = (offer.plan for offer in result.offers)
    pressed = [a.batch for a in own.activities if a.kind == "press" and a.unit == "P1"]
    assert pressed == ["C-1", "A-3", "A-1", "A-2", "B-1", "B-2"]
    saved = own.summary["makespan"] - best.summary["makespan"]
    assert result.summary["saved"]["makespan"] == pytest.approx(saved)
    assert "shortens the makespan by" in result.conclusion
    assert "operators" in result.conclusion
    assert "as they are listed" in ip.study(mill(), "own-order", iterations=500).conclusion


def test_faults_in_the_own_order_are_named():
    with pytest.raises(ip.InputError) as caught:
        ip.study(mill(), "own-order", tables={"sequence": table("item,press\nZ,\nC,P2")})
    assert [(problem.row, problem.column) for problem in caught.value.problems] == [
        (2, "item"),
        (3, "press"),
    ]
    with pytest.raises(ip.InputError, match="nothing to make"):
        ip.study(mill(orders="product,kg"), "bottleneck")
