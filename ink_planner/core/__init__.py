"""What all kinds of plant share: tables, schemas, plans, clocks and the seam between them."""
