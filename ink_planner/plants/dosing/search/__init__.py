"""Searches for the best sequence from a state."""
