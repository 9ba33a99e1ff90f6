"""A dosing plant in PyJobShop, with the same time limit and cores. Building the model is free.

It covers what the benchmarks use: no hours, dates, downtime or present contents. PyJobShop cannot
price a setup, only its time, so cleaning enters its objective at the lines' mean cost per minute.
A vessel that only one batch can use is left out, so a job shop is its ordinary job shop model.
It gets the CP-SAT settings of our own exact model, with which it does better than with its own.
"""

import math
from collections import Counter, defaultdict
from itertools import combinations, pairwise, permutations, product
from statistics import fmean

import pyjobshop

from ink_planner.core.plan import Plan
from ink_planner.core.search import cores
from ink_planner.plants.dosing.plant.activities import work
from ink_planner.plants.dosing.plant.model import Batch, Model
from ink_planner.plants.dosing.proof.exact.solving import LEAN

MOST_SETUPS = 500_000  # more do not fit in memory
CENTS = 100


def solve_with_pyjobshop(plant: Model, seconds: float, seed: int) -> Plan | str:
    """The plan, or why there is none."""
    shop = _Shop(plant)
    if sum(len(uses) ** 2 for uses in shop.uses.values()) > MOST_SETUPS:
        return "too large"
    shop.add_setups_and_objective()
    result = shop.model.solve(
        time_limit=seconds, display=False, num_workers=cores(), random_seed=seed, **LEAN
    )
    return shop.plan(result.best) if math.isfinite(result.objective) else "no plan"


class _Shop:
    def __init__(self, plant: Model) -> None:
        self.plant, self.model = plant, pyjobshop.Model()
        recipes = [plant.recipes[batch.recipe] for batch in plant.batches.values()]
        operations = [operation for recipe in recipes for operation in recipe.operations]
        matrices = (plant.changeovers.vessel, *plant.changeovers.by_type.values())
        self.tick = math.gcd(
            *(s for op in operations for s in plant.durations(op).values() or [op.seconds]),
            *(cleaning.seconds for matrix in matrices for cleaning in matrix.values()),
        )
        longest = max([self.tick, *(c.seconds for matrix in matrices for c in matrix.values())])
        slowest = (max(plant.durations(op).values(), default=op.seconds) for op in operations)
        self.horizon = (sum(slowest) + longest * (len(operations) + len(recipes))) // self.tick
        self.units = [*plant.lines, *plant.vessels]
        self.machines = {unit: self.model.add_machine(name=unit) for unit in self.units}
        self.takers = Counter(vessel for recipe in recipes for vessel in recipe.vessels)
        self.uses = defaultdict(list)  # by unit: task and content
        self.stays, self.operations = {}, []  # with the numbers of their tasks
        for batch in plant.batches.values():
            self._add_batch(batch)

    def _add_batch(self, batch: Batch) -> None:
        model, recipe = self.model, self.plant.recipes[batch.recipe]
        steps = [[self._add_task(batch, operation) for operation in step] for step in recipe.steps]
        for before, after in pairwise(steps):
            for (first, _), (second, _) in product(before, after):
                model.add_end_before_start(first, second)
        if not self.plant.change_lines_during_batch:
            doses = (dose for step in steps for dose in step if dose[1])
            for (first, one), (second, other) in combinations(doses, 2):
                if one != other:
                    model.add_different_resources(first, second)
        if [self.takers[vessel] for vessel in recipe.vessels] == [1]:
            return
        self.stays[batch.name] = len(model.tasks)
        stay = model.add_task(latest_end=self.horizon, allow_idle=True)
        for vessel in recipe.vessels:
            model.add_mode(
                stay, self.machines[vessel], self.plant.least_seconds(recipe) // self.tick
            )
            self.uses[vessel].append((stay, recipe.name))
        # Tool switching: one vessel and a line for each dose, so all can start with the batch.
        together = len(self.plant.vessels) == len(steps) == 1 and not self.plant.labour_per_hour
        together &= (
            len(recipe.materials) == len(steps[0]) and not self.plant.change_lines_during_batch
        )
        for task, _ in steps[0]:
            (model.add_start_at_start if together else model.add_start_before_start)(stay, task)
        for task, _ in steps[-1]:
            model.add_end_before_end(task, stay)

    def _add_task(self, batch, operation):
        self.operations.append((batch, operation, len(self.model.tasks)))
        task, lines = self.model.add_task(latest_end=self.horizon), self.plant.durations(operation)
        for line, seconds in lines.items():
            self.model.add_mode(task, self.machines[line], seconds // self.tick)
            self.uses[line].append((task, operation.material))
        if not lines:
            self.model.add_mode(task, [], operation.seconds // self.tick)
        return task, operation.material

    def add_setups_and_objective(self) -> None:
        rates = []
        for unit, uses in self.uses.items():
            for (first, before), (second, after) in permutations(uses, 2):
                cleaning = self.plant.changeovers.between(unit, before, after)
                if cleaning and (cleaning.seconds or cleaning.cost):
                    ticks = max(1, cleaning.seconds // self.tick)
                    self.model.add_setup_time(self.machines[unit], first, second, ticks)
                    rates += [cleaning.cost / ticks] if unit in self.plant.lines else []
        labour = self.plant.labour_per_hour / 3600 * self.tick
        weights = round(CENTS * labour), round(CENTS * fmean(rates or [0]))
        makespan, setups = (weight // math.gcd(*weights) for weight in weights)
        self.model.set_objective(weight_makespan=makespan, weight_total_setup_time=setups)

    def plan(self, solution: pyjobshop.Solution) -> Plan:
        vessels = {b: self.units[solution.tasks[n].resources[0]] for b, n in self.stays.items()}
        activities = []
        for batch, operation, number in self.operations:
            task = solution.tasks[number]
            vessel = vessels.get(batch.name, self.plant.recipes[batch.recipe].vessels[0])
            line = self.units[task.resources[0]] if task.resources else None
            times = task.start * self.tick, task.end * self.tick
            activities.append(work(batch, operation, vessel, line, *times))
        return Plan(tuple(activities))
