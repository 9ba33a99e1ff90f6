"""Times a given sequence, also after a hand edit."""
