"""The bundle's entry point, for the window and the command line alike."""

import multiprocessing
import sys
from pathlib import Path

if __name__ == "__main__":
    if sys.platform == "win32":
        # numba dates its cache by the executable, so two of them would undo each other's work.
        sys.executable = str(Path(sys.executable).with_name("InkPlanner.exe"))
    multiprocessing.freeze_support()  # the window compiles in a child process

    from ink_planner.cli import main

    sys.exit(main())
