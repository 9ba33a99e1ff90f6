"""Finds and times the order of jobs. Importing any module here loads numba."""
