import pytest

from ink_planner import InputError, convert, load, samples
from ink_planner.api.plants import load_table
from ink_planner.core.folders import shipped


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.name)
def test_every_sample_loads_and_says_where_it_is_from(sample):
    plant = load(f"sample:{sample.name}")
    assert (plant.errors, plant.notes, plant.kind.schema.kind) == ((), (), sample.kind)
    assert sample.description and sample.origin


def test_every_sample_is_listed():
    folders = (shipped("resources") / "samples").iterdir()
    assert {sample.name for sample in samples()} == {folder.name for folder in folders}


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("sample:master-weak", 'Did you mean "master-week"'),
        ("sample:../samples/master-week", "There is no sample"),
        ("missing.xlsx", "There is no file or folder"),
        ("orders.csv", "holds one table"),
        ("empty", "holds no CSV files"),
        ("plan.json", "not a kind of file that holds a plant"),
        ("", "No plant is named"),
    ],
)
def test_what_is_no_plant_is_refused(tmp_path, monkeypatch, name, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    for file in ("orders.csv", "plan.json"):
        (tmp_path / file).write_text("recipe,batches")
    with pytest.raises(InputError, match=message):
        load(name)


def test_convert_refuses_what_would_lose_data(tmp_path):
    path = tmp_path / "plant.inkplan"
    convert("sample:master-four", path)
    with pytest.raises(InputError, match="is the file being converted"):
        convert(path, path)
    with pytest.raises(InputError, match=r"cannot be written as a \.csv file"):
        convert(path, tmp_path / "plant.csv")


def test_one_table_is_read_from_the_sheet_that_fits(tmp_path):
    plant = load("sample:master-four")
    schema = plant.kind.schema.table("orders")
    (path := tmp_path / "week 2.csv").write_text("Recipe;Batches;Due\nc4;2;01/02/2025")
    with pytest.raises(InputError, match="ambiguous"):
        load_table(path, schema, plant)
    table = load_table(path, schema, plant, dates="day-first")
    assert table.rows == (("C4", "2", "2025-02-01"),)
