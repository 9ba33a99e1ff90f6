"""Chooses which waste goes into which sublot, once the mix plant's order is known."""

from bisect import bisect_right
from collections.abc import Sequence

from ink_planner.plants.ice_cream.plant.activities import MIX, of_kind
from ink_planner.plants.ice_cream.plant.durations import treating
from ink_planner.plants.ice_cream.plant.model import FOREVER, Lot, to_kg
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.mix_queue import MixQueue
from ink_planner.plants.ice_cream.timing.schedule import Schedule, Sublot


def blend(work: Workload, queue: MixQueue, first: Sequence[str]) -> None:
    """Lots choose in turn: those in `first`, then by fewest hosts and cheapest treatment."""

    def turn(name: str) -> tuple[int, float, int]:
        lot, hosts = work.lot(name), work.hosts[name]
        in_time = queue.sublots[: bisect_right(queue.early, lot.expires)]
        return sum(sublot.product in hosts for sublot in in_time), lot.treatment.cost, lot.expires

    others = sorted((name for name in work.hosts if name not in first), key=turn)
    lots = [work.lot(name) for name in (*first, *others)]
    if work.model.cumulative_treatment:
        _blend_in_time_order(work, queue, lots)
        return
    for lot in lots:
        _spread(work, queue, lot)


def blend_timed(work: Workload, schedule: Schedule) -> None:
    """Gives doses to the sublots of a schedule without moving any."""
    queue = MixQueue({}, "", 0)
    for place, sublot in enumerate(schedule.mix_order(), 1):
        queue.insert(place, sublot, "", 0, sublot.start, sublot.start)
    blend(work, queue, ())


def treatment_free(work: Workload) -> int:
    """When cumulative treatment has finished the doses of the sublots that are started."""
    free = -FOREVER
    for sublot in of_kind(work.past.activities, MIX):
        if lot := work.model.lots.get(sublot.details.get("lot", "")):
            free = max(free, lot.ready) + treating(lot, to_kg(sublot.details["dose"]))
    return free


def _room(work: Workload, lot: Lot, sublot: Sublot, seconds: int) -> int:
    """The largest dose that the matrix allows and that can be treated in this time."""
    kg = sublot.kg * work.hosts[lot.name].get(sublot.product, 0) // 10_000
    if seconds < 0:
        return 0
    pace = lot.treatment.seconds_per_tonne
    return min(kg, seconds * 1000 // pace) if pace else kg


def _spread(work: Workload, queue: MixQueue, lot: Lot) -> None:
    model, left = work.model, work.waste[lot.name]
    gains = {name: model.gain(lot, model.products[name]) for name in work.hosts[lot.name]}
    places = [n for n, sublot in enumerate(queue.sublots) if sublot.product in gains]
    places.sort(key=lambda n: (-gains[queue.sublots[n].product], -queue.sublots[n].kg))
    for place in places:
        sublot = queue.sublots[place]
        if sublot.dose or queue.early[place] > lot.expires:
            continue
        dose = min(left, _room(work, lot, sublot, min(queue.late[place], lot.expires) - lot.ready))
        if dose >= model.min_dose:
            sublot.lot, sublot.dose, left = lot.name, dose, left - dose
            queue.narrow(place, lot.ready + treating(lot, dose), lot.expires)
            if left < model.min_dose:
                return


def _blend_in_time_order(work: Workload, queue: MixQueue, lots: Sequence[Lot]) -> None:
    left, free = dict(work.waste), treatment_free(work)
    for place, sublot in enumerate(queue.sublots):
        for lot in lots:
            begin, latest = max(free, lot.ready), min(queue.late[place], lot.expires)
            dose = min(left[lot.name], _room(work, lot, sublot, latest - begin))
            if dose >= work.model.min_dose and queue.early[place] <= lot.expires:
                sublot.lot, sublot.dose, free = lot.name, dose, begin + treating(lot, dose)
                left[lot.name] -= dose
                queue.narrow(place, free, lot.expires)
                break
