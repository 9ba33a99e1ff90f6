"""One study at work: its input tables, its run and its result."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget

from ink_planner.api import planning
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.study import Study, StudyResult
from ink_planner.ui.document import Document
from ink_planner.ui.exporter import Exporter
from ink_planner.ui.studies_page.finding import Finding
from ink_planner.ui.studies_page.input_table import InputTable
from ink_planner.ui.studies_page.inputs import Inputs
from ink_planner.ui.studies_page.memory import Entries, recall_entries, remember_entries
from ink_planner.ui.studies_page.result import ResultView
from ink_planner.ui.widgets import literal
from ink_planner.ui.worker import Job, Worker

PREPARING = "Preparing the planner. The study starts in a moment."
RUNNING = "Running. Stop shows what it has found so far."


class Bench(QTabWidget):
    running_changed = Signal()

    def __init__(self, document: Document, study: Study, exporter: Exporter) -> None:
        super().__init__(tabBarAutoHide=True)
        self._document, self.study, self._exporter = document, study, exporter
        self.iterations: int | None = None  # in place of the time, for repeatable runs
        self.finding: Finding | None = None
        self._waiting: Callable[[Job], Finding] | None = None  # until the planner is prepared
        kept = recall_entries(document.path, study)
        self.inputs = Inputs(study, document.plant.tables, kept.values, kept.seconds)
        self.result = ResultView(study.title)
        self.tables = {
            schema.name: InputTable(document, schema, kept.tables.get(schema.name))
            for schema in study.tables
        }
        self.addTab(self.result, "Result")
        for schema in study.tables:
            self.addTab(self.tables[schema.name], literal(schema.title))
            self.tables[schema.name].edited.connect(self._take_edit)
        self._worker = Worker(self)
        self._worker.progress.connect(self.inputs.show_progress)
        self._worker.failed.connect(self._fail)
        self._worker.done.connect(self._take_finding)
        self._worker.finished.connect(self._show_state)
        self.inputs.edited.connect(self._take_edit)
        self.inputs.run.clicked.connect(self.run)
        self.inputs.stop.clicked.connect(self.stop)
        self.result.export.clicked.connect(self._export)
        self.result.offer_chosen.connect(self._apply)
        document.changed.connect(self._follow_plant)
        document.closing.connect(self.cancel)
        document.ready_changed.connect(self._start_waiting)

    @property
    def running(self) -> bool:
        return self._worker.running or self._waiting is not None

    def run(self) -> None:
        document = self._document
        self.inputs.run.setFocus()  # a cell that is being typed in then gives its text
        if errors := document.plant.errors:
            show = partial(document.show_page, "plant", errors[0])
            document.notify(str(errors[0]), "warning", {"Show": show})
            return
        self._take_edit()
        self.inputs.show_problems(())
        plant, entries = document.plant, self._entries()
        study = partial(
            planning.study,
            plant,
            self.study.name,
            entries.values,
            tables=entries.tables,
            plan=None if document.outdated else document.plan,
            seconds=entries.seconds,
            iterations=self.iterations,
        )

        def work(job: Job) -> Finding:
            job.give_way()
            result: StudyResult = study(stop=job.stop, on_progress=job.progress)
            return Finding(plant, entries, result, stopped=job.stop.is_set())

        self._waiting = work
        self.setCurrentWidget(self.result)
        self._start_waiting()

    def stop(self) -> None:
        if self._waiting:
            self.cancel()
        self._worker.stop()

    def cancel(self) -> None:
        self._waiting = None
        self._worker.cancel()
        self._show_state()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_plant()

    def _start_waiting(self) -> None:
        if self._waiting:
            if self._document.ready:
                work, self._waiting = self._waiting, None
                self._worker.start(work)
            self._show_state()

    def _entries(self) -> Entries:
        tables = {name: table for name, part in self.tables.items() if (table := part.table)}
        return Entries(self.inputs.form.values(), tables, self.inputs.seconds.value())

    def _take_edit(self) -> None:
        remember_entries(self._document.path, self.study, self._entries())
        self._show_note()

    def _follow_plant(self) -> None:
        """Only while it is seen, so that a drag on the Plan page pays nothing for it."""
        if self.isVisible():
            self.inputs.form.set_tables(self._document.plant.tables)
            for part in self.tables.values():
                part.editor.set_tables(self._document.plant.tables)
            self._show_note()

    def _show_state(self) -> None:
        self.inputs.show_running(self.running)
        self._show_note()
        self.running_changed.emit()

    def _show_note(self) -> None:
        if self.running:
            self.result.show_note(PREPARING if self._waiting else RUNNING, "muted")
        elif self.finding:
            caveat = self.finding.caveat(self._document.plant, self._entries())
            self.result.show_note(caveat, "warning")
        else:
            self.result.show_note("Check the inputs, then press Run.", "muted")

    def _take_finding(self, finding: Finding) -> None:
        self.finding = finding
        self.result.show_result(finding.plant, finding.result)
        if not self.isVisible():
            self._document.notify(f"{self.study.title}: {finding.result.headline}")

    def _fail(self, fault: Exception) -> None:
        if not isinstance(fault, InputError):
            text = f"The study did not finish. The error log has more. {fault}"
            self._document.notify(text, "error")
            return
        first = fault.problems[0]
        self.inputs.show_problems(p for p in fault.problems if p.table not in self.tables)
        if first.table in self.tables:
            self.setCurrentWidget(self.tables[first.table])
            editor = self.tables[first.table].editor
            editor.show_tables(
                editor.model.tables, (p for p in fault.problems if p.table == first.table)
            )
            editor.show_cell(first.index, first.column)
        more = len(fault.problems) - 1
        text = f"{first} There {'is' if more == 1 else 'are'} {more} more." if more else str(first)
        self._document.notify(text, "warning", self._way_to(first))

    def _way_to(self, problem: Problem) -> dict[str, Callable[[], None]]:
        document = self._document
        if problem.table in self.tables or not document.plant.kind.schema.table(problem.table):
            return {}
        return {"Show": partial(document.show_page, "plant", problem)}

    def _apply(self, number: int) -> None:
        if self.finding:
            self.finding.apply(self._document, self.finding.result.offers[number])

    def _export(self) -> None:
        if (finding := self.finding) is None:
            return

        def write(path: Path) -> None:
            from ink_planner.api.exports import export_study

            export_study(finding.plant, finding.result, path)

        self._exporter.save(f"{finding.plant.name} {self.study.title}", ".xlsx", write)
