"""How alike two recipes are (Appeldoorn, 2020)."""

from collections.abc import Set


def congruence(first: Set[object], second: Set[object]) -> float:
    """The materials in both, as a share of the materials in either."""
    either = len(first | second)
    return len(first & second) / either if either else 1.0
