"""The public API, which the package `ink_planner` hands out."""

from ink_planner.api.exports import export, export_cards, export_study, load_plan
from ink_planner.api.planning import InvalidPlan, check, edit, solve, study
from ink_planner.api.plants import Sample, convert, load, samples, write_template
from ink_planner.api.running import event, next_period, replan
from ink_planner.core.edits import Move, Refused, SetPin
from ink_planner.core.plan import Activity, Event, Held, Pin, Plan, Verdict, Violation
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.study import StudyResult
from ink_planner.version import __version__

__all__ = [
    "Activity",
    "Event",
    "Held",
    "InputError",
    "InvalidPlan",
    "Move",
    "Pin",
    "Plan",
    "Plant",
    "Problem",
    "Refused",
    "Sample",
    "SetPin",
    "StudyResult",
    "Verdict",
    "Violation",
    "__version__",
    "check",
    "convert",
    "edit",
    "event",
    "export",
    "export_cards",
    "export_study",
    "load",
    "load_plan",
    "next_period",
    "replan",
    "samples",
    "solve",
    "study",
    "write_template",
]
