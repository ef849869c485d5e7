"""Turns an oil–water deck into a three-phase one in which there never is any gas.

The Flow wheel holds the three-phase simulator only, and aborts on an oil–water deck.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from trustwell.deck.gaps.gap import places_setting
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.errors import UnsupportedError

_DATUM, _GAS_CONTACT, _GAS_CAPILLARY_PRESSURE = 1, 5, 6
_HEADROOM = 3000
"""From the datum, or sea level if that is higher, up to the gas contact."""
_PVDG: list[Item] = [1.0, 1.0, 0.02, 20_000.0, 0.5, 0.02]


def with_inert_gas(deck: Deck) -> Deck:
    tabdims = deck.last("TABDIMS")
    pvt_regions = tabdims.record.integer(2, 1) if tabdims else 1
    runspec, props, solution = (deck.header(name) for name in ("RUNSPEC", "PROPS", "SOLUTION"))
    gas_tables = deck.find("PVDG", "SGOF", "SGFN")
    changes = {keyword: [keyword.silenced()] for keyword in gas_tables}
    changes[runspec] = [runspec, runspec.neighbour("GAS")]
    changes[props] = [props, props.neighbour("PVDG", [_PVDG] * pvt_regions), *_gas_tables(deck)]
    changes |= {keyword: [keyword.silenced()] for keyword in deck.find("SOF2")}
    for equil in deck.find("EQUIL"):
        above_all = {
            index: [
                record.with_items(
                    {
                        _GAS_CONTACT: min(0, record.number(_DATUM, 0)) - _HEADROOM,
                        _GAS_CAPILLARY_PRESSURE: 0,
                    }
                )
            ]
            for index, record in enumerate(equil.records)
            if record.items
        }
        changes[equil] = [equil.with_records(above_all)]
    if not deck.has("EQUIL"):
        text = f"SGAS\n {math.prod(deck.dimensions)}*0 /\n"
        changes[solution] = [solution, Keyword("SGAS", text, "SOLUTION", solution.source, 0)]
    return _with_gas_end_points(deck.replaced(changes))


def _with_gas_end_points(deck: Deck) -> Deck:
    """Flow refuses, or warns of, a most gas that does not fit each cell's least water."""
    if not deck.has("ENDSCALE"):
        return deck
    after = (deck.find("REGIONS") or deck.find("SOLUTION"))[0]
    beside, (nx, ny, nz) = replace(after, section="PROPS"), deck.dimensions
    pairs = [("SGU", "SWL"), *[("ISGU", "ISWL")] * any(places_setting(deck, "ISWL"))]
    operations: list[list[Item]] = [
        [gas, 1, nx, 1, ny, 1, nz, "MULTA", water, -1, 1] for gas, water in pairs
    ]
    return deck.replaced({after: [beside.neighbour("OPERATE", operations), after]})


def _gas_tables(deck: Deck) -> Iterator[Keyword]:
    """Their end points agree with the water's, so that without gas oil flows as before."""
    beside = deck.header("PROPS")
    swof, swfn, sof2 = (deck.last(name) for name in ("SWOF", "SWFN", "SOF2"))
    if swof:
        rows = [[0.0, 0.0, t[2], 0.0, _most_gas(t), 1.0, 0.0, 0.0] for t in tables_of(swof)]
        yield beside.neighbour("SGOF", [list(row) for row in rows])
    elif swfn and sof2:
        yield beside.neighbour("SGFN", [[0, 0, 0, _most_gas(t), 1, 0] for t in tables_of(swfn)])
        yield beside.neighbour("SOF3", [_with_column_twice(table) for table in tables_of(sof2)])
    else:
        cause = "the Flow wheel needs SWOF, or SWFN and SOF2, in an oil–water deck"
        raise UnsupportedError(f"{cause}; put a flow program on PATH", deck.path)


def _most_gas(water_table: list[float]) -> float:
    """Just short of all but the connate water: Flow refuses an excess due to rounding."""
    return 0.999 * (1 - water_table[0])


def tables_of(keyword: Keyword) -> list[list[float]]:
    """An empty record repeats the table before it."""
    tables: list[list[float]] = []
    for record in keyword.records:
        if len(record.items) < 4 and (record.items or not tables):
            raise record.error("the table needs at least two rows")
        tables.append(record.numbers().tolist() or tables[-1])
    return tables


def _with_column_twice(table: list[float]) -> list[Item]:
    rows = zip(table[::2], table[1::2], strict=False)
    return [None if math.isnan(value) else value for s, kr in rows for value in (s, kr, kr)]
