"""The repairs side by side, with Accept and Discard."""

import re
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QButtonGroup, QPushButton, QSizePolicy, QWidget

from ink_planner.core.events import CHEAPEST, FEWEST_CHANGES, STRATEGIES, WAIT, strategy_title
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.repairs import Repair
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.widgets import ElidedLabel, button, card, column, label, row, set_role, tip

_MEANINGS = {
    WAIT: "Keep the order and the units; all that is held up simply shifts.",
    FEWEST_CHANGES: "Move a batch only where that is worth the trouble.",
    CHEAPEST: "The best plan from now on, however much changes.",
}
LINES = 8  # a rush order, cost, finish, lateness, the kind's own figures, and batches moved
LEAST_HEIGHT = 84  # pixels, for the two buttons
_SPACE = 20  # pixels of a card's width that its margins and gap take
_WEEKDAY = re.compile(r"^\w+ (?=\d+ \w+ \d\d:\d\d$)")


class Choice(QPushButton):
    def __init__(self, strategy: str) -> None:
        super().__init__()
        self.setCheckable(True)
        self.setToolTip(tip(_MEANINGS[strategy]))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.title = ElidedLabel(role="heading")
        self._strategy = strategy
        self.lines = [(ElidedLabel(role="caption"), ElidedLabel()) for _ in range(LINES)]
        self._texts = [""] * LINES
        layout = column(self.title, gap=0)
        layout.setContentsMargins(8, 6, 6, 6)
        for name, value in self.lines:  # where a card is narrow, names give way to figures
            name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            line = row(name, value, gap=4)
            line.setStretch(0, 1)
            layout.addLayout(line)
        self.setLayout(layout)

    def show_repair(self, repair: Repair | None, before: Shown, chosen: bool) -> None:
        self.setChecked(chosen)
        title = strategy_title(before.plant.kind.schema, self._strategy)
        self.setAccessibleName(title)
        self.title.setText(f"{'●' if chosen else '○'} {title}")
        lines = [(each, "…", False) for each in (*(f.title for f in before.deciding()), "Moved")]
        if repair:
            shown, held = repair.shown, len(repair.shown.plan.held)
            lines = [(f.title, shown.text(f), f.alarm) for f in shown.deciding()]
            moved = f"{repair.moved:,}" + (f" ({held:,} held)" if held else "")
            lines.append(("Moved", moved, held > 0))
            if delivery := repair.delivery:
                finish = delivery.line.finish
                ends = "Held" if finish is None else shown.chart.clock.label(finish)
                lines.insert(0, ("This order", ends, finish is None or delivery.line.late_by > 0))
        used = len(lines)
        lines += [("", "", False)] * LINES
        for number, labels in enumerate(self.lines):
            for each in labels:
                each.setVisible(number < used)
        for (name, value), (word, _, alarm) in zip(self.lines, lines, strict=False):
            name.setText(word)
            set_role(value, "danger" if alarm else "")
        self._texts = [text for _, text, _ in lines[:LINES]]
        self._fit()
        if layout := self.layout():
            self.setMinimumHeight(layout.sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """A date goes without its weekday before its name is cut short."""
        for (name, value), text in zip(self.lines, self._texts, strict=True):
            room = self.width() - _SPACE - name.fontMetrics().horizontalAdvance(name.text())
            fits = value.fontMetrics().horizontalAdvance(text) <= room
            value.setText(text if fits else _WEEKDAY.sub("", text))


class Choices(QWidget):
    def __init__(self, desk: Desk, reporting: Reporting) -> None:
        super().__init__()
        self._desk, self._reporting = desk, reporting
        self.cards = {strategy: Choice(strategy) for strategy in STRATEGIES}
        self.obstacle = label(role="warning", wrap=True)
        self.obstacle.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.correct = button("", lambda: reporting.correct(reporting.clashing), "pencil-outline")
        self.withdraw = button("", lambda: reporting.withdraw(reporting.clashing), "undo-variant")
        remedies = row(None, self.correct, self.withdraw, None)
        self._obstacle_card = card(column(self.obstacle, remedies, gap=4, margin=6))
        self.accept = button("Accept", reporting.accept, "check", "primary")
        self.discard = button("Discard", reporting.discard, "close")
        self.accept.setMinimumHeight(40)
        self.accept.setAutoDefault(True)  # Enter presses it
        group = QButtonGroup(self)
        for strategy, choice in self.cards.items():
            group.addButton(choice)
            choice.clicked.connect(partial(self._choose, strategy))
        layout = row(*self.cards.values(), self._obstacle_card)
        for place in range(layout.count()):
            layout.setStretch(place, 1)
        layout.addLayout(column(self.accept, self.discard, None, gap=6))
        self.setLayout(layout)
        reporting.changed.connect(self._refresh)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Accept has the focus, but one who types `2 h` means the form: the space would accept."""
        form = self._reporting.form
        if form and event.text().isalnum() and (field := form.field_for(event.text())):
            field.setFocus()
            field.selectAll()
            QApplication.sendEvent(field, event)
        else:
            super().keyPressEvent(event)

    def _choose(self, strategy: str, *_: object) -> None:
        self._reporting.choose(strategy)

    def _refresh(self) -> None:
        reporting, before = self._reporting, self._desk.stored
        if reporting.matter is None or before is None or reporting.silent:
            return
        request = reporting.request
        offered = () if reporting.obstacle or request is None else request.strategies
        for strategy, choice in self.cards.items():
            choice.setVisible(strategy in offered)
            choice.show_repair(
                reporting.repairs.get(strategy), before, strategy == reporting.chosen
            )
        self.obstacle.setText(reporting.obstacle)
        self._obstacle_card.setVisible(bool(reporting.obstacle))
        self.accept.setEnabled(not reporting.accepted)
        matter = reporting.matter
        self.accept.setText("Keep" if matter.trial else "Accept")
        self.discard.setText(
            "Drop" if matter.trial else "Not now" if matter.of_tables else "Discard"
        )
        self.correct.setText(f"Correct entry {reporting.clashing}…")
        self.withdraw.setText(f"Withdraw entry {reporting.clashing}")
        for remedy in (self.correct, self.withdraw):
            remedy.setVisible(bool(reporting.clashing))
        self.setMinimumHeight(max(self.cards[WAIT].minimumHeight(), LEAST_HEIGHT))
