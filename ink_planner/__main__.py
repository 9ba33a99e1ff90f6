"""`python -m ink_planner` is the same as the `ink-planner` command."""

import sys

from ink_planner.cli import main

if __name__ == "__main__":
    sys.exit(main())
