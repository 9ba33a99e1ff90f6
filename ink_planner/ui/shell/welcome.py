"""The page of the first start and of File > New: a sample, a workbook or an empty plant."""

from collections.abc import Iterable
from functools import partial
from itertools import groupby
from textwrap import shorten

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QScrollArea,
    QWidget,
)

from ink_planner.api.plants import Sample, samples
from ink_planner.plants import KIND_NAMES, find_kind
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.shell.files import Files, recent_files
from ink_planner.ui.widgets import (
    ElidedLabel,
    action,
    button,
    card,
    column,
    label,
    literal,
    row,
    tip,
)

FIRST_SAMPLES = {  # one for each kind of plant, with its title
    "ink-works": "Ink plant",
    "bakery-normal": "Bakery",
    "feed-mill-day": "Feed mill",
    "ice-cream-week": "Ice cream plant",
}
_DATA = Qt.ItemDataRole.UserRole


class WelcomePage(QScrollArea):
    def __init__(self, document: Document, files: Files) -> None:
        super().__init__(widgetResizable=True)
        self._files = files
        logo = QLabel()
        logo.setPixmap(theme.application_icon().pixmap(48))
        lead = label("Choose a plant to plan. Every edit is saved as you make it.", "muted")
        titles = column(label("Ink Planner", "figure"), lead, gap=0)
        self.recent = _plain_list()
        self.recent.itemClicked.connect(lambda item: files.open(item.data(_DATA)))
        self.recent.itemActivated.connect(lambda item: files.open(item.data(_DATA)))
        self._recent_card = _section("Recent", "", self.recent)
        side = column(self._own_plant(), self._empty_plant(), self._recent_card, None, gap=12)
        side.setStretch(2, 100)
        cards = row(self._samples(), side, gap=12)
        cards.setStretch(0, 3)
        cards.setStretch(1, 2)
        body = QWidget(maximumWidth=1080, maximumHeight=440)
        body.setLayout(column(row(logo, titles, None, gap=14), cards, gap=16))
        centred = QWidget()
        centred.setLayout(row(body, margin=20))
        self.setWidget(centred)

    def _samples(self) -> QFrame:
        self.samples = _plain_list()
        every = {sample.name: sample for sample in samples()}
        for name, title in FIRST_SAMPLES.items():
            sample = every.pop(name)
            item = QListWidgetItem(self.samples)
            item.setData(_DATA, f"sample:{name}")
            item.setData(Qt.ItemDataRole.AccessibleTextRole, title)
            item.setToolTip(tip(f"{sample.description}\n\n{sample.origin}"))
            entry = QWidget()
            about = ElidedLabel(sample.description, "muted")
            entry.setLayout(column(label(title, "heading"), about, gap=1))
            item.setSizeHint(QSize(0, entry.sizeHint().height() + 18))
            self.samples.setItemWidget(item, entry)
        self.more = button("More samples", role="flat")
        self.more.setMenu(self._more_samples(every.values()))
        self.more.setMinimumWidth(self.more.sizeHint().width() + theme.MARGIN)
        self.samples.setCurrentRow(0)
        self.samples.itemActivated.connect(lambda _: self._open_sample())
        self.open_sample = button("Open the sample", self._open_sample, "arrow-right", "primary")
        foot = QWidget()
        foot.setLayout(row(self.more, None, self.open_sample))
        return _section("Try a sample", "Each opens as a copy of your own.", self.samples, foot)

    def _more_samples(self, others: Iterable[Sample]) -> QMenu:
        menu = QMenu(self)
        menu.setToolTipsVisible(True)
        for _, of_one_kind in groupby(others, lambda sample: sample.kind):
            menu.addSeparator()
            for sample in of_one_kind:
                opens = partial(self._files.open, f"sample:{sample.name}")
                entry = action(
                    menu, literal(shorten(sample.description, 90, placeholder="…")), opens
                )
                entry.setToolTip(tip(f"sample:{sample.name}\n\n{sample.origin}"))
                menu.addAction(entry)
        return menu

    def _own_plant(self) -> QFrame:
        buttons = QWidget()
        buttons.setLayout(
            row(
                button("Workbook or file…", self._files.choose, "folder-open-outline"),
                button("CSV folder…", self._files.choose_folder, "file-delimited-outline"),
            )
        )
        return _section("Open your plant", "Or drop it on this window.", buttons)

    def _empty_plant(self) -> QFrame:
        buttons = QWidget()
        grid = QGridLayout(buttons)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(theme.GAP)
        self.empty = {
            kind: button(find_kind(kind).schema.title, partial(self._files.new, kind), "plus")
            for kind in KIND_NAMES
        }
        for number, each in enumerate(self.empty.values()):
            grid.addWidget(each, *divmod(number, 2))
        return _section("Start an empty plant", "Type in its tables, or paste them.", buttons)

    def _open_sample(self) -> None:
        self._files.open(self.samples.currentItem().data(_DATA))

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in recent_files():
            item = QListWidgetItem(theme.icon("file-outline", "muted"), path.stem, self.recent)
            item.setData(_DATA, str(path))
            item.setToolTip(tip(str(path)))
        self._recent_card.setVisible(self.recent.count() > 0)
        self.samples.setFocus()


def _plain_list() -> QListWidget:
    made = QListWidget()
    made.setProperty("role", "navigation")
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    made.setResizeMode(QListWidget.ResizeMode.Adjust)
    made.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    return made


def _section(title: str, help: str, *parts: QWidget) -> QFrame:
    heading = column(label(title, "title"), *([label(help, "muted")] if help else []), gap=2)
    return card(column(heading, *parts, gap=10, margin=16))
