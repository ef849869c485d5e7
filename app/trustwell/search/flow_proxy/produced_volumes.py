"""What one realization would produce and inject, by the proxy."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.flow_proxy.block_network import build_lookup, build_network, mobilities
from trustwell.search.flow_proxy.coarse_blocks import coarsen
from trustwell.search.flow_proxy.constant_fluids import read_fluids
from trustwell.search.flow_proxy.pressure_and_tracers import solve_flow
from trustwell.search.flow_proxy.proxy_arrays import BHP, GAS, OPEN, RATE, SIGN, STEPS, work_for
from trustwell.search.flow_proxy.well_targets import target_of
from trustwell.search.grid_extent import extent_of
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
        targets = [target_of(member.well, deck, fluids) for member in layout.members]
        self._targets = np.zeros((len(targets), 5))
        for row, target in zip(self._targets, targets, strict=True):
            share = np.clip((end_day - target.opens) / (end_day - deck.first_day), 1e-6, 1)
            row[SIGN], row[GAS] = 1 if target.injects else -1, target.gas
            row[RATE], row[OPEN] = target.rate * share, share
            row[BHP] = target.bhp or (10 * typical if target.injects else bar)
        self._limited = np.array([target.limited for target in targets])[:, None]
        self._firsts = np.array(
            [*(member.rows.start for member in layout.members), len(layout.drawn)]
        )

        mobility = mobilities(reservoir, fluids, any(d.injects and not d.gas for d in targets))
        contacts = (mobility.argmax(axis=0) != 0).mean() > 0.02
        blocks = coarsen(reservoir, contacts or not all(m.vertical for m in layout.moving))
        radius = bore_radius(layout.moving[0].well, model)
        self._network = build_network(reservoir, blocks, fluids, mobility, self._duration)
        self._lookup = build_lookup(reservoir, extent_of(model), blocks, mobility, radius, pressure)
        self._work = work_for(len(targets), len(self._network.movable))
        self._phases = 2 if "gas" in reservoir.phases else 1

    def volumes(self, points: Floats) -> Floats:
        """Oil, water and free gas produced and water injected, at the surface: (m, 4, steps).

        `points` are the layout's, of shape (m, rows, 3).
        """
        targets, shape = self._targets, (len(points), len(self._targets))
        rates, headroom = np.zeros(shape), np.zeros(shape)
        shares = np.zeros((*shape, self._phases, len(STEPS)))
        wells = (targets, self._firsts, points)
        solve_flow(self._network, self._lookup, self._work, *wells, rates, headroom, shares)
        oil = shares[:, :, 0]
        gas = shares[:, :, 1] if self._phases > 1 else 0 * oil
        # A well whose rate counts only some phases draws harder as the others come, if it can.
        counted = np.where(self._limited == "oil", oil, 1 - gas * (self._limited == "liquid"))
        boost = np.minimum(1 / np.maximum(counted, 0.05), headroom[..., None])
        flowed = np.maximum(rates, 0)[..., None] * (STEPS * self._duration)
        produced = flowed * boost * (targets[:, SIGN, None] < 0)
        injected = flowed * ((targets[:, SIGN] > 0) & (targets[:, GAS] == 0))[:, None]
        phases = [produced * oil, produced * (1 - oil - gas), produced * gas, injected]
        return np.asarray(np.stack(phases, axis=1).sum(axis=2) / self._factors[:, None])
