"""Editors and forms made from schemas. They need no document."""
