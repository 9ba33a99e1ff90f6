"""A checked dosing plan as charts, figures, lists and sentences."""
