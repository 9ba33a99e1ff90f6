"""What a bar is, and why it lies where it does."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    CLEANING,
    DRAIN,
    DUMP,
    MIX,
    RUN,
    dose_of,
    kg_of,
    of_kind,
)
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model, in_tonnes
from ink_planner.plants.ice_cream.state.workload import TIME
from ink_planner.plants.ice_cream.views.facts import (
    Stay,
    order_amounts,
    shortfalls,
    stays_of,
    why_held_up,
    why_short,
)

CLOSE = 0.1  # minutes


def explain(model: Model, plan: Plan, bar: Bar) -> list[str]:
    if bar.style is not Style.DOWN and bar.activity < 0:
        return [
            f"{bar.unit}: {bar.label}",
            f"Takes no other work until {model.clock.label(bar.end)}.",
        ]
    if bar.style is Style.DOWN or not 0 <= bar.activity < len(plan.activities):
        open_ended = any(stop.unit == bar.unit and stop.end >= FOREVER for stop in model.stops)
        until = "further notice" if open_ended else model.clock.label(bar.end)
        return [f"{bar.unit}: {bar.label or 'not available'}", f"Not available until {until}."]
    item, story = plan.activities[bar.activity], _Story(model, plan)
    tell = {
        RUN: story.run,
        MIX: story.sublot,
        CHANGEOVER: story.changeover,
        CLEANING: story.cleaning,
    }
    return list(tell.get(item.kind, story.load)(item))


class _Story:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.plan, self.label = model, plan, model.clock.label
        self.stays = stays_of(model, plan)

    def run(self, run: Activity) -> Iterator[str]:
        model = self.model
        runs = [item for item in of_kind(self.plan.activities, RUN) if item.batch == run.batch]
        whole, order = replace(run, end=runs[-1].end), model.order_of(run.batch)
        yield f"{run.batch}: {in_tonnes(sum(map(kg_of, runs)))} on {run.unit}, {self._span(whole)}"
        if order and order.name:
            yield f"It is for order {order.name}."
        stays = [s for s in self.stays if any(item.batch == run.batch for item in s.leaving)]
        if run.details.get("opening"):
            yield "It runs off mix that was in the tanks when planning began."
        if model.marks.get(run.batch, (None,))[0]:
            yield "Its start was reported."
        elif stays:
            yield self._why_run_starts(run, min(stays, key=lambda stay: stay.leaving[0].start))
        for before, after in pairwise(runs):
            units = [run.unit, *model.all_lines[run.unit].tanks]
            stops = (
                s for s in model.stops if s.start / 60 < after.start and s.end / 60 > before.end
            )
            stopped = min((s.unit for s in stops if s.unit in units), key=units.index, default="")
            cause = f"while {stopped} stands" if stopped else "until its next mix has aged"
            if after.start > before.end:
                pause = replace(before, start=before.end, end=after.start)
                yield f"It pauses from {self._span(pause)}, {cause}."
        if (over := whole.end - model.week_end / 60) > CLOSE:
            yield f"It finishes in overtime, {span_label(over)} after the week."
        if order and (surplus := dict(order_amounts(model, self.plan))[order] - order.kg) > 0:
            yield f"It makes {in_tonnes(surplus)} more than its order needs."
        for sublot in of_kind(self.plan.activities, MIX):
            if sublot.batch == run.batch and dose_of(sublot):
                name, lot = sublot.details["sublot"], sublot.details["lot"]
                yield f"Sublot {name} takes {in_tonnes(dose_of(sublot))} of lot {lot}."
        short = shortfalls(model, self.plan).get(run.recipe)
        if short and not run.details.get("opening"):
            reason = why_short(model, self.plan, run.recipe, short)
            yield f"{run.recipe} is {in_tonnes(short)} short: {reason}."

    def _why_run_starts(self, run: Activity, first: Stay) -> str:
        if any((pin.batch, pin.aspect) == (run.batch, TIME) for pin in self.plan.pins):
            return "Its start time is pinned."
        free, after = self._free(run)
        if run.start - free < CLOSE:
            return f"It starts right after {after}."
        if abs(self.model.delays.get(run.batch, FOREVER) / 60 - run.start) < CLOSE:
            return "It was reported to be running late."
        waited = f"{run.unit} waits {span_label(run.start - free)} after {after}"
        if run.start - first.fill.end - self.model.min_aging / 60 < CLOSE:
            return f"{waited}, until the first load has aged in {first.fill.unit}."
        return f"{waited}, so that the mix plant, which all lines share, can keep it fed."

    def _free(self, item: Activity) -> tuple[float, str]:
        """When its unit was ready for it, and after what."""
        ends = [(self.model.begin / 60, "the start of planning")]
        ends += [
            (s.end / 60, f"the stop of {s.unit}") for s in self.model.stops if s.unit == item.unit
        ]
        change = None
        for other in of_kind(self.plan.activities, RUN, MIX, CHANGEOVER):
            if other.unit != item.unit or other is item:
                continue
            if other.kind == CHANGEOVER and abs(other.end - item.start) < CLOSE:
                change = other
            elif other.kind != CHANGEOVER:
                ends.append((other.end, other.details.get("sublot", other.batch)))
        free, after = max((end for end in ends if end[0] <= item.start + CLOSE), default=ends[0])
        if change:
            return free + change.end - change.start, f"{after} and a changeover"
        return free, after

    def sublot(self, sublot: Activity) -> Iterator[str]:
        model, details = self.model, sublot.details
        name, amount = details["sublot"], in_tonnes(kg_of(sublot))
        yield f"Sublot {name}: {amount} for {details['line']}, {self._span(sublot)}"
        stays = [stay for stay in self.stays if stay.fill.details["sublot"] == name]
        if stays:
            yield f"It fills {' and '.join(stay.fill.unit for stay in stays)}."
        if lost := kg_of(sublot) - sum(kg_of(stay.fill) for stay in stays):
            why = "the mix plant is not back" if details.get("cut") else "no tank comes free"
            yield f"{in_tonnes(lost)} of it is dumped: {why} within max_hold."
        if held := details.get("held"):
            yield f"The mix plant holds it for {span_label(held)}, {why_held_up(model, sublot)}."
        if details.get("assumed"):
            yield "It was not planned, but its run was reported, so it is taken to have been mixed."
        if (dose := dose_of(sublot)) and details["lot"] in model.lots:
            lot, host = model.lots[details["lot"]], model.products[sublot.recipe]
            saving = dose / 1000 * model.gain(lot, host)
            yield (
                f"It takes {in_tonnes(dose)} of lot {lot.name} ({lot.product}): "
                f"{dose / kg_of(sublot):.1%} of the {model.share(lot, host) / 100:g}% allowed, "
                f"which saves {model.currency} {saving:,.0f}."
            )
        yield self._why_sublot_starts(sublot, stays)

    def _why_sublot_starts(self, sublot: Activity, stays: list[Stay]) -> str:
        free, after = self._free(sublot)
        if sublot.start - free < CLOSE:
            return f"It starts right after {after}."
        if sublot.details.get("approximate"):
            return (
                f"It may be ready at most {span_label(self.model.slack / 60)} before it is needed."
            )
        for stay in stays:
            for other in self.stays:
                clean = self.model.cleaned(other.fill.unit, round(other.empty * 60)) / 60
                if other.fill.unit == stay.fill.unit and abs(clean - stay.fill.start) < CLOSE:
                    return f"It waits until {stay.fill.unit} is free of {other.fill.recipe}."
        if (dose := dose_of(sublot)) and sublot.details["lot"] in self.model.lots:
            lot = self.model.lots[sublot.details["lot"]]
            treated = lot.ready + dose / 1000 * lot.treatment.seconds_per_tonne
            if sublot.start - treated / 60 < CLOSE or self.model.cumulative_treatment:
                return f"It waits until its dose of lot {lot.name} is treated."
        return "It is mixed in time for its line, and keeps until it is needed."

    def load(self, item: Activity) -> Iterator[str]:
        stay = next(stay for stay in self.stays if stay.name == item.details["load"])
        fill = stay.fill
        yield f"{fill.unit}: {in_tonnes(kg_of(fill))} of {fill.recipe}"
        if sublot := fill.details["sublot"]:
            yield f"Filled from sublot {sublot}, {self._span(fill)}."
        else:
            yield "It was in the tank when planning began."
        for part in stay.leaving:
            amount = in_tonnes(kg_of(part))
            if part.kind == DRAIN:
                aged = f", after aging {span_label(part.start - fill.end)}" if sublot else ""
                yield f"{amount} feeds {part.batch}, {self._span(part)}{aged}."
            elif part.kind == DUMP:
                yield f"{amount} cannot be run in time, and is dumped at {self.label(part.start)}."
        if stay.clash:
            yield (
                f"The tank is still in use for {span_label(stay.clash)} when filling starts. "
                "Method classic does not book tanks; auto does."
            )

    def changeover(self, change: Activity) -> Iterator[str]:
        model, before, after = self.model, change.details["from"], change.details["to"]
        yield f"Changeover of {change.unit} from {before} to {after}, {self._span(change)}"
        price = model.mix_changeover_cost
        if change.unit != MIX_PLANT and after in model.products:
            price = model.products[after].route(change.unit).changeover_cost
        minutes = change.end - change.start
        cost = minutes / 60 * price
        yield f"It takes {span_label(minutes)} and costs {model.currency} {cost:,.0f}."
        if change.details.get("interrupted"):
            yield "A stop cut it short, so it is done again."

    def cleaning(self, cleaning: Activity) -> Iterator[str]:
        yield f"Cleaning of {cleaning.unit}, {self._span(cleaning)}"
        yield "A tank is cleaned after every load."

    def _span(self, item: Activity) -> str:
        return f"{self.label(item.start)} to {self.label(item.end)}"
