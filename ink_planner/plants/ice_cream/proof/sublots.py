"""The whole problem: optional sublots in one circuit, their doses, and tanks or slack."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from ink_planner.plants.ice_cream.plant.durations import duration, lead
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, Line, Product
from ink_planner.plants.ice_cream.proof.lines import LineModel
from ink_planner.plants.ice_cream.proof.routing import Values, Var
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.blending import treatment_free
from ink_planner.plants.ice_cream.timing.schedule import Run, Schedule, Sublot

LEFT_OUT_COST = 1e8  # of a product without a run, where the starting schedule has one


@dataclass(eq=False)
class Slot:
    """Room for one sublot."""

    product: Product
    number: int
    used: Var
    kg: Var
    start: Var
    length: Var
    end: Var
    need: Var  # when its line starts on it
    done: Var
    doses: dict[str, tuple[Var, Var]] = field(default_factory=dict)  # by lot: whether, and kg


class SublotModel(LineModel):
    """Starts from `known`, with room for `counts` sublots of each product."""

    def __init__(self, work: Workload, known: Schedule, counts: Mapping[str, int]) -> None:
        missing = len(known.missing(work))
        super().__init__(work, missing)
        self.slots = {name: self._add_slots(name, counts[name]) for name in work.jobs}
        self.known = {
            slot: sublot
            for run in known.runs
            for slot, sublot in zip(self.slots[run.product], run.sublots, strict=False)
        }
        self._add_mix_circuit()
        self._add_doses()
        for line in self.model.lines.values():
            feeding = [s for s in self._all_slots() if (s.product.name, line.name) in self.on]
            if work.real_tanks:
                self._add_tanks(line, feeding)
            else:
                self._add_slack(line, feeding)
        self.cp.minimize(sum(self.costs) + (LEFT_OUT_COST * self.left_out if missing else 0))
        self.hint_runs(known)
        self._hint_slots()

    def schedule_in(self, values: Values) -> Schedule:
        def sublot(slot: Slot) -> Sublot:
            found = Sublot(slot.product.name, values.value(slot.kg), values.value(slot.start))
            for lot, (takes, kg) in slot.doses.items():
                if values.value(takes):
                    found.lot, found.dose = lot, values.value(kg)
            return found

        return Schedule(
            tuple(
                Run(name, line, values.value(self.start[name]), sublots)
                for line, row in self.lines_in(values).items()
                for name in row
                if (sublots := [sublot(s) for s in self.slots[name] if values.value(s.used)])
            )
        )

    def _all_slots(self) -> list[Slot]:
        return [slot for slots in self.slots.values() for slot in slots]

    def _add_slots(self, name: str, count: int) -> list[Slot]:
        cp, model, job = self.cp, self.model, self.work.jobs[name]
        free, rate = self.work.past.free[MIX_PLANT], job.product.mix_rate
        largest = min(job.kg, max(model.lines[line].capacity for line in job.options))
        horizon = model.week_end + duration(largest, rate)
        slots: list[Slot] = []
        for number in range(count):
            slot = Slot(
                job.product,
                number,
                used=cp.new_bool_var("") if slots else self.made[name],
                kg=cp.new_int_var(0, largest, ""),
                start=self.moment(free),
                length=cp.new_int_var(0, duration(largest, rate), ""),
                end=cp.new_int_var(free, horizon, ""),
                need=slots[-1].done if slots else self.start[name],
                done=self.moment() if number + 1 < count else self.end[name],
            )
            slots.append(slot)
            cp.add(slot.kg >= model.min_sublot * slot.used)
            cp.add(slot.kg <= largest * slot.used)
            cp.add(slot.end == slot.start + slot.length)
            cp.add(slot.start == free).only_enforce_if(~slot.used)
            cp.add(slot.done == slot.need).only_enforce_if(~slot.used)
            self.takes(slot.length, slot.kg, rate)
            so_far = sum(earlier.kg for earlier in slots)
            for line, option in job.options.items():
                on = self.on[name, line]
                cp.add(slot.kg <= model.lines[line].capacity).only_enforce_if(on)
                self.takes(slot.done - self.start[name], so_far, option.rate).only_enforce_if(on)
        for earlier, later in pairwise(slots):
            cp.add_implication(later.used, earlier.used)
            cp.add(later.start >= earlier.end).only_enforce_if(later.used)
        cp.add(self.kg[name] == sum(slot.kg for slot in slots))
        return slots

    def _add_mix_circuit(self) -> None:
        cp, model, slots = self.cp, self.model, self._all_slots()
        order = sorted(self.known, key=lambda slot: self.known[slot].start)
        successors = dict(zip([None, *order], [*order, None], strict=True))
        idle = cp.new_bool_var("")
        arcs: list[Any] = [(0, 0, idle)]
        changing = []
        for node, after in enumerate(slots, 1):
            cp.add_implication(idle, ~after.used)
            arcs += [(node, node, ~after.used), (node, 0, cp.new_bool_var(""))]
            for other, before in enumerate([None, *slots]):
                if before and before.product is after.product and before.number + 1 != after.number:
                    continue
                if before is None and after.number:
                    continue
                base = before.product.recipe.base if before else self.work.past.holds[MIX_PLANT]
                gap = model.mix_changeovers.get((base, after.product.recipe.base), 0)
                follows = cp.new_bool_var("")
                free = before.end if before else self.work.past.free[MIX_PLANT]
                cp.add(after.start >= free + gap).only_enforce_if(follows)
                cp.add_hint(follows, successors.get(before) is after)
                arcs.append((other, node, follows))
                changing.append(gap * follows)
        cp.add_circuit(arcs)
        self.costs.append(sum(changing) * (model.mix_changeover_cost / HOUR))
        cp.add(sum(changing) >= self.mix_changing)  # redundant, but it tightens the bound
        cp.add_no_overlap(
            cp.new_optional_interval_var(s.start, s.length, s.end, s.used, "") for s in slots
        )

    def _add_doses(self) -> None:
        cp, model, work = self.cp, self.model, self.work
        doses, treating, free = defaultdict(list), [], treatment_free(work)
        for slot in self._all_slots():
            for name, hosts in work.hosts.items():
                if not (share := hosts.get(slot.product.name)):
                    continue
                lot, pace = work.lot(name), work.lot(name).treatment.seconds_per_tonne
                takes, kg = cp.new_bool_var(""), cp.new_int_var(0, work.waste[name], "")
                slot.doses[name] = (takes, kg)
                cp.add(kg >= model.min_dose * takes)
                cp.add(kg <= work.waste[name] * takes)
                cp.add(10_000 * kg <= share * slot.kg)
                cp.add(1000 * (slot.start - lot.ready) >= pace * kg).only_enforce_if(takes)
                cp.add(slot.start <= lot.expires).only_enforce_if(takes)
                if model.cumulative_treatment:
                    start, length, end = (
                        self.moment(max(free, lot.ready)),
                        self.moment(),
                        self.moment(),
                    )
                    cp.add(1000 * length >= pace * kg)
                    cp.add(end <= slot.start).only_enforce_if(takes)
                    treating.append(cp.new_optional_interval_var(start, length, end, takes, ""))
                doses[name].append(kg)
                self.costs.append(-model.gain(lot, slot.product) / 1000 * kg)
            cp.add_at_most_one(takes for takes, _ in slot.doses.values())
            shares = {name: work.hosts[name][slot.product.name] for name in slot.doses}
            claimed = sum(10**7 // shares[name] * kg for name, (_, kg) in slot.doses.items())
            cp.add(claimed <= 1000 * slot.kg)  # redundant, but it tightens the bound
        for name, amounts in doses.items():
            cp.add(sum(amounts) <= work.waste[name])
        cp.add_no_overlap(treating)

    def _add_slack(self, line: Line, slots: list[Slot]) -> None:
        cp, model = self.cp, self.model
        for slot in slots:
            ready: Any = lead(model, slot.product, line.tank_kg)
            if model.refined_lead:
                filling = self.moment()
                cp.add_min_equality(
                    filling, [slot.length, duration(line.tank_kg, slot.product.mix_rate)]
                )
                ready = lead(model, slot.product, 0) + filling
            early = slot.need - slot.start - ready
            here = (slot.used, self.on[slot.product.name, line.name])
            cp.add_linear_constraint(early, 0, model.slack).only_enforce_if(here)

    def _add_tanks(self, line: Line, slots: list[Slot]) -> None:
        """A line's tanks are alike, so it is enough that no more are in use than there are."""
        horizon = self.model.week_end + self.model.tank_cleaning
        taken = [min(horizon, self.work.past.free[tank]) for tank in line.tanks]
        intervals = [
            self.cp.new_fixed_size_interval_var(0, until, "") for until in taken if until > 0
        ]
        for slot in slots:
            intervals += self._add_loads(line, slot, horizon)
        self.cp.add_cumulative(intervals, [1] * len(intervals), len(line.tanks))

    def _add_loads(self, line: Line, slot: Slot, horizon: int) -> list[Any]:
        cp, model, product, tank = self.cp, self.model, slot.product, line.tank_kg
        on, rate = self.on[product.name, line.name], product.routes[line.name].rate
        count = min(len(line.tanks), -(-self.work.jobs[product.name].kg // tank))
        present = [cp.new_bool_var("") for _ in range(count)]
        piped = slot.start + duration(model.min_sublot, product.mix_rate)
        intervals = []
        for n, exists in enumerate(present):
            cp.add_implication(exists, on)
            cp.add(slot.kg > n * tank).only_enforce_if(exists)
            cp.add(slot.kg <= n * tank).only_enforce_if(on, ~exists)
            drain = slot.need + duration(n * tank, rate)
            free, length = cp.new_int_var(0, horizon, ""), cp.new_int_var(0, horizon, "")
            cases: list[Any] = [
                ([exists, *(~p for p in present[n + 1 : n + 2])], slot.length, slot.done)
            ]
            if n + 1 < count:
                full = (n + 1) * tank
                drained = slot.need + duration(full, rate)
                cases.append(([present[n + 1]], duration(full, product.mix_rate), drained))
            for when, filled, drained in cases:
                rest = drain - piped - filled
                cp.add_linear_constraint(rest, model.min_aging, model.max_aging).only_enforce_if(
                    when
                )
                cp.add(free == drained + model.tank_cleaning).only_enforce_if(when)
            fill = piped + duration(n * tank, product.mix_rate)
            intervals.append(cp.new_optional_interval_var(fill, length, free, exists, ""))
        return intervals

    def _hint_slots(self) -> None:
        for slot in self._all_slots():
            known = self.known.get(slot, Sublot("", 0, self.work.past.free[MIX_PLANT]))
            self.cp.add_hint(slot.used, slot in self.known)
            self.cp.add_hint(slot.kg, known.kg)
            self.cp.add_hint(slot.start, known.start)
            for lot, (takes, kg) in slot.doses.items():
                self.cp.add_hint(takes, lot == known.lot)
                self.cp.add_hint(kg, known.dose if lot == known.lot else 0)
