"""The files of the kernel cache, and the sources that they depend on. This needs no numba."""

import ast
import hashlib
import re
import secrets
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from ink_planner.core.folders import cache_folder

PACKAGE = Path(__file__).parent.parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Parsing only the import statements is many times quicker than parsing whole files.
_IMPORT = re.compile(
    r"^[ \t]*(from +(?:ink_planner|\.)[\w.]* +import +(?:\([^)]*\)|.*)|import +ink_planner.*)",
    re.MULTILINE,
)

used: set[str] = set()  # the names of the files that this process has read or written
compiling: set[str] = set()  # those that it has missed, and is compiling now


def kernel_folder() -> Path:
    """Safe to delete at any time."""
    return cache_folder() / "kernels"


def read(name: str) -> bytes | None:
    """What was written under that name. None if it is missing, unreadable or damaged."""
    try:
        stored = (kernel_folder() / name).read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if checksum == hashlib.sha256(content).digest() else None


def write(name: str, content: bytes) -> bool:
    """Whether it could be stored. Other processes may read and write the same name meanwhile."""
    unfinished = kernel_folder() / f"{secrets.token_hex(8)}.part"
    try:
        unfinished.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(hashlib.sha256(content).digest() + content)
        unfinished.replace(unfinished.with_name(name))
    except OSError:
        with suppress(OSError):
            unfinished.unlink()
        return False
    return True


def source_of(module: str) -> Path | None:
    """The source file of one of the product's modules. A bundle carries them all."""
    stem = PACKAGE.parent.joinpath(*module.split("."))
    return next(filter(Path.is_file, (Path(f"{stem}.py"), Path(stem, "__init__.py"))), None)


@cache
def sources_digest(module: str) -> str | None:
    """Changes with the module and all that it imports, directly or not. None without a source.

    A kernel compiles in constants and helpers from any of these.
    """
    found = {module}
    waiting = [module]
    try:
        while waiting:
            new = _scan(waiting.pop())[1] - found
            found |= new
            waiting += new
    except (OSError, SyntaxError):
        return None
    return hashlib.sha256(b"".join(_scan(name)[0] for name in sorted(found))).hexdigest()


@cache
def _scan(module: str) -> tuple[bytes, frozenset[str]]:
    """The digest of a module's source, and the product's modules that it takes names from."""
    if (source := source_of(module)) is None:
        raise FileNotFoundError(module)
    text = source.read_text("utf-8")
    package = module if source.stem == "__init__" else module.rpartition(".")[0]
    return hashlib.sha256(text.encode()).digest(), frozenset(_imports(text, package))


def _imports(text: str, package: str) -> Iterator[str]:
    for statement in ast.parse("\n".join(_IMPORT.findall(text))).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            origin = resolve_name("." * statement.level + (statement.module or ""), package)
            source = source_of(origin)
            for alias in statement.names:
                inside = f"{origin}.{alias.name}"
                is_package = source is not None and source.stem == "__init__"
                # Not `source_of` alone: on Windows it would take a class `Plan` for `plan.py`.
                is_module = is_package and alias.name.islower() and source_of(inside)
                yield inside if is_module else origin
