"""The running plant, for every kind of plant.

    tables + journal + the plan so far  ->  the plant's state now  ->  search  ->  the new plan

`driver` leads through these steps, and `floor` is what a kind supplies. See docs/running-plant.md.
"""
