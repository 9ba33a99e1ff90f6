"""What the window remembers between runs. Losing it costs no work, so faults are only logged."""

import json
import logging
import os
from pathlib import Path
from typing import Any, TypeVar

from ink_planner.core.folders import data_folder

FORMAT = 1
Value = TypeVar("Value")
_log = logging.getLogger(__name__)


def recall(key: str, default: Value) -> Value:
    """The remembered value; `default` if there is none of its type."""
    value: Any = _read().get(key, default)
    numbers = isinstance(default, float) and isinstance(value, int)
    fitting: Value = (
        value if default is None or numbers or type(value) is type(default) else default
    )
    return fitting


def remember(key: str, value: object) -> None:
    """Keep a JSON value."""
    values = {"format": FORMAT, **_read(), key: value}
    unfinished = _path().with_suffix(f".{os.getpid()}")
    try:
        unfinished.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_text(json.dumps(values, indent=1), "utf-8")
        unfinished.replace(_path())
    except OSError:
        _log.warning("The preference %s was not kept", key, exc_info=True)


def _path() -> Path:
    return data_folder() / "preferences.json"


def _read() -> dict[str, Any]:
    try:
        values = json.loads(_path().read_text("utf-8"))
    except (OSError, ValueError):
        return {}
    return values if isinstance(values, dict) else {}
