"""Which assumed batches cannot have started when they were planned to, for lack of stock."""

from collections import defaultdict
from collections.abc import Mapping

from ink_planner.core.plan import Plan
from ink_planner.core.running.floor import Stay
from ink_planner.core.running.journal import marks_of, rejections
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.state.stock import books_of, dosed_between, weighed_doses


def unfounded(model: Model, plan: Plan, stays: Mapping[str, Stay]) -> set[str]:
    """Those that an earlier count rules out, and running ones whose delivery turns out later.

    A lower opening amount alone proves nothing, as it may be meant for now.
    """
    books = books_of(model, plan)
    if not books:
        return set()
    reported = marks_of(plan.events).keys() | rejections(plan.events).keys()
    begun = sorted((stay.start, name) for name, stay in stays.items() if stay.start < plan.now)
    filed, planned = weighed_doses(plan.history.work), weighed_doses(plan.activities)
    short = set()
    for material, book in books.items():
        by_batch = defaultdict(list)
        for dose in planned[material]:
            by_batch[dose.batch].append(dose)
        earlier = filed[material]
        since, used = None, 0
        for minute, name in begun:
            start, own = to_seconds(minute), by_batch[name]
            if not own or name in short:
                continue
            count = book.count_at(start)
            if count.time != since:
                since = count.time
                used = sum(dosed_between(dose, since) for dose in earlier)
            need = sum(dosed_between(dose, count.time) for dose in own)
            counted = count is not book.counts[0] or material not in model.stock
            awaited = stays[name].end > plan.now and any(d.time > start for d in book.deliveries)
            doubted = name not in reported and count.time <= start and (counted or awaited)
            if doubted and book.level(start, ()) - used < need:
                short.add(name)
            else:
                used += need
                earlier += own
    return short
