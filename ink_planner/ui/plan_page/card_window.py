"""One batch's card, in a window of its own that follows the plan."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from ink_planner.files.reports.contents import facts_line
from ink_planner.ui import theme
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.exporting import Exporting
from ink_planner.ui.plan_page.results import for_screen
from ink_planner.ui.tables.sheet_view import SheetView
from ink_planner.ui.widgets import button, column, label, row

NARROWEST = 520  # pixels
SCREEN_SHARE = 0.85


class CardWindow(QDialog):
    def __init__(self, desk: Desk, exporting: Exporting, batch: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._desk = desk
        self._batch = batch
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Batch card {batch}")
        self.facts = label(wrap=True)
        self.steps = SheetView()
        only = (batch,)
        self.print = button("Print…", partial(exporting.print_cards, None, only), "printer-outline")
        self.to_excel = button(
            "Excel…", partial(exporting.export_cards, ".xlsx", None, only), "microsoft-excel"
        )
        note = label("On paper it has room for lot numbers, real weights and initials.", "muted")
        note.setWordWrap(True)
        buttons = row(note, self.to_excel, self.print, button("Close", self.close))
        buttons.setStretch(0, 1)
        heading = label(f"Batch card {batch}", "title")
        self.setLayout(column(heading, self.facts, self.steps, buttons, margin=theme.MARGIN))
        desk.changed.connect(self._refresh)
        desk.document.closing.connect(self.close)
        self._refresh()
        self._fit()

    def _refresh(self) -> None:
        stored = self._desk.stored
        cards = stored.plant.planner.cards(stored.plan, (self._batch,)) if stored else ()
        for each in (self.print, self.to_excel):
            each.setEnabled(bool(cards))
        if not (stored and cards):
            self.facts.setText("This batch is no longer in the plan.")
            self.steps.clear()
            return
        self.facts.setText(facts_line(cards[0], stored.chart.clock))
        if (steps := for_screen(cards[0].steps)) != self.steps.sheet:
            self.steps.show_sheet(steps, stored.chart.clock)

    def _fit(self) -> None:
        """Large enough for all its rows, where the screen allows."""
        steps, room = self.steps, self.screen().availableSize() * SCREEN_SHARE
        columns = sum(steps.sizeHintForColumn(n) for n in range(len(steps.sheet.columns)))
        width = max(columns, steps.horizontalHeader().length()) + 4 * theme.MARGIN
        around = self.sizeHint().height() - steps.sizeHint().height() + 2 * theme.MARGIN
        rows = steps.verticalHeader().length() + steps.horizontalHeader().sizeHint().height()
        self.resize(min(max(width, NARROWEST), room.width()), min(around + rows, room.height()))
