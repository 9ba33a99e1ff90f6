"""The rules of rework. What could harm someone is judged from the recipes, not from the matrix."""

from collections import Counter

from ink_planner.plants.ice_cream.checker.reading import TOLERANCE, Audit
from ink_planner.plants.ice_cream.plant.model import Recipe, in_tonnes


def check_doses(audit: Audit) -> None:
    model = audit.model
    used: Counter[str] = Counter()
    planned = set()
    treated = float("-inf")
    for sublot in audit.sublots.values():
        if sublot["lot"] not in model.lots:
            continue
        lot, kg = model.lots[sublot["lot"]], round(sublot["dose"] * 1000)
        host = model.products[sublot.product]
        used[lot.name] += kg
        begun = max(treated, lot.ready) if model.cumulative_treatment else lot.ready
        treated = begun + kg / 1000 * lot.treatment.seconds_per_tonne
        if audit.running and sublot.start < audit.now:
            continue
        planned.add(lot.name)
        dose = f"{sublot.name} takes {in_tonnes(kg)} of lot {lot.name}"
        _check_safety(audit, dose, lot.recipe, host.recipe)
        share = model.share(lot, host)
        if kg * 10_000 > share * sublot.kg:
            audit.flag("rework-share", f"{dose}, but the matrix allows {share / 100:g}% of it")
        if kg < model.min_dose:
            audit.flag("dose", f"{dose}, less than the smallest dose")
        if sublot.start < treated - TOLERANCE:
            audit.flag("treatment", f"{dose}, which is not treated until {audit.when(treated)}")
        if sublot.start > lot.expires + TOLERANCE:
            audit.flag("expiry", f"{dose}, which expired at {audit.when(lot.expires)}")
    for name, kg in used.items():
        if kg > (whole := model.lots[name].kg) and name in planned:
            audit.flag(
                "lot", f"{in_tonnes(kg)} of lot {name} is used, but it is {in_tonnes(whole)}"
            )


def _check_safety(audit: Audit, dose: str, waste: Recipe, host: Recipe) -> None:
    for allergen in sorted(waste.allergens):
        if allergen not in host.allergens:
            audit.flag("allergen", f"{dose}, which brings {allergen} into {host.name}")
    if waste.dairy != host.dairy:
        audit.flag("allergen", f"{dose}, which mixes dairy with non-dairy")
    if waste.diabetic != host.diabetic:
        audit.flag("diabetic", f"{dose}, which mixes a diabetic recipe with another")
