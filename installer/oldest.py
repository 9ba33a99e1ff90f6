"""Installs each dependency at its lower bound, then runs the self-test and the tests.

python installer/oldest.py [--environment FOLDER] [PYTEST ARGUMENTS]
"""

import argparse
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from bootstrap import ROOT, install_system_libraries, make_environment, pip


def lower_bounds() -> list[str]:
    """Every requirement of the project and its extras, as `name==bound` if it has a bound."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [need for needs in project["optional-dependencies"].values() for need in needs]
    return [re.sub(r">=([^,]+).*", r"==\1", need) for need in project["dependencies"] + extras]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--environment", type=Path, default=ROOT / "build" / "oldest")
    options, for_pytest = parser.parse_known_args()
    python = make_environment(options.environment.resolve())
    pip(python, "install", "--no-compile", *lower_bounds())
    install_system_libraries(for_display=False)
    # As in the tests, so that the kernels are compiled only once.
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "NUMBA_BOUNDSCHECK": "1"}
    commands = (["ink_planner", "self-test"], ["pytest", "-q", *for_pytest])
    statuses = [subprocess.call([python, "-m", *c], cwd=ROOT, env=environment) for c in commands]
    return 1 if any(statuses) else 0


if __name__ == "__main__":
    sys.exit(main())
