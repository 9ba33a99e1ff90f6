"""A first layout, at once, by cheapest insertion; and variants of a layout that are worth timing.

Insertion looks at the lines alone, which is quick but ignores the mix plant and the tanks. So
callers time a few ways of feeding the same order, and keep the best.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.layout import USUAL, Layout, line_cost

PASSES = 3


def construct(work: Workload) -> Layout:
    layout = Layout(dict.fromkeys(work.model.lines, ()))
    hardest_first = sorted(
        worth_a_run(work), key=lambda p: (len(work.jobs[p].options), -work.jobs[p].kg)
    )
    for _ in range(PASSES):
        for product in hardest_first:
            layout = inserted_best(work, layout.without(product), [product])
    return layout


def worth_a_run(work: Workload) -> list[str]:
    """The products that must have a run, and those whose rest could pay."""
    return [
        name
        for name, job in work.jobs.items()
        if job.required or job.pinned or any(option.worth > 0 for option in job.options.values())
    ]


def inserted_best(work: Workload, layout: Layout, products: Iterable[str]) -> Layout:
    """The layout with each of these where it adds least, as far as the lines alone tell."""
    for product in products:
        choices = []
        for line in work.jobs[product].options:
            row = layout.lines[line]
            lacking, cost = line_cost(work, line, row)
            for place in range(len(row) + 1):
                longer = (*row[:place], product, *row[place:])
                new_lacking, new_cost = line_cost(work, line, longer)
                added = (new_lacking - lacking, round(new_cost - cost, 6))
                choices.append((added, -place, line, place))  # of equals, the later place
        *_, best_line, best_place = min(choices)
        layout = layout.inserted([product], best_line, best_place)
    return layout


def hurried(work: Workload, layout: Layout) -> Layout:
    """The same order, with every run starting on the smallest sublot."""
    small = replace(USUAL, first=work.model.min_sublot, eager=True)
    return replace(layout, feeding=dict.fromkeys(work.jobs, small))


def batched(work: Workload, layout: Layout) -> Layout:
    """The same with sublots of two tanks, which spares a busy mix plant half of its changeovers."""
    feeding = {name: replace(layout.feeding.get(name, USUAL), loads=2) for name in work.jobs}
    return replace(layout, feeding=feeding)


def cut_back(work: Workload, layout: Layout) -> Iterator[Layout]:
    """Ever more modest layouts, for a week so full that some product gets no run at all."""
    for share, spare in ((1, 1), (1, 4), (0.8, 4), (0.6, 4), (0.3, 4), (0, 0)):
        feeding = {
            name: replace(USUAL, kg=None if share == 1 else int(job.kg * share), spare=spare * HOUR)
            for name, job in work.jobs.items()
        }
        yield replace(layout, feeding=feeding)
    yield replace(layout, feeding={n: replace(USUAL, kg=0, eager=True) for n in work.jobs})
