"""Builds Ink Planner for workstations of this platform, into dist/. Needs only Python.

python installer/build.py
"""

import platform
import runpy
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from bootstrap import ROOT, install_system_libraries, make_environment, pip, say

INSTALLER, BUILD, DIST = ROOT / "installer", ROOT / "build", ROOT / "dist"
BUNDLE = DIST / "ink-planner"
CONSTRAINTS = INSTALLER / "constraints.txt"
VERSION: str = runpy.run_path(str(ROOT / "ink_planner" / "version.py"))["__version__"]
WHEEL = DIST / f"ink_planner-{VERSION}-py3-none-any.whl"
ARCHIVE = DIST / f"ink-planner-{VERSION}-linux-{platform.machine()}.tar.gz"
SETUP = DIST / f"ink-planner-{VERSION}-setup.exe"


def build() -> Path:
    """Gives the file to carry to a workstation."""
    install_system_libraries(for_display=True)
    python = install_wheel()
    say("Freezing")
    folders = ["--distpath", DIST, "--workpath", BUILD / "pyinstaller"]
    spec = INSTALLER / "bundle" / "ink-planner.spec"
    freeze = [python, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN"]
    subprocess.run([*freeze, *folders, spec], cwd=BUILD, check=True)
    shutil.copy(BUILD / "THIRD-PARTY-LICENCES.txt", BUNDLE)
    if sys.platform == "linux":
        return pack_archive()
    if sys.platform == "win32":
        if find_makensis():
            return compile_setup(BUNDLE, BUILD / "ink-planner.ico", SETUP)
        say("NSIS is not installed, so there is no setup program. The folder runs as it is.")
    return BUNDLE


def install_wheel() -> Path:
    """In an environment of its own, so that no developer's tool ends up in the bundle."""
    say("Building the wheel and installing it")
    python = make_environment(BUILD / "venv")
    pip(python, "wheel", "--no-deps", "--wheel-dir", str(DIST), str(ROOT))
    pip(python, "install", "--no-deps", "--force-reinstall", str(WHEEL))
    pip(python, "install", "--no-compile", "--constraint", str(CONSTRAINTS), f"{WHEEL}[bundle]")
    return python


def pack_archive() -> Path:
    say("Packing")
    for file in (*(INSTALLER / "linux").iterdir(), ROOT / "resources/icons/ink-planner.svg"):
        shutil.copy(file, BUNDLE)

    def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    with tarfile.open(ARCHIVE, "w:gz", compresslevel=6) as archive:
        archive.add(BUNDLE, BUNDLE.name, filter=anonymous)
    return ARCHIVE


def find_makensis() -> str | None:
    usual = r"C:\Program Files (x86)\NSIS"
    return shutil.which("makensis") or shutil.which("makensis", path=usual)


def compile_setup(bundle: Path, icon: Path, out: Path, *options: str) -> Path:
    values = {"VERSION": VERSION, "BUNDLE": bundle, "ICON": icon, "OUT": out}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    script = INSTALLER / "windows" / "ink-planner.nsi"
    makensis = find_makensis() or "makensis"
    subprocess.run([makensis, "-V2", "-WX", *options, *defines, script], check=True)
    return out


if __name__ == "__main__":
    if sys.argv[1:]:
        sys.exit(__doc__)
    try:
        print(build())
    except subprocess.CalledProcessError as fault:
        sys.exit(f"The build failed: see the messages of {Path(fault.cmd[0]).name} above.")
