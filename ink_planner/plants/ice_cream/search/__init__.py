"""Builds and improves schedules without a mathematical solver."""
