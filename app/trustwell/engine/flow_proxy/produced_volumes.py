"""What one realization would produce and inject, by the proxy."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.model import Deck
from trustwell.engine.flow_proxy.block_network import (
    ColumnsAt,
    build_lookup,
    build_network,
    mobilities,
)
from trustwell.engine.flow_proxy.coarse_blocks import coarsen
from trustwell.engine.flow_proxy.constant_fluids import Fluids, read_fluids
from trustwell.engine.flow_proxy.pressure_and_tracers import solve_flow
from trustwell.engine.flow_proxy.proxy_arrays import BHP, GAS, OPEN, RATE, SIGN, STEPS, work_for
from trustwell.reservoir.model import Reservoir


@dataclass(frozen=True)
class WellTarget:
    """`rate` is in reservoir volumes a day, averaged over the simulation; inf if unlimited."""

    injects: bool
    rate: float
    bhp: float | None
    limited: str = "fluid"
    """What the rate counts: `oil`, `liquid`, or all `fluid`."""
    gas: bool = False
    opens: float = 0.0


@dataclass(frozen=True)
class ProxyWells:
    targets: Sequence[WellTarget]
    firsts: Sequence[int]
    """Each well's first row among the points, and then their number."""
    radius: float
    are_vertical: bool
    """Whether all that move are."""


def _bar(reservoir: Reservoir) -> float:
    return 14.5 if reservoir.units.name == "FIELD" else 1.0


def _pressure(reservoir: Reservoir) -> Floats:
    usual = np.full(len(reservoir.grid.active_cells), 200 * _bar(reservoir))
    return np.array(reservoir.initial.get("PRESSURE", usual), float)


def typical_fluids(deck: Deck, reservoir: Reservoir) -> Fluids:
    return read_fluids(deck, float(np.median(_pressure(reservoir))))


class Production:
    def __init__(
        self,
        deck: Deck,
        reservoir: Reservoir,
        wells: ProxyWells,
        columns_at: ColumnsAt,
        end_day: float,
    ) -> None:
        pressure, fluids = _pressure(reservoir), typical_fluids(deck, reservoir)
        typical, targets = float(np.median(pressure)), wells.targets
        kinds = (fluids.oil, fluids.water, fluids.gas, fluids.water)
        self._factors = np.array([fluid.volume_factor for fluid in kinds])
        self._duration = (end_day - deck.first_day) / reservoir.units.days_per_time_unit
        self._targets = np.zeros((len(targets), 5))
        for row, target in zip(self._targets, targets, strict=True):
            share = np.clip((end_day - target.opens) / (end_day - deck.first_day), 1e-6, 1)
            row[SIGN], row[GAS] = 1 if target.injects else -1, target.gas
            row[RATE], row[OPEN] = target.rate * share, share
            row[BHP] = target.bhp or (10 * typical if target.injects else _bar(reservoir))
        self._limited = np.array([target.limited for target in targets])[:, None]
        self._firsts = np.array(wells.firsts)

        mobility = mobilities(reservoir, fluids, any(d.injects and not d.gas for d in targets))
        contacts = (mobility.argmax(axis=0) != 0).mean() > 0.02
        blocks = coarsen(reservoir, contacts or not wells.are_vertical)
        self._network = build_network(reservoir, blocks, fluids, mobility, self._duration)
        self._lookup = build_lookup(reservoir, columns_at, blocks, mobility, wells.radius, pressure)
        self._work = work_for(len(targets), len(self._network.movable))
        self._phases = 2 if "gas" in reservoir.phases else 1

    def volumes(self, points: Floats) -> Floats:
        """Oil, water and free gas produced and water injected, at the surface: (m, 4, steps).

        `points` are those of m sets of wells, of shape (m, rows, 3).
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
