"""Rerun the dosing search's table of targets, and plot cost against time and time against size.

    pip install -e ".[benchmarks]"
    python -m benchmarks.search --instances FOLDER
    python -m benchmarks.search master one-second --seeds 2 --peers classic

Each run has a process of its own and all cores, so run it on a quiet machine. Compiling and
loading are not timed. Every plan, also a peer's, is priced by the checker.
"""

import argparse
import json
from dataclasses import asdict, replace
from pathlib import Path
from statistics import median

from benchmarks.search.result import Result
from benchmarks.search.rows import ROWS, Case, Row
from benchmarks.search.runs import measure

PEERS = ("classic", "pyjobshop")


def main() -> None:
    options = _options()
    results: dict[str, list[Result]] = {}
    for name in options.rows or ROWS:
        row = ROWS[name]
        if row.family and not options.instances:
            print(f"\n{name}: skipped, as --instances is not given.")
            continue
        if options.seconds is not None:
            row = replace(row, seconds=options.seconds)
        results[name] = _run_row(name, row, options)
        options.out.mkdir(parents=True, exist_ok=True)
        listed = {name: [asdict(result) for result in own] for name, own in results.items()}
        (options.out / "search.json").write_text(json.dumps(listed), "utf-8")
    if results:
        from benchmarks.search.plots import plot

        print("\nWrote", *plot(results, options.out), options.out / "search.json")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.search",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("rows", nargs="*", help=f"of {', '.join(ROWS)}; all if none is given")
    parser.add_argument("--instances", type=Path, help="the folder of public instances")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="only these plants or instances")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--peer-seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, help="instead of each row's own time")
    parser.add_argument("--out", type=Path, default=Path("benchmarks/results"))
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in ROWS]:
        parser.error(f"There is no row {unknown[0]}. Choose from {', '.join(ROWS)}.")
    if min(options.seeds, options.peer_seeds) < 1:
        parser.error("Give at least one seed.")
    return options


def _run_row(name: str, row: Row, options: argparse.Namespace) -> list[Result]:
    print(f"\n## {name}, {row.seconds:g} s: {row.target}\n")
    header = ["Plant", "Best known", "Median", "Above", "Worst", "Bound", "s", "MB", *options.peers]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|", flush=True)
    results: list[Result] = []
    ours: dict[Case, list[Result]] = {}
    for case in row.cases(options.instances):
        if options.only and case.name not in options.only:
            continue
        own = measure(case, row.method, row.seconds, options.seeds)
        peers = [measure(case, peer, row.seconds, options.peer_seeds) for peer in options.peers]
        print("|", " | ".join([*_cells(case, own), *map(_median_cost, peers)]), "|", flush=True)
        ours[case] = own
        results += [*own, *(result for runs in peers for result in runs)]
    if ours:
        whole = all(result.cost is not None for own in ours.values() for result in own)
        met, how = row.judge(ours) if whole else (False, "a run gave no plan")
        print(f"\n{'Met' if met else 'MISSED'}: {how}.")
    return results


def _cells(case: Case, runs: list[Result]) -> list[str]:
    costs = [run.cost for run in runs if run.cost is not None]
    known = case.best_known
    return [
        case.name,
        f"{known:,.2f}" if known else "",
        _median_cost(runs),
        f"{median(costs) / known - 1:+.2%}" if known and costs else "",
        f"{max(costs):,.2f}" if costs else "",
        f"{median(run.bound for run in runs):,.2f}",
        f"{median(run.seconds for run in runs):.1f}",
        f"{max(run.megabytes for run in runs):.0f}",
    ]


def _median_cost(runs: list[Result]) -> str:
    costs = [run.cost for run in runs if run.cost is not None]
    return (
        f"{median(costs):,.2f}" if len(costs) == len(runs) else next(r.note for r in runs if r.note)
    )


if __name__ == "__main__":
    main()
