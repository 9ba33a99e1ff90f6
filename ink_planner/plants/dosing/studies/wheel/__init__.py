"""The production wheel: one fixed order of all recipes, with a line for each material."""

from ink_planner.core.schema import Cell, Column
from ink_planner.core.search import DEFAULT_SECONDS
from ink_planner.core.study import Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.studies.inputs import number
from ink_planner.plants.dosing.studies.wheel.turns import LINKS, OBJECTIVES, PRICE


def _run(request: StudyRequest) -> StudyResult:
    from ink_planner.plants.dosing.studies.wheel.study import find_wheel

    return find_wheel(request)


WHEEL = Study(
    "wheel",
    "Production wheel",
    "The fixed order of all recipes, and the line for each material, that needs least cleaning.",
    _run,
    (
        Column(
            "objective",
            Cell.CHOICE,
            "What to minimise: the cleanings' cost, their count or their waste.",
            default="cost",
            choices=OBJECTIVES,
        ),
        Column(
            "cyclic",
            Cell.YES_NO,
            "Find the best wheel to repeat, with the change from its last recipe back to its "
            "first. Else the best from empty lines.",
            default="no",
        ),
        Column(
            "method",
            Cell.CHOICE,
            "auto searches on the true cleanings; classic is Athanasiadou's method (2018).",
            default="auto",
            choices=("auto", "classic"),
        ),
        Column(
            "link",
            Cell.CHOICE,
            "How classic joins families: by their end recipes, by their congruence, or in a chain "
            "that solves each given the one before.",
            default="chain",
            choices=LINKS,
        ),
        number("rounds_per_year", "How often the wheel is repeated.", "49", least=0.1, most=10_000),
    ),
    (PRICE,),
    seconds=DEFAULT_SECONDS,
)
