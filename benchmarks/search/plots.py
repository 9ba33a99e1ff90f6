"""Cost against time, and time against size, for the ink plants."""

from collections.abc import Mapping
from pathlib import Path
from statistics import median

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from benchmarks.search.result import Result
from benchmarks.search.rows import REFERENCE

LOOKS = {
    "auto": ("#1f6fb4", "-"),
    "exact": ("#2a9d6a", "-."),
    "classic": ("#d9771f", "--"),
    "pyjobshop": ("#8a5cb8", ":"),
}
Plants = Mapping[str, list[Result]]


def plot(rows: Mapping[str, list[Result]], folder: Path) -> list[Path]:
    plants: dict[str, list[Result]] = {}
    for name in REFERENCE:
        runs = ([r for r in row if r.plant == name and r.trace] for row in rows.values())
        if longest := max(runs, key=lambda own: own[0].seconds if own else 0):
            plants[name] = longest
    if not plants:
        return []
    paths = [folder / "cost-against-time.png", folder / "time-against-size.png"]
    for figure, path in zip((_cost(plants), _size(plants)), paths, strict=True):
        figure.savefig(path, dpi=110)
    return paths


def _plain(axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _cost(plants: Plants) -> Figure:
    columns = min(3, len(plants))
    rows = -(-len(plants) // columns)
    figure = Figure((max(6, 4 * columns), 3.2 * rows + 0.4), layout="constrained")
    legend = {}
    for place, (name, runs) in enumerate(plants.items(), 1):
        axes = figure.add_subplot(rows, columns, place, xscale="log", title=name)
        for run in runs:
            colour, dashes = LOOKS[run.method]
            (legend[run.method],) = axes.step(
                *zip(*run.trace, strict=True), dashes, where="post", color=colour
            )
            axes.plot(*run.trace[-1], "o", color=colour, markersize=4)
        legend["best known"] = axes.axhline(REFERENCE[name][0], color="0.5", linewidth=0.8)
        axes.set(xlabel="seconds", ylabel="EUR")
        _plain(axes.xaxis)
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=len(legend))
    return figure


def _size(plants: Plants) -> Figure:
    figure = Figure((7, 4.2), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="batches", ylabel="seconds")
    ours = [[r for r in runs if r.method in ("auto", "exact")] for runs in plants.values()]
    ours = sorted(filter(None, ours), key=lambda runs: runs[0].batches)
    sizes = [runs[0].batches for runs in ours]
    for title, share, marker in (
        ("within 1% of the final cost", 1.01, "s"),
        ("within 5% of the final cost", 1.05, "^"),
        ("first plan", float("inf"), "o"),
    ):
        times = [
            median(next(at for at, cost in run.trace if cost <= run.cost * share) for run in runs)
            for runs in ours
        ]
        axes.plot(sizes, times, marker=marker, label=title)
    axes.set_xticks(sizes)
    _plain(axes.xaxis)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    _plain(axes.yaxis)
    axes.legend()
    return figure
