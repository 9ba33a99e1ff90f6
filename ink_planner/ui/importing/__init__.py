"""Importing a plant or one table with a preview, exporting the plant, and the blank template."""

from ink_planner.ui.importing.importer import Importer

__all__ = ["Importer"]
