"""The Studies page: any kind's studies, made from their descriptions."""

from ink_planner.ui.studies_page.page import StudiesPage

__all__ = ["StudiesPage"]
