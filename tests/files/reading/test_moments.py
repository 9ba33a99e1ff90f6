"""Dates without a time or a year, weeks, periods, and moments in two columns."""

import shutil
from datetime import date, datetime, time

import pytest

from ink_planner import check, convert, event, load
from ink_planner.files.store.plant_file import PlantFile
from tests.support import DATA, plant_of, sample

DAY = 24 * 60
DATED = {"start": "2026-12-21 00:00", "late_cost_per_hour": 10}


@pytest.mark.parametrize(
    ("text", "release", "due"),
    [
        *((t, "2026-12-23 00:00", "2026-12-23") for t in ("23-12-2026", "20261223", "Wed 23-12")),
        *((t, "2026-12-23 00:00", "2026-12-23") for t in ("23-12", "23/12", "23.12.", "23 dec")),
        *((t, "2027-01-15 00:00", "2027-01-15") for t in ("15-1", "Jan 15", "15. Januar")),
        *((t, "2026-12-21 00:00", "2026-12-27") for t in ("week 52", "wk52", "KW 52/2026")),
        *((t, "2027-01-04 00:00", "2027-01-10") for t in ("week 1", "2027-W01", "W1 2027")),
        ("week 53", "2026-12-28 00:00", "2027-01-03"),
        ("di 05-01", "2027-01-05 00:00", "2027-01-05"),
        *((t, "2026-12-23 14:00", "2026-12-23 14:00") for t in ("23-12 14:00", "23.12 14.00")),
        ("23-12-2026 00:00", "2026-12-23 00:00", "2026-12-23 00:00"),
    ],
)
def test_a_day_or_a_week_opens_at_its_start_and_closes_at_its_end(imported, text, release, due):
    rows = f"recipe;batches;release;due\nC4;1;{text};{text}"
    assert imported("orders", rows) == ([f"C4|1|{release}|{due}"], [])


def test_a_date_without_a_year_may_still_be_ambiguous(imported):
    (error,) = imported("orders", "recipe,batches,due\nC4,1,05-01")[1]
    assert "5 January 2027 or 1 May 2027" in error.cause


def test_a_due_date_and_an_until_last_through_their_day_in_every_kind():
    ink = sample(
        "master-four",
        DATED,
        orders="recipe,batches,due\nC4,1,2026-12-21",
        downtime="unit,from,until\nMV1,2026-12-22,2026-12-22",
    )
    model = ink.planner.model
    assert model.batches["C4-1"].order.due == DAY * 60
    assert (model.downtime[0].start, model.downtime[0].end) == (DAY * 60, 2 * DAY * 60)
    assert event(ink, "down", 0, unit="MV1", until=date(2026, 12, 21)).values["until"] == DAY
    mill = sample("feed-mill-toy1", DATED, orders="product,kg,due\n20175,10,2026-12-21")
    assert [job.due for job in mill.planner.model.jobs.values()] == [DAY * 60]
    bakery = sample("bakery-normal", DATED, state="unit,until\nOven,2026-12-21")
    assert bakery.parsed.rows["state"][0]["until"] == datetime(2026, 12, 22)


@pytest.mark.parametrize("iso", [False, True])
@pytest.mark.parametrize(
    ("cell", "plain", "warnings"),
    [(date(2025, 1, 7), "2025-01-07", 0), (datetime(2025, 1, 7), "2025-01-07 00:00", 1)],
)
def test_a_date_cell_means_what_it_shows(workbook, iso, cell, plain, warnings):
    orders = [["recipe", "batches", "due"], ["C4", 1, cell]]
    plant = load(workbook(lambda book: setattr(book, "iso_dates", iso), orders=orders))
    assert (plant.tables["orders"].column("due"), len(plant.notes)) == ([plain], warnings)


@pytest.mark.parametrize("form", ["plant.xlsx", "plant", "plant.inkplan"])
def test_day_ends_and_midnights_survive_an_export(tmp_path, form):
    orders = "recipe,batches,due\nC4,1,2026-12-22\nC4,1,2026-12-22 00:00"
    plant = sample("master-four", DATED, orders=orders)
    convert(plant, tmp_path / form)
    assert load(tmp_path / form) == plant


@pytest.mark.parametrize("name", ["dates-1.xlsx", "dates-1", "dates-1.inkplan"])
def test_what_the_first_release_wrote_keeps_its_meaning(name):
    plant = load(DATA / "reading" / name)
    assert [row["due"] for row in plant.parsed.rows["orders"]] == [datetime(2026, 12, 22)] * 2
    assert plant.parsed.rows["downtime"][0]["until"] == datetime(2026, 12, 23)
    assert plant.problems == ()


def test_every_plan_of_the_first_release_keeps_its_tables_and_its_price(tmp_path):
    path = shutil.copy(DATA / "reading" / "dates-1.inkplan", tmp_path / "old.inkplan")
    for _ in ("as migrated", "as saved again"):
        file = PlantFile.open(path)
        contents = file.contents
        for planned in (contents.current, contents.released, contents.versions[0].unpacked()):
            verdict = check(plant_of(planned.tables), planned.plan)
            assert planned.tables == contents.tables
            assert (verdict.valid, verdict.summary["late_cost"]) == (True, 3150)
        file.save(contents)
        file.release()


def test_an_edited_export_of_the_first_release_mentions_its_dates(tmp_path):
    folder = shutil.copytree(DATA / "reading" / "dates-1", tmp_path / "plant")
    with (folder / "orders.csv").open("a") as orders:
        orders.write("A,1,\n")
    (doubt,) = load(folder).problems
    assert (doubt.row, doubt.warning, "when this was exported" in doubt.cause) == (2, True, True)


@pytest.mark.parametrize("form", ["plant.xlsx", "plant"])
def test_the_second_pass_of_the_autumn_hour_survives(imported, tmp_path, form):
    due = "2026-10-25 02:30 (2nd)"
    plant = sample("master-four", DATED, orders=f"recipe,batches,due\nC4,1,{due}")
    convert(plant, tmp_path / form)
    assert load(tmp_path / form) == plant
    assert imported("orders", tmp_path / form) == ([f"C4|1|{due}"], [])
    for text in (due, "25.10.2026 2:30 (2nd)"):
        assert imported("orders", f"Item,Qty,Deadline\nC4,1,{text}") == ([f"C4|1|{due}"], [])


@pytest.mark.parametrize(
    "text",
    [
        "due date,due time\nC4,1,21-12-2026,14:00",
        "due time,due date\nC4,1,2 pm,21-12-2026",
        "Leverdatum,Levertijd\nC4,1,21-12,14.00",
        "Lieferdatum,Uhrzeit\nC4,1,21.12.2026,1400",
        "due,time\nC4,1,2026-12-21 00:00:00,14",
        "due,time\nC4,1,46377,14:00",
        "Date,Due\nC4,1,2026-12-21,14:00",
    ],
)
def test_a_date_and_a_time_in_two_columns(imported, text):
    assert imported("orders", f"recipe,batches,{text}") == (["C4|1|2026-12-21 14:00"], [])


def test_date_and_time_cells_are_joined(imported, workbook):
    day = date(2026, 12, 21)
    rows = [["recipe", "batches", "due date", "due time"], ["C4", 1, day, time(14)], ["C4", 1, day]]
    assert imported("orders", workbook(orders=rows))[0] == [
        "C4|1|2026-12-21 14:00",
        "C4|1|2026-12-21",
    ]


def test_a_time_without_its_date_is_an_error(imported):
    text = "recipe,batches,due date,due time\nC4,1,2026-12-21,9:00\nC4,1,,14:00"
    assert [(p.row, p.warning) for p in imported("orders", text)[1]] == [(3, False)]


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("date,from,until\nMV1,22-12-2026,08:00,12:00", "2026-12-22 08:00|2026-12-22 12:00"),
        ("date,start,end\nMV1,22-12-2026,22:00,06:00", "2026-12-22 22:00|2026-12-23 06:00"),
        ("date,from,until\nMV1,22-12,8:00,9:00\nMV1,23-12,,", "2026-12-23 00:00|2026-12-23"),
        ("date,time\nMV1,22-12-2026,08:00-12:00", "2026-12-22 08:00|2026-12-22 12:00"),
        ("date\nMV1,22-12-2026", "2026-12-22 00:00|2026-12-22"),
        (
            "start date,start time,end date,end time\nMV1,22-12-2026,8:00,23-12-2026,9:00",
            "2026-12-22 08:00|2026-12-23 09:00",
        ),
        ("period\nMV1,22-12 t/m 24-12", "2026-12-22 00:00|2026-12-24"),
        ("from\nMV1,22-12-2026 08:00 - 12:00", "2026-12-22 08:00|2026-12-22 12:00"),
        ("period\nMV1,week 53", "2026-12-28 00:00|2027-01-03"),
        ("from\nMV1,week 53", "2026-12-28 00:00"),
    ],
)
def test_the_period_of_a_stop(imported, text, period):
    rows, problems = imported("downtime", f"unit,{text}")
    assert (rows[-1], problems) == (f"MV1|{period}", [])


@pytest.mark.parametrize("until", ["46378.5", "46378"])
def test_serials_in_one_table_are_read_alike(imported, until):
    rows, problems = imported("downtime", f"unit,from,until\nMV1,46378.3333333333,{until}")
    assert rows == ["MV1|2026-12-22 08:00|2026-12-22" + " 12:00" * ("." in until)]
    assert [problem.warning for problem in problems] == [True, True]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("2026-12-24 - 2027-01-01", "2026-12-24 to 2027-01-01"),
        ("24-12-2026 t/m 01-01-2027", "2026-12-24 to 2027-01-01"),
        ("24.12.-01.01.", "2026-12-24 to 2027-01-01"),
        ("24 Dec \N{EN DASH} 1 Jan", "2026-12-24 to 2027-01-01"),
        ("24-26 Dec", "2026-12-24 to 2026-12-26"),
        ("24. bis 26.12.2026", "2026-12-24 to 2026-12-26"),
        ("week 53", "2026-12-28 to 2027-01-03"),
        ("week 52-53", "2026-12-21 to 2027-01-03"),
        ("25.12", "2026-12-25"),
    ],
)
def test_holidays(imported, text, days):
    rows, problems = imported("shifts", f"day;from;until\nMon-Fri;6;14\n{text};closed;")
    assert (rows[1], problems) == (days, [])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("orders", "recipe;batches;due\nC4;1;{} 22-12-2026 14:00"),
        ("orders", "recipe;batches;due\nC4;1;{}, 22 Dec"),
        ("shifts", "day;from;until\n{} 2026-12-22;6;14"),
        ("shifts", "day;date;from;until\n{};22-12-2026;6;14"),
    ],
)
def test_a_weekday_is_held_against_its_date(imported, name, text):
    assert imported(name, text.format("Tue"))[1] == []
    rows, (doubt,) = imported(name, text.format("Montag"))
    assert ("2026-12-22" in rows[0], doubt.warning, "a Tuesday" in doubt.cause) == (True,) * 3
