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
from trustwell.engine.flow_proxy.proxy_arrays import BHP, OPEN, RATE, SIGN, STEPS, work_for
from trustwell.reservoir.model import Reservoir


@dataclass(frozen=True)
class WellTarget:
    """`rate` is in reservoir volumes a day, averaged over the simulation; inf if unlimited."""

    injects: bool
    rate: float
    bhp: float | None
    is_of_oil: bool = False
    """Whether the rate counts the oil alone."""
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
        kinds = (fluids.oil, fluids.water, fluids.water)
        self._factors = np.array([fluid.volume_factor for fluid in kinds])
        self._duration = (end_day - deck.first_day) / reservoir.units.days_per_time_unit
        self._targets = np.zeros((len(targets), 4))
        for row, target in zip(self._targets, targets, strict=True):
            share = np.clip((end_day - target.opens) / (end_day - deck.first_day), 1e-6, 1)
            row[SIGN] = 1 if target.injects else -1
            row[RATE], row[OPEN] = target.rate * share, share
            row[BHP] = target.bhp or (10 * typical if target.injects else _bar(reservoir))
        self._is_of_oil = np.array([target.is_of_oil for target in targets])[:, None]
        self._firsts = np.array(wells.firsts)

        mobility = mobilities(reservoir, fluids, any(target.injects for target in targets))
        contacts = (mobility.argmax(axis=0) != 0).mean() > 0.02
        blocks = coarsen(reservoir, contacts or not wells.are_vertical)
        self._network = build_network(reservoir, blocks, fluids, mobility, self._duration)
        self._lookup = build_lookup(reservoir, columns_at, blocks, mobility, wells.radius, pressure)
        self._work = work_for(len(targets), len(self._network.movable))

    def volumes(self, points: Floats) -> Floats:
        """Oil and water produced and water injected, at the surface: (m, 3, steps).

        `points` are those of m sets of wells, of shape (m, rows, 3).
        """
        targets, shape = self._targets, (len(points), len(self._targets))
        rates, headroom = np.zeros(shape), np.zeros(shape)
        oil, wells = np.zeros((*shape, len(STEPS))), (targets, self._firsts, points)
        solve_flow(self._network, self._lookup, self._work, *wells, rates, headroom, oil)
        # A well whose rate counts only its oil draws harder as water comes, if it can.
        counted = np.where(self._is_of_oil, oil, 1.0)
        boost = np.minimum(1 / np.maximum(counted, 0.05), headroom[..., None])
        flowed = np.maximum(rates, 0)[..., None] * (STEPS * self._duration)
        produced = flowed * boost * (targets[:, SIGN, None] < 0)
        injected = flowed * (targets[:, SIGN, None] > 0)
        phases = [produced * oil, produced * (1 - oil), injected]
        return np.asarray(np.stack(phases, axis=1).sum(axis=2) / self._factors[:, None])
