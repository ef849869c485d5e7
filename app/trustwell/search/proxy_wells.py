"""A study's wells as the flow proxy takes them: one rate and one pressure limit throughout."""

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.wells import dated_keywords, matches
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
from trustwell.study.schema import Targets, Well
from trustwell.study.timetable import opening_day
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
    for day, targets in [(opens, well), *((change.day, change) for change in well.controls)]:
        if targets.has_targets:
            return _target(injects, targets, fluids, day)
    for keyword, day, _ in dated_keywords(deck):
        if keyword.name not in ("WCONPROD", "WCONHIST", "WCONINJE", "WCONINJH"):
            continue
        for record in keyword.records:
            if matches(record.word(1, ""), well.name.upper()):
                target = _from_record(record, fluids, max(day, opens))
                if target.rate > 0:
                    return target
    return WellTarget(injects, 0.0, None)


def _target(injects: bool, targets: Targets, fluids: Fluids, day: float) -> WellTarget:
    limits = [
        (targets.oil_rate, fluids.oil.volume_factor, "oil"),
        (targets.liquid_rate, fluids.oil.volume_factor, "liquid"),
        (targets.water_rate if injects else None, fluids.water.volume_factor, "fluid"),
        (targets.reservoir_rate, 1.0, "fluid"),
    ]
    given = [(rate * factor, counted) for rate, factor, counted in limits if rate is not None]
    rate, limited = min(given, default=(np.inf, "fluid"))
    return WellTarget(injects, rate, targets.bhp, limited, opens=day)


def _from_record(record: Record, fluids: Fluids, day: float) -> WellTarget:
    def item(number: int) -> float | None:
        """None also for the name of a user-defined quantity."""
        return None if record.text(number, "x")[0].isalpha() else record.number(number)

    if record.keyword == "WCONPROD":
        given = {"oil_rate": 4, "liquid_rate": 7, "reservoir_rate": 8, "bhp": 9}
        targets = Targets.model_construct(None, **{key: item(n) for key, n in given.items()})
        return _target(False, targets, fluids, day)
    if record.keyword == "WCONHIST":
        liquid = (item(4) or 0.0) + (item(5) or 0.0)
        return WellTarget(False, liquid * fluids.oil.volume_factor, None, "liquid", opens=day)
    gas = record.word(2, "") == "GAS"
    factor = (fluids.gas if gas else fluids.water).volume_factor
    if record.keyword == "WCONINJH":
        return WellTarget(True, (item(4) or 0.0) * factor, None, gas=gas, opens=day)
    surface, underground = item(5), item(6)
    rate = min(np.inf if surface is None else surface * factor, underground or np.inf)
    return WellTarget(True, rate, item(7), gas=gas, opens=day)
