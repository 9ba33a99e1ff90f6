"""Puts the Handover page together, for the present shift or one of the last week."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMarginsF, Qt
from PySide6.QtGui import QHideEvent, QPageLayout
from PySide6.QtWidgets import QStackedLayout, QWidget

from ink_planner.api.shift import Shift, recent_shifts, shift_to_hand_over
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.shift.handover import Handover, handover
from ink_planner.core.shift.notebook import origin
from ink_planner.files.reports.periods import period_label
from ink_planner.ui import theme
from ink_planner.ui.exporter import Exporter
from ink_planner.ui.handover_page.sections import NotesBox, Section
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.following import Follower
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.widgets import (
    ElidedLabel,
    action,
    button,
    card,
    column,
    label,
    row,
    tip,
    tool_button,
)
from ink_planner.ui.worker import Job, Worker

MOST_WEIGHED = 8  # rows
PAPER_MARGINS = QMarginsF(15, 15, 15, 15)  # millimetres
EARLIER_CHARACTERS = 320  # of the notes of the shift before; its own page has them all


class HandoverPage(QWidget):
    hint = "A batch without a mark counts as made when the plan says. Notes are saved as you type."

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.handover: Handover | None = None
        self._shifts: list[Shift] = []
        self._shift: Shift | None = None  # it stays while the page is open, whatever the clock does
        self._sources: tuple[object, ...] = ()
        self.title = ElidedLabel(role="title")
        self.summary = ElidedLabel(role="muted")
        self.earlier = action(
            self, "The shift before", partial(self._step, -1), icon="chevron-left"
        )
        self.later = action(self, "The shift after", partial(self._step, 1), icon="chevron-right")
        self.to_pdf = button("PDF…", self._export, "file-pdf-box")
        self.print = button("Print…", self._print, "printer-outline")
        self.sections = [Section() for _ in range(5)]
        self.notes = NotesBox(desk.document)
        self.earlier_notes = label(role="muted", wrap=True)
        self.exporter = Exporter(desk.document, self)
        self._worker = Worker(self)
        self._worker.done.connect(self._take)
        self._worker.failed.connect(desk.tell_fault)
        desk.document.closing.connect(self._worker.cancel)
        self._lay_out()
        Follower(self, desk, self._refresh)

    def hideEvent(self, event: QHideEvent) -> None:
        self.notes.store()
        self._shift = None

    def _lay_out(self) -> None:
        steps = row(tool_button(self.earlier), tool_button(self.later), gap=0)
        head = row(steps, self.title, self.summary, None, self.to_pdf, self.print, gap=12, margin=6)
        made, running, down, orders, events = self.sections
        heading = label("Notes for the next shift", "heading")
        notes = card(column(heading, self.notes, self.earlier_notes, gap=6, margin=10))
        left = column(made, down, events)
        right = column(running, orders, notes)
        right.setStretchFactor(notes, 6)
        self._columns = left, right
        halves = row(left, right)
        halves.setStretch(0, 4)
        halves.setStretch(1, 5)
        whole = column(card(head), halves)
        whole.setContentsMargins(theme.GAP, theme.GAP, theme.GAP, 2)
        whole.setStretch(1, 1)
        self._filled = QWidget()
        self._filled.setLayout(whole)
        self._empty = label("Once there is a plan, this page tells how the shift went.", "muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self._filled)

    def _step(self, direction: int) -> None:
        assert self._shift
        self._shift = self._shifts[self._shifts.index(self._shift) + direction]
        self._refresh()

    def _refresh(self) -> None:
        desk, document, stored = self._desk, self._desk.document, self._desk.stored
        self._stack.setCurrentWidget(self._filled if stored else self._empty)
        if stored is None:
            return
        now, clock = desk.live().now, stored.chart.clock
        shifts = self._shifts = recent_shifts(stored.plant, now)
        if self._shift is None or self._shift not in shifts:
            first_work = -float("inf") if stored.plan.history.periods else stored.index.start
            self._shift = shift_to_hand_over(shifts, now, first_work)
        shift, zero = self._shift, origin(clock)
        place = shifts.index(shift)
        self.earlier.setEnabled(place > 0)
        self.later.setEnabled(place < len(shifts) - 1)
        self.title.setText(f"Shift of {period_label(clock, shift[:2])}")
        self.notes.show_shift(zero + shift.start, zero + shift.relieved)
        before = shifts[max(place - 1, 0)].start
        earlier = " ".join(document.notebook.notes_in(zero + before, zero + shift.start).split())
        cut = earlier[:EARLIER_CHARACTERS] + "…" * (len(earlier) > EARLIER_CHARACTERS)
        self.earlier_notes.setText(f"From the shift before: {cut}")
        self.earlier_notes.setToolTip(tip(earlier))
        self.earlier_notes.setVisible(bool(earlier))
        released = document.released if desk.released else None
        if (sources := (stored, id(released), shift, now)) != self._sources:
            self._sources = sources
            promised = (document.released_plant, released) if released else None
            self._worker.start(partial(_work_out, stored, promised, shift, now))

    def _take(self, page: Handover) -> None:
        self.handover = page
        self.summary.setText(page.summary)
        for section, sheet in zip(self.sections, page.sheets, strict=True):
            section.show_sheet(sheet)
            for each in self._columns:  # the longer a list, the more room it gets
                each.setStretchFactor(section, min(len(sheet.rows), MOST_WEIGHED) + 3)

    def _paper_title(self) -> str:
        return f"{self._desk.document.plant.name}: {self.title.text()}"

    def _export(self) -> None:
        from ink_planner.files.atomic import atomic_write
        from ink_planner.files.reports.handover import write_handover

        if page := self.handover:
            title, notes = self._paper_title(), {"Notes": self.notes.toPlainText()}

            def write(path: Path) -> None:
                with atomic_write(path) as temporary:
                    write_handover(title, page, notes, temporary)

            self.exporter.save(title.replace(":", ""), ".pdf", write)

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from ink_planner.files.reports.handover import print_handover

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageMargins(PAPER_MARGINS, QPageLayout.Unit.Millimeter)
        printer.setDocName(title := self._paper_title())
        if self.handover and QPrintDialog(printer, self).exec():
            print_handover(printer, title, self.handover, {"Notes": self.notes.toPlainText()})
            if printer.printerState() == QPrinter.PrinterState.Error:
                text = "The printer did not take the handover. Choose another, or make a PDF."
                self._desk.document.notify(text, "warning")
            else:
                self._desk.document.notify("Sent to the printer.", "success")


def _work_out(
    shown: Shown, released: tuple[Plant, Plan] | None, shift: Shift, now: float, _: Job
) -> Handover:
    promised = Shown.of(*released).progress if released else None
    types = shown.plant.kind.event_types
    return handover(shown.progress, promised, types, (shift.start, shift.relieved), now)
