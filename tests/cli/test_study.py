from dataclasses import replace
from pathlib import Path

import click
import pytest
from openpyxl import load_workbook

from ink_planner import StudyResult, load, load_plan
from ink_planner.cli.commands.study import command
from ink_planner.core.report import Sheet
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.study import Offer, Study
from ink_planner.plants import dosing
from tests.support import DATA


def echo(request):
    records = request.input_tables["prices"].records() if request.input_tables else []
    summary = {**request.inputs, "prices": records, "seconds": request.search.seconds}
    sheet = Sheet("Costs", (("What", "text"), ("Cost", "money")), (("Line", 1250.0),))
    offer = Offer("Rename", request.tables.with_settings(name="Offered"), request.plan)
    return StudyResult("Buy it.", summary, (sheet,), offers=(offer,))


@pytest.fixture
def with_echo(monkeypatch):
    """The dosing kind with a study that gives back what it was asked."""
    inputs = (
        Column("years_ahead", Cell.INTEGER, "How far.", default="3"),
        Column("strict", Cell.YES_NO, "Whether.", default="no"),
    )
    prices = TableSchema(
        "prices", "", "", (Column("item", Cell.TEXT, ""), Column("price", Cell.NUMBER, ""))
    )
    study = Study("echo", "Echo", "Repeats.", echo, inputs, (prices,), seconds=7)
    monkeypatch.setattr(dosing, "KIND", replace(dosing.KIND, studies=(study,)))


@pytest.mark.parametrize(
    ("flags", "years", "strict"),
    [("", 3, False), ("--years-ahead 5 --strict", 5, True), ("--strict no", 3, False)],
)
def test_inputs_become_flags(run, with_echo, flags, years, strict):
    summary = run("study echo", flags, "sample:master-four --json").json["summary"]
    assert summary == {"years_ahead": years, "strict": strict, "prices": [], "seconds": 7}


def test_an_input_table_is_read_as_people_save_it(run, with_echo):
    Path("prices.csv").write_text("Item;Price\nline;1.250,50\n", encoding="utf-16")
    (record,) = run("study echo sample:master-four --prices prices.csv --json").json["summary"][
        "prices"
    ]
    assert (record["item"], float(record["price"])) == ("line", 1250.5)


def test_the_result_and_its_offer_are_saved(run, with_echo):
    files = "--out study.xlsx --offer-plant offer.xlsx --offer-plan offer.json --plan"
    outcome = run("study echo sample:master-week", files, DATA / "master-week-plan.json")
    assert outcome.out.startswith("Buy it.") and "EUR 1,250.00" in outcome.out
    assert load_workbook("study.xlsx")["Costs"]["B2"].value == 1250
    assert load("offer.xlsx").name == "Offered"
    assert load_plan("offer.json").summary["total_cost"] == 6912.65


def test_a_bad_input_or_the_wrong_kind_is_named(run, with_echo):
    assert "years_ahead" in run("study echo sample:master-four --years-ahead soon").err
    assert 'no study "echo"' in run("study echo sample:bakery-normal").err


def test_no_study_has_an_input_named_like_a_common_flag():
    context = click.Context(command)
    for name in command.list_commands(context):
        flags = [
            flag for option in command.get_command(context, name).params for flag in option.opts
        ]
        assert len(flags) == len(set(flags)), name


def test_wheel_passes_its_flags_to_the_study_of_that_name(run, monkeypatch):
    wheel = next(study for study in dosing.KIND.studies if study.name == "wheel")

    def repeat(request):
        priced = request.input_tables["price"].column("recipe")
        return StudyResult("", {**request.inputs, "priced": priced}, ())

    monkeypatch.setattr(dosing, "KIND", replace(dosing.KIND, studies=(replace(wheel, run=repeat),)))
    Path("wheel.csv").write_text("recipe,A2\nK5,RAW05\nY5,RAW05\n", encoding="utf-8")
    flags = "--cyclic --method classic --link ends --objective waste --price wheel.csv --json"
    assert run("wheel sample:pilot-as-run --rounds-per-year 26", flags).json["summary"] == {
        "cyclic": True,
        "method": "classic",
        "link": "ends",
        "objective": "waste",
        "rounds_per_year": 26,
        "priced": ["K5", "Y5"],
    }
