"""The independent checker: plain Python that shares no timing code with any solver."""
