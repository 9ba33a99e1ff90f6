"""Shifts in which the mill could never finish a job."""

from collections.abc import Iterator

from ink_planner.core.calendar import HORIZON
from ink_planner.core.clock import span_label
from ink_planner.core.problems import Problem
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import Job, Model


def shift_faults(model: Model) -> Iterator[Problem]:
    """No job is planned across closed hours, so a full one must fit in with its changeover."""
    calendar = model.hours.calendar
    if calendar.always_open:
        return
    lasting = (end - start for start, end in calendar.open if end > HORIZON / 2)
    longest = max(lasting, default=0)
    rinse = max((rule.seconds for rule in model.rinses), default=0)
    dies = {product.die for product in model.products.values() if not product.meal}
    die_change = model.stages.die_change_seconds if len(dies) > 1 else 0
    for product in model.products.values():
        job = Job("", product, model.max_job_kg, "", "")
        line = durations.in_mill(model, job) + durations.mixing(model, job)
        line += model.stages.mixer_2_setup_seconds + durations.blending(model, job)
        pressing = (
            die_change + durations.start_up(model, product, p) + durations.pressing(job, p)
            for p in product.rates
        )
        if (needed := rinse + max((line, *pressing))) > longest:
            yield Problem(
                f"A full job of {product.name} takes {span_label(needed / 60)} with its "
                f"changeover, but the mill is never open for over {span_label(longest / 60)}.",
                "Make a shift longer, or lower the setting max_job_kg.",
                "shifts",
            )
            return
