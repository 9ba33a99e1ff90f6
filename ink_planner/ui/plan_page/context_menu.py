"""The chart's right-click menu: events first, then every move and pin that a drag can make."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget, QWidgetAction

from ink_planner.api.planning import minutes_of
from ink_planner.core.chart import Bar, Style
from ink_planner.core.events import STARTED, EventType
from ink_planner.core.problems import InputError
from ink_planner.core.schema import Cell, Column
from ink_planner.core.shift.fitting import can_apply
from ink_planner.core.validation import Names
from ink_planner.core.values import fold
from ink_planner.ui.gantt.editable import NUDGE_MINUTES, EditableGantt, Spot
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.moments import moment_text, spelt_out
from ink_planner.ui.plan_page.moving import Moving
from ink_planner.ui.plan_page.next_period import start_next_period
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.plan_page.shown import batches_text
from ink_planner.ui.tables.field import Field
from ink_planner.ui.widgets import action, column, literal

_START = Column("start", Cell.MOMENT, "", required=True)
_ICONS = {
    "down": "alert-octagon-outline",
    "back": "wrench-check-outline",
    "rush": "run-fast",
    "count": "counter",
    "late": "clock-alert-outline",
    "reject": "close-circle-outline",
    "cancel": "cancel",
    "started": "play",
    "done": "check-bold",
    "serves": "swap-horizontal",
}


def icon_of(event_type: EventType) -> str:
    return _ICONS.get(event_type.name, "alert-outline")


class ContextMenu(QMenu):
    card_wanted = Signal(str)

    def __init__(
        self, desk: Desk, gantt: EditableGantt, moving: Moving, reporting: Reporting, spot: Spot
    ) -> None:
        super().__init__(gantt)
        self._desk, self._gantt, self._moving, self._reporting = desk, gantt, moving, reporting
        self._plant, self._spot = desk.document.plan_plant, spot
        bar = spot.bar if spot.bar and spot.bar.batch in gantt.index.batches else None
        self._add_events("unit", spot.unit)
        if bar:
            self._add_events("batch", bar.batch)
            self._add_moves(bar)
            self._add_pins(bar)
            if self._plant.planner.has_cards:
                self.addSeparator()
                _add(
                    self,
                    "Batch card",
                    partial(self.card_wanted.emit, bar.batch),
                    "card-text-outline",
                )
        else:
            self._add_events("plant", "")
            if spot.at is not None and (at := round(spot.at)) >= max(desk.live().now, 1):
                self.addSeparator()
                text = f"Start the next period at {gantt.chart.clock.label(at)}"
                _add(self, text, partial(start_next_period, desk, at), "calendar-arrow-right")
        self.aboutToHide.connect(self.deleteLater)

    def _add_events(self, subject: str, name: str) -> None:
        self.addSeparator()
        fitting = [
            each
            for each in self._plant.kind.event_types
            if each.subject == subject and (subject == "plant" or self._concerns(each, name))
        ]
        progress = [each for each in fitting if each.progress]  # a mark can always be corrected
        fitting = [each for each in fitting if self._applies(each, name)]
        begin = partial(self._reporting.begin, spot=self._spot)
        for each in fitting:
            text = f"{name}: {each.title}" if name else each.title
            does = partial(begin, each, at_once=each.progress)
            _add(self, text if each.progress else f"{text}…", does, icon_of(each))
        if progress:
            other = self.addMenu("Mark at another time")
            bar, now = self._gantt.index.batches[name], self._desk.running_at()
            end = stored.end_of(bar) if (stored := self._desk.stored) else bar.end
            for each in progress:
                _add(other, f"{each.title} at…", partial(begin, each), icon_of(each))
            for each in progress:
                planned = bar.start if each.name == STARTED else end
                if now is not None and planned < now and each in fitting:
                    text = f"{each.title} as planned, {self._gantt.chart.clock.label(planned)}"
                    _add(other, text, partial(begin, each, at_once=True, at=planned))

    def _applies(self, event_type: EventType, name: str) -> bool:
        """Without a clock, a report is about the time that was clicked on."""
        desk = self._desk
        assert desk.stored
        clicked = self._spot.at if desk.running_at() is None else None
        return can_apply(
            desk.stored.progress, event_type.name, name, max(clicked or 0, desk.present())
        )

    def _concerns(self, event_type: EventType, name: str) -> bool:
        described = next(each for each in event_type.fields if each.name == event_type.subject)
        known = Names(self._plant.tables).known(described)
        return bool(name) and (not known or fold(name) in known)

    def _add_moves(self, bar: Bar) -> None:
        gantt = self._gantt
        self.addSeparator()
        if bar.style is Style.BATCH and len(run := gantt.index.run_of(bar.batch)) > 1:
            _add(self, f"Select this run of {len(run)}\tR", gantt.select_run)
        if not (units := gantt.allowed_units()):
            return
        first = gantt.moving()[0]
        moves = self.addMenu(
            literal(f"Move {bar.label if bar.part else batches_text(gantt.selected)}")
        )
        for unit in units:
            if unit != first.unit:
                _add(moves, f"To {unit}", partial(gantt.move_to, unit))
        moves.addSeparator()
        for direction, word, key in ((-1, "Before", "Left"), (1, "After", "Right")):
            if other := gantt.neighbour(direction):
                _add(moves, f"{word} {other.batch}\tCtrl+{key}", partial(gantt.swap, direction))
        if not bar.part or len(units) == 1:
            for direction, word, key in ((-1, "earlier", "Left"), (1, "later", "Right")):
                text = f"{NUDGE_MINUTES} min {word}\tShift+{key}"
                _add(moves, text, partial(gantt.nudge, direction))
            self._add_start_field(moves.addMenu("Start at"), first.start)

    def _add_start_field(self, menu: QMenu, start: float) -> None:
        field, body = Field(_START, Names(self._plant.tables)), QWidget()
        clock = self._gantt.chart.clock
        field.setText(moment_text(clock, start))
        field.setMinimumWidth(190)
        body.setLayout(column(field, margin=4))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(body)
        menu.addAction(holder)
        menu.aboutToShow.connect(field.setFocus)
        field.selectAll()

        def move() -> None:
            full = spelt_out(clock, field.text(), start, ahead=False)
            try:
                self._gantt.move_to(
                    start=minutes_of(self._plant, field.value() if full == field.text() else full)
                )
            except InputError as fault:
                self._desk.tell_fault(fault)
            self.close()

        field.returnPressed.connect(move)
        field.picked.connect(move)

    def _add_pins(self, bar: Bar) -> None:
        batches, moving = self._gantt.selected, self._moving
        pins = moving.pins_on(batches, bar.part)
        if not pins and bar.end <= self._desk.live().now:
            return  # the past stays as it is anyway
        menu = self.addMenu("Pin")
        for aspect, word in self._plant.kind.pin_aspects.items():
            pinned = {pin.batch for pin in pins if pin.aspect == aspect} == set(batches)
            does = partial(moving.set_pin, batches, aspect, not pinned, bar.part)
            entry = action(menu, literal(word.capitalize()), does)
            entry.setCheckable(True)
            entry.setChecked(pinned)
            menu.addAction(entry)
        if pins:
            _add(self, "Free its pins\tP", moving.toggle_pins, "pin-off-outline")


def _add(menu: QMenu, text: str, does: Callable[[], object], icon: str = "") -> None:
    menu.addAction(action(menu, literal(text), does, icon=icon))
