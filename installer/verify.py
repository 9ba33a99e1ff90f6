"""Builds Ink Planner on Linux and tries every way of installing it that can be tried there.

python installer/verify.py [--no-build] [CHECK ...]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

import build
import stopwatch
from bootstrap import ROOT, make_environment, pip

# In namespaces of its own: no network, the bundle read-only, and the other folders named hidden.
ISOLATED = """
set -e
bundle=$1 hidden=$2
shift 2
mount --bind "$bundle" "$bundle"
mount -o remount,bind,ro "$bundle"
if touch "$bundle/written" 2>/dev/null; then echo "the folder is writable" >&2; exit 1; fi
IFS=:
for folder in $hidden; do mount -t tmpfs none "$folder"; done
exec env -i PATH=/nowhere HOME="$PWD/home" QT_QPA_PLATFORM=offscreen "$bundle/ink-planner" "$@"
"""
FIRST_PLAN = ("solve", "sample:ink-today", "--seconds", "0", "--json")
PATIENCE_SECONDS = 300
UNUSED_QT = ("Qml", "Quick", "Network", "Sql", "Designer", "Pdf", "VirtualKeyboard")
FOREIGN = ("INK_PLANNER_", "QT_", "NUMBA_", "WAYLAND_")  # a developer's settings
WINDOWS_ONLY = ["colorama"]  # pip judges a dependency's markers by this computer


class Failed(Exception):
    pass


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failed(otherwise)


def run(*command: str | Path, folder: Path, **environment: str) -> str:
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    expect(done.returncode == 0, f"exit status {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


def unpacked(scratch: Path) -> Path:
    if not (bundle := scratch / build.BUNDLE.name).exists():
        with tarfile.open(build.ARCHIVE) as archive:
            archive.extractall(scratch, filter="tar")
    return bundle


def isolated(scratch: Path, *arguments: str) -> list[str | Path]:
    python = Path(sys.base_prefix)
    hidden = [ROOT, *([] if Path("/usr") in (python, python.parent) else [python])]
    namespaces = ["unshare", "--map-root-user", "--net", "--mount", "sh", "-c", ISOLATED, "sh"]
    folders = (unpacked(scratch), ":".join(map(str, hidden)))
    return [*namespaces, *folders, *arguments]


def contents(scratch: Path) -> str:
    bundle = unpacked(scratch)
    files = [file for file in bundle.rglob("*") if file.is_file() and not file.is_symlink()]
    unused = [f.name for f in files if any(f"Qt6{part}" in f.name for part in UNUSED_QT)]
    expect(not unused, f"unused parts of Qt: {unused}")
    licences = (bundle / "THIRD-PARTY-LICENCES.txt").read_text(encoding="utf-8")
    needed = ("LGPL-3", "ortools", "numba", "HiGHS", "Eclipse Public License")
    expect(all(name in licences for name in needed), "licences are missing")
    size, packed = sum(f.stat().st_size for f in files), build.ARCHIVE.stat().st_size
    return f"{size / 1e6:.0f} MB, {packed / 1e6:.0f} MB packed, with licences and no unused Qt"


def first_plan(scratch: Path) -> str:
    unpacked(scratch)
    shutil.rmtree(scratch / "home", ignore_errors=True)
    seconds = []
    for _ in range(2):
        began = time.perf_counter()
        answer = run(*isolated(scratch, *FIRST_PLAN), folder=scratch)
        expect(json.loads(answer)["activities"], "the plan is empty")
        seconds.append(time.perf_counter() - began)
    expect(any((scratch / "home").rglob("*.kernel")), "no compiled kernel was cached")
    return "the bundle's solve command, whole: {:.1f} s cold, {:.1f} s warm".format(*seconds)


def self_test(scratch: Path) -> str:
    closing = run(*isolated(scratch, "self-test"), folder=scratch).splitlines()[-1]
    return f"{closing}; read-only, without Python or a network"


def window(scratch: Path) -> str:
    command = isolated(scratch, "sample:ink-today")
    shutil.rmtree(home := scratch / "home", ignore_errors=True)
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=scratch) as opened:
        try:
            # The window fills in this stamp once its child has compiled the kernels.
            while not any(b".kernel" in stamp.read_bytes() for stamp in home.rglob("*.prepared")):
                expect(opened.poll() is None, f"it ended with status {opened.returncode}")
                expect(time.perf_counter() - began < PATIENCE_SECONDS, "it never got ready")
                time.sleep(0.2)
        finally:
            opened.terminate()
    errors = "".join(log.read_text(encoding="utf-8") for log in home.rglob("*.log"))
    expect("Traceback" not in errors, errors)
    return f"compiled the search {time.perf_counter() - began:.1f} s after a cold start"


def desktop_user(scratch: Path) -> tuple[Path, dict[str, str]]:
    """A home folder, and the environment that makes it the user's."""
    home = scratch / "desktop user"
    return home, {"HOME": str(home), "XDG_DATA_HOME": str(home / "share"), "XDG_CACHE_HOME": ""}


def desktop_entry(scratch: Path) -> str:
    (home, settings), script = desktop_user(scratch), unpacked(scratch) / "install.sh"
    command, entry = (
        home / ".local/bin/ink-planner",
        home / "share/applications/ink-planner.desktop",
    )
    run(script, folder=scratch, **settings)
    expect(any(home.rglob("*.kernel")), "the search was not compiled")
    expect(f'Exec="{command}" %f' in entry.read_text(encoding="utf-8"), "the entry is wrong")
    expect(build.VERSION in run(command, "--version", folder=scratch), "the command is wrong")
    run(script, "--remove", folder=scratch, **settings)
    expect(not (command.exists() or entry.exists()), "it was not removed")
    return "install.sh adds and removes the menu entry and the command"


def generate(scratch: Path) -> str:
    home, settings = desktop_user(scratch)
    run(unpacked(scratch) / "install.sh", folder=scratch, **settings)
    own = {name: value for name, value in os.environ.items() if not name.startswith(FOREIGN)}
    with stopwatch.virtual_screen() as screen:
        environment = own | settings | {"DISPLAY": os.environ["DISPLAY"]}
        return first_plan_in_time([home / ".local/bin/ink-planner"], environment, screen)


def first_plan_in_time(command: list[str | Path], environment: dict[str, str], screen: Path) -> str:
    up, shown = stopwatch.seconds_to_first_plan(command, environment, screen)
    result = f"window up in {up:.1f} s; first plan {shown:.1f} s after Generate"
    expect(shown <= stopwatch.TARGET_SECONDS, result)
    return result


def nsis(scratch: Path) -> str:
    (stand_in := scratch / "windows").mkdir()
    (stand_in / "InkPlanner.exe").touch()
    expect(build.find_makensis(), "makensis is missing: install the package nsis")
    build.compile_setup(stand_in, build.BUILD / "ink-planner.ico", scratch / build.SETUP.name)
    return "the script compiles without warnings, around a stand-in for the Windows bundle"


def windows_wheels(scratch: Path) -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["bundle"], *WINDOWS_ONLY]
    target = ["--platform=win_amd64", "--python-version=3.11", "--only-binary=:all:"]
    python = make_environment(build.BUILD / "venv")
    target += ["--constraint", str(build.CONSTRAINTS)]
    pip(python, "download", *target, "--dest", str(scratch / "wheels"), *needs)
    return f"all {len(list((scratch / 'wheels').iterdir()))} packages have one, for Python 3.11"


def installed_from(source: str, scratch: Path) -> str:
    python = make_environment(build.BUILD / "venv")
    pip(python, "install", "--no-deps", "--force-reinstall", source)
    report = Path(tempfile.mkdtemp(dir=scratch), "plan.xlsx")
    solve = ("solve", "sample:master-four", "--seconds", "1", "--out", report, "--json")
    answer = run(python.with_name("ink-planner"), *solve, folder=scratch, PYTHONPATH="")
    expect(report.is_file(), "no report was written")
    cost = json.loads(answer)["summary"]["total_cost"]
    return f"plans master-four outside the checkout, at EUR {cost:.2f}"


CHECKS: dict[str, Callable[[Path], str]] = {
    "contents": contents,
    "window": window,
    "first-plan": first_plan,
    "self-test": self_test,
    "desktop-entry": desktop_entry,
    "generate": generate,
    "nsis": nsis,
    "windows-wheels": windows_wheels,
    "wheel": lambda scratch: installed_from(str(build.WHEEL), scratch),
    "git-url": lambda scratch: installed_from(f"git+{ROOT.as_uri()}", scratch),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--no-build", action="store_true", help="try what is in dist/ already")
    parser.add_argument("checks", nargs="*", metavar="CHECK", help=f"of {', '.join(CHECKS)}")
    options = parser.parse_args()
    if unknown := set(options.checks) - set(CHECKS):
        parser.error(f"there is no check {', '.join(unknown)}")
    if not options.no_build:
        build.build()
    names, failed = options.checks or CHECKS, 0
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            began = time.monotonic()
            try:
                result = CHECKS[name](Path(scratch))
                print(f"ok     {name:15} {result} ({time.monotonic() - began:.0f} s)", flush=True)
            except (Failed, OSError, subprocess.CalledProcessError, SystemExit) as fault:
                print(f"FAILED {name:15} {fault}", flush=True)
                failed += 1
    print(f"{len(names) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
