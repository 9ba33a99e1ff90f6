"""The commands that the page adds to the menu bar and shows above the chart."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from ink_planner.api.real_times import read_real_times
from ink_planner.core.chart import Period
from ink_planner.core.events import EventType
from ink_planner.core.problems import InputError
from ink_planner.core.shift.fitting import can_apply
from ink_planner.files.reports.periods import period_label
from ink_planner.ui import theme
from ink_planner.ui.exporter import FORMATS
from ink_planner.ui.gantt.editable import EditableGantt, Spot
from ink_planner.ui.plan_page import navigation as views
from ink_planner.ui.plan_page.context_menu import icon_of
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.exporting import Exporting
from ink_planner.ui.plan_page.matters import real_times_matter
from ink_planner.ui.plan_page.moving import Moving
from ink_planner.ui.plan_page.next_period import release, start_next_period
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.plan_page.results import log_sheet
from ink_planner.ui.widgets import action, literal, tip


class Commands(QObject):
    def __init__(
        self, page: QWidget, desk: Desk, gantt: EditableGantt, moving: Moving, reporting: Reporting
    ) -> None:
        super().__init__(page)
        self._desk, self._gantt, self._reporting = desk, gantt, reporting
        self.navigation = views.Navigation(gantt)
        self.exporting = exporting = Exporting(desk, page)
        self.release = action(self, "Release", partial(release, desk), icon="flag-checkered")
        self.next_period = action(
            self, "&Next period", self._next_period, icon="calendar-arrow-right"
        )
        self.free_all = action(self, "&Free all pins", moving.free_all, icon="pin-off-outline")
        self.to_excel = action(
            self,
            "Excel workbook…",
            partial(exporting.export, ".xlsx"),
            "Ctrl+E",
            FORMATS[".xlsx"][1],
        )
        self.print = action(self, "&Print…", exporting.choose_printer, "Ctrl+P", "printer-outline")
        self.export_log = action(
            self, "Export the shift log…", self._export_log, icon="notebook-check-outline"
        )
        self.export_history = action(
            self, "Export the history…", exporting.export_history, icon="history"
        )
        self.import_times = action(self, "Import real times…", self._import_times, icon="import")
        self.materials = action(
            self, "&Materials", lambda: None, "Ctrl+M", "package-variant-closed"
        )
        self.materials.setCheckable(True)
        self.materials.setToolTip(tip("Show stock and containers in place of the chart (Ctrl+M)"))
        self.report, self.export = QMenu("&Report", page), QMenu("&Export", page)
        self.report.setIcon(theme.icon("alert-octagon-outline"))
        self.export.setIcon(theme.icon("tray-arrow-up"))
        self.report.aboutToShow.connect(self._list_events)
        self.export.aboutToShow.connect(self._name_periods)
        self._add_formats()
        desk.changed.connect(self._refresh)
        self._refresh()

    def view_actions(self) -> list[QAction | None]:
        go = self.navigation
        steps = [go.earlier, go.later, go.to_now, go.zoom_in, go.zoom_out]
        return [*go.views.values(), None, *steps, None, go.fold]

    def _refresh(self) -> None:
        desk, document = self._desk, self._desk.document
        matter = self._reporting.matter
        free = desk.stored is not None and (not desk.busy or bool(matter and matter.of_tables))
        menus = self.report.menuAction(), self.export.menuAction()
        for each in (self.next_period, self.to_excel, self.print, *menus):
            each.setEnabled(free)
        self.cards.menuAction().setVisible(
            bool(desk.stored and desk.stored.plant.planner.has_cards)
        )
        current = desk.released and document.released is document.plan
        self.release.setEnabled(free and not current)
        self.release.setText(
            "Released" if current else "Release again" if desk.released else "Release"
        )
        self.release.setToolTip(
            tip("Make this the plan that the plant works to. Changes are counted from it.")
        )
        self.free_all.setEnabled(free and bool(document.plan and document.plan.pins))
        self.export_log.setEnabled(bool(document.log))
        self.export_history.setEnabled(bool(document.plan and document.plan.history.batches))
        for entry in filter(None, self.view_actions()):
            entry.setEnabled(desk.shown is not None)
        self.navigation.to_now.setEnabled(desk.running_at() is not None)

    def _next_period(self) -> None:
        """From now; or, where the plan does not run by the clock, from where it has got to."""
        if stored := self._desk.stored:
            now = self._desk.running_at()
            start_next_period(
                self._desk, stored.plan.now or stored.index.end if now is None else now
            )

    def _list_events(self) -> None:
        self.report.clear()
        stored = self._desk.stored
        now = self._desk.present()
        for each in self._desk.document.plan_plant.kind.event_types:
            if each.subject == "entry":  # the log offers it
                continue
            if stored and not can_apply(stored.progress, each.name, "", now):
                continue
            does = partial(self._report, each)
            self.report.addAction(
                action(self.report, literal(f"{each.title}…"), does, icon=icon_of(each))
            )
        self.report.addSeparator()
        self.report.addActions([self.import_times, self.next_period])

    def _import_times(self) -> None:
        desk = self._desk
        if not (desk.available() and (stored := desk.stored)):
            return
        kinds = "Workbooks and CSV files (*.xlsx *.xlsm *.xls *.ods *.csv *.txt);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._gantt, "Import real times", "", kinds)
        if not name:
            return
        try:
            times = read_real_times(stored.plant, stored.plan, name, desk.running_at())
        except InputError as fault:
            desk.document.notify(f"Nothing was imported.\n{fault}", "error")
            return
        if times.marks:
            self._reporting.open(real_times_matter(stored, times, Path(name).name))
        else:
            desk.document.notify(f"All times in {Path(name).name} are in the log already.")

    def _report(self, event_type: EventType) -> None:
        self._desk.document.show_page("plan")
        bar = self._gantt.current
        self._reporting.begin(
            event_type, Spot(bar.unit if bar else "", bar, self.navigation.focus())
        )

    def _add_formats(self) -> None:
        export = self.export
        export.addAction(self.to_excel)
        for suffix, (name, icon) in list(FORMATS.items())[1:]:
            export.addAction(
                action(self, f"{name}…", partial(self.exporting.export, suffix), icon=icon)
            )
        export.addActions([self.print, self.export_history])
        self.cards = export.addMenu(theme.icon("card-text-outline"), "Batch cards")
        self.cards.aboutToShow.connect(self._list_cards)
        export.addSeparator()
        self.period_menus = {view: export.addMenu(view) for view in (views.DAY, views.SHIFT)}
        for view, menu in self.period_menus.items():
            for suffix, (name, icon) in FORMATS.items():
                if suffix != ".json":  # a plan file is always whole
                    does = partial(self._export_period, view, suffix)
                    menu.addAction(action(self, f"{name}…", does, icon=icon))
            does = partial(self._export_period, view, "")
            menu.addAction(action(self, "Print…", does, icon="printer-outline"))

    def _list_cards(self) -> None:
        """For the batches that start in the shift or the day in view, or for all."""
        self.cards.clear()
        exporting = self.exporting
        for period in (self._period(views.SHIFT), self._period(views.DAY), None):
            title = period_label(self._gantt.chart.clock, period) if period else "All batches"
            menu = self.cards.addMenu(title)
            does = partial(exporting.print_cards, period)
            menu.addAction(action(menu, "Print…", does, icon="printer-outline"))
            for suffix in (".pdf", ".xlsx"):
                name, icon = FORMATS[suffix]
                does = partial(exporting.export_cards, suffix, period)
                menu.addAction(action(menu, f"{name}…", does, icon=icon))

    def _period(self, view: str) -> Period:
        return self.navigation.period_of(view, self.navigation.focus())

    def _name_periods(self) -> None:
        for view, menu in self.period_menus.items():
            menu.setTitle(f"{view}: {period_label(self._gantt.chart.clock, self._period(view))}")

    def _export_period(self, view: str, suffix: str) -> None:
        if suffix:
            self.exporting.export(suffix, self._period(view))
        else:
            self.exporting.choose_printer(self._period(view))

    def _export_log(self) -> None:
        self.exporting.export_log(log_sheet(self._desk.document.log))
