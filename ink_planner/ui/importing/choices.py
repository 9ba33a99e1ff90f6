"""The import dialog's controls: what to take, from which columns, and the file's open questions."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QScrollArea, QWidget

from ink_planner.core.plant import Plant
from ink_planner.core.schema import SETTINGS_TABLE
from ink_planner.core.values import UNREAD, fold
from ink_planner.files.reading.decoding import CODE_PAGES
from ink_planner.files.reading.questions import Question
from ink_planner.ui import theme
from ink_planner.ui.importing.proposal import NEW_PLANT, WHOLE_PLANT, Proposal, Request
from ink_planner.ui.tables.cells import title_of
from ink_planner.ui.widgets import label, set_role, tip

_TOPICS = {"dates": "Dates", "decimal": "Numbers", "encoding": "Letters", "priority": "Priority"}
_ANSWERS = {
    "day-first": "day first",
    "month-first": "month first",
    "point": "decimal point",
    "comma": "decimal comma",
    "rank": "a rank",
    "weight": "a weight",
    **CODE_PAGES,
}
_ASKED = {"encoding": "Which is spelt right?", "priority": "Which priority is more urgent?"}
_WIDTH = 360
_LETTERS = 25  # of a heading and its example, that fit in a box


class _Box(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a choice must not change it


class Choices(QScrollArea):
    chosen = Signal(object)  # the new Request

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_WIDTH)
        self.boxes: dict[str, QComboBox] = {}  # by topic, or "column NAME"
        self._form = QFormLayout()

    def show_choices(self, request: Request, proposal: Proposal, present: Plant | None) -> None:
        focused = next((key for key, box in self.boxes.items() if box.hasFocus()), "")
        scrolled = self.verticalScrollBar().value()
        page, self.boxes = QWidget(), {}
        self._form = QFormLayout(page)
        self._form.setContentsMargins(0, 0, theme.GAP, 0)
        self._form.setVerticalSpacing(theme.GAP)
        self._form.setHorizontalSpacing(theme.MARGIN)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        request = replace(request, take=proposal.take)
        self._add_scope(request, proposal, present)
        for question in proposal.questions:
            self._add_question(request, question)
        self._add_columns(request, proposal)
        self.setWidget(page)
        self.verticalScrollBar().setValue(scrolled)
        if focused in self.boxes:
            self.boxes[focused].setFocus()

    def _add_scope(self, request: Request, proposal: Proposal, present: Plant | None) -> None:
        takes = {NEW_PLANT: "Everything, as a new plant"}
        if present:
            schema = present.kind.schema
            tables = sorted(
                (*schema.tables, SETTINGS_TABLE), key=lambda t: t.name != schema.orders.table
            )
            singles = {table.name: f"Only {table.title.lower()}" for table in tables}
            takes = {WHOLE_PLANT: "The whole plant", **takes, **singles}
        self._form.addRow(label("What to import", "heading"))
        fresh = Request(request.path, answers=request.answers)
        self._add("take", "Take", takes.items(), proposal.take, lambda t: replace(fresh, take=t))
        if proposal.take in (WHOLE_PLANT, NEW_PLANT, ""):
            return
        if len(proposal.sheets) > 1:
            sheets = ((name, name) for name in proposal.sheets)
            taken = proposal.single.sheet if proposal.single else request.sheet
            unmapped = replace(request, mapping=None)
            self._add("sheet", "From", sheets, taken, lambda name: replace(unmapped, sheet=name))
        ways = (("", "Replace them"), ("add", "Keep them, and add"))
        way = "add" if request.add else ""
        self._add("add", "Present rows", ways, way, lambda w: replace(request, add=bool(w)))

    def _add_question(self, request: Request, question: Question) -> None:
        options = [
            (answer, f"{reading} ({_ANSWERS.get(answer, answer)})")
            for answer, reading in question.readings.items()
        ]
        self._add_heading(_ASKED.get(question.topic, f'What does "{question.example}" mean?'))

        def answered(answer: str) -> Request:
            return replace(request, answers=replace(request.answers, **{question.topic: answer}))

        box = self._add(question.topic, _TOPICS[question.topic], options, question.taken, answered)
        set_role(box, "" if question.taken else "faulty")

    def _add_columns(self, request: Request, proposal: Proposal) -> None:
        single, schema, plant = proposal.single, proposal.schema, proposal.plant
        if not (single and schema and plant) or schema.grid or not single.headings:
            return
        self._add_heading("Columns in the file")
        options = [("", "None")]
        for heading, name in single.headings.items():
            example = next(filter(None, single.table.column(name)), "").removeprefix(UNREAD)
            room = max(_LETTERS - len(heading), 6)
            example = example if len(example) <= room else f"{example[: room - 1].strip()}…"
            options.append((fold(heading), f"{heading}  ({example})" if example else heading))
        now = {fold(h): n if schema.column(n) else "" for h, n in single.headings.items()}
        for column in schema.columns:

            def mapped(heading: str, name: str = column.name) -> Request:
                others = {h: "" if n == name else n for h, n in now.items()}
                mapping = others | ({heading: name} if heading else {})
                return replace(request, mapping=mapping, sheet=single.sheet)

            source = next((heading for heading, name in now.items() if name == column.name), "")
            title = title_of(column, plant.tables)
            box = self._add(f"column {column.name}", title, options, source, mapped)
            box.setToolTip(tip(column.help))
            set_role(box, "faulty" if column.name in proposal.unmapped else "")

    def _add_heading(self, text: str) -> None:
        heading = label(text, "heading", wrap=True)
        heading.setContentsMargins(0, theme.GAP, 0, 0)
        self._form.addRow(heading)

    def _add(
        self,
        key: str,
        title: str,
        options: Iterable[tuple[str, str]],
        current: str,
        request_for: Callable[[str], Request],
    ) -> QComboBox:
        box = self.boxes[key] = _Box(placeholderText="Choose…", maxVisibleItems=20)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setAccessibleName(title)
        for value, text in options:
            box.addItem(text, value)
        box.setCurrentIndex(box.findData(current))
        box.activated.connect(lambda _: self.chosen.emit(request_for(box.currentData())))
        self._form.addRow(label(title), box)
        return box
