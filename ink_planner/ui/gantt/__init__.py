"""The Gantt chart. It knows a `Chart` and nothing of any kind of plant."""

from ink_planner.ui.gantt.view import GanttView

__all__ = ["GanttView"]
