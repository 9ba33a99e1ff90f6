"""A valid plan as a chart, figures, instructions and sheets."""
