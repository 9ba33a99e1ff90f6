"""Makes standard output and standard error behave alike on Windows and Linux."""

import errno
import io
import os
import sys
from typing import Any, TextIO

_READER_GONE = (errno.EPIPE, errno.EINVAL)  # the second is how Windows says it


class _Outlet(io.FileIO):
    """Once its reader has seen enough, as `head` has, the rest is dropped."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as fault:
            if fault.errno not in _READER_GONE:
                raise
            return len(data)


def adapt_streams() -> None:
    """A pipe or a file gets UTF-8, unless PYTHONIOENCODING says otherwise, and may be closed."""
    sys.stdout = _adapted(sys.stdout, sys.__stdout__)
    sys.stderr = _adapted(sys.stderr, sys.__stderr__)


def _adapted(stream: TextIO, original: TextIO | None) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")
    if stream is not original or stream.isatty():
        return stream
    encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, encoding, stream.errors, line_buffering=True)
