"""The rework matrix: typed in, or derived from what the recipes are."""

from collections.abc import Mapping
from typing import Any

from ink_planner.core.validation import Parsed
from ink_planner.core.values import fold
from ink_planner.plants.ice_cream.plant.model import Recipe


def read_recipes(parsed: Parsed) -> dict[str, Recipe]:
    bases: dict[str, str] = {}
    return {
        row["recipe"]: Recipe(
            name=row["recipe"],
            base=bases.setdefault(fold(row["base"]), row["base"]),
            allergens=frozenset(map(fold, row["allergens"] or ())),
            darkness=row["darkness"],
            strong_flavours=frozenset(map(fold, row["strong_flavours"] or ())),
            fair_trade=row["fair_trade"],
            dairy=row["dairy"],
            diabetic=row["diabetic"],
            yoghurt=row["yoghurt"],
            colour=row["colour"] or "",
        )
        for row in parsed.sound("recipes")
    }


def hazard(waste: Recipe, host: Recipe) -> str:
    """Why this pair could harm someone, which no typed percentage overrules; else nothing."""
    if foreign := waste.allergens - host.allergens:
        return f"{host.name} does not carry {', '.join(sorted(foreign))}"
    if waste.dairy != host.dairy:
        return "dairy and non-dairy never mix"
    if waste.diabetic != host.diabetic:
        return "diabetic and other recipes never mix"
    return ""


def objection(waste: Recipe, host: Recipe) -> str:
    """Why the derived matrix forbids this pair; else nothing."""
    if reason := hazard(waste, host):
        return reason
    if host.fair_trade and not waste.fair_trade:
        return f"{host.name} is Fair Trade and {waste.name} is not"
    if foreign := waste.strong_flavours - host.strong_flavours:
        return f"{host.name} does not taste of {', '.join(sorted(foreign))}"
    if waste.darkness > host.darkness:
        return f"{waste.name} is darker than {host.name}"
    if host.yoghurt and not waste.yoghurt:
        return "regular ice cream never enters frozen yoghurt"
    return ""


def read_shares(parsed: Parsed, recipes: Mapping[str, Recipe]) -> dict[tuple[str, str], int]:
    """The matrix in force, in hundredths of a percent. Forbidden pairs are left out."""
    settings = parsed.settings
    percent = {}
    if settings["derive_rework"]:
        percent = {
            (waste.name, host.name): _derived(waste, host, settings)
            for waste in recipes.values()
            for host in recipes.values()
        }
    for row in parsed.sound("rework"):
        if row["waste"] in recipes and row["host"] in recipes:
            danger = hazard(recipes[row["waste"]], recipes[row["host"]])
            percent[row["waste"], row["host"]] = 0 if danger else row["percent"]
            if danger and row["percent"]:
                cause = f"This row is ignored: {danger}."
                remedy = "Remove the row, or correct the recipes."
                parsed.problems.append(row.problem("percent", cause, remedy, warning=True))
    scope = settings["rework_matrix"]
    return {
        (waste, host): share
        for (waste, host), value in percent.items()
        if (share := int(value * 100 + 1e-6))
        and (scope == "general" or (scope == "limited" and waste == host))
    }


def _derived(waste: Recipe, host: Recipe, settings: Mapping[str, Any]) -> float:
    if objection(waste, host):
        return 0
    if waste is host:
        return settings["same_recipe_share"] or 0
    share = settings["same_base_share" if waste.base == host.base else "other_base_share"] or 0
    if waste.yoghurt and not host.yoghurt:
        return min(share, settings["yoghurt_share"] or 0)
    return share
