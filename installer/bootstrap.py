"""Sets up .venv in a checkout, then runs Ink Planner or its tests. Needs only Python.

python installer/bootstrap.py run [ARGUMENTS]    the window, or any ink-planner command
python installer/bootstrap.py test [ARGUMENTS]   the tests; the arguments go to pytest
python installer/bootstrap.py setup              only install, with the developer's tools
"""

from __future__ import annotations  # so that an old Python gets as far as the message

import ctypes
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)
FONTS = "fonts-dejavu-core"
# What Qt's wheels link to without carrying it, and the Debian package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
DISPLAY_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def main(arguments: list[str]) -> int:
    action, rest = (arguments or [""])[0], arguments[1:]
    if action not in ("run", "test", "setup"):
        say(__doc__)
        return 0 if action in ("-h", "--help") else 2
    python = install(ROOT, developer=action != "run")
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    install_system_libraries(for_display=has_display and action == "run")
    if action == "run":
        os.environ["INK_PLANNER_COMMAND"] = f"{Path(sys.executable).stem} {sys.argv[0]} run"
        return hand_over([str(python), "-m", "ink_planner", *rest])
    if action == "test":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.chdir(ROOT)
        return hand_over([str(python), "-m", "pytest", *rest])
    return 0


def install(root: Path, developer: bool) -> Path:
    """The Python of an up-to-date .venv."""
    python = make_environment(root / ".venv")
    stamp = root / ".venv" / "installed.txt"
    digest = hashlib.sha256(os.fsencode(root) + (root / "pyproject.toml").read_bytes()).hexdigest()
    wanted = {digest, "dev"} if developer else {digest}
    if not (stamp.is_file() and wanted <= set(stamp.read_text("ascii").split())):
        say("Installing Ink Planner into .venv. The first time, this takes a few minutes.")
        pip(python, "install", "--editable", f"{root}[dev]" if developer else str(root))
        stamp.write_text(" ".join(sorted(wanted)), "ascii")
    return python


def make_environment(folder: Path) -> Path:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Ink Planner needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (python.exists() and any(python.parent.glob("pip*"))):
        (folder / "installed.txt").unlink(missing_ok=True)
        make = [sys.executable, "-m", "venv", str(folder)]
        if not (succeeds(make) or (install_packages(["python3-venv"]) and succeeds(make))):
            sys.exit(f"{folder} could not be made. See the message above.")
    return python


def pip(python: Path, *arguments: str) -> None:
    if not succeeds([str(python), "-m", "pip", "--disable-pip-version-check", "-q", *arguments]):
        sys.exit("pip failed: see above. It needs a connection to a package index.")


def install_system_libraries(for_display: bool) -> None:
    if sys.platform != "linux":
        return
    libraries = {**QT_LIBRARIES, **(DISPLAY_LIBRARIES if for_display else {})}
    missing = [package for library, package in libraries.items() if not loads(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        missing.append(FONTS)
    if missing:
        install_packages(missing)


def install_packages(packages: list[str]) -> bool:
    """With apt where that needs no password; else say what to install."""
    if sys.platform != "linux":
        return False
    names = " ".join(packages)
    if not shutil.which("apt-get"):
        say(f"Install your system's counterparts of these Debian packages: {names}")
        return False
    is_root = os.geteuid() == 0
    if is_root or (shutil.which("sudo") and succeeds(["sudo", "-n", "true"], silently=True)):
        apt = [*([] if is_root else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive"]
        say(f"Installing system packages: {names}")
        succeeds([*apt, "apt-get", "-qq", "update"])  # one dead source need not stop the rest
        if succeeds([*apt, "apt-get", "-qq", "install", "--no-install-recommends", *packages]):
            return True
    say(
        "Some system packages are missing. Install them with:\n\n"
        f"  sudo apt-get update && sudo apt-get install {names}\n"
    )
    return False


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def succeeds(command: list[str], silently: bool = False) -> bool:
    """Its output goes to standard error, which keeps `run ... --json` clean."""
    output = subprocess.DEVNULL if silently else 2
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) == 0


def hand_over(command: list[str]) -> int:
    """Ctrl+C is the command's to handle."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
