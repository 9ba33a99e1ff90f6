"""One job's way through the mill and both mixers, as a record."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ink_planner.core.plan import Activity
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    GRIND,
    IMPLIED,
    LINE,
    MILL,
    MIX,
    MIXER_1,
    MIXER_2,
    ON_LINE,
    RINSE,
    SET_ASIDE,
    STORE,
    Job,
    Model,
)
from ink_planner.plants.feed_mill.state.replay.facts import Facts


@dataclass(frozen=True)
class Pass:
    """Times are seconds."""

    job: Job
    rinse: float
    start: float
    mill_end: float
    mix_start: float
    mix_end: float
    blend_start: float
    blend_end: float
    entry: float  # into its silo, for pellets
    silo: str = ""
    implied: bool = False  # only a mark on its press says that it was ground by then
    set_aside: bool = False

    def moved(self, seconds: float) -> "Pass":
        """The same, this much later."""
        return self._mapped(self.start + seconds, 1)

    def ending(self, end: float) -> "Pass":
        """The same, but out of mixer 2 at this moment. An early end shortens every stage."""
        if end >= self.mix_end:
            return replace(self, blend_end=end)
        squeezed = self._mapped(self.start, (end - self.start) / (self.blend_end - self.start or 1))
        return replace(squeezed, blend_end=end, mix_end=min(squeezed.mix_end, end))

    def _mapped(self, start: float, scale: float) -> "Pass":
        def moment(old: float) -> float:
            return start + (old - self.start) * scale

        return replace(
            self,
            start=start,
            mill_end=moment(self.mill_end),
            mix_start=moment(self.mix_start),
            mix_end=moment(self.mix_end),
            blend_start=moment(self.blend_start),
            blend_end=moment(self.blend_end),
            entry=moment(self.entry),
        )


def planned_pass(facts: Facts, job: Job) -> Pass | None:
    """As the plan so far has it."""
    trace = facts.traces[job.name]
    if not trace.stages.keys() >= {GRIND, MIX, BLEND}:
        return None
    grind, mix, blend = (trace.stages[kind] for kind in (GRIND, MIX, BLEND))
    store = trace.stages.get(STORE)
    ready = max(blend.start * 60, blend.end * 60 - durations.blending(facts.model, job))
    return Pass(
        job,
        rinse=(grind.start - trace.beginning) * 60,
        start=grind.start * 60,
        mill_end=grind.end * 60,
        mix_start=mix.start * 60,
        mix_end=mix.end * 60,
        blend_start=blend.start * 60,
        blend_end=blend.end * 60,
        entry=store.start * 60 if store else ready + facts.model.stages.transfer_seconds,
        silo=trace.silo or str(blend.details.get(SET_ASIDE, "")),
        implied=bool(grind.details.get(IMPLIED)),
        set_aside=not (store or job.product.meal),
    )


def timed_pass(model: Model, job: Job, start: float, before: Pass | None) -> Pass:
    """By the mill's formulas, behind another job or in an empty line."""
    stages = model.stages
    product = before.job.product if before else None
    rinse = model.rinse(ON_LINE, product, job.product)
    mixer_1 = before.mix_end + rinse if before else start
    mixer_2 = before.blend_end + rinse if before else start
    ground = start + durations.grinding(model, job)
    mix_start = max(start, ground - stages.mill_unload_before_end, mixer_1)
    unloaded = mix_start + durations.unloading(model, job)
    mill_end = max(unloaded, ground + stages.mill_unload_after_end)
    blend_start = max(mill_end + durations.mixing(model, job), mixer_2)
    setup = stages.mixer_2_setup_seconds if product and product.name != job.product.name else 0
    ready = max(blend_start, (mixer_2 if model.anticipatory else blend_start) + setup)
    return Pass(
        job,
        rinse=rinse,
        start=start,
        mill_end=mill_end,
        mix_start=mix_start,
        mix_end=blend_start + stages.mixer_1_unload_seconds,
        blend_start=blend_start,
        blend_end=ready + durations.blending(model, job),
        entry=ready + stages.transfer_seconds,
    )


def activities_of(facts: Facts, passes: list[Pass]) -> Iterator[Activity]:
    """Where marks leave too little time, each stage ends as the next job takes its machine."""
    on_unit: dict[str, list[Activity]] = {unit: [] for unit in LINE}
    for each in passes:
        for activity in _stages(facts, each):
            on_unit[activity.unit].append(activity)
    for activities in on_unit.values():
        activities.sort(key=lambda activity: (activity.start, activity.end))
        for activity, following in zip(activities, [*activities[1:], None], strict=False):
            marks = facts.model.marks.get(activity.batch)
            meal = facts.model.jobs[activity.batch].product.meal
            reported = meal and activity.kind == BLEND and marks and marks.done
            if following and activity.end > following.start + 1e-4 and not reported:
                activity = replace(activity, end=following.start)
            yield activity


def _stages(facts: Facts, each: Pass) -> Iterator[Activity]:
    job = each.job
    implied = {IMPLIED: True} if each.implied else {}
    aside = {SET_ASIDE: each.silo} if each.set_aside and each.silo else {}
    for kind, unit, start, end, notes in (
        (GRIND, MILL, each.start, each.mill_end, implied),
        (MIX, MIXER_1, each.mix_start, each.mix_end, {}),
        (BLEND, MIXER_2, each.blend_start, each.blend_end, aside),
    ):
        if each.rinse > 1e-3:
            yield facts.activity(RINSE, unit, start - each.rinse, start, job)
        yield facts.activity(kind, unit, start, end, job, kg=job.kg, **notes)
