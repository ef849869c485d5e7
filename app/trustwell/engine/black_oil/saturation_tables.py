"""Both families of saturation tables as six curves for each region, with their end points."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.keywords import Omissions
from trustwell.engine.table_records import IMMOBILE, by_region, columns, one_of

Curve = tuple[Floats, Floats]
"""A phase's own saturation, increasing, and the function's values."""
_ABSENT: Curve = (np.array([0.0, 1.0]), np.zeros(2))
_FLOWS_FREELY: Curve = (np.array([0.0, 1.0]), np.array([0.0, 1.0]))


@dataclass(frozen=True, eq=False)
class SaturationTable:
    curves: tuple[Curve, ...]
    """krw, krow, krog, krg, Pcow and Pcgo."""

    def end_points(self) -> dict[str, float]:
        """Under the names of the keywords that scale them."""
        krw, krow, krog, krg, pcow, pcgo = self.curves
        points = {"SWL": pcow[0][0], "SWU": pcow[0][-1], "SGL": pcgo[0][0], "SGU": pcgo[0][-1]}
        for name, (x, y) in {"SWCR": krw, "SOWCR": krow, "SOGCR": krog, "SGCR": krg}.items():
            points[name] = x[max(int(np.argmax(np.append(y, 1) > 0)) - 1, 0)]
        points |= {"KRW": krw[1][-1], "KRO": krow[1][-1], "KRG": krg[1][-1]}
        points |= {"PCW": pcow[1][0], "PCG": pcgo[1][-1]}
        return {name: float(point) for name, point in points.items()}


def read_saturation_tables(deck: Deck, regions: int, omissions: Omissions) -> list[SaturationTable]:
    if len(deck.phases) < 2:
        return [SaturationTable((*[_FLOWS_FREELY] * 4, _ABSENT, _ABSENT))] * regions
    with omissions.unless_possible(deck.header("PROPS"), "took quadratic saturation functions"):
        return _read(deck, regions, omissions)
    connate, rise = 0.2 * ("water" in deck.phases), np.linspace(0.0, 1.0, 11)
    curves = [(low + (0.8 - low) * rise, rise**2) for low in (0.2, 0.2, 0.2, 0.05)]
    pcow, pcgo = (np.array([connate, 1.0]), np.zeros(2)), (np.array([0, 1 - connate]), np.zeros(2))
    return [SaturationTable((*curves, pcow, pcgo))] * regions


def _read(deck: Deck, regions: int, omissions: Omissions) -> list[SaturationTable]:
    def tables(name: str, count: int) -> list[Floats]:
        return [_checked(r, count, omissions) for r in by_region(one_of(deck, name), regions)]

    water, oil, gas = (phase in deck.phases for phase in ("water", "oil", "gas"))
    krw, pcow, krg, pcgo = ([_ABSENT] * regions for _ in range(4))
    krow, krog = [_FLOWS_FREELY] * regions, [_FLOWS_FREELY] * regions
    if deck.find("SWOF", "SGOF", "SLGOF") and oil:
        if water:
            swof = tables(one_of(deck, "SWOF", "SWFN").name, 4)
            krw, pcow = [(t[0], t[1]) for t in swof], [(t[0], t[3]) for t in swof]
            krow = krog = [(1 - t[0, ::-1], t[2, ::-1]) for t in swof]
        if gas:
            name = one_of(deck, "SGOF", "SLGOF", "SGFN").name
            sgof = [
                t if name == "SGOF" else np.vstack([1 - t[0], t[1:]])[:, ::-1]
                for t in tables(name, 4)
            ]
            krg, pcgo = [(t[0], t[1]) for t in sgof], [(t[0], t[3]) for t in sgof]
            krog = [
                (1 - sw[0] - t[0, ::-1], t[2, ::-1]) for t, (sw, _) in zip(sgof, krw, strict=True)
            ]
            krow = krow if water else krog
    elif deck.has("SGWFN") and not oil:
        sgwfn = tables("SGWFN", 4)
        krg = [(t[0], t[1]) for t in sgwfn]
        krw, pcow = ([(1 - t[0, ::-1], t[n, ::-1]) for t in sgwfn] for n in (2, 3))
        pcgo = [(t[0], 0 * t[0]) for t in sgwfn]
    else:
        if water:
            krw, pcow = ([(t[0], t[n]) for t in tables("SWFN", 3)] for n in (1, 2))
        if gas:
            krg, pcgo = (
                [(t[0], t[n] * (oil or n == 1)) for t in tables("SGFN", 3)] for n in (1, 2)
            )
        if oil:
            sof = tables("SOF3", 3) if water and gas else tables("SOF2", 2)
            krow, krog = [(t[0], t[1]) for t in sof], [(t[0], t[-1]) for t in sof]
    return [
        SaturationTable(
            (*((x, np.where(y > IMMOBILE, y, 0.0)) for x, y in curves[:4]), *curves[4:])
        )
        for curves in zip(krw, krow, krog, krg, pcow, pcgo, strict=True)
    ]


def _checked(record: Record, count: int, omissions: Omissions) -> Floats:
    table = columns(record, count)
    for column in table[1:]:
        if min(np.diff(column).max(), -np.diff(column).min()) > 1e-12:
            omissions.decline(record, "a table that is not monotonic")
            column[:] = (np.maximum if column[-1] > column[0] else np.minimum).accumulate(column)
    return table
