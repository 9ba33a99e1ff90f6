"""The names that Windows does not allow a file to have."""

import re
import sys
from pathlib import PurePath

from ink_planner.core.problems import InputError, Problem

ON_WINDOWS = sys.platform == "win32"
FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)


def check_name(path: PurePath) -> None:
    """Raises InputError on Windows. Call it first: merely looking for a device can open it."""
    if not ON_WINDOWS:
        return
    for name in path.parts[1:] if path.anchor else path.parts:
        if device := DEVICE.fullmatch(name):
            cause = f'Windows keeps the name "{device[1]}" for a device'
        elif sign := FORBIDDEN.search(name):
            cause = f"Windows does not allow the character {sign[0]!r} in a name"
        else:
            continue
        raise InputError(Problem(f"{name} cannot be used: {cause}.", "Choose another name."))
