"""Synonyms are read, their values are looked at, and what is ignored is mentioned."""

import pytest

from ink_planner import load


@pytest.mark.parametrize(
    "header",
    [
        "Item,Qty,Order no.,Deadline",
        "Material,Quantity,Sales order,Delivery date",
        "Artikelnummer,Aantal,Ordernr,Leverdatum",
        "Rezept,Menge,Auftrag,Liefertermin",
    ],
)
def test_synonyms_are_read_in_a_whole_plant(read, header):
    plant = read(orders=f"{header}\nC4,2,SO-1,2025-01-07 14:00")
    assert plant.tables["orders"].records() == [
        {"recipe": "C4", "batches": "2", "order": "SO-1", "due": "2025-01-07 14:00"}
    ]
    assert plant.problems == ()


@pytest.mark.parametrize(
    "months",
    [
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "January February March April May June July August September October November December",
    ],
)
def test_months_in_three_languages(imported, months):
    numbers = [str(number) for number in range(1, 13)]
    text = f"recipe;{';'.join(months.split())}\nC4;{';'.join(numbers)}"
    assert imported("demand", text) == (["|".join(["C4", *numbers])], [])


@pytest.mark.parametrize(
    ("name", "text", "row"),
    [
        ("shifts", "day,start,end\nMon-Fri,08:00,16:00", "Mon-Fri|08:00|16:00"),
        ("shifts", "Dag;Van;Tot\nma-vr;8:00;16:00", "ma-vr|08:00|16:00"),
        ("downtime", "Maschine;Beginn;Ende;Grund\nMV1;60;120;Pumpe", "MV1|60|120|Pumpe"),
        ("demand", "recipe,Mrt-27,May 2027\nC4,3,5", "C4|3|5"),
        ("state", "Ketel,Inhoud\nMV1,C4", "MV1|C4"),
        ("settings", "Instelling;Waarde\nname;A", "name|A"),
        ("orders", "recipe,batches,due,Deadline\nC4,2,,2026-12-22", "C4|2|2026-12-22"),
    ],
)
def test_other_tables_have_synonyms_too(imported, name, text, row):
    assert imported(name, text)[0] == [row]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Item,Amount,Qty,Delivery,Delivery date\nC4,950,2,80123,2026-12-23", "C4|2|2026-12-23"),
        ("Item,Material,Qty\n10,C4,2", "C4|2"),
        ("Item,Qty,Delivery\nC4,2,80123", "C4|2"),
        ("Item,Qty,Delivery\nC4,2,46378", "C4|2"),
        ("Item,Qty,Delivery\nC4,2,23-12-2026", "C4|2|2026-12-23"),
        ("Item,Qty (kg),Count\nC4,1200,2", "C4|2"),
        ("Item,Qty,Delivery time\nC4,2,3 days", "C4|2"),
        ("Item,Qty,Leverdatum,Levertijd\nC4,2,23-12-2026,14", "C4|2|2026-12-23"),
        ("Item,Batch,Qty\nC4,4711,2", "C4|2"),
        ("Item,Amount\nC4,€ 950", "C4"),
        ("Item,Amount\nC4,950.00", "C4"),
        ("Item,Amount,Currency\nC4,950,EUR", "C4"),
    ],
)
def test_the_values_decide_what_a_heading_means(imported, text, row):
    assert imported("orders", text)[0] == [row]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("recipe,Amount\nC4,2", "may be money"),
        ("recipe,batches,Deadline,Delivery date\nC4,2,2026-12-22,2026-12-23", "could be that too"),
        ("recipe,batches,Wanted\nC4,2,2026-12-22", '"Wanted" is kept, but not used'),
        ("recipe,batches,order,release,due,priority,Wanted\nC4,2,,,,,2026-12-22", '"Wanted"'),
        ("recipe,batches,Deadline\nC4,2,soon", '"Deadline" is kept, but not used'),
    ],
)
def test_a_doubtful_or_ignored_column_is_mentioned(imported, text, words):
    problems = imported("orders", text)[1]
    assert (all(p.warning for p in problems), words in problems[0].cause) == (True, True)


@pytest.mark.parametrize(
    "text",
    ["recipe,batches,Note\nC4,2,", "recipe,batches,order,release,due,priority,Note\nC4,2,,,,,Hi"],
)
def test_an_extra_column_that_cannot_be_ours_passes_in_silence(imported, text):
    assert imported("orders", text) == (["C4|2"], [])


def test_a_sheet_may_have_a_dutch_name(read):
    assert read(ploegen="dag;van;tot\nma;6;14").tables["shifts"].rows == (("ma", "06:00", "14:00"),)


@pytest.mark.parametrize(
    ("name", "rows", "table"),
    [
        ("Blad3", [["machine", "from", "until"], ["MV1", 0, 60]], "downtime"),
        ("Shifts 2025", [["x"]], "shifts"),
        ("Diensten", [["Naam", "Ploeg"], ["A", 1]], "shifts"),
        ("Holidays", [["25-12"]], "shifts"),
        ("Rush", [["Week 2"], ["Item", "Qty"], ["C4", 2]], "orders"),
    ],
)
def test_a_sheet_that_looks_like_a_table_is_mentioned(read, workbook, name, rows, table):
    text = "\n".join(",".join(map(str, row)) for row in rows)
    for plant in (read(**{name: text}), load(workbook(**{name: rows}))):
        (doubt,) = plant.problems
        assert (doubt.warning, name in doubt.cause, f'"{table}"' in doubt.remedy) == (True,) * 3


def test_other_sheets_pass_in_silence(workbook):
    notes = [["Name", "Phone"], ["Control room", 123]]
    report = [["kind", "unit", "start", "end", "batch", "recipe", "step"], ["mix", "MV1", 0, 9]]
    assert load(workbook(**{"Order notes": notes, "Plan": report})).problems == ()


PRIORITIES = "\nC4,1,1\nM4,1,2\nK4,1,3"


@pytest.mark.parametrize(
    ("header", "answer", "weights", "warnings"),
    [
        ("recipe,batches,priority", "", "123", 0),
        ("Item,Qty,Priority", "", "123", 1),
        ("recipe,batches,Prio", "", "123", 1),
        ("Item,Qty,Priority", "weight", "123", 0),
        ("Item,Qty,Priority", "rank", "321", 0),
        ("recipe,batches,priority", "rank", "321", 0),
    ],
)
def test_a_foreign_priority_is_asked_about(read, header, answer, weights, warnings):
    plant = read({"priority": answer}, orders=header + PRIORITIES)
    assert ("".join(plant.tables["orders"].column("priority")), len(plant.problems)) == (
        weights,
        warnings,
    )
