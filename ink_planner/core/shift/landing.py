"""Why a moved batch lands far from where it was put."""

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.core.edits import Move
from ink_planner.core.shift.progress import Progress
from ink_planner.core.shift.units import near_label

FAR_MINUTES = 15
_CLEANINGS = (Style.CLEANING, Style.HARD_CLEANING)


def why_elsewhere(after: Progress, move: Move) -> str:
    """A sentence, for the plan after the move; empty if it lands about where it was put."""
    bars = (bar for bar in after.chart.bars if bar.batch == move.batches[0])
    if move.part:
        landed = next((bar for bar in bars if bar.part == move.part), None)
    else:
        landed = after.bars.get(move.batches[0])
    if landed is None or abs(landed.start - move.start) < FAR_MINUTES:
        return ""
    clock = after.chart.clock
    name = f"{landed.label} for {landed.batch}" if move.part else landed.batch
    wanted = near_label(clock, move.start, landed.start)
    if move.part:
        cause = "its time follows from the rest of its batch"
    elif landed.start < move.start:
        cause = "it takes its place in the order there, and starts as soon as it can"
    else:
        cause = _cause(after, landed, move.start)
    return f"{name} starts {clock.label(landed.start)}, not {wanted}: {cause}."


def _cause(after: Progress, landed: Bar, wanted: float) -> str:
    """The obstacle that ends last is the one that decides."""
    unit, chart = landed.unit, after.chart
    causes = [(after.plan.now, "that is in the past")]
    record = after.register.batch.get(landed.batch)
    if record and (release := after.register.order[record.order].release) is not None:
        causes.append((release, "its order is not to be made before then"))
    for bar in chart.bars:
        if bar.unit == unit and bar is not landed:
            if bar.style is Style.DOWN:
                causes.append((bar.end, f"{unit} is down"))
            elif bar.style is Style.BATCH:
                causes.append((bar.end, f"{bar.batch} is on {unit} before it"))
            elif bar.style in _CLEANINGS:
                causes.append((bar.end, f"{unit} must be free and cleaned or set up first"))
    causes = [cause for cause in causes if wanted < cause[0] <= landed.start + 1 / 60]
    ready, cause = max(causes, default=(wanted, ""))
    if landed.start - ready < FAR_MINUTES:
        return cause
    for closes, opens in chart.closed:
        if ready < opens <= landed.start + 1 / 60:
            over = ready + landed.end - landed.start - closes
            if closes <= ready:
                return " and ".join(filter(None, (cause, "the plant is closed")))
            if over > 0:
                too_long = f"it would end {span_label(over)} after closing"
                return ", and then ".join(filter(None, (cause, too_long)))
    return ", and then ".join(filter(None, (cause, "it waits for other units that it needs")))
