"""Tables that are valid, but can hardly be meant."""

from datetime import date
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner import load, samples
from ink_planner.core.week import week_preview
from tests.support import sample

DATED = {"start": "2026-12-21 06:00", "late_cost_per_hour": 10}


def dues(*numbers, settings=DATED):
    rows = "\n".join(f"C4,1,{number}" for number in numbers)
    return sample("master-four", settings, orders=f"recipe,batches,due\n{rows}")


def shifts(*rows):
    return sample("master-four", DATED, shifts="\n".join(("day,from,until", *rows)))


@pytest.mark.parametrize("name", [each.name for each in samples()])
def test_no_sample_raises_a_doubt(name):
    assert load(f"sample:{name}").problems == ()


@pytest.mark.parametrize(
    ("number", "meaning"),
    [
        ("23.12", "23 December"),
        ("04.01", "4 January"),
        ("2312", "23 December"),
        ("23", "the time 23:00"),
        ("52", "week 52"),
        ("2", "week 2"),
        ("202652", "week 52 of 2026"),
        ("2026.52", "week 52 of 2026"),
        ("2652", "week 52 of 2026"),
        ("14.00", "the time 14:00"),
        ("1400", "the time 14:00"),
        ("0600", "the time 06:00"),
        ("231226", "23 December"),
        ("40127", "4 January"),
        ("46378", "the date 2026-12-22 without its format"),
    ],
)
def test_a_number_that_may_be_no_minutes_is_mentioned_and_still_works(number, meaning):
    plant = dues(number)
    (doubt,) = plant.problems
    assert (doubt.warning, doubt.row, doubt.cause.endswith(f"may be {meaning}.")) == (True, 2, True)
    assert plant.parsed.rows["orders"][0]["due"] == float(number)
    assert dues(f"{number} min").problems == ()


@pytest.mark.parametrize(
    "numbers", ["0", "30", "45", "90.5", "480", "600", "1000", "1440", "10080", "-60", "480 1400"]
)
def test_plain_minutes_pass_in_silence(numbers):
    assert dues(*numbers.split()).problems == ()


def test_without_a_start_a_number_can_only_be_minutes():
    assert dues("52", "14.00", settings={"late_cost_per_hour": 10}).problems == ()


def test_a_long_list_of_doubts_is_cut_short():
    assert dues(*["52"] * 50).problems[-1].cause == "30 more numbers under due may not be minutes."


@pytest.mark.parametrize(
    ("rows", "row", "words"),
    [
        (["Mon-Fri,,"], 2, "never opens"),
        (["Sat-Sun,,", "2026-12-22,06:00,14:00"], 2, "only on the dates given"),
        (["Mon-Fri,06:00,13:59", "Mon-Fri,14:00,22:00"], 2, "closes for 1 min at 13:59"),
        (["daily,00:00,23:59"], 2, "end this shift at 24:00"),
        (["Sun,22:00,05:59:59", "Mon,06:00,14:00"], 2, "closes for 1 s at 05:59"),
        (["Mon-Fri,06:00,14:00", "2026-12-25,00:00,00:00"], 3, "24 hours on 2026-12-25"),
        (["Mon-Fri,06:00,14:00", "2026-12-25,00:00,23:59"], 3, "24 hours on 2026-12-25"),
        (["Mon-Fri,06:00,14:00", "Sat-Sun,0,0"], 3, "24 hours on Saturday"),
        (["daily,06:00,14:00", "Sun,,"], 3, "does not close Sunday"),
    ],
)
def test_shifts_that_cannot_be_meant(rows, row, words):
    (doubt,) = shifts(*rows).problems
    assert (doubt.warning, doubt.row, words in str(doubt)) == (True, row, True)


@pytest.mark.parametrize(
    "rows",
    [
        ["Mon-Fri,06:00,12:00", "Mon-Fri,12:15,16:00", "Sat-Sun,,"],
        ["Mon-Fri,06:00,06:00"],
        ["Mon-Fri,06:00,14:00", "2026-12-26,00:00,24:00", "2026-12-25,,"],
    ],
)
def test_sound_shifts_pass_in_silence(rows):
    assert shifts(*rows).problems == ()


def test_the_week_shows_night_shifts_on_both_days_and_lists_holidays():
    plant = shifts("Sun-Mon,22:00,06:00", "2026-12-24 to 2026-12-27,,")
    preview = week_preview(plant.parsed)
    assert sorted(bar[:3] for bar in preview.chart.bars) == [
        ("Mon", 0, 360),
        ("Mon", 1320, 1440),
        ("Sun", 1320, 1440),
        ("Tue", 0, 360),
    ]
    assert preview.text == "The plant is open 16 hours a week, in 2 stretches."
    assert preview.sheets[0].rows == (("Thu 24 Dec 2026 to Sun 27 Dec 2026", "closed"),)
    closed = {date(2026, 12, day): () for day in range(24, 28)}
    assert plant.planner.model.calendar.dated == closed


def with_rules(name, table, *rows, **others):
    """The sample with rows added below those of a table; and the number of the first."""
    plant = sample(name, **others)
    old = plant.tables.get(table, plant.kind.schema.table(table).blank())
    names = [column.name for column in plant.kind.schema.table(table).columns]
    added = [dict(zip(names, row.split(","), strict=True)) for row in rows]
    new = old.with_records([*old.records(), *added])
    return plant.with_tables(plant.tables.with_table(table, new))


@pytest.mark.parametrize(
    ("name", "table", "rows", "words"),
    [
        ("master-four", "changeovers", ["vessel,C4,M4,water rinse"], "comes first"),
        ("master-four", "changeovers", ["vessel,DEMI,*,water rinse"], "nothing on a vessel"),
        ("master-four", "changeovers", ["*,C4,M4,water rinse"], "nothing on line type"),
        ("master-four", "changeovers", ["*,ZZ*,*,water rinse"], '"ZZ*" matches nothing'),
        ("master-four", "changeovers", ["vessel,C4,C4,water rinse"], "after itself"),
        ("bakery-normal", "changeovers", ["Oven,*,*,5", "Oven,Demi*,*,9"], "row 2 comes first"),
        ("feed-mill-day", "rinses", ["*,*,5,*", "M202,*,9,line"], "row 2 comes first"),
        ("ice-cream-week", "line_changeovers", ["L1,Vanilla 500,Cookie 500,9"], "comes first"),
        ("ice-cream-week", "mix_changeovers", ["x*,*,9"], '"x*" matches nothing'),
        ("ice-cream-week", "treatment", ["packed,*,1,1", "packed,Cookie 500,1,1"], "comes first"),
    ],
)
def test_a_rule_that_can_never_apply(name, table, rows, words):
    plant = with_rules(name, table, *rows)
    doubt = plant.problems[-1]
    assert (doubt.warning, doubt.index) == (True, len(plant.tables[table].rows) - 1)
    assert words in doubt.cause


@given(st.lists(st.tuples(*[st.sampled_from(["A1", "A2", "B", "A*", "*"])] * 2), max_size=6))
def test_no_rule_that_decides_a_change_is_called_dead(rules):
    names = ["A1", "A2", "B"]
    plant = sample(
        "master-four",
        recipes="recipe\nA1\nA2\nB",
        steps="recipe,step,material,minutes\n" + "\n".join(f"{n},1,MIX,5" for n in names),
        orders="recipe,batches",
        changeovers="on,from,to,cleaning\n"
        + "\n".join(f"vessel,{a},{b},water rinse" for a, b in rules),
    )

    def fits(rule, pair):
        return all(name.startswith(part.rstrip("*")) for part, name in zip(rule, pair, strict=True))

    deciding = {
        next((n for n, rule in enumerate(rules) if fits(rule, pair)), None)
        for pair in permutations(names, 2)
    }
    dead = {problem.index for problem in plant.problems if "never apply" in problem.cause}
    unused = set(range(len(rules))) - deciding
    assert {n for n in unused if rules[n] != ("*", "*")} <= dead <= unused
