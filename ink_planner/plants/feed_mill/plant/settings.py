"""The settings of a feed mill. The defaults are those of Teunissen's mill (2018)."""

from ink_planner.core.events import FROZEN_MINUTES, OVERTIME_MINUTES
from ink_planner.core.schema import COMMON_SETTINGS, Cell, Column
from ink_planner.plants.feed_mill.plant.model import MEASURES, OBJECTIVES

LONGEST_SECONDS = 24 * 3600


def seconds(name: str, help: str, default: str = "") -> Column:
    return Column(name, Cell.DURATION, help, not default, default, "s", maximum=LONGEST_SECONDS)


def _per_kg(name: str, help: str, default: str) -> Column:
    return Column(name, Cell.NUMBER, help, default=default, unit="s/kg", maximum=10)


def _choice(name: str, help: str, *choices: str) -> Column:
    return Column(name, Cell.CHOICE, help, default=choices[0], choices=choices)


def _classic(
    name: str, cell: Cell, help: str, default: str, minimum: float, maximum: float = 1e7
) -> Column:
    help = f"Classic method: {help}"
    return Column(f"classic_{name}", cell, help, default=default, minimum=minimum, maximum=maximum)


SETTINGS = (
    *COMMON_SETTINGS,
    _choice(
        "tardiness_measure",
        "What is made small first: all jobs' lateness added up, the worst, or how many are late.",
        *MEASURES,
    ),
    _choice(
        "objective",
        "What is made small next. Makespan: the latest finish. Total makespan: the finish of "
        "every machine, added up. Press and flow time: the presses' finishes plus the time that "
        "every job spends in the mill and mixers.",
        *OBJECTIVES,
    ),
    Column(
        "move_minutes",
        Cell.DURATION,
        "What a repair with fewest changes must save to move one job.",
        default="5",
        unit="min",
        maximum=10_000,
    ),
    FROZEN_MINUTES,
    OVERTIME_MINUTES,
    Column(
        "both_silos",
        Cell.YES_NO,
        "Whether a run that overflows its silo may go on from another silo of its press.",
        default="yes",
    ),
    Column(
        "max_job_kg",
        Cell.NUMBER,
        "What mixer 1 holds. Larger orders are split into full jobs and a remainder.",
        default="6000",
        unit="kg",
        minimum=1,
        maximum=1e6,
    ),
    seconds("mill_seconds", "Grinding: the fixed part of each job's time.", "153.4"),
    _per_kg("mill_seconds_per_kg", "Grinding: the part that grows with the job.", "0.0297"),
    seconds("mill_unload_seconds", "Emptying the mill into mixer 1: the fixed part.", "20.13"),
    _per_kg("mill_unload_seconds_per_kg", "Emptying the mill: the part per kg.", "0.00255"),
    seconds("mill_unload_before_end", "Emptying may start this long before grinding ends.", "102"),
    seconds("mill_unload_after_end", "Emptying ends at least this long after grinding.", "6"),
    seconds("minerals_seconds", "Added to the mix program of a product with minerals.", "43"),
    seconds("mixer_1_unload_seconds", "Emptying mixer 1 into mixer 2.", "61"),
    seconds("mixer_2_seconds", "Mixer 2: the fixed part of each job's time.", "56.29"),
    _per_kg("mixer_2_seconds_per_kg", "Mixer 2: the part that grows with the job.", "0.0435"),
    seconds("mixer_2_setup_seconds", "The elevator's run-on after another product.", "116"),
    _choice(
        "setup_mode",
        "Attached: the run-on starts when the next job reaches mixer 2. Anticipatory: it may "
        "pass while mixer 2 is idle.",
        "attached",
        "anticipatory",
    ),
    seconds(
        "transfer_seconds", "From the start of mixer 2 until pellets' meal is in a silo.", "60"
    ),
    seconds("die_change_seconds", "Fitting another die to a press.", "1800"),
    _classic("constructions", Cell.INTEGER, "press orders to draw.", "10000", 1),
    _classic("bias", Cell.NUMBER, "pull of due dates. Empty: jobs - 150, at least 3.", "", 0),
    _classic("start_temperature", Cell.NUMBER, "in seconds.", "20000", 0.001),
    _classic("stop_temperature", Cell.NUMBER, "in seconds.", "1.5", 0.001),
    _classic("cooling", Cell.NUMBER, "the temperature's factor per chain.", "0.99", 0.1, 0.9999),
    _classic("chain", Cell.INTEGER, "neighbours per temperature.", "600", 1),
    _classic("reach", Cell.INTEGER, "most places for a swap; one less for a move.", "8", 2),
)
