"""Summary curves and maps from the engine's steps."""

from collections.abc import Sequence

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.engine.oil_water.records import Records
from trustwell.reservoir.curves import Curves, Snapshots

_FLOWS = ("OPT", "WPT", "LPT", "WIT", "OPR", "WPR", "LPR", "WIR", "WCT", "WOR")
FIELD_VECTORS = (*("F" + name for name in _FLOWS), "FPR", "FOIP", "FWIP", "FOE")
WELL_VECTORS = (*("W" + name for name in _FLOWS), "WBHP")


def make_curves(field: Records, wells: Records, names: Sequence[str]) -> Curves:
    """Rates are means over the step that ends on each day. A well's are those while it is up."""
    days = field["day"].copy()
    rates = np.array([wells["oil"], wells["water"], wells["injected"]])
    totals = np.cumsum(rates * np.diff(days, prepend=0.0)[:, None], axis=1)
    vectors = {"F" + name: values for name, values in _flows(rates.sum(2), totals.sum(2)).items()}
    vectors |= {"FPR": field["pressure"].copy()}
    vectors |= {"FOIP": field["oil"].copy(), "FWIP": field["water"].copy()}
    vectors["FOE"] = _share(vectors["FOPT"], vectors["FOPT"] + vectors["FOIP"])
    by_well = _flows(rates / wells["efficiency"], totals) | {"BHP": wells["bhp"]}
    for vector, table in by_well.items():
        for name, values in zip(names, table.T.copy(), strict=True):
            vectors[f"W{vector}:{name.upper()}"] = values
    return Curves(days, vectors)


def _flows(rates: Floats, totals: Floats) -> dict[str, Floats]:
    flows: dict[str, Floats] = {}
    for kind, (oil, water, injected) in (("T", totals), ("R", rates)):
        flows |= {f"OP{kind}": oil, f"WP{kind}": water, f"LP{kind}": oil + water}
        flows[f"WI{kind}"] = injected
    return flows | {"WCT": _share(rates[1], flows["LPR"]), "WOR": _share(rates[1], rates[0])}


def _share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))


class SnapshotRecorder:
    """Takes maps on even days between the steps, so that asking for them changes no result."""

    def __init__(self, count: int, end: float, number: Ints, cells: Records) -> None:
        self._days = np.linspace(0.0, end, count + 1)[1:]
        self._number = number
        self._day, self._last = 0.0, self._maps(cells)
        self._taken = np.zeros((2, count, len(number)), np.float32)

    def _maps(self, cells: Records) -> Floats:
        return np.array([cells["pressure"], cells["saturation"].clip(0, 1)])[:, self._number]

    def record(self, day: float, cells: Records) -> None:
        now = self._maps(cells)
        for at in np.flatnonzero((self._days > self._day) & (self._days <= day)):
            share = (self._days[at] - self._day) / (day - self._day)
            self._taken[:, at] = self._last + share * (now - self._last)
        self._day, self._last = day, now

    def snapshots(self) -> Snapshots:
        pressure, water = self._taken
        return Snapshots(self._days, {"PRESSURE": pressure, "SWAT": water, "SOIL": 1 - water})
