"""The box in which a value is typed or picked, in a form or in a table's cell."""

from contextlib import suppress
from datetime import date, datetime, time
from functools import partial

from PySide6.QtCore import QDate, QEvent, QObject, QPoint, Qt, QTime, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextCharFormat
from PySide6.QtWidgets import (
    QApplication,
    QCalendarWidget,
    QCompleter,
    QLineEdit,
    QMenu,
    QTimeEdit,
    QWidget,
    QWidgetAction,
)

from ink_planner.core.schema import Cell, Column
from ink_planner.core.validation import Names
from ink_planner.core.values import fold, parse_moment, parse_names, to_text
from ink_planner.ui import theme
from ink_planner.ui.tables.cells import fault_in, placeholder_of, plain_forms
from ink_planner.ui.widgets import button, column, label, literal, row, set_role

# The open list takes the keyboard, and keys typed ahead are lost when it closes. So it waits.
_SUGGEST_AFTER_MILLISECONDS = 400
_DAYS = ("Mon-Fri", "daily", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
_FINISHING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class Field(QLineEdit):
    """Takes any text, offers what fits, and turns red while the text is faulty."""

    picked = Signal()  # a value was chosen with the mouse
    judged = Signal(str)  # after each key: what is wrong, or nothing

    def __init__(self, described: Column, names: Names, parent: QWidget | None = None) -> None:
        super().__init__(parent, placeholderText=placeholder_of(described))
        self.column, self.names = described, names
        self.options: list[str] = []
        self._picker = self.addAction(
            theme.icon("calendar-outline" if described.cell is Cell.MOMENT else "chevron-down"),
            QLineEdit.ActionPosition.TrailingPosition,
        )
        self._picker.triggered.connect(self.drop_down)
        self.textEdited.connect(self._judge)
        self._completer: QCompleter | None = None
        self._pause = QTimer(self, singleShot=True, interval=_SUGGEST_AFTER_MILLISECONDS)
        self._pause.timeout.connect(self._suggest)
        self.textEdited.connect(self._await_pause)
        self.editingFinished.connect(self._pause.stop)
        self.offer(())

    def offer(self, suggestions: tuple[str, ...]) -> None:
        """List the names that the column allows, or else these."""
        cell = self.column.cell
        known = _DAYS if cell is Cell.DAY else self.names.known(self.column).values()
        options = list(dict.fromkeys(map(self.column.title_of, known or suggestions)))
        self._picker.setVisible(bool(options) or cell is Cell.MOMENT)
        if options != self.options and cell is not Cell.NAMES:
            self._completer = completer = QCompleter(options, self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setMaxVisibleItems(12)
            completer.setWidget(self)
            completer.highlighted.connect(self.setText)
            if popup := completer.popup():
                popup.installEventFilter(self)
                popup.clicked.connect(lambda index: self._pick(index.data()))
        self.options = options

    def value(self) -> str:
        """The text in plain form. What was not touched stays exactly as it was."""
        if not self.isModified():
            return self.text()
        return plain_forms(self.column, [self.text()], self.names)[0]

    def drop_down(self) -> None:
        self.setFocus()
        if self.column.cell is Cell.MOMENT:
            self._pop_up(self._calendar())
        elif self.column.cell is Cell.NAMES:
            self._pop_up(self._ticks())
        elif self._completer:
            self._completer.setCompletionPrefix("")
            self._completer.complete()

    def event(self, event: QEvent) -> bool:
        # While nothing is being typed, undo and redo are the window's.
        asking = event.type() == QEvent.Type.ShortcutOverride and not self.isModified()
        if asking and isinstance(event, QKeyEvent) and any(map(event.matches, _HISTORY_KEYS)):
            event.ignore()
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if event.key() == Qt.Key.Key_F4 or (alt and event.key() == Qt.Key.Key_Down):
            self.drop_down()
        else:
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # With the list open, one Enter or Tab both closes it and finishes the cell.
        if not isinstance(event, QKeyEvent) or not isinstance(watched, QWidget):
            return False
        if event.type() != QEvent.Type.KeyPress or event.key() not in _FINISHING_KEYS:
            return False
        watched.hide()
        QApplication.sendEvent(self, QKeyEvent(event.type(), event.key(), event.modifiers()))
        return True

    def _await_pause(self) -> None:
        if self._completer and (popup := self._completer.popup()) and popup.isVisible():
            self._suggest()
        else:
            self._pause.start()

    def _suggest(self) -> None:
        if self._completer and self.hasFocus():
            self._completer.setCompletionPrefix(self.text())
            self._completer.complete()

    def _judge(self) -> None:
        fault = fault_in(self.column, self.value(), self.names) if self.text().strip() else ""
        if fault and any(fold(option).startswith(fold(self.text())) for option in self.options):
            fault = ""  # on its way to a known name
        set_role(self, "faulty" if fault else "")
        self.judged.emit(fault)

    def _pick(self, text: str) -> None:
        self.setText(text)
        self._judge()
        self.picked.emit()

    def _pop_up(self, menu: QMenu) -> None:
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.mapToGlobal(QPoint(0, self.height())))

    def _ticks(self) -> QMenu:
        menu, listed = QMenu(self), {fold(name) for name in parse_names(self.text())}
        for option in self.options:
            entry = menu.addAction(literal(option))
            entry.setCheckable(True)
            entry.setChecked(fold(option) in listed)
            entry.triggered.connect(partial(self._toggle, option))
        return menu

    def _toggle(self, option: str, *_: object) -> None:
        listed = parse_names(self.text())
        others = [name for name in listed if fold(name) != fold(option)]
        self._pick(", ".join(others if len(others) < len(listed) else [*listed, option]))

    def _calendar(self) -> QMenu:
        moment = datetime.now().replace(minute=0)
        with suppress(ValueError):
            if isinstance(typed := parse_moment(self.value()), datetime):
                moment = typed
        menu, days = QMenu(self), QCalendarWidget()
        days.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        days.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            days.setWeekdayTextFormat(weekend, QTextCharFormat())
        days.setSelectedDate(QDate(moment.year, moment.month, moment.day))
        line = self.fontMetrics().height()
        days.setMinimumSize(19 * line, 14 * line)
        clock = QTimeEdit(QTime(moment.hour, moment.minute))
        clock.setDisplayFormat("HH:mm")

        def choose() -> None:
            day, at = days.selectedDate(), clock.time()
            menu.close()
            chosen = date(day.year(), day.month(), day.day()), time(at.hour(), at.minute())
            self._pick(to_text(datetime.combine(*chosen)))

        days.activated.connect(choose)
        body, holder = QWidget(), QWidgetAction(menu)
        foot = row(label("Time"), clock, None, button("Set", choose, role="primary"))
        body.setLayout(column(days, foot, margin=4))
        holder.setDefaultWidget(body)
        menu.addAction(holder)
        return menu
