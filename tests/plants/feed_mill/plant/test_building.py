import pytest

from ink_planner.core.plant import Plant
from ink_planner.plants.feed_mill import KIND
from tests.plants.feed_mill.mills import PLAIN, mill
from tests.support import sample


@pytest.mark.parametrize("name", ["feed-mill-day", "feed-mill-toy1", "feed-mill-toy2"])
def test_the_samples_have_no_problems(name):
    assert sample(name).problems == ()


def test_a_blank_plant_has_no_errors():
    assert Plant(KIND, KIND.schema.blank()).errors == ()


@pytest.mark.parametrize(
    ("texts", "place", "cause"),
    [
        ({"orders": "product,kg\nAA,1"}, ("orders", 2, "product"), 'Did you mean "A"?'),
        ({"orders": "product,kg\nA,1\nA,1e8"}, ("orders", 3, "kg"), "more than 5,000 jobs"),
        ({"rates": "product,P1\nA,6\nB,6"}, ("products", 4, "product"), "No press may make C"),
        ({"rates": PLAIN["rates"] + "0.001"}, ("rates", 4, "P2"), "too slow"),
        ({"presses": PLAIN["presses"] + "\nP3,0"}, ("presses", 4, "press"), "No silo feeds P3"),
        ({"silos": PLAIN["silos"] + "\nS5,P1,30"}, ("silos", 6, "capacity_kg"), "a full job"),
        ({"silos": PLAIN["silos"] + "\nmill,P1,6000"}, ("silos", 6, "silo"), "name of a machine"),
        ({"state": "unit,holds\nS1,A"}, ("state", 2, "holds"), "fill its in_silo"),
        ({"state": "unit,running\nP1,yes"}, ("state", 2, "running"), "holds a product"),
        ({"downtime": "unit,from,until\nP1,9,8"}, ("downtime", 2, "until"), "ends before"),
        ({"orders": "product,kg,due\nA,1,2025-01-01"}, ("orders", 2, "due"), "has no start"),
        ({"orders": "product,kg,in_silo\nC,1,S3"}, ("orders", 2, "in_silo"), "cannot make C"),
        ({"orders": "product,kg,in_silo\nA,1,S1\nB,1,S1"}, ("orders", 3, "in_silo"), "holds A"),
        ({"orders": "product,kg,in_silo\nA,13000,S1"}, ("orders", 2, "in_silo"), "only 12,000 kg"),
        ({"routes": "press,destination\nP2,west"}, ("products", 4, "destination"), "reaches West"),
        (
            {"orders": "product,kg\nC,2e7", "rates": PLAIN["rates"].replace("C,6", "C,0.01")},
            ("orders", None, ""),
            "three years",
        ),
    ],
)
def test_a_fault_is_named_with_its_place_and_a_remedy(texts, place, cause):
    (error,) = mill(**texts).errors
    assert (error.table, error.row, error.column) == place
    assert cause in str(error)
    assert error.remedy


def test_a_product_without_a_press_only_warns_while_it_is_not_ordered():
    (problem,) = mill(rates="product,P1\nA,6\nB,6", orders="product,kg\nA,1").problems
    assert problem.warning
