"""The window. Only here, and in painted reports, is Qt used."""
