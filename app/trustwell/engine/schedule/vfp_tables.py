"""VFPPROD and VFPINJ: the pressure at the foot of the tubing."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.record import Record
from trustwell.engine.keywords import Omissions

_WATER, _OIL, _GAS, _LIQUID = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)
_FLOWS = {"OIL": _OIL, "LIQ": _LIQUID, "GAS": _GAS}
_INJECTED = {"OIL": _OIL, "WAT": _WATER, "WTR": _WATER, "GAS": _GAS}
WATER_RATIOS = {"WOR": (_WATER, _OIL), "WCT": (_WATER, _LIQUID), "WGR": (_WATER, _GAS)}
GAS_RATIOS = {"GOR": (_GAS, _OIL), "GLR": (_GAS, _LIQUID), "OGR": (_OIL, _GAS)}


@dataclass(frozen=True, eq=False)
class VfpTable:
    datum: float
    counted: Floats
    """(5, 3): what water, oil and gas count in the flow, and above and below the line of the water
    ratio and of the gas ratio."""
    axes: tuple[Floats, ...]
    """THP, water ratio, gas ratio, lift and flow. An injector's middle three have one value."""
    bhp: Floats


_tables: WeakKeyDictionary[Keyword, VfpTable] = WeakKeyDictionary()


def read_vfp_table(keyword: Keyword, units: str, omissions: Omissions) -> VfpTable | None:
    """None if it is left out. All candidates' decks share the keyword, and so the table."""
    header, produces = keyword.record, keyword.name == "VFPPROD"
    # The empty word stands for an item that has a default.
    kinds = (_FLOWS, WATER_RATIOS, GAS_RATIOS, ("", "THP"), None) if produces else (_INJECTED,)
    rest = (("", units), ("", "BHP")) if produces else (("", "THP"), ("", units), ("", "BHP"))
    for item, words in enumerate((*kinds, *rest), 3):
        if words and header.word(item, "") not in words:
            omissions.decline(header, f"{header.word(item, 'a default')} as item {item}")
            return None
    if keyword not in _tables:
        _tables[keyword] = _read(keyword, produces)
    return _tables[keyword]


def _read(keyword: Keyword, produces: bool) -> VfpTable:
    header, *records = (record for record in keyword.records if record.items)
    count, datum = 5 if produces else 2, header.number(2)
    if datum is None or len(records) <= count:
        raise keyword.error(f"a table needs a datum depth, {count} axes and its pressures")
    flow, *others = (_axis(record) for record in records[:count])
    bhp = np.full([*map(len, others), len(flow)], np.nan)
    for record in records[count:]:
        place = tuple(record.integer(item, 0) - 1 for item in range(1, count))
        values = record.numbers()[count - 1 :]
        if len(values) != len(flow) or not all(
            0 <= at < len(axis) for at, axis in zip(place, others, strict=True)
        ):
            raise record.error(f"a record needs a place on each axis and {len(flow)} pressures")
        bhp[place] = values
    if np.isnan(bhp).any():
        raise keyword.error("the table lacks some of its pressures")
    words = [header.word(item, "") for item in (3, 4, 5)]
    if produces:
        counted = [_FLOWS[words[0]], *WATER_RATIOS[words[1]], *GAS_RATIOS[words[2]]]
    else:
        counted, others = [_INJECTED[words[0]], *[_WATER] * 4], [*others, *[np.zeros(1)] * 3]
    axes = (*others, flow)
    return VfpTable(datum, np.array(counted, float), axes, bhp.reshape([len(a) for a in axes]))


def _axis(record: Record) -> Floats:
    values = record.numbers()
    if np.isnan(values).any() or (np.diff(values) <= 0).any():
        raise record.error("the values of an axis must increase")
    return values
