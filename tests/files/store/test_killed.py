import subprocess
import sys
from pathlib import Path


def test_a_process_killed_in_mid_edit_loses_no_completed_edit():
    command = [sys.executable, "-m", "benchmarks.kills", "--kills", "12"]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.startswith("12 kills") and " 0 lost, 0 mixed, 0 damaged" in done.stdout
