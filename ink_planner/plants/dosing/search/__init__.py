"""The compiled timing pass and the searches around it. Importing a module here loads numba."""
