"""Mixing vessels fed by shared dosing lines, as in a latex ink plant."""

from ink_planner.core.kind import Kind
from ink_planner.plants.dosing.planner import METHODS, build, prepare
from ink_planner.plants.dosing.plant.event_types import EVENT_TYPES
from ink_planner.plants.dosing.plant.schema import SCHEMA
from ink_planner.plants.dosing.state.workload import PIN_ASPECTS
from ink_planner.plants.dosing.studies import STUDIES
from ink_planner.plants.dosing.studies.wheel import WHEEL
from ink_planner.plants.dosing.views.preview import preview

KIND = Kind(
    schema=SCHEMA,
    build=build,
    methods=METHODS,
    pin_aspects=PIN_ASPECTS,
    event_types=EVENT_TYPES,
    studies=(WHEEL, *STUDIES),
    prepare=prepare,
    prepare_first=lambda: prepare(search=False),
    preview=preview,
    cyclic=True,
)
