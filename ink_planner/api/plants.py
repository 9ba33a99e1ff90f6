"""Loading and converting plants, and the samples."""

import csv
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ink_planner.api.frames import Frames, with_frames
from ink_planner.core.folders import shipped
from ink_planner.core.frames import is_frame
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem, did_you_mean
from ink_planner.core.schema import TableSchema
from ink_planner.core.tables import Table
from ink_planner.core.values import fold
from ink_planner.files.names import check_name
from ink_planner.plants import KIND_NAMES, find_kind

if TYPE_CHECKING:
    from ink_planner.files.reading.questions import Findings

Source = str | os.PathLike[str]
SAMPLE = "sample:"
_OWN_SUFFIX = ".inkplan"


@dataclass(frozen=True, slots=True)
class Sample:
    """A plant that ships with the product.

    Attributes:
        name: Load it as `sample:NAME`.
        kind: Its kind of plant.
        description: What it is, in a line.
        origin: Where its figures come from, and which are invented.

    Example:
        >>> next(sample.kind for sample in ink.samples() if sample.name == "master-four")
        'dosing'
    """

    name: str
    kind: str
    description: str
    origin: str


def load(
    source: Source | Plant | Frames,
    *,
    tables: Frames | None = None,
    dates: str = "",
    decimal: str = "",
    encoding: str = "",
    priority: str = "",
) -> Plant:
    """Read a plant.

    Args:
        source: A workbook, a folder of CSV files, an .inkplan file or `sample:NAME`; or a plant;
            or a pandas frame for each table, by name. Frames are read as a workbook's sheets are.
        tables: Frames, by name, that replace those tables of the source.
        dates: `day-first` or `month-first`, where the file leaves that open.
        decimal: `point` or `comma`, likewise.
        encoding: A code page, such as `cp1250`.
        priority: `rank` if priority 1 comes first, or `weight` if the highest does.

    Returns:
        The plant. A faulty or half-finished one loads too, and has `problems`.

    Raises:
        InputError: For a file that cannot be read at all.

    Example:
        >>> ink.load("sample:master-four").tables["vessels"].column("vessel")
        ['MV1', 'MV2']
    """
    from ink_planner.files.reading.frames import open_frames
    from ink_planner.files.reading.plant import read_plant
    from ink_planner.files.reading.questions import Answers, Findings

    findings = Findings(Answers(dates, decimal, encoding, priority))
    if isinstance(source, Plant):
        plant = source
    elif isinstance(source, Mapping):
        kind, read = read_plant(open_frames(source), find_kind, findings)
        plant = Plant(kind, read, tuple(findings.notes))
    else:
        plant = _load_file(_path_of(source), findings)
    return with_frames(plant, tables, Findings(findings.answers)) if tables else plant


def _load_file(path: Path, findings: "Findings") -> Plant:
    from ink_planner.files.reading.plant import read_plant
    from ink_planner.files.reading.sources import open_book

    if path.suffix.lower() == _OWN_SUFFIX and not path.is_dir():
        from ink_planner.files.store import read_tables

        tables = read_tables(path)
        return Plant(find_kind(tables.setting("kind")), tables)
    with open_book(path, findings) as book:
        if book.text and not path.is_dir():
            cause = f"{path.name} holds one table, and a plant has several."
            raise InputError(Problem(cause, "Give the folder with all its CSV files."))
        kind, tables = read_plant(book, find_kind, findings)
    return Plant(kind, tables, tuple(findings.notes))


def load_table(
    source: Source,
    schema: TableSchema,
    plant: Plant,
    *,
    dates: str = "",
    decimal: str = "",
    encoding: str = "",
    priority: str = "",
    warn: Callable[[Sequence[Problem]], object] = lambda warnings: None,
) -> Table:
    """One table, from a CSV file or the best fitting sheet. Raises InputError for unread cells.

    `warn` is given the reader's warnings.
    """
    from ink_planner.files.reading.plant import read_table
    from ink_planner.files.reading.questions import Answers, Findings
    from ink_planner.files.reading.sources import open_book

    findings = Findings(Answers(dates, decimal, encoding, priority))
    with open_book(_path_of(source), findings) as book:
        table = read_table(book, schema, plant.tables, findings).table
    if errors := [note for note in findings.notes if not note.warning]:
        raise InputError(errors)
    warn(findings.notes)
    return table


def convert(plant: Plant | Source, out: Source) -> None:
    """Write a plant's tables. Loading the result gives the same, also for a half-finished plant.

    Args:
        plant: A plant, or a file that `load` reads.
        out: A workbook (.xlsx), an .inkplan file, or a folder for CSV files (no suffix).

    Raises:
        InputError: If `plant` cannot be read, or `out` cannot be written or is that same file.

    Example:
        >>> ink.convert("sample:master-four", "plant.xlsx")
        >>> ink.load("plant.xlsx").tables == ink.load("sample:master-four").tables
        True
    """
    from ink_planner.files.writing import write_plant

    if isinstance(plant, Plant):
        write_plant(Path(out), plant.kind.schema, plant.tables)
        return
    source, target = _path_of(plant), Path(out)
    check_name(target)
    loaded = load(source)
    if source.is_file() and target.exists() and source.samefile(target):
        # Its plans, or its other sheets, would be lost.
        raise InputError(f"{target} is the file being converted. Choose another name.")
    write_plant(target, loaded.kind.schema, loaded.tables)


def write_template(kind: str, out: Source) -> None:
    """Write an empty plant, with every table, column and setting, to be filled in.

    Args:
        kind: `dosing`, `bakery`, `feed-mill` or `ice-cream`.
        out: As for `convert`.

    Raises:
        InputError: For an unknown kind, or if `out` cannot be written.

    Example:
        >>> ink.write_template("dosing", "empty.xlsx")
        >>> ink.load("empty.xlsx").tables["orders"].rows
        ()
    """
    from ink_planner.files.writing import write_plant

    schema = find_kind(kind).schema
    defaults = {setting.name: setting.default for setting in schema.settings}
    write_plant(Path(out), schema, schema.blank().with_settings(**defaults | {"kind": schema.kind}))


def samples() -> list[Sample]:
    """List the plants that ship with the product.

    Returns:
        The samples, by kind of plant and then by name.

    Example:
        >>> "ink-today" in [sample.name for sample in ink.samples()]
        True
    """
    found = []
    for about in _samples_folder().glob("*/about.txt"):
        description, _, origin = about.read_text("utf-8").partition("\n")
        rows = csv.reader(about.with_name("settings.csv").read_text("utf-8").splitlines())
        kind = next((row[1] for row in rows if row[:1] == ["kind"]), KIND_NAMES[0])
        found.append(Sample(about.parent.name, kind, description.strip(), origin.strip()))
    return sorted(found, key=lambda sample: (KIND_NAMES.index(sample.kind), sample.name))


def _samples_folder() -> Path:
    return shipped("resources") / "samples"


def _path_of(source: Source) -> Path:
    if is_frame(source):
        raise InputError('A frame is one table. Give load(plant, tables={"orders": frame}).')
    text = os.fspath(source)
    if not text.strip() or "\0" in text:
        raise InputError("No plant is named. Give a workbook, a folder or sample:NAME.")
    if not text.lower().startswith(SAMPLE):
        check_name(Path(text))
        return Path(text)
    name = fold(text[len(SAMPLE) :]).replace(" ", "-")
    names = sorted(path.name for path in _samples_folder().iterdir() if path.is_dir())
    if name not in names:
        remedy = f"{did_you_mean(name, names)}The samples are {', '.join(names)}."
        raise InputError(Problem(f'There is no sample "{name}".', remedy))
    return _samples_folder() / name
