"""Describes the plant: its tables, the model built from them, and what can be reported."""
