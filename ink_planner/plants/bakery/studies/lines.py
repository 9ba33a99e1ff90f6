"""What the four line switches are worth: all 16 variants, and each upgrade on its own."""

from collections.abc import Mapping
from itertools import combinations
from math import prod

from ink_planner.core.report import Sheet
from ink_planner.core.study import Graph, Series, StudyRequest, StudyResult
from ink_planner.plants.bakery.plant.schema import SWITCHES
from ink_planner.plants.bakery.studies.trials import Trials, minutes, studied_model

LINES = range(1, 17)


def switches_of(line: int) -> dict[str, bool]:
    return {name: bool((line - 1) & (8 >> place)) for place, name in enumerate(SWITCHES)}


def effect(makespans: Mapping[int, float], *switches: str) -> float:
    """The main effect of one switch, or the interaction of two, in minutes."""
    signs = {line: prod(1 if switches_of(line)[s] else -1 for s in switches) for line in LINES}
    return sum(signs[line] * makespans[line] for line in LINES) / 8


def variants(request: StudyRequest) -> StudyResult:
    present, trials = studied_model(request).line, Trials(request, len(LINES))
    # Present contents name belts and times of the present line, so every variant starts empty.
    empty = request.tables.without("state")
    found = {line: trials.best(empty.with_settings(**switches_of(line))) for line in LINES}
    spans = {line: trial.makespan for line, trial in found.items()}
    mean = sum(spans.values()) / len(spans)
    main = {name: round(effect(spans, name), 4) for name in SWITCHES}
    pairs = {pair: round(effect(spans, *pair), 4) for pair in combinations(SWITCHES, 2)}
    best = min(LINES[::2], key=spans.__getitem__)
    frozen = min(LINES[1::2], key=spans.__getitem__)
    strongest = min(main, key=main.__getitem__)
    gain = (
        f"the {SWITCHES[strongest]} gains most, {minutes(-main[strongest])} on average"
        if main[strongest] < 0
        else "no switch shortens the day"
    )

    def effects(title: str, rows: Mapping[str, float], note: str) -> Sheet:
        return Sheet(
            title,
            (("Switch", "text"), ("Effect (min)", "number"), ("Of the mean", "percent")),
            tuple((name.capitalize(), value, 100 * value / mean) for name, value in rows.items()),
            note,
        )

    table = Sheet(
        "Variants",
        (
            ("Line", "count"),
            *((title.capitalize(), "text") for title in SWITCHES.values()),
            ("Makespan (min)", "number"),
            ("Best order", "text"),
        ),
        tuple(
            (
                line,
                *("yes" if on else "" for on in switches_of(line).values()),
                spans[line],
                t.order,
            )
            for line, t in found.items()
        ),
        f"The present line is {present}. Each starts empty. {trials.note}",
        frozenset({(present - 1, 0)}),
    )
    return StudyResult(
        f"Line {best} is fastest without a freezer ({minutes(spans[best])}) and line {frozen} "
        f"with one ({minutes(spans[frozen])}); {gain}.",
        {
            "line": present,
            "best_line": best,
            "best_line_with_freezer": frozen,
            "makespans": {str(line): span for line, span in spans.items()},
            "main_effects": main,
            "interactions": {" x ".join(pair): value for pair, value in pairs.items()},
            "proven": trials.proven,
        },
        (
            table,
            effects(
                "Main effects",
                {SWITCHES[name]: value for name, value in main.items()},
                "The mean makespan with the switch, less the mean without it.",
            ),
            effects(
                "Interactions",
                {f"{SWITCHES[a]} and {SWITCHES[b]}": value for (a, b), value in pairs.items()},
                "Below zero, the two do better together than their main effects say.",
            ),
        ),
        Graph(
            "Line",
            "Makespan (min)",
            tuple(map(str, LINES)),
            (Series("Best makespan", tuple(spans.values())),),
        ),
    )


def upgrades(request: StudyRequest) -> StudyResult:
    has = switches_of(studied_model(request).line)
    missing = [name for name, on in has.items() if not on and name != "freezer"]
    changes = {
        f"{'Without' if on else 'Add'} {SWITCHES[name]}": {name: not on} for name, on in has.items()
    }
    if len(missing) > 1:
        changes["Add all but a freezer"] = dict.fromkeys(missing, True)
    trials, empty = Trials(request, 1 + len(changes)), request.tables.without("state")
    base = trials.best(empty)
    found = {"As it is": base}
    found |= {title: trials.best(empty.with_settings(**on)) for title, on in changes.items()}
    gains = {title: round(base.makespan - trial.makespan, 4) for title, trial in found.items()}
    added = {name: gains[f"Add {SWITCHES[name]}"] for name in missing}
    if not added:
        conclusion = "This line already has every upgrade that can shorten the day."
    elif added[best := max(added, key=added.__getitem__)] <= 0:
        conclusion = f"No single upgrade shortens these orders' {minutes(base.makespan)}."
    else:
        conclusion = (
            f"A {SWITCHES[best]} gains most: {minutes(added[best])} off {minutes(base.makespan)}."
        )
    sheet = Sheet(
        "Upgrades",
        (
            ("Change", "text"),
            ("Line", "count"),
            ("Makespan (min)", "number"),
            ("Gain (min)", "number"),
            ("Gain", "percent"),
            ("Best order", "text"),
        ),
        tuple(
            (
                title,
                t.model.line,
                t.makespan,
                gains[title],
                100 * gains[title] / base.makespan,
                t.order,
            )
            for title, t in found.items()
        ),
        f"Each line starts empty and gets its own best order. {trials.note}",
    )
    series = Series("Gain", tuple(gains[title] for title in changes))
    return StudyResult(
        conclusion,
        {"makespan": base.makespan, "gains": added, "proven": trials.proven},
        (sheet,),
        Graph("Change", "Gain (min)", tuple(changes), (series,)),
    )
