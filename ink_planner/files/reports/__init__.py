"""Reports of plans and studies, made from what every kind of plant gives."""
