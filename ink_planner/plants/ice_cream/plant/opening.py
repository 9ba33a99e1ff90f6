"""The lines and tanks when planning begins: what is down, and the mix that they hold."""

from collections.abc import Iterator
from dataclasses import replace

from ink_planner.core.clock import read_minutes
from ink_planner.core.running.history import fingerprint
from ink_planner.core.validation import Parsed, Row
from ink_planner.plants.ice_cream.plant.downtime import read_downtime
from ink_planner.plants.ice_cream.plant.model import (
    HOUR,
    Line,
    Model,
    OpeningLoad,
    Stop,
    in_tonnes,
    to_kg,
    to_seconds,
)


def with_opening_state(parsed: Parsed, model: Model) -> Model:
    loads: list[OpeningLoad] = []
    stops = [*model.stops, *read_downtime(parsed, model)]
    for line in model.lines.values():
        contents: list[tuple[str, int, int, bool]] = []
        for row in _rows(parsed, "state", line):
            busy, back = round(row["busy"] * HOUR), model.begin + round(row["down"] * HOUR)
            if back > model.begin:
                stops.append(Stop(line.name, model.begin, back, "Down"))
            product = model.products.get(row["product"])
            if product and line.name in product.routes:
                kg = busy * product.routes[line.name].rate // HOUR
                aged = model.begin - model.min_aging
                contents += [(product.name, part, aged, False) for part in _running_loads(line, kg)]
            elif busy:  # with no rate, nothing tells when each tank comes free
                until = back + busy
                stops += [
                    Stop(u, model.begin, until, "Earlier work", busy=True)
                    for u in (line.name, *line.tanks)
                ]
        stops += _tank_stops(parsed, model, line)
        for row in _rows(parsed, "stock", line):
            contents += _stock_loads(parsed, model, line, row, len(line.tanks) - len(contents))
        said = [row["busy"] for row in _rows(parsed, "state", line)]
        said += [
            (r["tonnes"], str(r["filled"]), r["carried"]) for r in _rows(parsed, "stock", line)
        ]
        listed = fingerprint(said)
        loads += [
            OpeningLoad(f"Opening {tank}", line.name, tank, name, kg, filled, listed, carried)
            for tank, (name, kg, filled, carried) in zip(line.tanks, contents, strict=False)
        ]
    stops.sort(key=lambda stop: stop.start)
    return replace(model, opening=tuple(loads), stops=tuple(stops))


def _rows(parsed: Parsed, table: str, line: Line) -> Iterator[Row]:
    return (row for row in parsed.sound(table) if row["line"] == line.name)


def _tank_stops(parsed: Parsed, model: Model, line: Line) -> Iterator[Stop]:
    for row in _rows(parsed, "tanks_down", line):
        if row["tank"] > len(line.tanks):
            cause = f"{line.name} has no tank {row['tank']}."
            parsed.problems.append(row.problem("tank", cause, f"Give 1 to {len(line.tanks)}."))
        elif seconds := round(row["down"] * HOUR):
            yield Stop(line.tanks[row["tank"] - 1], model.begin, model.begin + seconds, "Down")


def _running_loads(line: Line, kg: int) -> list[int]:
    """Full tanks behind the one being drained, which also stands for any mix beyond them."""
    if not kg:
        return []
    full = min(len(line.tanks) - 1, (kg - 1) // line.tank_kg)
    return [kg - full * line.tank_kg, *[line.tank_kg] * full]


def _stock_loads(
    parsed: Parsed, model: Model, line: Line, row: Row, empty_tanks: int
) -> list[tuple[str, int, int, bool]]:
    product, kg = model.products.get(row["product"]), to_kg(row["tonnes"])
    minutes = read_minutes(parsed, model.clock, row, "filled")
    filled = model.begin - model.min_aging if minutes is None else to_seconds(minutes)
    if product is None:
        return []
    if line.name not in product.routes:
        cause = f"{line.name} cannot make {product.name}."
        parsed.problems.append(row.problem("line", cause, "Correct it, or add a row to rates."))
        return []
    if kg > empty_tanks * line.tank_kg:
        room = in_tonnes(empty_tanks * line.tank_kg)
        cause = f"The empty tanks of {line.name} hold only {room}."
        parsed.problems.append(row.problem("tonnes", cause, "Check this table and state."))
        return []
    if filled + model.max_aging < model.begin:
        cause = "This mix is older than max_aging, so it is dumped."
        parsed.problems.append(row.problem("filled", cause, "Check the date.", warning=True))
    amounts = (min(line.tank_kg, left) for left in range(kg, 0, -line.tank_kg))
    return [(product.name, amount, filled, bool(row["carried"])) for amount in amounts]
