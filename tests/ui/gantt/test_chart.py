import math

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QPainter, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ink_planner.core.chart import Bar, Chart, Lane, Style
from ink_planner.core.clock import Clock
from ink_planner.core.edits import Move
from ink_planner.ui.app import application
from ink_planner.ui.gantt import gradual
from ink_planner.ui.gantt.backdrop import Backdrop
from ink_planner.ui.gantt.bars import BarPainter
from ink_planner.ui.gantt.editable import EditableGantt
from ink_planner.ui.plan_page.navigation import Navigation

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
A1 = Bar("V1", 0, 100, Style.BATCH, "A-1", "#35b6d9", "A-1", "A")
A2 = Bar("V1", 100, 200, Style.BATCH, "A-2", "#35b6d9", "A-2", "A")
B1 = Bar("V1", 230, 3000, Style.BATCH, "B-1", "#d95aa5", "B-1", "B")
DOSE = Bar("L1", 110, 130, Style.WORK, "", "#58b06c", "A-2", "A", part="1:water")
WAIT = Bar("V1", 130, 160, Style.WAIT, batch="A-2")
DOWN = Bar("L2", 500, math.inf, Style.DOWN, "Down")
LANES = (Lane("V1", "Vessels", True), Lane("V2", "Vessels", True), Lane("L1", "A"), Lane("L2", "A"))
CHART = Chart(Clock(), LANES, (A1, A2, B1, DOSE, WAIT, DOWN))


@pytest.fixture
def gantt(qtbot):
    application()
    gantt = EditableGantt()
    gantt.targets = lambda _: ("V1", "V2")
    qtbot.addWidget(gantt)
    gantt.resize(900, 300)
    gantt.show()
    gantt.set_chart(CHART)
    gantt.show_period(0, 400)
    return gantt


def middle(gantt, bar):
    return gantt.places.rect(bar).center().toPoint()


def turn_wheel(gantt, point, notches):
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    place = QPointF(point)
    event = QWheelEvent(place, place, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False)
    QApplication.sendEvent(gantt.viewport(), event)


def colour_at(gantt, point):
    return gantt.viewport().grab().toImage().pixelColor(point).name()


def test_the_wheel_zooms_about_the_cursor_and_dragging_empty_space_pans(gantt):
    point = gantt.places.lane_rect("V2").center().toPoint()
    moment = gantt.places.minutes(point.x())
    turn_wheel(gantt, point, 3)
    assert gantt.period[1] - gantt.period[0] == pytest.approx(400 / 1.3**3)
    QTest.mousePress(gantt.viewport(), LEFT, PLAIN, point)
    QTest.mouseMove(gantt.viewport(), point + QPoint(80, 0))
    assert gantt.places.minutes(point.x() + 80) == pytest.approx(moment)


@pytest.mark.parametrize("notches", [-9, -3, 0, 4, 12])
def test_a_bar_stays_under_the_cursor_when_zooming_in_mid_drag(gantt, notches):
    moves, grip = [], middle(gantt, A2) + QPoint(20, 0)
    gantt.moved.connect(moves.append)
    offset = gantt.places.minutes(grip.x()) - A2.start
    QTest.mousePress(gantt.viewport(), LEFT, PLAIN, grip)
    QTest.mouseMove(gantt.viewport(), grip + QPoint(30, 0))
    turn_wheel(gantt, grip + QPoint(30, 0), notches)
    drop = QPoint(grip.x() + 200, int(gantt.places.lane_rect("V2").center().y()))
    QTest.mouseMove(gantt.viewport(), drop)
    (carried,) = gantt.drag.carried(gantt.places)
    assert gantt.places.x(carried.start + offset) == pytest.approx(drop.x())
    QTest.mouseRelease(gantt.viewport(), LEFT, PLAIN, drop)
    assert moves == [Move(("A-2",), "V2", round(carried.start))]


def test_selecting_a_batch_lights_its_doses_and_fades_the_rest(gantt):
    corner = middle(gantt, A1) - QPoint(60, 10)
    assert colour_at(gantt, corner) == A1.colour
    QTest.mouseClick(gantt.viewport(), LEFT, PLAIN, middle(gantt, A2))
    assert colour_at(gantt, middle(gantt, DOSE)) == DOSE.colour
    assert colour_at(gantt, corner) != A1.colour


def test_thin_strips_and_endless_stops_can_be_pointed_at(gantt):
    assert gantt.bar_at(QPointF(middle(gantt, WAIT))) is WAIT
    gantt.fit()
    assert gantt.bar_at(QPointF(middle(gantt, DOWN))) is DOWN
    assert gantt.describe(DOWN) == ["Down on L2", "From day 1, 08:20"]


def test_keys_walk_from_bar_to_bar_and_select_a_run(gantt):
    visited = []
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Down):
        QTest.keyClick(gantt, key)
        visited.append(gantt.current)
    assert visited == [A1, A2, DOSE]
    QTest.keyClick(gantt, Qt.Key.Key_R)
    assert gantt.selected == ("A-1", "A-2")


def test_views_show_whole_shifts_days_and_weeks(gantt):
    navigation, periods = Navigation(gantt), []
    views, later, earlier = navigation.views, navigation.later, navigation.earlier
    for command in (views["Shift"], later, earlier, views["Day"], later, views["Week"]):
        command.trigger()
        periods.append(gantt.period)
    assert periods == [(0, 480), (480, 960), (0, 480), (0, 1440), (1440, 2880), (1440, 11520)]
    assert [name for name, view in views.items() if view.isChecked()] == ["Week"]


@pytest.mark.parametrize("minutes", [-90, 90])
def test_bars_that_are_panned_into_view_are_painted_in_their_place(gantt, minutes):
    gantt.show_period(0, 100) if minutes > 0 else gantt.show_period(140, 240)
    gantt.viewport().grab()
    for _ in range(3):
        gantt.pan(minutes / 3)
        gantt.viewport().grab()
    area = gantt.places.rect(DOSE).toRect()
    inside = [area.left() + 4, area.right() - 4]
    places = [area.left() - 4, *inside, area.right() + 4]
    assert [
        x for x in places if colour_at(gantt, QPoint(x, area.center().y())) == DOSE.colour
    ] == inside


@pytest.mark.parametrize("fixed, now", [(1, 4), (200, 205), (205, 200), (395, 399)])
def test_time_tags_that_are_near_stand_side_by_side(gantt, fixed, now):
    picture = gantt.viewport().grab()
    with QPainter(picture) as painter:
        one, other = (flag[1] for flag in Backdrop(painter, gantt.places, CHART, fixed, now).flags)
    assert one.top() == other.top() and not one.intersects(other)
    both = one | other
    assert gantt.places.rows.names_width <= both.left() and both.right() <= gantt.places.width


def test_both_halves_of_a_split_run_are_named(gantt, monkeypatch):
    starts = (*range(0, 50, 5), *range(300, 350, 5))
    bars = [Bar("V1", at, at + 5, Style.BATCH, f"A-{at}", "", f"A-{at}", "A") for at in starts]
    gantt.set_chart(Chart(Clock(), LANES, tuple(bars)))
    gantt.show_period(0, 400)
    named = set()
    monkeypatch.setattr(
        BarPainter, "_label", lambda _, bar, __, text: named.add((bar.start, text)) or True
    )
    gantt.redraw()
    gantt.viewport().grab()
    assert named == {(0, "A"), (300, "A")}


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_chart_painted_in_slices_ends_as_one_painted_at_once(
    gantt, qtbot, monkeypatch, interrupted
):
    monkeypatch.setattr(gradual, "SLICE_SECONDS", 0)
    old = gantt.viewport().grab().toImage()
    gantt.set_chart(Chart(Clock(), LANES, (A1, B1, DOWN)), keep_view=True, gradually=True)
    assert gantt.viewport().grab().toImage() == old
    if interrupted:
        QTest.qWait(3)
        turn_wheel(gantt, middle(gantt, A1), 1)
        assert not gantt.gradual.running
    qtbot.waitUntil(lambda: not gantt.gradual.running)
    sliced = gantt.viewport().grab().toImage()
    gantt.redraw()
    assert old != sliced == gantt.viewport().grab().toImage()


def test_a_stop_shows_over_the_batch_that_stands_through_it(gantt):
    gantt.set_chart(Chart(Clock(), LANES, (A1, Bar("V1", 70, 90, Style.DOWN))), keep_view=True)
    y = round(gantt.places.rect(A1).top()) + 5
    running, standing = (QPoint(round(gantt.places.x(at)), y) for at in (10, 80))
    assert colour_at(gantt, running) == A1.colour != colour_at(gantt, standing)


@pytest.mark.parametrize(
    ("first", "fixed", "veiled"),
    [(0, 0, []), (0, 50, [-90, -5, 40]), (-80, 0, [-90, -5]), (-80, 50, [-90, -5, 40])],
)
def test_the_veil_over_the_past_reaches_the_left_edge(gantt, first, fixed, veiled):
    gantt.set_chart(Chart(Clock(), LANES, (A1._replace(start=first), A2)))
    gantt.show_period(-100, 300)
    gantt.set_now(None, fixed)
    picture, places = gantt.viewport().grab().toImage(), gantt.places
    y = round(places.lane_rect("V2").center().y())
    shades = {at: picture.pixel(round(places.x(at)) + 3, y) for at in (-90, -5, 40, 70)}
    assert [at for at, shade in shades.items() if shade != shades[70]] == veiled
