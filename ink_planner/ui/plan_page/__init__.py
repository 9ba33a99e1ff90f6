"""The Plan page: orders in, a plan out, and all that an operator does with it during the day."""

from ink_planner.ui.plan_page.page import PlanPage

__all__ = ["PlanPage"]
