"""Runs one method on one plant in a process of its own, and watches its memory."""

import multiprocessing
import time
from contextlib import suppress
from multiprocessing.connection import Connection

import psutil

from benchmarks.search.result import Result
from benchmarks.search.rows import Case
from ink_planner.api.planning import checked, solve
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant

MOST_MEGABYTES = 4000
GRACE_SECONDS = 180  # for loading, compiling and building a peer's model
POLL_SECONDS = 0.05


def measure(case: Case, method: str, seconds: float, seeds: int) -> list[Result]:
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_run_seeds, args=(case, method, seconds, seeds, sender))
    child.start()
    sender.close()
    try:
        watched, results = psutil.Process(child.pid), []
        while len(results) < seeds and not (results and results[-1].note):
            results.append(_await(receiver, watched, seconds, Result(case.name, method)))
        return results
    finally:
        child.kill()
        child.join()
        receiver.close()


def _await(receiver: Connection, child: psutil.Process, seconds: float, result: Result) -> Result:
    deadline, peak = time.monotonic() + seconds + GRACE_SECONDS, 0.0
    while not result.note:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, child.memory_info().rss / 2**20)
        if receiver.poll(POLL_SECONDS):
            try:
                result = receiver.recv()
            except EOFError:
                result.note = "failed"
            break
        if peak > MOST_MEGABYTES:
            result.note = f"over {MOST_MEGABYTES} MB"
        elif time.monotonic() > deadline:
            result.note = "overran"
    result.megabytes = peak
    return result


def _run_seeds(case: Case, method: str, seconds: float, seeds: int, sender: Connection) -> None:
    plant = case.plant()
    if method != "pyjobshop":
        plant.kind.prepare()
        solve(plant, method=method, iterations=0)
    for seed in range(seeds):
        sender.send(_run(plant, Result(case.name, method), seconds, seed))


def _run(plant: Plant, result: Result, seconds: float, seed: int) -> Result:
    began = time.perf_counter()

    def note(plan: Plan) -> None:
        result.trace.append((time.perf_counter() - began, plan.summary["total_cost"]))

    if result.method == "pyjobshop":
        from benchmarks.search.peer import solve_with_pyjobshop

        found = solve_with_pyjobshop(plant.planner.model, seconds, seed)
        if isinstance(found, str):
            result.note = found
            return result
        plan = checked(plant, found)
    else:
        plan = solve(plant, method=result.method, seconds=seconds, seed=seed, on_plan=note)
    note(plan)
    summary = plan.summary
    result.seconds, result.cost = result.trace[-1]
    result.bound, result.proven = summary.get("lower_bound", 0), summary["status"] == "optimal"
    result.batches = summary["batches"]
    result.late_orders = summary["late_orders"]
    return result
