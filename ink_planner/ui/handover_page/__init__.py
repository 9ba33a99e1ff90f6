"""The Handover page: what one shift tells the next."""

from ink_planner.ui.handover_page.page import HandoverPage

__all__ = ["HandoverPage"]
