"""A plan as people see it: chart, figures, actions, explanations and report sheets."""
