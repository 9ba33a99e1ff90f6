"""Plan against reality: a study of the history, for any kind of plant that keeps one."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from ink_planner.core.problems import InputError
from ink_planner.core.reality import telling
from ink_planner.core.reality.durations import Duration, Evidence
from ink_planner.core.reality.records import Records, deliveries, downtimes, keeping
from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Offer, Study, StudyRequest, StudyResult
from ink_planner.core.tables import Tables

# Gives the tables in which each of these recipes takes that multiple of its time.
Correction = Callable[[Tables, Mapping[str, float]], Tables]


def reality_study(correction: Correction | None = None) -> Study:
    """Without a `correction`, it offers none."""
    return Study(
        "reality",
        "Plan against reality",
        "What the history says: how closely plans were kept, orders on time, downtime, and how "
        "long each recipe really takes. Only reported times count.",
        partial(_run, correction),
        (
            Column(
                "tolerance",
                Cell.DURATION,
                "A start or end this close to the plan counts as kept.",
                default="15",
                unit="min",
            ),
            Column(
                "least_difference",
                Cell.NUMBER,
                "A recipe that differs less from its table is left as it is.",
                default="5",
                unit="%",
                minimum=0.1,
                maximum=100,
            ),
        ),
        seconds=0,
    )


def _run(correction: Correction | None, request: StudyRequest) -> StudyResult:
    if request.plan is None or request.floor is None:
        raise InputError(
            "This study reads the history in a plan, and there is no plan for these tables. Bring "
            "the plan up to date, or on the command line give --plan."
        )
    records = Records.of(request.floor, request.plan)
    evidence = Evidence.of(request.floor, records)
    report = telling.Report(
        records,
        keeping(records, request.inputs["tolerance"]),
        request.inputs["tolerance"],
        deliveries(records),
        downtimes(records),
        evidence,
        evidence.durations(request.inputs["least_difference"]),
    )
    differing = [duration for duration in report.durations if duration.consistent]
    return StudyResult(
        telling.conclusion(report),
        {
            "batches": dict(Counter(batch.outcome for batch in records.batches)),
            **{which: own._asdict() for which, own in report.keeping.items()},
            "orders": [delivery._asdict() for delivery in report.deliveries],
            "downtime": [downtime._asdict() for downtime in report.downtimes],
            "recipes": [duration._asdict() for duration in report.durations],
            "left_out": dict(evidence.left_out),
        },
        tuple(telling.sheets(report)),
        telling.graph(report),
        tuple(_offers(correction, request.tables, differing)) if correction else (),
        tuple(telling.notes(report)),
    )


def _offers(
    correction: Correction, tables: Tables, differing: Sequence[Duration]
) -> Iterator[Offer]:
    factors = {each.recipe: 1 + each.difference_percent / 100 for each in differing}
    if len(differing) > 1:
        yield Offer(
            f"Correct the times of all {len(differing)} recipes", correction(tables, factors)
        )
    for each in differing:
        title = f"Correct the times of {each.recipe} by {each.difference_percent:+.0f}%"
        yield Offer(title, correction(tables, {each.recipe: factors[each.recipe]}))
