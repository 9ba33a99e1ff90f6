"""Simulated annealing over the order of batches. Importing a module here loads numba."""
