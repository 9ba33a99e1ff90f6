"""What the operator is told of stock, people and filling."""

import openpyxl
import pytest

from ink_planner import InputError, export, export_cards, load, samples
from ink_planner.core.chart import Style
from tests.plants.dosing.process.works import (
    MONDAY,
    THREE_VESSELS,
    filling,
    planned,
    works,
)
from tests.support import sample

ORDERS = "recipe,batches,order,due\nR,2,SO-1,600\nR,1,SO-2,900"
DELIVERY = "material,kg,available\nRAW16,250,\nRAW16,200,40"


def why(plant, plan, style=Style.BATCH):
    bars = sorted(b for b in plant.planner.chart(plan).bars if b.style is style)
    return [" ".join(plant.planner.explain(plan, bar)) for bar in bars]


def test_why_names_the_delivery_that_a_batch_waited_for():
    plant = works(orders=ORDERS, stock=DELIVERY)
    first, second = why(plant, planned(plant))
    assert "delivery" not in first
    assert "waited 30 min for the delivery of RAW16" in second


def test_why_names_the_operator_that_a_step_waited_for():
    steps = "recipe,step,material,minutes,people\nR,1,MIX,5,\nR,2,salt,10,1"
    plant = works(
        {"operators": 1}, vessels=THREE_VESSELS, steps=steps, orders="recipe,batches\nR,2"
    )
    plan = planned(plant)
    assert "Waited 10 min for an operator." in " ".join(why(plant, plan))
    assert plant.planner.chart(plan).people == ((0, 0, 1), (5, 1, 1), (25, 0, 1))


def test_a_batch_in_containers_has_a_row_there_and_says_what_it_waits_for():
    plant = filling(vessels="vessel\nV1\nV2")
    plan = planned(plant)
    chart = plant.planner.chart(plan)
    buffers = [lane.unit for lane in chart.lanes if lane.buffer]
    outside = [bar[1:3] for bar in chart.bars if bar.unit in buffers and bar.style is Style.WORK]
    assert outside == [(60, 105), (60, 150)]
    assert [bar.end for bar in chart.bars if bar.style is Style.BATCH] == [60, 60]
    assert "Waited 45 min for line F, which was in use for" in why(plant, plan, Style.WAIT)[0]


def test_the_materials_view_gives_the_level_the_shortage_and_its_order():
    plant = works(orders=ORDERS, stock=DELIVERY)
    (stock,) = plant.planner.materials(planned(plant)).stocks
    assert [stock.level_at(at) for at in (0, 5, 20, 40, 99)] == [250, 150, 50, 250, 50]
    assert (stock.needed, stock.runs_out, stock.short) == (600, 10, 150)
    assert stock.shortages == (("SO-2", 150),)


def test_the_report_lists_each_shift_s_needs():
    shifts = "day,from,until\ndaily,06:00,06:15\ndaily,06:15,14:00"
    plant = works(MONDAY, shifts=shifts, orders="recipe,batches\nR,3")
    sheets = {sheet.title: sheet.rows for sheet in plant.planner.sheets(planned(plant))}
    assert sheets["Needs per shift"] == ((0, "RAW16", 400, 2), (15, "RAW16", 200, 1))


def test_a_plant_without_these_features_shows_none_of_them():
    plant = sample("master-four")
    plan = planned(plant)
    chart = plant.planner.chart(plan)
    assert not (chart.people or plant.planner.has_materials(plan))
    assert {lane.group for lane in chart.lanes}.isdisjoint({"Containers"})
    assert len(plant.planner.sheets(plan)) == 4
    titles = [title for title, _ in plant.planner.cards(plan)[0].steps.columns]
    assert "Line" in titles and "Weight" not in titles


def test_a_batch_card_gives_each_step_with_room_to_write(tmp_path):
    steps = """recipe,step,material,minutes,kg,equipment,after_vessel
        R,1,RAW16,10,200,,\nR,1,salt,5,0.25,,\nR,2,MIX,20,,,\nR,3,,45,,filler,yes"""
    plant = filling(steps=steps)
    plan = planned(plant)
    export(plant, plan, tmp_path / "plan.xlsx")
    page = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Batch cards"]
    rows = [[cell.value for cell in row] for row in page.iter_rows(max_row=7)]
    assert rows[0][0] == "Batch card R-1"
    assert rows[2][-3:] == ["Lot number", "Real weight", "Initials"]
    assert [row[:4] for row in rows[3:]] == [
        [1, "salt", 0.25, "by hand"],
        [1, "RAW16", 200, "L"],
        [2, "Mix", None, None],
        [3, "filler", None, "F"],
    ]
    assert len(page.row_breaks.brk) == 1


def test_cards_are_printed_for_the_batches_that_start_in_a_period(tmp_path, qapp):
    plant = filling(orders="recipe,batches\nR,3")
    plan = planned(plant)
    export_cards(plant, plan, tmp_path / "cards.pdf", period=(30, 200))
    assert (tmp_path / "cards.pdf").read_bytes().count(b"/Type /Page\n") == 2
    with pytest.raises(InputError, match="No batch starts"):
        export_cards(plant, plan, tmp_path / "cards.pdf", period=(500, 600))
    with pytest.raises(InputError, match='no planned batch "R-9"'):
        export_cards(plant, plan, tmp_path / "cards.pdf", batches=["R-9"])


@pytest.mark.parametrize("name", ["ink-works", "paint-works"])
def test_the_samples_are_sound_and_say_that_they_are_invented(name):
    assert not load(f"sample:{name}").problems
    assert "invented" in next(each for each in samples() if each.name == name).origin
