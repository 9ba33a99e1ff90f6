"""The form of one event, made from its columns and tables."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from ink_planner.api import planning, running
from ink_planner.core.events import EventType
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.running.journal import happened_at
from ink_planner.core.running.recording import MAY_LIE_AHEAD
from ink_planner.core.schema import Cell, Column
from ink_planner.ui import theme
from ink_planner.ui.plan_page.moments import moment_text, spelt_out
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.tables.editor import TableEditor
from ink_planner.ui.tables.field import Field
from ink_planner.ui.tables.form import Form
from ink_planner.ui.widgets import column, label

WHEN = Column("when", Cell.MOMENT, "When it happened. It may be long past.", required=True)
TYPING_PAUSE = 600  # milliseconds, after which what is typed so far is taken
RECENT = 50  # batches of the history that the form offers
TABLE_HEIGHT = 210


class EventForm(QScrollArea):
    edited = Signal()

    def __init__(
        self,
        shown: Shown,
        event_type: EventType,
        at: float,
        given: Mapping[str, object],
        correcting: int = 0,
        *,
        title: str = "",
        timed: bool = True,
    ) -> None:
        """Unless it is `timed`, it does not ask when: the event happens at `at`."""
        super().__init__(widgetResizable=True)
        uses = shown.plant.tables.uses
        asked = (c for c in event_type.fields if uses(c.needs) or given.get(c.name) is not None)
        event_type = replace(event_type, fields=tuple(asked))
        self.event_type, self._shown = event_type, shown
        self._correcting = correcting  # the entry of the journal that it replaces
        self._at, self._at_text = at, moment_text(shown.chart.clock, at)
        tables = shown.plant.tables
        dated = shown.chart.clock.start is not None
        when = WHEN if dated else replace(WHEN, help=f"In minutes from the start. {WHEN.help}")
        if event_type.name in MAY_LIE_AHEAD:
            when = replace(when, help=when.help.replace("long past", "past, or yet to come"))
        own = (when,) if timed and not event_type.progress else ()  # a mark has a field for it
        self.form = Form((*event_type.fields[:1], *own, *event_type.fields[1:]), tables)
        self._exact = {  # by their text: moments with more precision than their field shows
            moment_text(shown.chart.clock, value): value
            for each in event_type.fields
            if each.cell is Cell.MOMENT and isinstance(value := given.get(each.name), int | float)
        }
        self.editors = {each.name: TableEditor(each, None, tables) for each in event_type.tables}
        self._defaults: dict[str, object] = {}
        if correcting:
            self._fill_tables(given)
        else:
            self._take_defaults(at)
        self.form.set_values(self._as_text(event_type.fields, given))
        self.form.set_values({each.name: self._at_text for each in own})
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE)
        self._pause.timeout.connect(self._finish_typing)
        for name, field in self.form.fields.items():
            if isinstance(field, Field):
                field.textEdited.connect(lambda _: self._pause.start())
                if field.column.cell is Cell.MOMENT:
                    past = name == WHEN.name or event_type.progress
                    field.setPlaceholderText("hh:mm" if past else "hh:mm, or 2 h")
                if name == "batch":
                    filed = (row.batch for row in shown.plan.history.batches[:-RECENT:-1])
                    held = (entry.batch for entry in shown.plan.held)
                    field.offer(tuple(dict.fromkeys((*shown.index.batches, *held, *filed))))
        self.form.edited.connect(self._follow)
        self._lay_out(title or event_type.title)

    def focus_first_gap(self) -> bool:
        """Put the cursor in the first field that must still be filled, if there is one."""
        gaps = [self.form.fields[problem.column] for problem in self.form.problems()]
        if gaps:
            gaps[0].setFocus()
        return bool(gaps)

    def append(self, part: QWidget) -> None:
        """Put something under the fields."""
        self._body.insertWidget(self._body.count() - 1, part)

    def field_for(self, typed: str) -> Field | None:
        """A digit is meant for the event's time, even a prefilled one; a letter for a gap."""
        named = (self.form.fields[each.name] for each in self.event_type.fields)
        fields = [each for each in named if isinstance(each, Field)]
        times = [each for each in fields if each.column.cell is Cell.MOMENT]
        gaps = [each for each in fields if not each.text() and each not in times]
        return next(iter(times + gaps if typed.isdigit() else gaps + times), None)

    def read(self) -> Event:
        """Raises InputError."""
        self._spell_out()
        plant, values = self._shown.plant, dict[str, Any](self.form.values())
        at = self._moment(values.pop(WHEN.name, self._at_text))
        for each in self.event_type.fields:
            if each.cell is Cell.MOMENT:
                values[each.name] = self._exact.get(values[each.name], values[each.name])
        for name, editor in self.editors.items():
            values[name] = [record for record in editor.table.records() if any(record.values())]
        event = running.event(plant, self.event_type.name, at, **values)
        return replace(event, at=happened_at(event))

    def show_problems(self, problems: Iterable[Problem]) -> str:
        """Mark the faulty fields, and give a line that says what stands in the way."""
        listed, values = list(problems), self.form.values()
        empty = [p.column for p in listed if values.get(p.column) == ""]
        elsewhere = self.form.show_problems(p for p in listed if p.column not in empty)
        if elsewhere:
            return "\n".join(map(str, elsewhere))
        if empty:
            return f"Fill in: {', '.join(name.replace('_', ' ') for name in empty)}."
        return "Correct the marked field." if listed else ""

    def _moment(self, text: str) -> float:
        if text == self._at_text:
            return self._at  # exact, also in the hour that daylight saving repeats
        try:
            return planning.minutes_of(self._shown.plant, text)
        except InputError as fault:
            raise InputError(Problem(str(fault), column=WHEN.name)) from None

    def _spell_out(self) -> None:
        """Write short times in full, so that the user sees which day is meant."""
        near, clock = self._at, self._shown.chart.clock
        for name in (WHEN.name, *(c.name for c in self.event_type.fields if c.cell is Cell.MOMENT)):
            if (field := self.form.fields.get(name)) is None:
                continue
            ahead = name != WHEN.name and not self.event_type.progress
            if (full := spelt_out(clock, field.text(), near, ahead=ahead)) != field.text():
                self.form.set_values({name: full})
            if name == WHEN.name:
                with suppress(InputError):
                    near = self._moment(full)

    def _as_text(self, columns: Iterable[Column], values: Mapping[str, Any]) -> dict[str, object]:
        clock = self._shown.chart.clock
        return {
            each.name: moment_text(clock, value)
            if each.cell is Cell.MOMENT and isinstance(value, int | float)
            else each.title_of(value)
            if each.titles
            else value
            for each in columns
            if (value := values.get(each.name)) is not None
        }

    def _take_defaults(self, at: float) -> None:
        """Fill in from the running plan, except where the user has changed what was filled in."""
        shown, kind, texts = self._shown, self.event_type, self.form.values()
        defaults = shown.plant.planner.event_defaults(shown.plan, kind.name, at)
        for name, value in self._as_text(kind.fields, defaults).items():
            if texts[name] == self._defaults.get(name, ""):
                self.form.set_values({name: value})
                self._defaults[name] = self.form.values()[name]
        self._fill_tables(defaults)

    def _fill_tables(self, defaults: Mapping[str, Any]) -> None:
        for schema in self.event_type.tables:
            editor = self.editors[schema.name]
            if editor.table == self._defaults.get(schema.name, editor.table):
                records = (self._as_text(schema.columns, r) for r in defaults.get(schema.name, ()))
                editor.set_table(schema.blank().with_records(records))
                self._defaults[schema.name] = editor.table

    def _follow(self, name: str, *_: object) -> None:
        self._pause.stop()
        self._spell_out()
        text = self.form.values().get(name, "")
        faulty = any(problem.column == name for problem in self.form.problems())
        if name == WHEN.name and text and not (faulty or self._correcting):
            try:
                self._take_defaults(max(self._moment(text), self._shown.plan.now))
            except InputError as fault:
                self.form.show_problems(fault.problems)
        self.edited.emit()

    def _finish_typing(self) -> None:
        self._spell_out()
        if not self.form.problems():
            self._follow(WHEN.name)

    def _lay_out(self, title: str) -> None:
        about = [label(f"In place of entry {self._correcting}.", "muted")] * bool(self._correcting)
        layout = column(label(title, "title"), *about, self.form, margin=theme.MARGIN)
        for schema in self.event_type.tables:
            editor = self.editors[schema.name]
            editor.setMinimumHeight(TABLE_HEIGHT)
            editor.edited.connect(lambda _: self.edited.emit())
            layout.addLayout(column(label(schema.title, "heading"), editor, gap=2))
        layout.addStretch(1)
        self._body = layout
        body = QWidget()
        body.setLayout(layout)
        self.setWidget(body)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(body.minimumSizeHint().width() + theme.MARGIN)
