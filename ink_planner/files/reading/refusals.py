"""What the user is told of a workbook that cannot be opened."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ink_planner.core.problems import InputError, Problem


@contextmanager
def damage_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as fault:  # zipfile, expat and xlrd raise errors of a dozen types
        raise damaged(path) from fault


def damaged(path: Path) -> InputError:
    cause = f"{path.name} is damaged or cut off, perhaps by an unfinished download or copy."
    return InputError(Problem(cause, "Fetch it again, or have Excel repair and save it."))


def protected(path: Path) -> InputError:
    cause = f"{path.name} is protected with a password."
    return InputError(Problem(cause, "Open it, and save a copy without the password."))
