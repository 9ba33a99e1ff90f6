"""A simulated shop floor that lives with one plan for weeks, and keeps its own ledger.

It uses the public API, the chart and the history, and none of the product's state code.
"""
