"""Holds a plan to the mill's rules, working out every time afresh without the solvers."""
