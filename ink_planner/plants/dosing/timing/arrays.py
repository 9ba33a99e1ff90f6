"""The arrays that the kernels work on. Times are seconds; everything is named by its index."""

from typing import Any, NamedTuple

import numpy as np

from ink_planner.core.calendar import HORIZON
from ink_planner.core.compiled import Floats, Ints, Records

NONE = -1
NEVER = HORIZON  # work that cannot start before this is held
IDLE = 2**62  # the turn of a vessel with nothing left to do


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


TASK = record(
    job="i4",
    material="i4",
    seconds="i4",  # the least, over its lines
    first_option="i4",
    end_option="i4",  # equal to first_option if it needs no line
    step="i4",
    step_first="i4",
    step_end="i4",  # one past the last task of its step
    step_seconds="i4",  # the least that its step takes
    safe_line="i4",  # with these, no line carries two materials for the job
    old_line="i4",  # in the plan being repaired
)
OPTION = record(line="i4", seconds="i4")
JOB = record(
    first="i4",
    end="i4",
    recipe="i4",
    order="i4",
    old_vessel="i4",
    old_position="i4",
    release="i8",
    pinned_start="i8",
    least="i8",
    hold_cost="f8",
    started="?",
    may_pause="?",
    fixed="?",  # started or placed: it keeps its vessel and position
)
CLEANING = record(seconds="i8", cost="f8")  # number 0 is no cleaning
ORDER = record(due="i8", end="i8", rate="f8")  # `end` covers its batches in the past
SPAN = record(start="i8", end="i8", before="i8")  # `before`: the length of its list's earlier spans
LINE = record(free="i8", holds="i4", first="i4", last_task="i4", type="i4")
VESSEL = record(
    turn="i8",  # the vessel with the least goes next
    ready="i8",  # when the present step may start
    step_end="i8",
    limit="i8",  # the present job must end by then
    first_start="i8",
    lag="i8",  # behind a run without any waiting
    position="i4",
    slot="i4",  # NONE between jobs
    job="i4",
    holds="i4",
    first="i4",
    mark="i4",
)
RULES = record(
    labour="f8",  # per second
    fixed_cost="f8",
    typical_cleaning="f8",
    move_cost="f8",
    line_move_cost="f8",
    fault_cost="f8",  # of a missed pin, or of a started batch that runs into closing
    past_end="i8",
    typical_job="i8",
    empty_line="i4",  # the material number that stands for nothing
    empty_vessel="i4",
    blocked="?",  # there are closed hours or downtime
    one_material="?",  # per line and batch
    cyclic="?",
    pinned="?",
    plain="?",  # cost depends on nothing but cleanings and the finish, and nothing is blocked
)


class Problem(NamedTuple):
    rules: Records  # one RULES
    jobs: Records
    tasks: Records
    options: Records
    orders: Records
    allowed: Records  # [job, vessel]
    cleanings: Records
    line_change: Records  # [line type, from, to]: a cleaning's number
    vessel_change: Records  # [from, to]
    last_step: Records  # [recipe, material]: the last step that doses it, or NONE
    contested: Ints  # [recipe, n]: its materials that share lines with others, then NONE
    likeness: Floats  # [recipe, recipe]
    spans: Records  # blocked time, as one list after another
    span_lists: Ints  # where each list begins: see ANY_BLOCK
    lines: Records  # at the start
    vessels: Records
    crews: Ints  # when each cleaning crew is free; none if there is no cap
    carried: Records  # [vessel, line]: what the line has dosed for the started job, or NONE


ANY_BLOCK, CLOSED, FIRST_UNIT = 0, 1, 2  # then a list for each line, vessel and material

# The task in `slot` is dispatched there, in place of the slot's own; the rest belongs to the task.
GENE = record(
    slot="i4",
    line="i4",  # overrides the greedy choice
    wait="i8",  # lets doses that are ready this much later go first
    turn="i8",  # if not NONE, its place in the order of all dispatching, however times shift
)
DELAY_WEIGHT, EVICTION_WEIGHT, FORESIGHT, SECOND_LINE_WEIGHT = range(4)


class Solution(NamedTuple):
    sequence: Ints  # [vessel, position]: a job
    counts: Ints
    genes: Records
    taste: Floats  # [material, line]: what the greedy choice adds for loading it there
    weights: Floats  # of the greedy choice


TIMED_TASK = record(
    ready="i8",
    start="i8",
    end="i8",
    cleaning_start="i8",
    line="i4",
    cleaning="i4",
    before="i4",  # the material that the line held
    previous="i4",  # the task before it on its line
    rank="i4",  # in the order of dispatching
)
TIMED_JOB = record(
    begin="i8",  # when its vessel came free
    end="i8",
    wash_start="i8",
    not_before="i8",
    missed="i8",  # by how long it missed its pin or its closing time
    wash="i4",
    before="i4",
    vessel="i4",  # NONE if it is held
    mark="i4",
    tries="i4",
    safe="?",
)
TALLY = record(cost="f8", outlook="f8", faults="i4", rank="i4")
SCORE = record(cost="f8", guide="f8", faults="i8")


class Timing(NamedTuple):
    """The result of a timing pass, and its working space.

    Row 0 of `lines`, `vessels`, `crews`, `carried` and `tallies` is the running state. Row k is a
    mark: the state just before the k-th job began, from which a pass can go on.
    """

    score: Records  # one SCORE
    tasks: Records
    jobs: Records
    lines: Records
    vessels: Records
    crews: Ints
    carried: Records  # [mark, vessel, line]: what the line has dosed for the vessel's present job
    tallies: Records
    ahead: Ints  # [vessel, position]: the least time for all jobs before that position
    run_end: Ints  # [vessel, position]: the first later position with another recipe
    needed_until: Ints  # [material]
    scratch: Ints


def new_timing(problem: Problem) -> Timing:
    jobs, vessels, lines = len(problem.jobs), len(problem.vessels), len(problem.lines)
    marks = jobs + 1
    carried = (marks, vessels, lines) if problem.rules[0]["one_material"] else (marks, 0, 0)
    return Timing(
        np.zeros(1, SCORE),
        np.zeros(len(problem.tasks), TIMED_TASK),
        np.zeros(jobs, TIMED_JOB),
        np.zeros((marks, lines), LINE),
        np.zeros((marks, vessels), VESSEL),
        np.zeros((marks, len(problem.crews)), np.int64),
        np.zeros(carried, np.int16),
        np.zeros(marks, TALLY),
        np.zeros((vessels, marks), np.int64),
        np.zeros((vessels, marks), np.int64),
        np.zeros(problem.last_step.shape[1], np.int64),
        np.zeros(marks + vessels + len(problem.orders), np.int64),
    )


def copy_of(solution: Solution) -> Solution:
    return Solution._make(array.copy() for array in solution)


class Timed(NamedTuple):
    """A solution and its schedule."""

    solution: Solution
    timing: Timing

    @property
    def cost(self) -> float:
        return float(self.timing.score["cost"][0])

    @property
    def faults(self) -> int:
        return int(self.timing.score["faults"][0])
