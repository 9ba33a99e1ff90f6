"""A checked plan as people read it. Every `model` here has the plan's events applied."""
