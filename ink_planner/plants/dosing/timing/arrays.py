"""The arrays that the kernels work on. Times are seconds; everything is named by its index."""

from typing import Any, NamedTuple

import numpy as np

from ink_planner.core.calendar import HORIZON
from ink_planner.core.compiled import Floats, Ints, Records

NONE = -1
NEVER = HORIZON  # work that cannot start before this is held
TIE_BREAK = 1e-9  # per second: with free labour or free lateness, earlier is still better
IDLE = 2**62  # the turn of a vessel with nothing left to do


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


TASK = record(
    job="i4",
    material="i4",  # or, on equipment, a further number that stands for the recipe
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
    twin="i4",  # the first of the jobs that can take its place at no cost, itself included
    old_vessel="i4",
    old_position="i4",
    release="i8",
    pinned_start="i8",
    least="i8",  # in its vessel
    # If it starts after `outage_from` it needs a line or material that is away, and so cannot end
    # before `outage_end`. Only its longest outage is noted.
    outage_from="i8",
    outage_end="i8",
    hold_cost="f8",
    started="?",
    may_pause="?",
    fixed="?",  # started or placed: it keeps its vessel and position
    pooled="?",  # which order it serves follows from the times: see POOL
)
CLEANING = record(seconds="i8", cost="f8", attended="i4", people="i4")  # number 0 is no cleaning
ORDER = record(due="i8", end="i8", rate="f8")  # `end` covers its batches in the past
# Equal jobs for several orders. Its members are a range of `pool_jobs`; its shares of `shares`.
POOL = record(first_job="i4", end_job="i4", first_share="i4", end_share="i4")
SHARE = record(order="i4", count="i4")  # how many of a pool's jobs an order needs
SPAN = record(start="i8", end="i8", before="i8")  # `before`: the length of its list's earlier spans
LINE = record(free="i8", holds="i4", first="i4", last_task="i4", type="i4")
VESSEL = record(
    turn="i8",  # the vessel with the least goes next
    ready="i8",  # when the present step may start
    step_end="i8",
    limit="i8",  # the present job must end by then
    calm="i8",  # until then no closing or downtime concerns the present job's tasks
    job_ready="i8",  # when the present job could start
    closed_before="i8",  # the closed time before `job_ready`
    first_start="i8",
    lag="i8",  # behind a run without any waiting
    stay_limit="i8",  # the vessel goes down then, so a staged job must have left it
    waited="i8",  # by a staged job so far, like `missed`
    missed="i8",
    tail_end="i8",  # when the last of its batches is done in containers
    hours="i8",  # the span lists that the present step's tasks keep clear of, or NONE
    own="i8",
    position="i4",
    slot="i4",  # NONE between jobs
    stop="i4",  # the slot at which the present job ends, or leaves the vessel
    watch="i4",  # the span list that ends `calm`
    opener="i4",  # the slot that opened the present stretch; NONE for a job's first
    home="i4",  # of a runner: the vessel that its job came from
    job="i4",
    holds="i4",
    first="i4",
    checkpoint="i4",
    first_closing="i4",  # in `closings`
    unbroken="?",  # the present job is taken back if it passes `limit`, so it ignores closing
    staged="?",  # see `stages`
    eager="?",  # it waits for no turn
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
    process="?",  # `Problem.process` is filled in
    staffed="?",  # some work needs people
    varied_pay="?",  # shifts differ in what they cost; `labour` is the mean
    careful="?",  # no dose is routine
    cyclic="?",
    pinned="?",
    plain="?",  # cost depends on nothing but cleanings and the finish, and nothing is blocked
)

# How hours bind a step: as the step before it, not at all, each task alone, or as a new stretch.
GOES_ON, UNATTENDED, LOOSE, OPENS = range(4)
DUTY = record(  # more of a task
    grams="i8",
    container="i8",  # its size, or 0
    stretch="i8",  # the least that its stretch takes
    swap="i4",
    people="i2",
    mode="i2",
)
ROUTE = record(  # more of a job
    leaves_at="i4",  # its first task after the vessel, or its end
    first_need="i4",
    end_need="i4",
    rank="i4",  # for scarce stock
    busy_until="i8",  # the end of its running work
    opening="i8",  # the least of its first stretch, if it begins with one
    attended="i8",  # the part of its least that needs the plant open
    first_stage="i4",
    leaving_stage="i4",
    end_stage="i4",
    staged="?",
)
STAGE = record(seconds="i8", mode="i8")  # a stretch, or one of the other steps
NEED = record(job="i8", grams="i8", first_level="i4", end_level="i4")  # levels of `supply`
SUPPLY = record(time="i8", grams="i8")  # all that has come by then
ROSTER = record(start="i8", people="i8", per_second="f8", paid="f8")  # `paid` until its start
BUSY = record(start="i8", people="i8")


class Process(NamedTuple):
    """What only some plants have: stock, containers, people, and steps around the vessel."""

    duties: Records  # by task
    routes: Records  # by job
    stages: Records
    needs: Records  # of the scarce materials, job after job
    supply: Records
    rosters: Records
    busy: Records  # at the start; a start of NONE marks room for more
    containers: Ints  # by line: the grams in its container at the start
    reach: Records  # [line, vessel]
    safe_lines: Records  # [task, vessel], in place of `safe_line` where reach is limited
    runners: Ints  # one number: how many the pass may use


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
    pools: Records  # none, except in a search: see `serving.with_pools`
    pool_jobs: Ints
    shares: Records  # of each pool by due date
    closings: Records  # when each vessel cannot work; `before` counts closed hours only
    spans: Records  # blocked time, as one list after another
    span_lists: Ints  # where each list begins: see ANY_BLOCK
    lines: Records  # at the start
    vessels: Records
    crews: Ints  # when each cleaning crew is free; none if there is no cap
    carried: Records  # [job, line]: what the line has dosed for a started job, or NONE
    process: Process


# The lists of spans: all blocked time, the downtime of lines and materials, the closed hours, and
# then one for each line, vessel and material.
ANY_BLOCK, ANY_SUPPLY_STOP, CLOSED, FIRST_UNIT = range(4)

# The task in `slot` is dispatched there, in place of the slot's own; the rest belongs to the task.
GENE = record(
    slot="i4",
    line="i4",  # overrides the greedy choice
    wait="i4",  # lets doses that are ready this much later go first
    claim="i4",  # of a job's first task: it leaves the stock that comes before then to others
    turn="i8",  # if not NONE, its place in the order of all dispatching, however times shift
)
DELAY_WEIGHT, EVICTION_WEIGHT, FORESIGHT, SECOND_LINE_WEIGHT = range(4)


class Solution(NamedTuple):
    sequence: Ints  # [vessel, position]: a job
    counts: Ints
    genes: Records
    preference: Floats  # [material, line]: what the greedy choice adds for loading it there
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
    swaps="i4",
    not_before="i4",  # for a stretch that opens in this slot
)
TIMED_JOB = record(
    waited="i8",  # the open time that it took beyond its least
    end="i8",
    wash_start="i8",
    not_before="i8",
    missed="i8",  # by how long it missed its pin or its closing time
    wash="i4",
    before="i4",
    vessel="i4",  # NONE if it is held
    checkpoint="i4",
    tries="i4",
    safe="?",
)
TALLY = record(
    cost="f8",
    work_moment="f8",  # the sum of each job's work times the open time until its middle
    line_cost="f8",  # the part of `cost` that arises on lines
    waited="i8",
    washed="i8",
    overrun="i8",  # past closing, in a relaxed pass
    faults="i4",
    rank="i4",
    runners="i4",  # in use
    busy_steps="i4",
)
SCORE = record(
    cost="f8",  # infinite if a batch overruns
    surrogate="f8",  # what the search minimises: see Surrogate
    faults="i4",
    retries="i4",  # how often a job was taken back
)


class Surrogate(NamedTuple):
    """How the cost that steers the search differs from the true cost, which is flat and steep."""

    smoothing: float = 0.0  # the share of labour that follows all vessels, not the last alone
    busy_cost: float = 0.0  # per second of washing or waiting, even where there is time to spare
    late_weight: float = 1.0
    overrun_cost: float = 0.0  # per second past closing; at 0 no batch may overrun
    allowance: float = 0.0  # the share of a batch that is not required to fit before closing
    haste: float = 0.0  # per second of work and second until it is done: packs early shifts first
    late_charge: float = 0.0  # once, if any order is late


class Timing(NamedTuple):
    """The result of a timing pass, and its working space.

    Row 0 of the arrays from `lines` to `tallies` is the running state. Row k is a checkpoint: the
    state just before the k-th job began, from which a pass can go on.
    """

    score: Records  # one SCORE
    tasks: Records
    jobs: Records
    lines: Records
    vessels: Records  # and then the runners
    crews: Ints
    carried: Records  # [checkpoint, vessel, line]: what the line has dosed for the present job
    containers: Ints
    stock: Ints  # see `supplies`
    busy: Records  # see `people`
    tallies: Records
    ahead: Ints  # [vessel, position]: the least time for all jobs before that position
    run_end: Ints  # [vessel, position]: the first later position with another recipe
    ends: Ints  # by job, or NONE if it is held; a trial writes them too
    scratch: Ints


def new_timing(problem: Problem) -> Timing:
    jobs = len(problem.jobs)
    vessels = len(problem.vessels)
    lines = len(problem.lines)
    checkpoints = jobs + 1
    process = problem.process
    rows = vessels + int(process.runners[0])
    carried = (rows, lines) if problem.rules[0]["one_material"] else (0, 0)
    return Timing(
        np.zeros(1, SCORE),
        np.zeros(len(problem.tasks), TIMED_TASK),
        np.zeros(jobs, TIMED_JOB),
        np.zeros((checkpoints, lines), LINE),
        np.zeros((checkpoints, rows), VESSEL),
        np.zeros((checkpoints, len(problem.crews)), np.int64),
        np.zeros((checkpoints, *carried), np.int16),
        np.zeros((checkpoints, len(process.containers)), np.int64),
        np.zeros((checkpoints, len(process.supply)), np.int64),
        np.zeros((checkpoints, len(process.busy)), BUSY),
        np.zeros(checkpoints, TALLY),
        np.zeros((vessels, checkpoints), np.int64),
        np.zeros((vessels, checkpoints), np.int64),
        np.zeros(jobs, np.int64),
        new_scratch(problem),
    )


def new_scratch(problem: Problem) -> Ints:
    """Working space for pricing."""
    return np.zeros(2 * len(problem.jobs) + len(problem.orders) + 1, np.int64)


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
