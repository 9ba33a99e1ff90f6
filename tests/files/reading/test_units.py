"""A unit is converted or refused, wherever it stands."""

import pytest

MILL, BAKERY, ICE = "feed-mill-day", "bakery-normal", "ice-cream-week"


@pytest.mark.parametrize(
    "text",
    [
        "product,kg\nM202,6 t",
        "product,kg\nM202,6000000 g",
        "product,Quantity (t)\nM202,6",
        "product,Quantity [tonnes]\nM202,6",
        "product,qty_t\nM202,6",
        "product,Menge in t\nM202,6",
        "product,Tonnes\nM202,6",
        "product,Qty (x 1000 kg)\nM202,6",
        "product,kg\n,t\nM202,6",
        "Item,Quantity,Unit\nM202,6,t",
        "Artikel;Menge;ME\nM202;6,0;TO",
        "UoM,Item,Quantity\nton,M202,6",
        "Item,Quantity,Unit\nM202,6,t\nTotal,6,t",
        "Item,Quantity (t),Unit\nM202,6000,kg",
        "Item,Quantity (t)\nM202,6000 kg",
        "product,kg,\nM202,6,t",
        "Measure,product,Qty\nt,M202,6",
        "Item,Quantity,Unit\nM202,\uff16,t",
        "Item,Quantity,Unit\nM202,0.6E+01,t",
    ],
)
def test_tonnes_become_kilograms(imported, text):
    assert imported("orders", text, MILL) == (["M202|6000"], [])


@pytest.mark.parametrize(
    ("into", "name", "text", "row"),
    [
        ("master-four", "steps", "recipe,step,material,Time (h)\nC4,1,MIX,1.5", "C4|1|MIX|90"),
        ("master-four", "steps", "recipe,step,material,Hours\nC4,1,MIX,1:30", "C4|1|MIX|90"),
        (
            "master-four",
            "steps",
            "recept;stap;grondstof;duur;eenheid\nC4;1;MIX;90;s",
            "C4|1|MIX|1.5",
        ),
        (
            "master-four",
            "cleanings",
            "cleaning,minutes,Cost (k€),Waste (t)\nA,5,2,0.5",
            "A|5|2000|500",
        ),
        (
            "master-four",
            "steps",
            "recipe,step,material,Time (mm:ss)\nC4,1,MIX,1:30",
            "C4|1|MIX|1.5",
        ),
        (MILL, "mix_programs", "program,Time (hh:mm)\n1,0:02", "1|120"),
        (MILL, "orders", "Item,Qty,Weight (t)\nM202,240,6", "M202|6000"),
        ("master-four", "orders", "recipe,batches,Due (h)\nC4,1,4", "C4|1|240 min"),
        (ICE, "orders", "product,Quantity (kg)\nCookie 500,15000", "Cookie 500|15"),
        (ICE, "rates", "product,line,Rate (kg/min)\nCookie 500,L1,25", "Cookie 500|L1|1.5"),
        (ICE, "mix_changeovers", "from,to,minutes\n*,*,30", "*|*|0.5"),
        (MILL, "rates", "product,Press 1 (kg/h)\nM202,9500", "M202|9.5"),
        (MILL, "rates", "product,Press 1\n,kg/h\nM202,9500", "M202|9.5"),
        (MILL, "mix_programs", "program,minutes\n1,1.5", "1|90"),
        (MILL, "settings", "setting,value\nMax job (t),5", "max_job_kg|5000"),
        (
            MILL,
            "settings",
            "setting,value,unit\ndie_change_seconds,30,min",
            "die_change_seconds|1800",
        ),
        ("master-four", "settings", "setting,value,unit\noperators,3,people", "operators|3"),
        (
            BAKERY,
            "recipes",
            "recipe,boards_per_hour,Rise (h),bake_min,Temperature (°F),cool_min\nA,9,1.5,9,392,9",
            "A|9|90|9|200|9",
        ),
        (
            ICE,
            "products",
            "product,recipe,mix_rate,Material cost (EUR/kg),shortfall_cost\nA,B,1,1.2,1",
            "A|B|1|1200|1",
        ),
    ],
)
def test_every_sort_of_column_converts(imported, into, name, text, row):
    assert imported(name, text, into)[0] == [row]


@pytest.mark.parametrize(
    ("into", "text"),
    [
        (BAKERY, "recipe,Quantity (kg)\nDemi Baguette,1200"),
        ("master-four", "Item,Quantity,Unit\nC4,12,PAL"),
        ("master-four", "Item,Quantity,Unit\nC4,12,totes"),
        (BAKERY, "recipe,Quantity (pieces)\nDemi Baguette,1200"),
        (MILL, "Item,Quantity,Unit\nM202,6,m3"),
        (ICE, "product,Qty in litres\nCookie 500,900"),
    ],
)
def test_a_unit_that_does_not_convert_is_refused(imported, into, text):
    (error,) = [problem for problem in imported("orders", text, into)[1] if not problem.warning]
    assert (error.row, "has a unit that cannot be converted" in error.cause) == (2, True)


WEIGHED = [
    "recipe,batches\nC4,1200 kg",
    "Item,Quantity (kg)\nC4,1200",
    "Item,Weight\nC4,1200",
    "Item,Tonnes\nC4,1.2",
    "Item,Quantity,Unit\nC4,1200,kg",
    "Item,Quantity,Unit\nC4,1.2,t",
    "Item,Quantity,Price,Unit\nC4,1200,3,kg",
    "Orders in kg\n\nItem,Qty\nC4,1200",
]


@pytest.mark.parametrize("text", WEIGHED)
def test_an_ink_order_by_weight_is_in_kg(imported, text):
    rows, problems = imported("orders", text, "ink-works")
    assert (rows, [problem for problem in problems if not problem.warning]) == (["C4|1200"], [])
    cause = next(p.cause for p in imported("orders", text)[1] if not p.warning)
    assert cause.startswith("C4 is ordered in kg, but it has no batch_kg")


def test_each_order_has_its_own_unit(imported):
    text = "Item,Quantity,Unit\nC4,1200,kg\nM4,2,batches"
    assert imported("orders", text, "ink-works") == (["C4|1200", "M4|2"], [])


def test_a_bare_quantity_is_doubted_where_recipes_have_weights(imported):
    rows, (doubt,) = imported("orders", "Item,Qty\nC4,2", "ink-works")
    assert (rows, doubt.cause) == (["C4|2"], '"Qty" is read as batches, but could be kg.')


def test_a_unit_beside_a_weight_is_not_that_of_the_batches(imported):
    assert imported("orders", "recipe,batches,Weight,Unit\nC4,2,1200,kg")[0] == ["C4|2"]


@pytest.mark.parametrize(
    ("into", "text", "row", "words"),
    [
        (MILL, "Orders in tonnes\n\nItem,Qty\nM202,6", "M202|6000", "as the title says"),
        ("master-four", "Item,Qty,Unit\nC4,2,pcs", "C4|2", "each is read as one batch"),
    ],
)
def test_weak_grounds_are_mentioned(imported, into, text, row, words):
    rows, (doubt,) = imported("orders", text, into)
    assert (rows, doubt.warning, words in doubt.cause) == ([row], True, True)


@pytest.mark.parametrize(
    "cost", ["cost\nA,5,$12", "Cost (USD)\nA,5,12", "cost,Currency\nA,5,12,USD"]
)
def test_another_currency_is_not_taken_for_ours(imported, cost):
    def warnings(currency):
        text = f"cleaning,minutes,waste_kg,{cost}".replace(",5,", ",5,0,")
        return [p.warning for p in imported("cleanings", text, settings={"currency": currency})[1]]

    assert (warnings("EUR"), warnings(""), warnings("USD")) == ([False], [True], [])


def test_a_row_without_a_unit_among_tonnes_is_mentioned(imported):
    (doubt,) = imported("orders", "Item,Qty,Unit\nM202,6,t\nM202,7,", MILL)[1]
    assert (doubt.row, doubt.cause) == (3, "7 has no unit, while other rows are in t.")


def test_a_unit_in_a_cells_format_is_not_dropped(imported, workbook):
    def in_kg(book):
        book["orders"]["B2"].number_format = '#,##0 "kg"'

    path = workbook(in_kg, orders=[["recipe", "batches"], ["C4", 1200]])
    rows, (error,) = imported("orders", path)
    assert (rows, error.column, error.warning) == (["C4|1200"], "kg", False)
