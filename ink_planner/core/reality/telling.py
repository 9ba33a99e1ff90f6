"""The conclusion, tables and chart of plan against reality."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.clock import span_label
from ink_planner.core.reality.durations import FEWEST_FOR_A_RECIPE, Duration, Evidence
from ink_planner.core.reality.records import (
    ASSUMED,
    LATE,
    ON_TIME,
    OVERDUE,
    Delivery,
    Downtime,
    Keeping,
    Records,
)
from ink_planner.core.report import Sheet, counted
from ink_planner.core.running.register import SCRAPPED
from ink_planner.core.study import Graph, Series

MOST_NAMED = 3
BY_CHANCE = 0.25  # the share of the ends that may well fall on the planned minute


@dataclass(frozen=True, slots=True)
class Report:
    records: Records
    keeping: Mapping[str, Keeping]
    tolerance: float
    deliveries: Sequence[Delivery]
    downtimes: Sequence[Downtime]
    evidence: Evidence
    durations: Sequence[Duration]


def conclusion(report: Report) -> str:
    """A sentence each on plans, orders, downtime and recipes."""
    sentences = (_on_plans(report), _on_orders(report), _on_downtime(report), _on_recipes(report))
    return " ".join(filter(None, sentences))


def _on_plans(report: Report) -> str:
    made = len(report.records.made)
    if not made:
        return "No batch is finished yet, so there is nothing to set against the plan."
    batches = counted(made, "finished batch", "finished batches")
    told = [
        f"{own.kept} of {counted(own.reported, 'reported ' + which[:-1])}"
        for which, own in reversed(list(report.keeping.items()))
        if own.reported
    ]
    if not told:
        return f"No time was reported for the {batches}, so it is not known if plans were kept."
    return f"In {batches}, {' and '.join(told)} lay within {span_label(report.tolerance)} of plan."


def _on_orders(report: Report) -> str:
    verdicts = Counter(delivery.verdict for delivery in report.deliveries)
    known = len(report.deliveries) - verdicts[ASSUMED]
    parts = []
    if known:
        verb = "was" if verdicts[ON_TIME] == 1 else "were"
        parts.append(
            f"Of {counted(known, 'order')} with a due date, {verdicts[ON_TIME]} {verb} on time"
        )
    if overdue := verdicts[OVERDUE]:
        parts.append(f"{overdue} {'is' if overdue == 1 else 'are'} overdue and still open")
    if assumed := verdicts[ASSUMED]:
        more = f"{assumed} more" if known else counted(assumed, "order")
        parts.append(f"{more} {'has' if assumed == 1 else 'have'} no reported end")
    return f"{'; '.join(parts)}." if parts else ""


def _on_downtime(report: Report) -> str:
    if not report.downtimes:
        return "No downtime is on record."
    worst = report.downtimes[0]
    state = "out of stock" if worst.material else "down"
    rank = " longest:" if len(report.downtimes) > 1 else " for"
    return (
        f"{worst.unit} was {state}{rank} {span_label(worst.minutes)} in "
        f"{counted(worst.stops, 'stop')}, {worst.percent:.1f}% of the time."
    )


def _on_recipes(report: Report) -> str:
    differing = [each for each in report.durations if each.consistent]
    if differing:
        named = [f"{each.recipe} {each.difference_percent:+.0f}%" for each in differing]
        if len(named) > MOST_NAMED:
            named[MOST_NAMED:] = [f"and {len(named) - MOST_NAMED} more"]
        return f"Real durations differ consistently from the tables: {', '.join(named)}."
    if judged := sum(each.batches >= FEWEST_FOR_A_RECIPE for each in report.durations):
        return f"Of {counted(judged, 'recipe')} timed often enough, none differs consistently."
    if report.records.made:
        return f"No recipe has the {FEWEST_FOR_A_RECIPE} timed batches that it takes to judge it."
    return ""


def notes(report: Report) -> Iterator[str]:
    """What was counted, and what was not."""
    records = report.records
    yield (
        f"The records cover {span_label(records.now - records.since)}. Each batch is set against "
        "the plan as it stood when the batch began."
    )
    confirmed = sum(b.end_reported and b.end == b.planned_end for b in records.made)
    if confirmed > BY_CHANCE * report.keeping["ends"].reported:
        yield (
            f"{counted(confirmed, 'end')} {'was' if confirmed == 1 else 'were'} reported exactly "
            "as planned; if the time was not really read, the plans look better than they were."
        )
    if scrapped := sum(batch.outcome == SCRAPPED for batch in records.batches):
        yield f"Also on record: {counted(scrapped, 'scrapped batch', 'scrapped batches')}."
    if left_out := report.evidence.left_out:
        reasons = "; ".join(f"{why} ({count})" for why, count in left_out.items())
        yield f"Durations leave out batches that {reasons}."


def sheets(report: Report) -> Iterator[Sheet]:
    """Always all four, so that an export has the same pages each time."""
    yield Sheet(
        "Durations",
        (
            ("Recipe", "text"),
            ("Batches timed", "count"),
            ("By the tables", "duration"),
            ("Really", "duration"),
            ("Difference", "percent"),
            ("Longer", "count"),
            ("Shorter", "count"),
            ("Verdict", "text"),
        ),
        tuple((*each[:-1], _verdict(each)) for each in report.durations),
        "Medians. Time beyond the tables counts as waiting as far as the plan foresaw that, and "
        "else as duration.",
        frozenset((row, 4) for row, each in enumerate(report.durations) if each.consistent),
    )
    yield Sheet(
        "Plans kept",
        (
            ("Of", "text"),
            ("Reported", "count"),
            ("As planned", "count"),
            ("Early", "count"),
            ("Late", "count"),
            ("Median after plan", "duration"),
            ("Furthest off", "duration"),
        ),
        tuple((which.capitalize(), *own) for which, own in report.keeping.items()),
        f"As planned is within {span_label(report.tolerance)}.",
    )
    yield Sheet(
        "Orders",
        (
            ("Order", "text"),
            ("Recipe", "text"),
            ("Due", "moment"),
            ("Ended", "moment"),
            ("Late by", "duration"),
            ("Verdict", "text"),
        ),
        tuple((*each[:4], each.lateness or None, each.verdict) for each in report.deliveries),
        "Orders with a due date. An end that was not reported is the one that was planned.",
        frozenset(
            (row, 5)
            for row, each in enumerate(report.deliveries)
            if each.verdict in (LATE, OVERDUE)
        ),
    )
    yield Sheet(
        "Downtime",
        (
            ("Unit", "text"),
            ("Stops", "count"),
            ("Down", "duration"),
            ("Of which reported", "duration"),
            ("Of the time", "percent"),
            ("Main reason", "text"),
        ),
        tuple((each.unit + " (material)" * each.material, *each[2:]) for each in report.downtimes),
        "By the clock, closed hours included. What was not reported was planned in the tables.",
    )


def _verdict(duration: Duration) -> str:
    if duration.consistent:
        return "takes longer" if duration.difference_percent > 0 else "takes less"
    return "too few" if duration.batches < FEWEST_FOR_A_RECIPE else "no clear difference"


def graph(report: Report) -> Graph:
    """Each recipe that was timed."""
    return Graph(
        "Recipe",
        "Minutes",
        tuple(each.recipe for each in report.durations),
        (
            Series("By the tables", tuple(each.expected for each in report.durations)),
            Series("Really", tuple(each.real for each in report.durations)),
        ),
    )
