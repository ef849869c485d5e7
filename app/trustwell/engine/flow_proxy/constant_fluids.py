"""Each phase's properties at one pressure, as well as the deck's first tables tell."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.model import Deck


@dataclass(frozen=True)
class Fluid:
    volume_factor: float
    compressibility: float
    viscosity: float


@dataclass(frozen=True)
class Fluids:
    oil: Fluid
    water: Fluid
    rock_compressibility: float
    flood_mobility: float
    """Of oil and water together, as the harmonic mean over the saturations where both flow."""


def read_fluids(deck: Deck, pressure: float) -> Fluids:
    """What the deck does not say in a common way takes a typical value."""
    slight = 0.01 / pressure
    oil = _constant(deck, "PVCDO", Fluid(1.2, 2 * slight, 1.0))
    if len(rows := _rows(deck, "PVDO")) > 1:
        oil = _tabulated(rows, pressure)
    water = _constant(deck, "PVTW", Fluid(1.0, slight, 0.5))
    rock = deck.last("ROCK")
    squeeze = rock.records[0].number(2, 0.0) if rock and rock.records else slight
    return Fluids(oil, water, squeeze, _flood_mobility(deck, oil, water))


def _flood_mobility(deck: Deck, oil: Fluid, water: Fluid) -> float:
    saturations = np.linspace(0, 1, 101)
    both = _table(deck, "SWOF", 4)
    wet = np.vstack([both[:, :2], _table(deck, "SWFN", 3)[:, :2]])
    by_oil = _table(deck, "SOF2", 2)
    oily = np.vstack([both[:, ::2], [1, 0] + by_oil[::-1] * [-1, 1]])
    flows = np.array([_curve(saturations, wet), _curve(saturations, oily)])
    flows = flows[:, (flows > 0).all(axis=0)]
    if not flows.size:  # Corey's curves stand in.
        flows = np.array([saturations, 1 - saturations]) ** 2
    return float(1 / np.mean(1 / (flows[0] / water.viscosity + flows[1] / oil.viscosity)))


def _curve(saturations: Floats, rows: Floats) -> Floats:
    rows = rows[~np.isnan(rows).any(axis=1)]
    return np.interp(saturations, rows[:, 0], rows[:, 1]) if len(rows) else 0 * saturations


def _table(deck: Deck, name: str, columns: int) -> Floats:
    keyword = deck.last(name)
    numbers = keyword.records[0].numbers() if keyword and keyword.records else np.empty(0)
    return numbers[: len(numbers) // columns * columns].reshape(-1, columns)


def _constant(deck: Deck, name: str, usual: Fluid) -> Fluid:
    keyword = deck.last(name)
    if keyword is None or not keyword.records:
        return usual
    record = keyword.records[0]
    return Fluid(
        record.number(2, 0.0) or usual.volume_factor,
        record.number(3, usual.compressibility),
        record.number(4, 0.0) or usual.viscosity,
    )


def _rows(deck: Deck, name: str) -> Floats:
    """Pressure, volume factor and viscosity."""
    rows = _table(deck, name, 3)
    return rows[(rows > 0).all(axis=1)]


def _tabulated(rows: Floats, pressure: float) -> Fluid:
    """The compressibility is the mean over a drawdown by a third."""
    pressures, factors, viscosities = rows.T
    high = float(np.clip(pressure, pressures[1], pressures[-1]))
    low = max(2 * high / 3, float(pressures[0]))
    lower, factor = np.interp([low, high], pressures, factors).tolist()
    compressibility = abs(np.log(lower / factor)) / max(high - low, 1e-9)
    return Fluid(factor, compressibility, float(np.interp(pressure, pressures, viscosities)))
