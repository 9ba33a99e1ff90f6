"""The rules of the grinding line: one order, blocking, overlap, set-ups and rinses."""

from ink_planner.plants.feed_mill.checker.record import Record, Span, differ
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    GRIND,
    LINE,
    MILL,
    MIX,
    MIXER_1,
    MIXER_2,
    ON_LINE,
    RINSE,
    STORE,
    TOLERANCE,
    Job,
)


def check_line(record: Record) -> None:
    model = record.model
    free = {unit: model.available.get(unit, 0.0) for unit in LINE}
    for unit in LINE:
        free[unit] = max([free[unit], *(span.end for span in record.on_unit[unit] if span.past)])
    before = record.contents.holds.get(MIXER_2)
    for grind in record.on_unit[MILL]:
        mix, blend = record.first(grind.job, MIX), record.first(grind.job, BLEND)
        if grind.past or grind.kind != GRIND or mix is None or blend is None:
            continue
        job = model.jobs[grind.job]
        rinse = model.rinse(ON_LINE, before, job.product)
        for stage in (grind, mix, blend):
            free[stage.unit] += rinse
            _check_rinse(record, stage, rinse)
        if grind.start < job.release - TOLERANCE:
            record.fault("release", f"{job.name} is ground before {record.when(job.release)}.")
        changed = before is not None and before.name != job.product.name
        _check_stages(record, job, (grind, mix, blend), free, changed)
        free, before = {stage.unit: stage.end for stage in (grind, mix, blend)}, job.product


def _check_rinse(record: Record, stage: Span, needed: float) -> None:
    rinses = (span for span in record.parts(stage.job, RINSE) if span.unit == stage.unit)
    if (
        sum(span.length for span in rinses if span.end <= stage.start + TOLERANCE)
        < needed - TOLERANCE
    ):
        record.fault("rinse", f"{stage.unit} needs a rinse of {needed:.0f} s before {stage.job}.")


def _check_stages(
    record: Record, job: Job, spans: tuple[Span, Span, Span], free: dict[str, float], changed: bool
) -> None:
    grind, mix, blend = spans
    stages, name, kg = record.model.stages, job.name, job.kg
    ground = grind.start + stages.mill_seconds + stages.mill_seconds_per_kg * kg
    unloading = stages.mill_unload_seconds + stages.mill_unload_seconds_per_kg * kg
    mixed = grind.end + job.product.mix_seconds + (stages.minerals_seconds * job.product.minerals)
    run_on = stages.mixer_2_setup_seconds if changed else 0.0
    if record.model.anticipatory:
        run_on = max(0.0, run_on - (blend.start - free[MIXER_2]))
    blending = stages.mixer_2_seconds + stages.mixer_2_seconds_per_kg * kg
    blending += job.extra if job.product.meal else 0
    if record.model.anticipatory and record.plan.history.periods and blend is record.first_blend:
        run_on = min(run_on, max(0.0, blend.length - blending))  # it may have passed last period
    expected = [
        (
            "start unloading from the mill",
            mix.start,
            max(grind.start, ground - stages.mill_unload_before_end, free[MIXER_1]),
        ),
        (
            "leave the mill",
            grind.end,
            max(mix.start + unloading, ground + stages.mill_unload_after_end),
        ),
        ("start in mixer 2", blend.start, max(mixed, free[MIXER_2])),
        ("leave mixer 1", mix.end, blend.start + stages.mixer_1_unload_seconds),
        (
            "leave mixer 2",
            blend.end,
            blend.start + run_on + blending,
        ),
    ]
    if store := record.first(name, STORE):
        expected.append(
            ("enter its silo", store.start, blend.start + run_on + stages.transfer_seconds)
        )
    for what, planned, right in expected:
        if differ(planned, right):
            record.fault(
                "line timing",
                f"{name} must {what} at minute {right / 60:.2f}, not {planned / 60:.2f}.",
            )
