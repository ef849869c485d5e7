"""A study's wells as the flow proxy takes them: one rate and one pressure limit throughout."""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.well_targets import targets_of
from trustwell.engine.flow_proxy.constant_fluids import Fluids
from trustwell.engine.flow_proxy.produced_volumes import (
    Production,
    ProxyWells,
    WellTarget,
    typical_fluids,
)
from trustwell.search.grid_extent import extent_of
from trustwell.search.variables import Layout
from trustwell.simulators.opening import Model
from trustwell.study.schema import Well
from trustwell.study.timetable import day_of, opening_day
from trustwell.study.well_defaults import bore_radius


def production_of(model: Model, layout: Layout, end_day: float) -> Production:
    def columns_at(points: Floats) -> tuple[Ints, Floats, Floats]:
        place = extent_of(model).place(points)
        return np.where(place.inside, place.column, -1), place.top, place.bottom

    fluids = typical_fluids(model.deck, model.reservoir)
    wells = ProxyWells(
        targets=[target_of(member.well, model.deck, fluids) for member in layout.members],
        firsts=[*(member.rows.start for member in layout.members), len(layout.drawn)],
        radius=bore_radius(layout.moving[0].well, model),
        are_vertical=all(member.vertical for member in layout.moving),
    )
    return Production(model.deck, model.reservoir, wells, columns_at, end_day)


def target_of(well: Well, deck: Deck, fluids: Fluids) -> WellTarget:
    """From the first controls that open the well, in the study or else in the deck."""
    injects, opens = well.role == "injector", opening_day(well, deck) or 0.0
    for day, given in [(opens, well), *((day_of(c.day, deck), c) for c in well.controls)]:
        if given.has_targets:
            return _target(injects, given.targets, fluids, day)
    for each in targets_of(well.name, deck):
        target = _target(each.role == "injector", each.targets, fluids, max(each.day, opens))
        if target.rate > 0 and (each.targets or not each.is_observed):
            return target
    return WellTarget(injects, 0.0, None)


def _target(injects: bool, targets: dict[str, float], fluids: Fluids, day: float) -> WellTarget:
    factors = {
        **dict.fromkeys(("oil_rate", "liquid_rate"), fluids.oil.volume_factor),
        **({"water_rate": fluids.water.volume_factor} if injects else {}),
        "reservoir_rate": 1.0,
    }
    given = [(targets[key] * factor, key) for key, factor in factors.items() if key in targets]
    rate, key = min(given, default=(np.inf, ""))
    return WellTarget(injects, rate, targets.get("bhp"), key == "oil_rate", day)
