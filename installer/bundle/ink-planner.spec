# PyInstaller's recipe. installer/build.py runs it, in build/, on the installed wheel.
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
from icon import write_icon
from notices import write_notices
from trimming import UNUSED_MODULES, trim

WINDOWS = sys.platform == "win32"


def folder_of(package):
    return Path(find_spec(package).origin).parent


package = folder_of("ink_planner")
# Kinds of plant and pages are imported by name, so every module is listed.
modules = {
    ".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for file in package.rglob("*.py")
}

analysis = Analysis(
    [str(Path(SPECPATH) / "launcher.py")],
    hiddenimports=[*modules, "tzdata", "ortools.util.python.sorted_interval_list"],
    # OR-Tools has no hook, and on Windows loads these libraries by their path.
    binaries=[(str(file), "ortools/.libs") for file in (folder_of("ortools") / ".libs").iterdir()],
    datas=[
        *collect_data_files("ink_planner"),
        # The theme reads one of its fonts without importing it.
        (str(folder_of("qtawesome") / "__init__.py"), "qtawesome"),
        (str(folder_of("qtawesome") / "fonts" / "materialdesignicons6-*"), "qtawesome/fonts"),
    ],
    excludes=UNUSED_MODULES,
    # With every source, because core.kernel_files keys the kernel cache on them.
    module_collection_mode={"ink_planner": "pyz+py"},
)
analysis.binaries, analysis.datas = trim(analysis.binaries, analysis.datas)
write_notices([source for _, source, _ in analysis.binaries], Path("THIRD-PARTY-LICENCES.txt"))
icon = write_icon(package / "resources/icons/ink-planner.svg", Path("ink-planner.ico").resolve())

archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(icon) if WINDOWS else None,
        upx=False,
    )
    # Only Windows needs a program of its own to open a window without a console.
    for name, console in [("ink-planner", True), *[("InkPlanner", False)] * WINDOWS]
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="ink-planner", upx=False)
