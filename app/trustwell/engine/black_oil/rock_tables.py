"""How pressure changes each cell's pore volume and transmissibility: ROCK and ROCKTAB."""

import numpy as np

from trustwell.arrays import Ints
from trustwell.deck.model import Deck
from trustwell.engine.black_oil.initial_state import curve_values
from trustwell.engine.black_oil.interpolation import Curves, extended_lines
from trustwell.engine.black_oil.layout import Records
from trustwell.engine.black_oil.pvt_tables import SAMPLES, exponential
from trustwell.engine.constants import ATMOSPHERE
from trustwell.engine.deck_arrays import arrays_set, regions_of
from trustwell.engine.keywords import Omissions
from trustwell.engine.table_records import by_region, columns, one_of, rock_compressibilities
from trustwell.reservoir.model import Reservoir


def set_rock(
    deck: Deck, reservoir: Reservoir, cells: Records, curves: Curves, omissions: Omissions
) -> None:
    options, has_tables = deck.last("ROCKOPTS"), deck.declares("ROCKCOMP")
    by = options.record.word(3, "PVTNUM") if options else "PVTNUM"
    rock = regions_of(reservoir, "ROCKNUM" if has_tables and "ROCKNUM" in arrays_set(deck) else by)
    stored = None
    if options and options.record.word(2) == "STORE":
        if has_tables:
            omissions.decline(options, "the option STORE with ROCKTAB")
        elif "PRESSURE" in reservoir.initial:
            stored = reservoir.initial["PRESSURE"].astype(float)
    where = deck.last("ROCKTAB" if has_tables else "ROCK") or deck.header("PROPS")
    with omissions.unless_possible(where, "took the rock as rigid"):
        reference = None if stored is None else float(stored.mean())
        cells["rock"] = _add_curves(deck, int(rock.max()) + 1, curves, reference)[rock]
        if stored is not None:
            # The swelling is exponential, so a cell's own reference is a factor on its volume.
            cells["volume"] /= curve_values(curves.tables(), cells["rock"], stored)
        return
    cells["rock"] = curves.add([0, 1], 1.0, 1.0)


def _add_curves(deck: Deck, regions: int, curves: Curves, stored: float | None) -> Ints:
    """For each region, the multipliers of pore volume and of transmissibility.

    Flow multiplies ROCK's swelling and ROCKTAB's. `stored` replaces ROCK's reference pressure.
    """
    samples, added = SAMPLES * ATMOSPHERE[deck.units.name], []
    tables = [np.array([[0.0, 1.0], [1.0, 1.0], [1.0, 1.0]])] * regions
    if deck.declares("ROCKCOMP"):
        tables = [columns(record, 3) for record in by_region(one_of(deck, "ROCKTAB"), regions)]
    for table, (reference, compressibility) in zip(
        tables, rock_compressibilities(deck, regions), strict=True
    ):
        pressure = table[0]
        if compressibility:
            apart = abs(samples[:, None] - pressure).min(axis=1) > 1e-3
            pressure = np.union1d(samples[apart], pressure)
        volume, opening = extended_lines(table, pressure)
        swelling = exponential(compressibility * (pressure - (stored or reference)))
        added.append(curves.add(pressure, volume * swelling, opening))
    return np.array(added)
