"""Pages for PDF, PNG and the printer, painted by Qt."""
