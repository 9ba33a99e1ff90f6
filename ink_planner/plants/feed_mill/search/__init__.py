"""Finds the queues: the jobs of each press, and the order of grinding.

`solving` runs a method: `baseline`, `classic` or `auto`. `waiting` repairs and `dropping` edits
without a search. All work on a `draft`, which `timing.forward_pass` times.
"""
