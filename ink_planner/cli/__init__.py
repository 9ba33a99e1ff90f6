"""The `ink-planner` command."""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and give its exit status."""
    with _interrupts_noted() as interrupts:
        from ink_planner.cli.outcome import run
        from ink_planner.cli.streams import adapt_streams

        adapt_streams()
    return run(list(sys.argv[1:] if arguments is None else arguments), bool(interrupts))


@contextmanager
def _interrupts_noted() -> Iterator[list[int]]:
    """Ctrl+C waits, since in the middle of an import it can turn into any other error."""
    interrupts: list[int] = []
    try:
        before = signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    except ValueError:  # not the main thread, which alone gets signals
        before = None
    try:
        yield interrupts
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)
