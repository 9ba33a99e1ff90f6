"""One conveyor line that doses, raises, bakes and cools bread."""

from ink_planner.core.kind import Kind
from ink_planner.plants.bakery.planner import METHODS, build, prepare
from ink_planner.plants.bakery.plant.event_types import EVENT_TYPES
from ink_planner.plants.bakery.plant.model import POSITION
from ink_planner.plants.bakery.plant.schema import SCHEMA
from ink_planner.plants.bakery.studies import STUDIES
from ink_planner.plants.bakery.views.previews import preview

KIND = Kind(
    schema=SCHEMA,
    build=build,
    methods=METHODS,
    pin_aspects={POSITION: "position"},
    event_types=EVENT_TYPES,
    studies=STUDIES,
    prepare=prepare,
    preview=preview,
)
