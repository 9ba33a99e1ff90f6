"""How long reading takes at and beyond its limits, and how it scales.

python -m benchmarks.reading [WORD ...] runs the cases whose name holds one of the words. Each file
is loaded and validated in a fresh process; the time includes its imports.
"""

import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import ink_planner
from ink_planner.core.tables import Table

LAST_ROW = 1_048_576
_MEASURE = """
import json, sys, time
begun = time.perf_counter()
import ink_planner
try:
    errors = ink_planner.load(sys.argv[1]).errors
    outcome = f"refused: {errors[0].cause}" if errors else "read"
except ink_planner.InputError as fault:
    outcome = f"refused: {fault.problems[0].cause}"
seconds = time.perf_counter() - begun
try:  # Linux only
    with open("/proc/self/status") as status:
        peak = next(int(line.split()[1]) / 1000 for line in status if line.startswith("VmHWM"))
except OSError:
    peak = float("nan")
print(json.dumps([seconds, time.process_time(), peak, outcome]))
"""


def with_table(name: str, table: Table, path: Path) -> None:
    plant = ink_planner.load("sample:master-week")
    ink_planner.convert(plant.with_tables(plant.tables.with_table(name, table)), path)


def with_sheet_rows(rows: Callable[[], Iterable[bytes]], path: Path) -> None:
    """master-week, with more XML after the rows of its orders."""
    plant, plain = ink_planner.load("sample:master-week"), path.with_name("plain.xlsx")
    ink_planner.convert(plant, plain)
    orders = f"xl/worksheets/sheet{list(plant.tables).index('orders') + 1}.xml"
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            head, mark, tail = source.read(name).partition(b"</sheetData>")
            with target.open(name, "w") as part:
                part.write(head)
                for chunk in rows() if name == orders else ():
                    part.write(chunk)
                part.write(mark + tail)


def repeated(cells: bytes, last: int = LAST_ROW) -> Iterator[bytes]:
    row = b'<row r="#" spans="1:6" s="1" customFormat="1">' + cells + b"</row>"
    for start in range(100, last + 1, 10_000):
        numbers = range(start, min(start + 10_000, last + 1))
        yield b"".join(row.replace(b"#", b"%d" % number) for number in numbers)


def with_ods_rows(rows: int, columns: int, path: Path) -> None:
    cell = '<table:table-cell office:value-type="float" office:value="1"><text:p>1</text:p>'
    row = f"<table:table-row>{f'{cell}</table:table-cell>' * columns}</table:table-row>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        target.writestr(
            "content.xml", f'<table:table table:name="orders">{row * rows}</table:table>'
        )


def with_text(text: str, path: Path) -> None:
    ink_planner.convert("sample:master-week", path)
    (path / "orders.csv").write_text(text, "utf-8")


def with_steps(recipes: int, path: Path) -> None:
    """So many recipes of 15 steps, unsealed so that every cell is worked on."""
    plant = ink_planner.load("sample:master-week")
    first = plant.tables["steps"].rows[:15]
    names = [f"R{number}" for number in range(recipes)]
    steps = ((n, *row[1:3], f"{i + 1},5 min") for i, n in enumerate(names) for row in first)
    tables = (
        plant.tables.without("demand")
        .with_table("recipes", Table.of(["recipe"], ([name] for name in names)))
        .with_table("steps", Table.of(plant.tables["steps"].columns, steps))
        .with_table("orders", Table.of(["recipe", "batches"], [["R0", 1]]))
    )
    sealed = path.with_stem("sealed") if path.suffix else path
    ink_planner.convert(plant.with_tables(tables), sealed)
    if not path.suffix:
        (path / "ink-planner-export.json").unlink()
        return
    with zipfile.ZipFile(sealed) as source, zipfile.ZipFile(path, "w") as target:
        for name in set(source.namelist()) - {"docProps/custom.xml"}:
            target.writestr(name, source.read(name))


_FORMATTED = b"".join(b'<c r="%c#" s="1"/>' % letter for letter in b"ABCDEF")
_FILLED = b'<c r="A#"><v>1</v></c><c r="B#"><v>1</v></c>'
CASES: dict[str, Callable[[Path], None]] = {
    "1e9 batches.xlsx": partial(
        with_table, "orders", Table.of(["recipe", "batches"], [["C4", 1e9]])
    ),
    "formatted to the last row.xlsx": partial(with_sheet_rows, partial(repeated, _FORMATTED)),
    "a million rows.xlsx": partial(with_sheet_rows, partial(repeated, _FILLED)),
    "just too many rows.xlsx": partial(with_sheet_rows, partial(repeated, _FILLED, 51_000)),
    "700 MB unpacked.xlsx": partial(with_sheet_rows, lambda: [b" " * 10**6] * 700),
    "500 MB of padding.xlsx": partial(with_sheet_rows, lambda: [b" " * 10**6] * 500),
    "just too many rows.ods": partial(with_ods_rows, 51_000, 9),
    "a million rows in CSV": partial(with_text, "recipe,batches\n" + "C4,1\n" * 10**6),
    "49,000 orders in CSV": partial(with_text, "recipe,batches\n" + "C4,1\n" * 49_000),
    "empty rows in CSV": partial(with_text, "recipe,batches\nC4,1\n" + ",\n" * LAST_ROW),
    "scaling 1,500 steps.xlsx": partial(with_steps, 100),
    "scaling 15,000 steps.xlsx": partial(with_steps, 1000),
    "scaling 1,500 steps in CSV": partial(with_steps, 100),
    "scaling 15,000 steps in CSV": partial(with_steps, 1000),
}


def main(words: list[str]) -> None:
    for name, make in CASES.items():
        if words and not any(word in name for word in words):
            continue
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / name
            make(path)
            printed = subprocess.check_output([sys.executable, "-c", _MEASURE, path])
        seconds, busy, megabytes, outcome = json.loads(printed)
        figures = f"{seconds:5.2f} s ({busy:.2f} s of processor time) {megabytes:4.0f} MB"
        print(f"{name:32} {figures}  {outcome}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
