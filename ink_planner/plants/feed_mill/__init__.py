"""A feed mill: a hammer mill and two mixers in line, feeding pellet presses through silos."""

from ink_planner.core.kind import Kind
from ink_planner.plants.feed_mill.planner import METHODS, build, prepare
from ink_planner.plants.feed_mill.plant.event_types import EVENT_TYPES
from ink_planner.plants.feed_mill.plant.model import PIN_ASPECTS
from ink_planner.plants.feed_mill.plant.schema import SCHEMA
from ink_planner.plants.feed_mill.studies.mill import STUDIES

KIND = Kind(
    schema=SCHEMA,
    build=build,
    methods=METHODS,
    pin_aspects=PIN_ASPECTS,
    event_types=EVENT_TYPES,
    studies=STUDIES,
    prepare=prepare,
)
