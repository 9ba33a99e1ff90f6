"""Work that had to go to a copy: where it belongs, and the way back.

A note beside the copy says so, and outlives the window.
"""

import json
import logging
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ink_planner.core.problems import InputError
from ink_planner.files.atomic import atomic_write, free_name
from ink_planner.files.store.contents import Contents
from ink_planner.files.store.errors import NotSaved, reason_of
from ink_planner.files.store.plant_file import PlantFile, plants_folder

NOTE_SUFFIX = ".origin"
NOTE_FORMAT = 1
_log = logging.getLogger(__name__)


class ChangedMeanwhile(NotSaved):
    """The original holds work that the copy lacks."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "it was changed elsewhere after your work moved to the copy")


@dataclass(frozen=True, slots=True)
class Detour:
    copy: Path
    original: Path
    revision: str  # of the original, as the work left it
    reason: str  # why it could not be saved

    def note(self) -> None:
        """A failure is only logged: the work itself is safe."""
        data = {"original": str(self.original), "revision": self.revision, "reason": self.reason}
        try:
            with atomic_write(_note_of(self.copy)) as temporary:
                temporary.write_text(json.dumps({"format": NOTE_FORMAT} | data), "ascii")
        except InputError:
            _log.warning("The origin of %s was not noted", self.copy, exc_info=True)

    def forget(self) -> None:
        """From now on the copy is a plant of its own."""
        with suppress(OSError):
            _note_of(self.copy).unlink()

    def go_back(self, contents: Contents, overrule: bool) -> tuple[PlantFile, Path | None]:
        """Save in the original. Raises InputError, and then that is as it was.

        If it was changed meanwhile, that is ChangedMeanwhile unless `overrule`. Those changes are
        then kept in a file beside it, whose path is given too.
        """
        if not os.path.lexists(self.original):
            if not self.original.parent.is_dir():
                raise NotSaved(self.original, "its folder cannot be reached")
            return PlantFile.create(self.original, contents), None
        file = PlantFile.open(self.original)
        aside = None
        try:
            if file.refusal:
                raise NotSaved(file.path, file.refusal)
            if file.revision != self.revision:
                if not overrule:
                    raise ChangedMeanwhile(file.path)
                aside = _keep_aside(file.path)
            file.save(contents)
        except InputError:
            file.release()
            raise
        return file, aside


def detour_of(copy: Path) -> Detour | None:
    """What this file stands in for, if anything."""
    try:
        data = json.loads(_note_of(copy).read_bytes())
        return Detour(copy, Path(data["original"]), data["revision"], data["reason"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def copy_of(original: Path) -> Path | None:
    """A copy on this computer with work that this file still lacks."""
    with suppress(OSError):
        for note in sorted(plants_folder().glob(f"*{NOTE_SUFFIX}")):
            detour = detour_of(note.with_suffix(""))
            if detour and detour.original == original and detour.copy.is_file():
                return detour.copy
    return None


def _note_of(copy: Path) -> Path:
    return copy.with_name(copy.name + NOTE_SUFFIX)


def _keep_aside(path: Path) -> Path:
    try:
        return shutil.copyfile(path, free_name(path))
    except OSError as fault:
        raise NotSaved(path, reason_of(fault)) from fault
