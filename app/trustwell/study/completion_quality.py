"""How well the deck completes one of its wells, which the well keeps when a study moves it.

Quality is the deck's connection factors over Peaceman's on the path that stands for the well. So
a small move makes a small change, whatever the deck states.
"""

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.deck.model import DeckWell
from trustwell.deck.record import Record
from trustwell.deck.scenario import Recompletions
from trustwell.deck.schedule.connection_records import (
    COMPDAT_ITEMS,
    Cell,
    read_compdat,
    read_welspecs,
)
from trustwell.deck.wells import Roster, namesake
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule.completions import read_completions
from trustwell.reservoir.connections import NO_CONNECTIONS, Connections, connect
from trustwell.reservoir.crossings import Crossings
from trustwell.reservoir.grid import Grid
from trustwell.reservoir.paths import path_through
from trustwell.simulators.opening import Model
from trustwell.study.schema import Well
from trustwell.study.well_defaults import DEFAULT_RADIUS_METRES, cells_of

_FACTOR, _KH, _SKIN = (COMPDAT_ITEMS[name] for name in ("factor", "kh", "skin"))
_SAME_FACTOR = 1e-3
_SAME_GEOMETRY = 0.1
"""Where the deck states no factor, its formula for tilted cells differs from ours by up to this."""


@dataclass(frozen=True, eq=False)
class Quality:
    """The default is a fresh completion: Peaceman's factor in every cell crossed."""

    by_layer: dict[int, float] = field(default_factory=dict)
    """A layer that is not here takes the nearest's. Empty if all are 1."""
    gaps: tuple[int, ...] = ()
    """The layers that the deck's well crosses and leaves closed."""
    recompletions: Recompletions = field(default_factory=dict)
    own: Connections = NO_CONNECTIONS
    """Of the path that stands for the deck's well."""

    @property
    def is_fresh(self) -> bool:
        return not (self.by_layer or self.gaps or self.recompletions)

    def without_gaps(self, crossings: Crossings, grid: Grid) -> Crossings:
        """A path that lies in nothing else is meant to be open there."""
        kept = ~np.isin(grid.ijk(crossings.cells)[:, 2], self.gaps)
        return crossings.where(kept) if self.gaps and kept.any() else crossings

    def applied(self, connections: Connections) -> Connections:
        if not self.by_layer:
            return connections
        layers, shares = np.array(sorted(self.by_layer.items())).T
        share = shares[abs(connections.ijk[:, 2:] - layers).argmin(axis=1)]
        return replace(connections, factor=share * connections.factor, kh=share * connections.kh)

    def is_own(self, connections: Connections) -> bool:
        """Whether the well lies where the deck has it."""
        return np.array_equal(self.own.cells, connections.cells) and np.allclose(
            self.own.factor, connections.factor, _SAME_FACTOR, 0
        )


_known: WeakKeyDictionary[Model, dict[str, Quality]] = WeakKeyDictionary()


def quality_of(well: Well, model: Model) -> Quality:
    """A skin in the study asks for a fresh completion. A restart file's well cannot move."""
    own = namesake(well.name, model.deck)
    if own is None or well.given_skin is not None or model.deck.has_restored(own.name):
        return Quality()
    known = _known.setdefault(model, {})
    if own.name not in known:
        known[own.name] = _measured(own, model) if cells_of(own, model) else Quality()
    return known[own.name]


def _measured(own: DeckWell, model: Model) -> Quality:
    reservoir = model.reservoir
    path = path_through(reservoir.grid, np.array(cells_of(own, model)))
    radius = own.radius or DEFAULT_RADIUS_METRES / reservoir.units.metres
    usual = connect(reservoir, path, radius, own.skin)
    first, later, states = _deck_factors(own, model)
    layers = {k for _, _, k in own.ijk}
    crossed = set(usual.ijk[:, 2].tolist())
    gaps = tuple(k for k in sorted(crossed - layers) if min(layers) < k < max(layers))
    is_open = ~np.isin(usual.ijk[:, 2], gaps)
    usual = Connections(**{name: values[is_open] for name, values in vars(usual).items()})
    factors = dict(zip(map(tuple, usual.ijk.tolist()), usual.factor.tolist(), strict=True))
    shares = {}
    if first and factors.keys() == first.keys() and len({k for *_, k in first}) == len(first):
        shares = {cell[2]: factor / factors[cell] for cell, factor in first.items()}
    elif first and factors:  # How much of each cell a slanted well crosses is not known.
        shares = {min(layers): sum(first.values()) / sum(factors.values())}
    tolerance = _SAME_FACTOR if states else _SAME_GEOMETRY
    is_usual = all(abs(share - 1) < tolerance for share in shares.values())
    quality = Quality({} if is_usual else shares, gaps, later)
    return replace(quality, own=quality.applied(usual))


def _deck_factors(own: DeckWell, model: Model) -> tuple[dict[Cell, float], Recompletions, bool]:
    """Each cell's first factor; its later changes; and whether the deck states any factor or Kh.

    The first is as with the skin of the well's first connection: skins are carried over by name.
    """
    roster, head, states = Roster(model.deck), (0, 0), False
    first, shares, later = dict[Cell, float](), dict[Cell, float](), {}

    def factors(record: Record, changes: dict[int, str | None]) -> dict[Cell, float]:
        items = [*record.items, *[None] * _SKIN]
        record = replace(record, items=tuple(changes.get(n, i) for n, i in enumerate(items, 1)))
        found = read_completions(record, head, model.reservoir, Omissions(True))
        return {(c.ijk[0] - 1, c.ijk[1] - 1, c.ijk[2] - 1): c.factor for c in found}

    for keyword in model.deck.find("WELSPECS", "WLIST", "COMPDAT"):
        roster.follow(keyword)
        for record in keyword.records if keyword.name != "WLIST" else ():
            if own.name not in roster.covered_by(record.text(1, "")):
                continue
            if keyword.name == "WELSPECS":
                head = read_welspecs(record).head(head)
                continue
            given = read_compdat(record)
            states |= bool(given.factor or given.kh)
            unstated: dict[int, str | None] = {_FACTOR: None, _KH: None}
            stated, plain = factors(record, {}), factors(record, unstated)
            like_first = factors(record, unstated | {_SKIN: repr(own.skin)})
            for cell in (cell for cell, factor in plain.items() if factor > 0):
                share = stated[cell] / plain[cell]
                first.setdefault(cell, share * like_first[cell])
                if abs((change := share / shares.setdefault(cell, share)) - 1) > _SAME_FACTOR:
                    later[record.items[1:], cell] = change
    return first, later, states
