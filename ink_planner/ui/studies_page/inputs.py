"""A study's inputs and its time, with Run, Stop and the progress."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QProgressBar, QScrollArea, QSpinBox, QWidget

from ink_planner.core.problems import Problem
from ink_planner.core.study import Study
from ink_planner.core.tables import Tables
from ink_planner.ui.tables.form import Form
from ink_planner.ui.widgets import button, column, label, row

MOST_SECONDS = 3600
_STEPS = 1000


class Inputs(QWidget):
    edited = Signal()

    def __init__(
        self, study: Study, tables: Tables, values: Mapping[str, str], seconds: float
    ) -> None:
        super().__init__()
        self.form = Form(study.inputs, tables, values, narrow=True)
        body = QWidget()
        body.setLayout(column(label(study.help, "muted", wrap=True), self.form))
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(body)
        self.seconds = QSpinBox(suffix=" s", minimum=1, maximum=MOST_SECONDS)
        self.seconds.setValue(round(seconds))
        self.seconds.setAccessibleName("Time")
        self.seconds.setToolTip("The time for the whole study. More gives steadier figures.")
        self.run = button("Run", icon="play", role="primary")
        self.stop = button("Stop", icon="stop", role="danger")
        self.stop.setToolTip("End the study, and show what it has found.")
        self.progress = QProgressBar(maximum=_STEPS, textVisible=False)
        self.progress.setFixedHeight(6)
        time_title = label("Time")
        if not study.seconds:
            time_title.hide()
            self.seconds.hide()
        controls = row(time_title, self.seconds, None, self.run, self.stop)
        self.setLayout(column(self._scroll, self.progress, controls))
        self.form.edited.connect(lambda *_: self.edited.emit())
        self.seconds.editingFinished.connect(self.edited)
        self.show_running(False)

    def show_running(self, running: bool) -> None:
        focused = self.run.hasFocus() or self.stop.hasFocus()
        self.show_progress(0)
        self.progress.setVisible(running)
        shown, hidden = (self.stop, self.run) if running else (self.run, self.stop)
        shown.show()
        if focused:
            shown.setFocus()
        hidden.hide()

    def show_progress(self, share: float) -> None:
        self.progress.setValue(round(share * _STEPS))

    def show_problems(self, problems: Iterable[Problem]) -> None:
        listed = list(problems)
        self.form.show_problems(listed)
        if name := next((p.column for p in listed if p.column in self.form.fields), ""):
            self._scroll.ensureWidgetVisible(self.form.notes[name])
            self.form.fields[name].setFocus()
