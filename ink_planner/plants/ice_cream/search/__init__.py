"""Builds and improves schedules. The mathematical models are in `proof`.

`solving` makes a first plan by `construction`, and `methods` then spends the budget on `annealing`,
on the models, and for a busy mix plant on `feeding`. `waiting` repairs without a search.
"""
