"""What the operator should know of the line's past."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from ink_planner.core.plan import Plan
from ink_planner.core.report import counted
from ink_planner.core.running.journal import in_force
from ink_planner.plants.bakery.plant.event_types import REMAKE
from ink_planner.plants.bakery.plant.model import TICKS, Loss, Model
from ink_planner.plants.bakery.timing.timeline import Run


def on_spoilage(model: Model, losses: Mapping[str, Loss]) -> Iterator[str]:
    """`model` has the losses as they were known before."""
    news = [
        f"{name}: {loss.warning}."
        for name, loss in losses.items()
        if loss.doubtful and loss != model.batches[name].loss and not model.batches[name].rejected
    ]
    if news:
        boards = counted(sum(loss.doubtful for loss in losses.values()), "board")
        yield (
            f"Spoilt by the standstill: {boards}. To make them again, tick Remake, or "
            f'choose "Remake spoilt boards" on a batch. {" ".join(news)}'
        )


def on_remakes(plan: Plan, losses: Mapping[str, Loss]) -> Iterator[str]:
    """For a remake, just asked for, that has nothing to make."""
    for _, entry in in_force(plan.events[-1:], REMAKE):
        name = entry.values["batch"]
        if entry.told == plan.now and not losses.get(name, Loss()).spoilt:
            yield f'No board of {name} stood too long. "Rejected" makes the whole batch again.'


def on_overlaps(runs: Sequence[Run], remarked: Collection[str]) -> Iterator[str]:
    """For new marks that put two batches on the dispenser at once."""
    for ahead, behind in pairwise(runs):
        new = ahead.batch.name in remarked or behind.batch.name in remarked
        if new and behind.start + TICKS < ahead.passages[0].last_entry:
            yield (
                f"{behind.batch.name} started while {ahead.batch.name} was still being dispensed. "
                "If that is not so, correct one of their marks."
            )
