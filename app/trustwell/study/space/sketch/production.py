"""What one realization would produce and inject, by the sketch."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.simulators.opening import Model
from trustwell.study.space.layout import Layout
from trustwell.study.space.sketch import flow
from trustwell.study.space.sketch.blocks import coarsen
from trustwell.study.space.sketch.drives import drive_of
from trustwell.study.space.sketch.fluids import read_fluids
from trustwell.study.space.sketch.rock import build_atlas, build_network, mobilities
from trustwell.study.space.terrain import terrain_of
from trustwell.study.wells import bore_radius


@dataclass(frozen=True, eq=False)
class Volumes:
    """At the surface, in each of the sketch's time steps: shape (m, steps). Gas is free gas."""

    oil: Floats
    water: Floats
    gas: Floats
    injected: Floats


class Production:
    def __init__(self, model: Model, layout: Layout, end_day: float) -> None:
        reservoir, deck = model.reservoir, model.deck
        bar = 14.5 if reservoir.units.name == "FIELD" else 1.0
        cells = len(reservoir.grid.active_cells)
        pressure = np.array(reservoir.initial.get("PRESSURE", np.full(cells, 200 * bar)), float)
        typical = float(np.median(pressure))
        self._fluids = fluids = read_fluids(deck, typical)
        self._duration = (end_day - deck.first_day) / reservoir.units.days_per_time_unit
        drives = [drive_of(member.well, deck, fluids) for member in layout.members]
        self._drives = np.zeros((len(drives), 5))
        for row, drive in zip(self._drives, drives, strict=True):
            share = np.clip((end_day - drive.opens) / (end_day - deck.first_day), 1e-6, 1)
            row[flow.SIGN], row[flow.GAS] = 1 if drive.injects else -1, drive.gas
            row[flow.RATE], row[flow.OPEN] = drive.rate * share, share
            row[flow.BHP] = drive.bhp or (10 * typical if drive.injects else bar)
        self._limited = np.array([drive.limited for drive in drives])[:, None]
        self._firsts = np.array(
            [*(member.rows.start for member in layout.members), len(layout.drawn)]
        )

        mobility = mobilities(reservoir, fluids, any(d.injects and not d.gas for d in drives))
        contacts = (mobility.argmax(axis=0) != 0).mean() > 0.02
        blocks = coarsen(reservoir, contacts or not all(m.vertical for m in layout.movers))
        radius = bore_radius(layout.movers[0].well, model)
        self._network = build_network(reservoir, blocks, fluids, mobility, self._duration)
        self._atlas = build_atlas(reservoir, terrain_of(model), blocks, mobility, radius, pressure)

    def volumes(self, points: Floats) -> Volumes:
        """`points` are the layout's, of shape (m, rows, 3)."""
        rates, headroom, shares = flow.sketch_flow(
            self._network, self._atlas, self._drives, self._firsts, points, self._duration
        )
        oil, gas = np.clip(shares, 0, 1).transpose(2, 0, 1, 3)
        # A well whose rate counts only some phases draws harder as the others come, if it can.
        counted = np.where(self._limited == "oil", oil, 1 - gas * (self._limited == "liquid"))
        boost = np.minimum(1 / np.maximum(counted, 0.05), headroom[..., None])
        flowed = np.maximum(rates, 0)[..., None] * flow.STEPS * self._duration
        produces = self._drives[:, flow.SIGN, None] < 0
        floods = ~produces & (self._drives[:, flow.GAS, None] == 0)
        produced, fluids = flowed * boost * produces, self._fluids
        return Volumes(
            (produced * oil).sum(axis=1) / fluids.oil.volume_factor,
            (produced * np.maximum(1 - oil - gas, 0)).sum(axis=1) / fluids.water.volume_factor,
            (produced * gas).sum(axis=1) / fluids.gas.volume_factor,
            (flowed * floods).sum(axis=1) / fluids.water.volume_factor,
        )
