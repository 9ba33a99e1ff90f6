"""The parts of the window around its pages: menus, files, messages, help."""
