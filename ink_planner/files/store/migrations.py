"""Brings what an older `.inkplan` file holds up to the present format.

A file is migrated in memory as it is read, and rewritten whole by its first save.

Format 2 keeps each plan's history in a table of its own. Plans of format 1 need no change: they
get their register when they are first carried on (`core.running.adopting`).
"""

from ink_planner.files.store.contents import Contents

FORMAT = 2


def migrated(contents: Contents, written_as: int) -> Contents:
    """What a file of that format holds, with the meaning that it had."""
    if written_as < 2:
        contents = _from_format_1(contents)
    return contents


def _from_format_1(contents: Contents) -> Contents:
    return contents
