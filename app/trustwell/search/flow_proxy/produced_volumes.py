"""What one realization would produce and inject, by the sketch."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.flow_proxy.block_network import build_atlas, build_network, mobilities
from trustwell.search.flow_proxy.coarse_blocks import coarsen
from trustwell.search.flow_proxy.constant_fluids import read_fluids
from trustwell.search.flow_proxy.pressure_and_tracers import sketch_flow
from trustwell.search.flow_proxy.proxy_arrays import BHP, GAS, OPEN, RATE, SIGN, STEPS, work_for
from trustwell.search.flow_proxy.well_targets import drive_of
from trustwell.search.grid_extent import terrain_of
from trustwell.search.variables import Layout
from trustwell.simulators.opening import Model
from trustwell.study.well_defaults import bore_radius


class Production:
    def __init__(self, model: Model, layout: Layout, end_day: float) -> None:
        reservoir, deck = model.reservoir, model.deck
        bar = 14.5 if reservoir.units.name == "FIELD" else 1.0
        cells = len(reservoir.grid.active_cells)
        pressure = np.array(reservoir.initial.get("PRESSURE", np.full(cells, 200 * bar)), float)
        typical = float(np.median(pressure))
        fluids = read_fluids(deck, typical)
        kinds = (fluids.oil, fluids.water, fluids.gas, fluids.water)
        self._factors = np.array([fluid.volume_factor for fluid in kinds])
        self._duration = (end_day - deck.first_day) / reservoir.units.days_per_time_unit
        drives = [drive_of(member.well, deck, fluids) for member in layout.members]
        self._drives = np.zeros((len(drives), 5))
        for row, drive in zip(self._drives, drives, strict=True):
            share = np.clip((end_day - drive.opens) / (end_day - deck.first_day), 1e-6, 1)
            row[SIGN], row[GAS] = 1 if drive.injects else -1, drive.gas
            row[RATE], row[OPEN] = drive.rate * share, share
            row[BHP] = drive.bhp or (10 * typical if drive.injects else bar)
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
        self._work = work_for(len(drives), len(self._network.movable))
        self._phases = 2 if "gas" in reservoir.phases else 1

    def volumes(self, points: Floats) -> Floats:
        """Oil, water and free gas produced and water injected, at the surface: (m, 4, steps).

        `points` are the layout's, of shape (m, rows, 3).
        """
        drives, shape = self._drives, (len(points), len(self._drives))
        rates, headroom = np.zeros(shape), np.zeros(shape)
        shares = np.zeros((*shape, self._phases, len(STEPS)))
        wells = (drives, self._firsts, points)
        sketch_flow(self._network, self._atlas, self._work, *wells, rates, headroom, shares)
        oil = shares[:, :, 0]
        gas = shares[:, :, 1] if self._phases > 1 else 0 * oil
        # A well whose rate counts only some phases draws harder as the others come, if it can.
        counted = np.where(self._limited == "oil", oil, 1 - gas * (self._limited == "liquid"))
        boost = np.minimum(1 / np.maximum(counted, 0.05), headroom[..., None])
        flowed = np.maximum(rates, 0)[..., None] * (STEPS * self._duration)
        produced = flowed * boost * (drives[:, SIGN, None] < 0)
        injected = flowed * ((drives[:, SIGN] > 0) & (drives[:, GAS] == 0))[:, None]
        phases = [produced * oil, produced * (1 - oil - gas), produced * gas, injected]
        return np.asarray(np.stack(phases, axis=1).sum(axis=2) / self._factors[:, None])
