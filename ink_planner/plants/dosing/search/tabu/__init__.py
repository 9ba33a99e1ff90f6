"""Tabu search over each line's order of doses. Importing a module here loads numba."""
