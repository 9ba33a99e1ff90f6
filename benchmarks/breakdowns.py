"""What repairing saves over just waiting, for random breakdowns of a running plan.

python -m benchmarks.breakdowns [--count 100] [--seconds 2] [--strategy fewest-changes]
python -m benchmarks.breakdowns --plant benchmarks/plants/dated-week --count 3 --against 60
"""

import argparse
import random
import time
from statistics import fmean, median

from ink_planner import event, load, replan, solve
from ink_planner.core.changes import compare
from ink_planner.core.events import FEWEST_CHANGES, STRATEGIES, WAIT

SHORTEST, LONGEST = 30, 480  # minutes down


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plant", default="sample:master-week")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--strategy", choices=STRATEGIES, default=FEWEST_CHANGES)
    parser.add_argument("--against", type=float, help="also repair for this many seconds")
    options = parser.parse_args()
    plant, rng = load(options.plant), random.Random(0)
    plan = solve(plant)
    before = plant.planner.chart(plan)
    work = [activity for activity in plan.activities if activity.batch]
    savings, shares, moves, times = [], [], [], []
    for struck in rng.choices(work, k=options.count):  # so that each one hits a unit at work
        at = round(rng.uniform(struck.start, struck.end))
        down = event(plant, "down", at, unit=struck.unit, until=at + rng.randint(SHORTEST, LONGEST))
        waiting = replan(plant, plan, at, [down], strategy=WAIT).summary["total_cost"]
        began = time.perf_counter()
        repaired = replan(
            plant, plan, at, [down], strategy=options.strategy, seconds=options.seconds
        )
        times.append(time.perf_counter() - began)
        savings.append(waiting - repaired.summary["total_cost"])
        if options.against:
            longer = replan(
                plant, plan, at, [down], strategy=options.strategy, seconds=options.against
            )
            quick, slow = repaired.summary["total_cost"], longer.summary["total_cost"]
            print(f"{struck.unit} down at {at}: {quick} against {slow}, {quick / slow - 1:+.2%}")
        shares.append(savings[-1] / waiting)
        moves.append(sum(change.moved for change in compare(before, plant.planner.chart(repaired))))
    print(f"Saving: mean {fmean(savings):.2f} ({fmean(shares):.1%}), median {median(savings):.2f},")
    print(f"  least {min(savings):.2f}, most {max(savings):.2f}")
    print(f"Worse than waiting: {sum(saving < 0 for saving in savings)} of {options.count}")
    print(f"Batches moved: mean {fmean(moves):.1f}, median {median(moves):g}, most {max(moves)}")
    print(f"Seconds: median {median(times):.2f}, most {max(times):.2f}")


if __name__ == "__main__":
    main()
