"""An ice cream plant: one mix plant, aging tanks and parallel lines, with rework of waste."""

from ink_planner.core.kind import Kind
from ink_planner.plants.ice_cream.event_types import EVENT_TYPES
from ink_planner.plants.ice_cream.planner import build, prepare
from ink_planner.plants.ice_cream.schema import SCHEMA
from ink_planner.plants.ice_cream.solving import METHODS
from ink_planner.plants.ice_cream.studies import STUDIES
from ink_planner.plants.ice_cream.views.preview import preview
from ink_planner.plants.ice_cream.workload import PIN_ASPECTS

KIND = Kind(
    schema=SCHEMA,
    build=build,
    methods=METHODS,
    pin_aspects=PIN_ASPECTS,
    event_types=EVENT_TYPES,
    studies=STUDIES,
    prepare=prepare,
    preview=preview,
)
