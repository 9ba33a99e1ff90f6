"""Where the product's own files and the user's are."""

import os
from pathlib import Path

import platformdirs

APPLICATION = "InkPlanner"
_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(name: str) -> Path:
    """`resources` or `docs`: inside the package once built, beside it in a checkout."""
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent / name


def data_folder() -> Path:
    chosen = os.environ.get("INK_PLANNER_DATA")
    return Path(chosen) if chosen else platformdirs.user_data_path(APPLICATION, appauthor=False)


def cache_folder() -> Path:
    chosen = os.environ.get("INK_PLANNER_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path(APPLICATION, appauthor=False)
