"""What several benchmarks measure alike."""

import sys


def peak_megabytes() -> float:
    """The most memory that this process has held; not a number on Windows."""
    if sys.platform == "win32":
        return float("nan")
    import resource

    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
