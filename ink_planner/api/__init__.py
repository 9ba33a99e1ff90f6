"""Joins files and plants into the operations that the window, the commands and programs use."""
