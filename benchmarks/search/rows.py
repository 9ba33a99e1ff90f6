"""The targets, and the plants on which each is measured."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median

from benchmarks.ink_plants import dated_plant, generated_plant, reference_plant
from benchmarks.instances import Instance, instances
from benchmarks.search.result import Result
from ink_planner.api.plants import load
from ink_planner.core.plant import Plant

# The best cost known before this search existed, and that of one full run of the 2020 heuristic.
REFERENCE = {
    "master-four": (819.85, 827.85),
    "master-all": (4616.50, 4953.60),
    "master-week": (6912.65, 7330.35),
    "master-peak": (6660.50, 7335.90),
    "grown-week": (12856.80, 19784.15),
    "grown-quarter": (38106.85, 61027.15),
}
# A plan without late orders, from which the due dates were set.
DATED = {"dated-week": 7306.20, "dated-peak": 6837.90, "dated-grown": 14428.20}
# Plants that the search was not tuned on. Each is given by seed, batches, vessels and families, and
# a dated one also by shifts and slack.
UNSEEN = (
    (11, 40, 2, 5),
    (21, 70, 3, 8),
    (12, 120, 4, 11),
    (21, 30, 2, 4, 2, 1.0),
    (22, 60, 3, 6, 3, 0.7),
    (23, 90, 3, 9, 2, 1.3),
    (24, 120, 4, 11, 2, 1.1),
)


@dataclass(frozen=True)
class Case:
    name: str
    best_known: float | None
    instance: Instance | None = None
    generated: tuple[float, ...] = ()  # one of UNSEEN

    def plant(self) -> Plant:
        if self.generated:
            return (dated_plant if len(self.generated) > 4 else generated_plant)(*self.generated)
        if self.name in DATED:
            return reference_plant(self.name)
        return self.instance.plant() if self.instance else load(f"sample:{self.name}")


Runs = Mapping[Case, list[Result]]
Judgement = tuple[bool, str]


@dataclass(frozen=True)
class Row:
    seconds: float
    target: str
    judge: Callable[[Runs], Judgement]
    samples: tuple[str, ...] = ()
    family: str = ""
    prefix: str = ""  # of the family's instances that count
    method: str = "auto"
    generated: bool = False

    def cases(self, folder: Path) -> list[Case]:
        public = instances(folder, self.family) if self.family else []
        known = {name: costs[0] for name, costs in REFERENCE.items()} | DATED
        return [
            *(Case(name, known.get(name)) for name in self.samples),
            *(_unseen(shape) for shape in UNSEEN if self.generated),
            *(Case(i.name, i.best_known, i) for i in public if i.name.startswith(self.prefix)),
        ]


def _unseen(shape: tuple[float, ...]) -> Case:
    name = f"{'dated' if len(shape) > 4 else 'generated'}-{shape[1]}"
    return Case(name, None, generated=shape)


def _above(runs: Runs, of: Callable[[list[float]], float] = median) -> list[float]:
    known = ((case.best_known, [run.cost for run in own]) for case, own in runs.items())
    return [of(costs) / best - 1 for best, costs in known if best]


def _near_best_known(runs: Runs) -> Judgement:
    usual, worst = max(_above(runs)), max(_above(runs, max))
    return usual <= 0.002 and worst <= 0.006, f"median {usual:+.2%}, worst seed {worst:+.2%}"


def _below_best_known(runs: Runs) -> Judgement:
    above, memory = max(_above(runs)), max(run.megabytes for own in runs.values() for run in own)
    spread = _spread(runs)
    met = above < 0 and spread <= 0.02 and memory < 1000
    return met, f"median {above:+.2%}, seeds within {spread:.2%}, {memory:.0f} MB"


def _spread(runs: Runs) -> float:
    costs = ([run.cost for run in own] for own in runs.values())
    return max(max(own) / min(own) - 1 for own in costs)


def _steady(runs: Runs) -> Judgement:
    return _spread(runs) <= 0.015, f"seeds within {_spread(runs):.2%}"


def _on_time(runs: Runs) -> Judgement:
    late = max(run.late_orders for own in runs.values() for run in own)
    return not late, f"at most {late} late"


def _on_time_and_cheap(runs: Runs) -> Judgement:
    on_time, late = _on_time(runs)
    worst = max(_above(runs, max), default=0)
    gaps = (max(run.cost / run.bound - 1 for run in own) for own in runs.values())
    proven = ", ".join(f"{gap:.1%}" for gap in gaps)
    return on_time and worst <= 0.005, f"{late}, worst seed {worst:+.2%}, proven gaps {proven}"


def _below_classic(runs: Runs) -> Judgement:
    saved = min(1 - median(r.cost for r in own) / REFERENCE[c.name][1] for c, own in runs.items())
    return saved >= 0.04, f"at least {saved:.1%} below"


def _proven(runs: Runs) -> Judgement:
    proven = [run.proven for own in runs.values() for run in own]
    return median(proven) == 1, f"{sum(proven)} of {len(proven)} runs proven"


def _small_gap(runs: Runs) -> Judgement:
    gap = median(run.cost / run.bound - 1 for own in runs.values() for run in own)
    return gap <= 0.01, f"at most {gap:.2%} above the optimum"


def _every_optimum(runs: Runs) -> Judgement:
    proven = {case: own for case, own in runs.items() if case.instance and case.instance.proven}
    found = [above <= 1e-9 for above in _above(proven)]
    return all(found), f"{sum(found)} of {len(found)} optima"


def _near_on_average(runs: Runs) -> Judgement:
    mean = fmean(_above(runs))
    return mean <= 0.02, f"{mean:+.2%} on average"


ROWS = {
    "master": Row(
        10,
        "at most 0.2% above the best known, and 0.6% for the worst seed",
        _near_best_known,
        ("master-all", "master-week", "master-peak"),
    ),
    "grown": Row(
        20,
        "below the best known, seeds within 2% of each other, under 1 GB",
        _below_best_known,
        ("grown-week", "grown-quarter"),
    ),
    "dated": Row(
        10,
        "no late order, and at most 0.5% above the known plan",
        _on_time_and_cheap,
        (*DATED, "ink-today"),
    ),
    "dated-quick": Row(2, "no late order", _on_time, ("dated-week", "dated-peak")),
    "generated": Row(10, "seeds within 1.5% of each other", _steady, generated=True),
    "one-second": Row(
        1,
        "at least 4% below a full run of the 2020 heuristic",
        _below_classic,
        ("master-week", "master-peak", "grown-week"),
    ),
    "exact": Row(5, "proven optimal", _proven, ("master-four",), method="exact"),
    "bound": Row(10, "proven within 1% of the optimum", _small_gap, ("master-week",)),
    "tool-switching": Row(3, "every known optimum", _every_optimum, family="tool-switching"),
    "brandimarte": Row(
        20, "on average at most 2% above the best known", _near_on_average, (), "fjsp", "mk"
    ),
    "fjsp-sdst": Row(20, "every proven optimum", _every_optimum, family="fjsp-sdst"),
}
