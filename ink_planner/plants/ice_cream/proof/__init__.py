"""The CP-SAT models: a relaxation that gives the bound, and the whole problem."""
