import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from ink_planner.api.planning import solve
from ink_planner.api.running import replan
from ink_planner.plants import all_kinds
from ink_planner.ui import theme
from ink_planner.ui.studies_page.finding import PLANT_CHANGED
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.test_reality import slow_red
from tests.plants.dosing.studies.test_studies import demand
from tests.support import DATA, sample

PATIENCE = 300_000  # milliseconds; the first run may have to compile


class Engineer:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document

    def click(self, widget, **where):
        assert widget.isVisible()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **where)

    def open(self, plant, name):
        self.document.create(plant.tables)
        return self.choose(name)

    def choose(self, name):
        self.window.show_page("studies")
        self.page = self.window.page("studies")
        number = [study.name for study in self.document.plant.kind.studies].index(name)
        listed = self.page.list
        self.click(listed.viewport(), pos=listed.visualItemRect(listed.item(number)).center())
        self.bench = self.page.bench
        assert self.bench.study.name == name
        self.bench.iterations = 100
        return self.bench

    def type(self, name, text):
        field = self.bench.inputs.form.fields[name]
        self.click(field)
        field.selectAll()
        self.qtbot.keyClicks(field, text)

    def tab(self, bar, number):
        self.click(bar, pos=bar.tabRect(number).center())

    def run(self):
        self.click(self.bench.inputs.run)
        self.wait(lambda: not self.bench.running)

    def wait(self, condition):
        self.qtbot.waitUntil(condition, timeout=PATIENCE)

    def answer(self, title):
        self.click(self.window.messages.banners[""].buttons[title])


@pytest.fixture
def engineer(qtbot, window):
    return Engineer(qtbot, window)


def test_a_loaded_wheel_is_priced_exported_and_applied(engineer, monkeypatch, tmp_path):
    bench, document = engineer.open(sample("pilot-as-run"), "wheel"), engineer.document
    tables, out = document.plant.tables, tmp_path / "wheel.xlsx"
    path = DATA / "ink" / "wheel-as-run.csv"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(out), ""))
    engineer.tab(bench.tabBar(), 1)
    engineer.click(bench.tables["price"].load)
    engineer.wait(lambda: bench.tables["price"].table is not None)
    engineer.run()
    assert "21 changeovers, 3,465 kg, EUR 1,428.00" in bench.result.conclusion.text()
    engineer.tab(bench.result.titles, 1)
    assert len(bench.result.sheet.sheet.marked) == 21
    assert "Your wheel, priced: 28" in bench.result.graph.describe(4)
    engineer.click(bench.result.export)
    engineer.wait(lambda: not engineer.page.exporter.running)
    assert {"Conclusion", "Best wheel"} <= set(openpyxl.load_workbook(out).sheetnames)
    assert (document.plant.tables, document.plan) == (tables, None)
    engineer.tab(bench.tabBar(), 1)
    engineer.click(bench.tables["price"].empty)
    assert bench.tables["price"].table is None
    engineer.click(bench.tables["price"].back)
    assert len(bench.tables["price"].table.rows) == 22


def test_an_offer_is_one_undo_step(engineer):
    bench, document = engineer.open(small_plant(), "wheel"), engineer.document
    engineer.run()
    engineer.click(bench.result.apply)
    assert engineer.window.current_page == "plan" and document.plan.summary["batches"] == 2
    engineer.answer("Undo")
    assert document.plan is None


def test_a_started_plan_is_replaced_only_when_asked_twice(engineer):
    bench, document = engineer.open(small_plant(), "wheel"), engineer.document
    started = replan(document.plant, solve(document.plant, iterations=0), 12, iterations=0)
    document.commit("Generate", plan=started)
    engineer.run()
    engineer.click(bench.result.apply)
    assert document.plan is started
    engineer.answer("Replace the plan")
    assert document.plan.now == 0


def test_any_week_goes_to_the_plan_page_but_never_over_an_edit(engineer):
    bench, document = engineer.open(small_plant(demand=demand(R=5)), "level"), engineer.document
    engineer.type("month", "Mar")
    engineer.run()
    weeks = bench.result.offers.actions()
    for week, batches in ((0, "2"), (1, "1")):
        weeks[week].trigger()
        assert document.plant.tables["orders"].rows == (("R", batches),)
    edited = document.plant.tables.with_settings(operators=5)
    document.commit("Edit", tables=edited)
    engineer.choose("level")
    assert bench.result.note.text() == PLANT_CHANGED
    weeks[0].trigger()
    assert document.plant.tables == edited


def test_stop_shows_what_there_is(engineer):
    bench = engineer.open(sample("master-four"), "wheel")
    bench.iterations = 10**12
    engineer.click(bench.inputs.run)
    engineer.wait(lambda: engineer.document.ready)
    assert (
        "running" in engineer.page.list.currentItem().text() and bench.inputs.progress.isVisible()
    )
    engineer.click(bench.inputs.stop)
    engineer.wait(lambda: not bench.running)
    assert "22 recipes" in bench.result.conclusion.text()
    assert "Stopped early" in bench.result.note.text() and bench.inputs.run.isVisible()


def test_faults_are_shown_where_they_are(engineer):
    bench, window = engineer.open(small_plant(), "cycle"), engineer.window
    engineer.type("risk", "much")
    engineer.run()
    assert '"much"' in bench.inputs.form.notes["risk"].text()
    engineer.type("risk", "5")
    engineer.run()
    assert "monthly demand" in window.messages.text
    engineer.answer("Show")
    assert window.page("plant").navigation.current == "demand"


def test_a_typed_scenario_is_checked_and_remembered(engineer, qtbot):
    bench, document = engineer.open(small_plant(), "what-if"), engineer.document
    engineer.tab(bench.tabBar(), 1)
    view = bench.tables["scenarios"].editor.view
    for column, text in enumerate(("More", "add line", "nothing")):
        view.setFocus()
        view.go_to(0, column)
        qtbot.keyClick(view, Qt.Key.Key_F2)
        qtbot.keyClicks(view.focusWidget(), text)
        if column < 2:  # the last cell is still open when Run is pressed
            qtbot.keyClick(view.focusWidget(), Qt.Key.Key_Tab)
            qtbot.wait(10)
    engineer.type("seeds", "2")
    engineer.run()
    assert "scenarios, row 1" in engineer.window.messages.text and view.isVisible()
    path = document.path
    document.create(sample("master-four").tables)
    assert engineer.choose("what-if").tables["scenarios"].table is None
    document.open(path)
    bench = engineer.choose("what-if")
    assert bench.tables["scenarios"].table.rows[0][:3] == ("More", "add line", "nothing")
    assert bench.inputs.form.values()["seeds"] == "2"


def test_a_conclusion_is_shown_whole_with_what_it_assumes(engineer):
    bench = engineer.open(small_plant(), "wheel")
    engineer.type("rounds_per_year", "12")
    engineer.run()
    view = bench.result
    assert view.conclusion.text().startswith("From empty lines")
    assert f"{view.conclusion.text()} {view.details.text()}" == bench.finding.result.conclusion
    assert "12 rounds a year" in view.details.text() and view.details.isVisible()
    assert "without labour" in view.assumptions.text() and view.assumptions.isVisible()


def test_a_correction_from_the_history_changes_the_steps_and_keeps_the_plan(engineer):
    plant, plan = slow_red()
    bench = engineer.open(plant, "reality")
    document = engineer.document
    document.commit("Report", plan=plan)
    assert not bench.inputs.seconds.isVisible()
    engineer.run()
    assert "R +20%" in bench.result.details.text()
    engineer.click(bench.result.apply)
    assert document.plant.tables["steps"].column("minutes")[:3] == ["12", "24", "6"]
    assert document.plan.events[: len(plan.events)] == plan.events


def test_the_chart_follows_the_theme_and_keeps_names_as_text(engineer):
    bench = engineer.open(small_plant({"currency": "<b>"}), "wheel")
    engineer.run()
    plot = bench.result.graph.plot
    assert "&lt;b&gt;" in plot.getAxis("left").labelText
    for mode, colours in (("dark", theme.DARK), ("light", theme.LIGHT)):
        theme.apply(mode)
        assert plot.backgroundBrush().color().name() == colours.surface


@pytest.mark.parametrize("kind", all_kinds(), ids=lambda kind: kind.schema.kind)
def test_every_study_opens_on_an_empty_plant(engineer, kind):
    engineer.document.create(kind.schema.blank())
    for study in kind.studies:
        assert engineer.choose(study.name).inputs.run.isVisible()
