from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.core.chart import Style
from ink_planner.files.store import read_plan
from tests.ui.plan_page.hands import Key, Modifier


def other_vessel(bar):
    return "MV2" if bar.unit == "MV1" else "MV1"


def pins_of(hands, batch):
    return {pin.aspect for pin in hands.plan.pins if pin.batch == batch}


def movable_dose(hands):
    doses = (bar for bar in hands.gantt.chart.bars if bar.part and bar.style is Style.WORK)
    return next(bar for bar in doses if len(hands.gantt.targets(bar)) > 1)


def test_a_drop_lands_where_its_ghost_said_and_is_pinned(planned):
    bar, before = planned.bar("Y4-1"), planned.plan
    planned.grab(bar, other_vessel(bar), 100)
    drag = planned.gantt.drag
    planned.wait(lambda: drag.forecast and drag.forecast.landing[0].unit == other_vessel(bar))
    ghost, text = drag.forecast.landing[0], drag.forecast.text
    assert planned.plan is before
    planned.drop()
    change = planned.plan.summary["total_cost"] - before.summary["total_cost"]
    assert planned.bar("Y4-1") == ghost
    assert f"EUR {abs(change):,.2f}" in text and "Finish" in text
    assert "vessel" in ghost.pins
    assert read_plan(planned.document.path) == planned.plan


def test_escape_cancels_a_drag(planned):
    bar, before = planned.bar("Y4-1"), planned.plan
    planned.grab(bar, other_vessel(bar), 100)
    planned.key(Key.Key_Escape)
    planned.drop()
    assert planned.plan is before and planned.gantt.drag is None


def test_an_impossible_drop_returns_with_its_reason(planned):
    before = planned.plan
    planned.grab(planned.bar("Y4-1"), "DEMI", 100)
    drag = planned.gantt.drag
    planned.wait(lambda: drag.forecast and drag.forecast.refused)
    planned.drop()
    assert planned.plan is before
    assert planned.message == drag.forecast.text and "MV1, MV2" in planned.message


def test_a_run_moves_as_one(planned):
    index = planned.gantt.index
    run = max((index.run_of(batch) for batch in index.batches), key=len)
    bar = planned.bar(run[0])
    planned.drag(bar, other_vessel(bar), 0, Modifier.ShiftModifier)
    assert len(run) > 1
    assert tuple(planned.sequence(other_vessel(bar))[: len(run)]) == run


def test_a_dose_goes_to_one_of_the_lit_lines(planned):
    dose = movable_dose(planned)
    allowed = planned.document.plant.planner.targets(planned.plan, dose)
    line = next(unit for unit in allowed if unit != dose.unit)
    planned.gantt.show_period(dose.start - 60, dose.end + 60)
    planned.grab(dose, line, dose.start)
    assert set(planned.gantt.drag.targets) == set(allowed)
    planned.drop()
    moved = planned.gantt.current
    assert (moved.batch, moved.part, moved.unit) == (dose.batch, dose.part, line)
    assert moved.pins == ("line",)


def test_keys_reorder_and_change_vessel(planned):
    first, second = planned.sequence("MV1")[:2]
    planned.click(planned.middle(planned.bar(first)))
    planned.key(Key.Key_Right, Modifier.ControlModifier)
    planned.settle()
    assert planned.sequence("MV1")[:2] == [second, first]
    planned.key(Key.Key_Down, Modifier.ControlModifier)
    planned.settle()
    assert planned.bar(first).unit == "MV2"
    planned.key(Key.Key_P)
    planned.settle()
    assert planned.plan.pins == ()


def test_the_menu_moves_and_frees_each_aspect_and_improve_keeps_the_rest(planned):
    vessel = other_vessel(planned.bar("Y4-1"))

    def choose(*titles):
        planned.right_click(planned.middle(planned.bar("Y4-1")), *titles)
        planned.settle()

    choose("Pin", "Start time")
    assert pins_of(planned, "Y4-1") == {"time"}
    choose("Pin", "Start time")
    assert pins_of(planned, "Y4-1") == set()
    choose("Move Y4-1", f"To {vessel}")
    if "time" in pins_of(planned, "Y4-1"):
        choose("Pin", "Start time")
    assert pins_of(planned, "Y4-1") == {"vessel"}
    cost = planned.plan.summary["total_cost"]
    planned.press(planned.page.orders.improve)
    planned.settle()
    assert planned.bar("Y4-1").unit == vessel and planned.plan.summary["total_cost"] <= cost
    planned.generate()
    assert planned.plan.pins == () and "1 pin" in planned.message


def test_undo_keeps_the_view_and_the_selection(planned):
    bar, before = planned.bar(planned.sequence("MV1")[0]), planned.plan
    planned.gantt.show_period(-20, 300)
    planned.drag(bar, "MV2", 30)
    assert planned.plan is not before
    planned.undo()
    assert planned.plan is before and planned.bar(bar.batch) == bar
    assert planned.gantt.period == (-20, 300) and planned.gantt.selected == (bar.batch,)


def test_a_selected_bar_says_why(planned):
    bar = planned.bar(planned.sequence("MV1")[1])
    planned.click(planned.middle(bar))
    what, *why = planned.document.plant.planner.explain(planned.plan, bar)
    assert planned.page.why.heading.text() == what
    assert why and planned.page.why.reasons.text() == "\n".join(why)


def test_any_run_of_drags_pins_and_undos_leaves_a_valid_plan(planned):
    first, share = planned.plan, st.floats(0, 1, exclude_max=True)
    deeds = st.sampled_from(["batch", "batch", "run", "dose", "pin", "swap", "undo"])

    @settings(max_examples=8)
    @given(st.lists(st.tuples(deeds, share, share, share), min_size=3, max_size=6))
    def work(steps):
        for deed, which, where, when in steps:
            gantt = planned.gantt
            gantt.fit()
            bars = [
                b
                for b in gantt.chart.bars
                if (b.part if deed == "dose" else b.style is Style.BATCH)
            ]
            bar = bars[int(which * len(bars))]
            units = [*gantt.targets(bar), "DEMI"]
            if deed == "undo" and planned.plan is not first:
                planned.undo()
            elif deed in ("pin", "swap"):
                planned.click(planned.middle(bar))
                planned.key(
                    *{"pin": [Key.Key_P]}.get(deed, [Key.Key_Left, Modifier.ControlModifier])
                )
            elif deed != "undo":
                modifier = Modifier.ShiftModifier if deed == "run" else Modifier.NoModifier
                planned.drag(
                    bar, units[int(where * len(units))], when * 0.8 * gantt.index.end, modifier
                )
            planned.settle()
            assert "error log" not in planned.message
            assert len(gantt.index.batches) == 6
            assert gantt.chart == planned.document.plant.planner.chart(planned.plan)
        assert read_plan(planned.document.path) == planned.plan
        while planned.plan is not first:
            planned.undo()

    work()
