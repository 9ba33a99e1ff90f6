"""The Plant page: every table and setting of the open plant, as its schema describes them."""

from ink_planner.ui.plant_page.page import PlantPage

__all__ = ["PlantPage"]
