"""Finds the best order of the batches that have not started.

No board may wait, so the line is a no-wait flow shop: the order alone fixes every time. `distances`
turns it into arrays, `kernels` prices orders, `ranking` keeps the best, and `methods` runs them.
"""
