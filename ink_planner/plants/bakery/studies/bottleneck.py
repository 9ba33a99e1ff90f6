"""Which stage makes the dispenser wait."""

from collections import Counter

from ink_planner.core.report import Sheet
from ink_planner.core.study import Graph, Series, StudyRequest, StudyResult
from ink_planner.plants.bakery.plant.model import to_minutes
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.studies.trials import Trials, minutes, studied_model
from ink_planner.plants.bakery.views.delays import delay_of, needs

OTHER = "Stoppages and late starts"


def delays(request: StudyRequest) -> StudyResult:
    model = studied_model(request)
    line = timeline_of(model, request.plan or Trials(request, 1).best(request.tables).plan)
    caused = Counter({stage.name: 0 for stage in model.stages[1:]})
    alone, batches, rows = Counter[str](), Counter[str](), []
    for run in line.runs:
        if not (delay := delay_of(run)).ticks:
            continue
        stage, why = OTHER, ""
        if passage := delay.passage:
            stage = model.stages[model.stage_of[passage.unit]].name
            why = f"{title_of(passage.unit)} {needs(model, passage, run.batch.recipe)}"
        caused[stage] += delay.ticks
        alone[stage] += delay.alone
        batches[stage] += 1
        rows.append((run.batch.name, to_minutes(delay.ticks), title_of(stage), why))
    total, (worst, most) = caused.total(), caused.most_common(1)[0]
    conclusion = "No batch is postponed: no later stage holds the dispenser up."
    if total:
        cause = OTHER.lower() if worst == OTHER else title_of(worst)
        conclusion = (
            f"Of the {minutes(to_minutes(total))} that the dispenser waits, "
            f"{minutes(to_minutes(most))} are down to {cause}."
        )
    by_stage = Sheet(
        "Delay by stage",
        (
            ("Stage", "text"),
            ("Batches", "count"),
            ("Postponement (min)", "number"),
            ("Share", "percent"),
            ("This stage only (min)", "number"),
        ),
        tuple(
            (
                title_of(name),
                batches[name],
                to_minutes(ticks),
                100 * ticks / (total or 1),
                to_minutes(alone[name]),
            )
            for name, ticks in caused.items()
        ),
        f"Of the {'present' if request.plan else 'best'} plan. A postponement counts for the stage "
        "that needs the most; the last column is the part that no other stage needs too.",
    )
    by_batch = Sheet(
        "Delay by batch",
        (("Batch", "text"), ("Postponed (min)", "number"), ("Stage", "text"), ("Why", "text")),
        tuple(rows),
    )
    shares = {name: to_minutes(ticks) for name, ticks in caused.items()}
    return StudyResult(
        conclusion,
        {
            "makespan": to_minutes(line.end),
            "postponement": to_minutes(total),
            "bottleneck": worst if total else None,
            "by_stage": shares,
        },
        (by_stage, by_batch),
        Graph(
            "Stage",
            "Minutes",
            tuple(map(title_of, shares)),
            (Series("Postponement", tuple(shares.values())),),
        ),
    )
