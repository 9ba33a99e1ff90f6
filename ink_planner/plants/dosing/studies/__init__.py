"""The engineer's studies of a dosing plant."""

from ink_planner.plants.dosing.studies.capacity import CAPACITY
from ink_planner.plants.dosing.studies.cycle import CYCLE
from ink_planner.plants.dosing.studies.level import LEVEL
from ink_planner.plants.dosing.studies.reality import REALITY
from ink_planner.plants.dosing.studies.robustness import ROBUSTNESS
from ink_planner.plants.dosing.studies.what_if import WHAT_IF

STUDIES = (CYCLE, LEVEL, WHAT_IF, CAPACITY, ROBUSTNESS, REALITY)
