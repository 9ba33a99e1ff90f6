"""An ice cream plant: one mix plant, aging tanks and parallel lines, with rework of waste."""

from ink_planner.core.kind import Kind
from ink_planner.plants.ice_cream.planner import build, prepare
from ink_planner.plants.ice_cream.plant.event_types import EVENT_TYPES
from ink_planner.plants.ice_cream.plant.schema import SCHEMA
from ink_planner.plants.ice_cream.search.names import METHODS
from ink_planner.plants.ice_cream.state.workload import PIN_ASPECTS
from ink_planner.plants.ice_cream.studies.investment import PAYBACK
from ink_planner.plants.ice_cream.studies.rework import STUDIES
from ink_planner.plants.ice_cream.views.preview import preview

KIND = Kind(
    schema=SCHEMA,
    build=build,
    methods=METHODS,
    pin_aspects=PIN_ASPECTS,
    event_types=EVENT_TYPES,
    studies=(*STUDIES, PAYBACK),
    prepare=prepare,
    prepare_first=lambda: prepare(search=False),
    preview=preview,
)
