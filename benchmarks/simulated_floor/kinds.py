"""The simulated month of each kind of plant. Each takes a seed and a number of days."""

from benchmarks.simulated_floor.bakery import BakeryMonth
from benchmarks.simulated_floor.feed_mill import FeedMillMonth
from benchmarks.simulated_floor.ice_cream import IceCreamMonth
from benchmarks.simulated_floor.ink import InkMonth
from benchmarks.simulated_floor.works import WorksMonth

MONTHS = {
    "dosing": InkMonth,
    "dosing-works": WorksMonth,
    "feed-mill": FeedMillMonth,
    "ice-cream": IceCreamMonth,
    "bakery": BakeryMonth,
}
