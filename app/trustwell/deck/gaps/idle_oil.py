"""Turns a gas–water deck into a three-phase one in which there never is any oil.

Flow's gas–water simulator mistakes aquifers and scaled end points; its three-phase one does not.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from trustwell.deck.gaps.gap import Finder, Place, places_setting
from trustwell.deck.inert_gas import tables_of
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item

_WATER_CONTACT, _GAS_CONTACT, _GAS_CAPILLARY_PRESSURE = 3, 5, 6
_PVDO: list[Item] = [1.0, 1.0, 1.0, 20_000.0, 0.9, 1.0]
_TWO_PHASE_ONLY = ("CO2STORE", "H2STORE", "DISGASW", "VAPWAT", "GSF", "THERMAL", "SOLVENT")
_OTHER_TABLES = ("PVDO", "PVCDO", "PVTO", "SOF2", "SOF3", "SGWFN", "SGFN")


def is_gas_water(deck: Deck) -> bool:
    return deck.phases == ("water", "gas")


def in_gas_water(find: Finder) -> Finder:
    """Under `adapt_deck` such places stay, as Flow's answer is nearer than one without them."""
    return lambda deck: (
        replace(place, change="left to Flow", items={})
        for place in (find(deck) if is_gas_water(deck) else ())
    )


def middle_points(deck: Deck) -> Iterator[Place]:
    """With oil they lie at the oil's critical saturation, and not at the other real phase's."""
    if deck.has("ENDSCALE"):
        yield from (Place(k) for k in deck.find("SCALECRS") if k.record.word(1) in ("YES", "Y"))
        yield from places_setting(deck, "KRWR", "KRGR")


def with_idle_oil(deck: Deck) -> Deck:
    """Unchanged if the deck has what only two phases can."""
    has_tables = deck.has("SGWFN") or (deck.has("SWFN") and deck.has("SGFN"))
    if deck.restart or deck.find(*_TWO_PHASE_ONLY) or not has_tables:
        return deck
    runspec, props, tabdims = deck.header("RUNSPEC"), deck.header("PROPS"), deck.last("TABDIMS")
    oil = props.neighbour("PVDO", [_PVDO] * (tabdims.record.integer(2, 1) if tabdims else 1))
    changes = {keyword: [keyword.silenced()] for keyword in deck.find(*_OTHER_TABLES)}
    changes[runspec] = [runspec, runspec.neighbour("OIL")]
    changes[props] = [props, oil, *_saturation_tables(deck)]
    for equil in deck.find("EQUIL"):
        one_contact = {
            index: [
                r.with_items({_GAS_CONTACT: r.text(_WATER_CONTACT), _GAS_CAPILLARY_PRESSURE: 0})
            ]
            for index, r in enumerate(equil.records)
            if r.items
        }
        changes[equil] = [equil.with_records(one_contact)]
    return deck.replaced(changes)


def _saturation_tables(deck: Deck) -> Iterator[Keyword]:
    """All capillary pressure is the water's, so that the oil has the pressure of the gas."""
    beside = deck.header("PROPS")
    if sgwfn := deck.last("SGWFN"):
        gas = [_rows(table, 4) for table in tables_of(sgwfn)]
        water = [[[1 - sg, krw, pc] for sg, _, krw, pc in reversed(rows)] for rows in gas]
        yield _keyword(beside, "SWFN", water)
    else:
        gas = [_rows(table, 3) for table in tables_of(deck.find("SGFN")[-1])]
        water = [_rows(table, 3) for table in tables_of(deck.find("SWFN")[-1])]
    gas = [[[sg, krg, 0.0] for sg, krg, *_ in rows] for rows in gas]
    if deck.has("EQUIL") and not any(places_setting(deck, "SGL", "SGCR", "SGU")):
        # Oil would fill what lies between the table's most gas and the least water.
        is_scaled = any(places_setting(deck, "SWL"))
        for rows, water_rows in zip(gas, water, strict=False):
            if (most := 1.0 if is_scaled else 1 - water_rows[0][0]) > rows[-1][0] + 1e-6:
                rows.append([most, rows[-1][1], 0.0])
    yield _keyword(beside, "SGFN", gas)
    yield _keyword(beside, "SOF3", [[[0, 0, 0], [1 - rows[0][0], 1, 1]] for rows in water])


def _rows(table: list[float], width: int) -> list[list[float]]:
    return [table[n : n + width] for n in range(0, len(table) - width + 1, width)]


def _keyword(beside: Keyword, name: str, tables: list[list[list[float]]]) -> Keyword:
    flat = ([None if math.isnan(x) else x for row in rows for x in row] for rows in tables)
    return beside.neighbour(name, (list(items) for items in flat))
