from dataclasses import replace

import pytest

from ink_planner.core.problems import InputError
from ink_planner.files.store import read_plan, read_tables, write_plant
from ink_planner.ui import history
from ink_planner.ui.state import SET_ASIDE


def with_operators(document, number):
    return document.plant.tables.with_settings(operators=number)


def test_one_history_covers_tables_and_plans_and_each_step_is_on_disk(planned):
    plan, before = planned.plan, planned.plant.tables
    planned.commit("Edit", tables=with_operators(planned, 9))
    assert read_tables(planned.path).setting("operators") == "9"
    planned.undo()
    assert (read_tables(planned.path), read_plan(planned.path)) == (before, plan)
    planned.undo()
    assert planned.plan is read_plan(planned.path) is None
    planned.redo()
    assert read_plan(planned.path) == plan


def test_all_is_there_after_reopening_and_undo_cannot_empty_it(planned):
    plan, made_for, path = planned.plan, planned.plant.tables, planned.path
    planned.commit("Release", released=plan, log=["Released", "Handed over"])
    planned.commit("Edit", tables=with_operators(planned, "half"))
    planned.close()
    planned.open(path)
    planned.undo()
    assert (planned.plan, planned.released) == (plan, plan)
    assert planned.plan_plant.tables == planned.released_plant.tables == made_for
    assert [entry.text for entry in planned.log] == ["Released", "Handed over"]
    assert planned.outdated
    assert planned.plant.errors


def test_a_plan_is_outdated_only_while_the_tables_differ_in_substance(planned):
    planned.commit("Name", tables=planned.plant.tables.with_settings(name="Hall 2", currency=""))
    assert not planned.outdated
    assert planned.plan_plant.name == "Hall 2"
    planned.commit("More", tables=with_operators(planned, 4))
    assert planned.outdated
    planned.commit("As it was", tables=with_operators(planned, 3))
    assert not planned.outdated


def test_a_commit_that_changes_nothing_is_no_step(document):
    document.commit("Nothing", tables=with_operators(document, 3))
    assert document.history.undo_title is None


def test_a_messages_undo_button_never_undoes_a_later_step(document):
    document.commit("First", tables=with_operators(document, 4))
    undo = document.undoing()["Undo"]
    document.commit("Second", tables=with_operators(document, 5))
    undo()
    assert document.plant.tables.setting("operators") == "5"


def test_a_file_that_cannot_be_opened_leaves_the_plant_open(document, tmp_path):
    path = document.path
    write_plant(tmp_path / "odd.inkplan", document.plant.tables.with_settings(kind="brewery"))
    with pytest.raises(InputError, match="not a kind of plant"):
        document.open(tmp_path / "odd.inkplan")
    document.commit("Edit", tables=with_operators(document, 4))
    assert read_tables(path).setting("operators") == "4"


def test_a_stored_plan_that_breaks_a_rule_is_set_aside_not_shown(planned, tmp_path):
    broken = replace(planned.plan, activities=planned.plan.activities[5:])
    write_plant(tmp_path / "broken.inkplan", planned.plant.tables, broken)
    planned.open(tmp_path / "broken.inkplan")
    assert planned.plan is None
    assert [(v.name, v.unpacked().plan) for v in planned.versions] == [(SET_ASIDE, broken)]


def test_the_history_forgets_its_oldest_steps_when_plans_are_large():
    steps = history.History(0)
    for number in range(1, 6):
        steps.push("Drag", number, history.MOST_ACTIVITIES // 3)
    while steps.move(-1):
        pass
    assert steps.state == 3
