"""The engineer's studies of a bakery line."""

from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Study
from ink_planner.plants.bakery.plant.schema import RECIPES
from ink_planner.plants.bakery.studies.bottleneck import delays
from ink_planner.plants.bakery.studies.cutting import USUAL_GAIN_MINUTES, cut_to_finish
from ink_planner.plants.bakery.studies.lines import upgrades, variants
from ink_planner.plants.bakery.studies.locks import MOST_TRIALS, lock_cost

STUDIES = (
    Study(
        "variants",
        "All 16 lines",
        "These orders on every variant of the line, with main effects and interactions.",
        variants,
    ),
    Study(
        "upgrades",
        "Gain from each upgrade",
        "What each switch would change on this line, once the order is made to suit it.",
        upgrades,
    ),
    Study(
        "lock",
        "Cost of a lock",
        f"How much longer the day takes with a batch locked, for up to {MOST_TRIALS} locks.",
        lock_cost,
        (
            Column("batch", Cell.NAME, "Empty: the present locks, or else each batch in turn."),
            Column(
                "position",
                Cell.INTEGER,
                "Empty: every position for a named batch, else the first.",
                minimum=1,
            ),
        ),
    ),
    Study(
        "cut",
        "Cut to finish in time",
        "How far one recipe must be cut for the day to end by a given time.",
        cut_to_finish,
        (
            Column("recipe", Cell.NAME, "Empty: the one with the most boards.", refers=RECIPES),
            Column(
                "finish_by",
                Cell.MOMENT,
                f"When the day must end. Empty: {USUAL_GAIN_MINUTES} minutes before it can now.",
            ),
        ),
    ),
    Study(
        "delays",
        "Cause of delays",
        "Which stage makes the dispenser wait, in the present plan or else the best one.",
        delays,
        seconds=10,
    ),
)
