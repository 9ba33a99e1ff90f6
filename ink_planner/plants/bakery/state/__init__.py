"""Derives the plant's state from its tables, its journal and the plan so far, without a solver."""
