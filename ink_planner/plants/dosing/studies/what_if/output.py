"""Whether a scenario can be compared with today's plant: by its output, and by its crew."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ink_planner.core.plan import Plan
from ink_planner.core.report import counted
from ink_planner.plants.dosing.plant.model import Model, Recipe
from ink_planner.plants.dosing.studies.trials import recipe_list, yearly_demand


def can_judge_crew(model: Model) -> bool:
    """Whether a plan of this plant slows down when it has fewer people.

    Only then is a changed crew planned and ranked. Where no step or cleaning says that it needs
    people, a smaller crew would make the same plan for less, and no crew at all would be best.
    """
    return model.staffed


def made(model: Model, plans: Sequence[Plan]) -> Counter[str]:
    """The batches of each recipe, in the run that holds the most back."""
    held = {entry.batch for entry in max((plan.held for plan in plans), key=len)}
    return Counter(batch.recipe for name, batch in model.batches.items() if name not in held)


def differences(
    today: Model, changed: Model, before: Counter[str], after: Counter[str]
) -> Iterator[str]:
    """How the output differs, each as what follows the scenario's name in a sentence."""
    if lost := before - after:
        verb = "cannot make" if lost.keys() <= changed.recipes.keys() else "gives up"
        share = lost.total() / before.total()
        yield f"{verb} {_batches(lost)} ({_percent(share)} of the orders)"
    yearly = yearly_demand(today)
    gone = [recipe for recipe in yearly if recipe not in changed.recipes]
    if gone:
        share = sum(yearly[recipe] for recipe in gone) / sum(yearly.values())
        named = "" if lost.keys() == set(gone) else f" ({recipe_list(gone)})"
        yield f"loses {_percent(share)} of the yearly demand{named}"
    if added := after - before:
        yield f"also makes {_batches(added)}"
    thinned = [
        name
        for name, recipe in changed.recipes.items()
        if name in today.recipes and _doses(recipe) < _doses(today.recipes[name])
    ]
    if thinned:
        yield f"leaves a material out of {recipe_list(thinned)}"


def _doses(recipe: Recipe) -> int:
    return sum(operation.material is not None for operation in recipe.operations)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def _batches(counts: Mapping[str, int]) -> str:
    return f"{counted(sum(counts.values()), 'batch', 'batches')} of {recipe_list(list(counts))}"
