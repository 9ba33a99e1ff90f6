"""What OR-Tools' wheel carries without its licence. The texts are in `licences`, by name."""

from collections.abc import Iterable
from fnmatch import fnmatch
from typing import NamedTuple


class Part(NamedTuple):
    name: str
    libraries: str  # patterns of the files that hold it
    licences: str
    source: str


PARTS = (
    Part("Abseil", "absl* abseil*", "Apache-2.0", "https://abseil.io"),
    Part("bzip2", "bz2*", "bzip2", "https://sourceware.org/bzip2"),
    Part(
        "Cbc, Cgl, Clp, CoinUtils and Osi",
        "cbc* cgl* clp* coinutils* osi*",
        "EPL-2.0",
        "https://github.com/coin-or",
    ),
    Part("Eigen", "ortools*", "MPL-2.0", "https://eigen.tuxfamily.org"),
    Part("HiGHS", "highs*", "HiGHS zstr", "https://highs.dev"),
    Part(
        "Protocol Buffers", "protobuf* utf8*", "Protocol-Buffers utf8_range", "https://protobuf.dev"
    ),
    Part("RE2", "re2*", "RE2", "https://github.com/google/re2"),
    Part(
        "SCIP and SoPlex, with parts of Boost and other libraries",
        "scip* soplex*",
        "Apache-2.0 BSL-1.0 AMPL-MP dejavu fmt nauty TinyCThread zstr",
        "https://scipopt.org",
    ),
    Part("zlib", "z.* zlib*", "zlib", "https://zlib.net"),
)


def describe(libraries: Iterable[str]) -> str:
    """A notice of all parts. Raises SystemExit for a library file that belongs to none."""
    patterns = [pattern for part in PARTS for pattern in part.libraries.split()]
    for library in libraries:
        if not any(fnmatch(library.lower().removeprefix("lib"), p) for p in patterns):
            raise SystemExit(f"OR-Tools carries {library}. Add its licence to {__file__}.")
    entries = (
        f"{part.name}\n  Licences, given below: {', '.join(part.licences.split())}\n"
        f"  Source: {part.source}\n"
        for part in PARTS
    )
    return "\n".join(entries)
