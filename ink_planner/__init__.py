"""Ink Planner schedules batch plants. The names exported here are its public API.

They are listed in `api.public`, and loaded on first use, so that the command line is ready for
Ctrl+C before anything slow is imported. Their examples follow `import ink_planner as ink`.
"""

TYPE_CHECKING = False  # even `typing` takes a moment to import
if TYPE_CHECKING:
    from ink_planner.api.public import *  # noqa: F403
    from ink_planner.version import __version__ as __version__
else:

    def __getattr__(name: str) -> object:
        if name not in ("api", "cli", "core", "files", "plants", "ui", "version"):
            from ink_planner.api import public

            globals().update({n: getattr(public, n) for n in ("__all__", *public.__all__)})
        if name not in globals():
            raise AttributeError(f"module 'ink_planner' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
