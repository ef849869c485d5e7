"""Summary curves from the engine's steps."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.curves import Curves

_STREAMS = ("OP", "WP", "GP", "WI", "GI", "LP")
"""Oil, water and gas produced; water and gas injected; liquid produced."""
_MOMENTARY = (*(stream + "R" for stream in _STREAMS), "WCT", "WOR", "GOR")
_OF_FIELD_OR_WELL = (*(stream + "T" for stream in _STREAMS), *_MOMENTARY)


@dataclass(frozen=True, eq=False)
class Steps:
    """Each array has a row for each step. Those of wells are (steps, wells), by stream if named."""

    days: Floats
    pressure: Floats
    in_place: dict[str, Floats]
    """By O, W and G."""
    rates: dict[str, Floats]
    """While the well is up."""
    moved: dict[str, Floats]
    efficiency: Floats
    bhp: Floats
    thp: Floats | None = None


def computes(
    vector: str, wells: Sequence[str], has_gas: bool, with_tubing: Collection[str] = ()
) -> bool:
    name, _, well = vector.upper().partition(":")
    if name[1:2] == "G" and not has_gas:
        return False
    if name == "WTHP":
        return well in map(str.upper, with_tubing)
    if well:
        is_known = well in map(str.upper, wells)
        return is_known and name[0] == "W" and name[1:] in (*_OF_FIELD_OR_WELL, "BHP")
    return name[0] == "F" and name[1:] in (*_OF_FIELD_OR_WELL, "PR", "OIP", "WIP", "GIP", "OE")


def is_momentary(vector: str) -> bool:
    return vector.upper().partition(":")[0][1:] in (*_MOMENTARY, "BHP", "THP")


def make_curves(steps: Steps, names: Sequence[str]) -> Curves:
    totals = {stream: moved.cumsum(axis=0) for stream, moved in steps.moved.items()}
    field_rates = {stream: (r * steps.efficiency).sum(axis=1) for stream, r in steps.rates.items()}
    field = _flows(field_rates, {stream: total.sum(axis=1) for stream, total in totals.items()})
    field |= {"PR": steps.pressure} | {f"{name}IP": held for name, held in steps.in_place.items()}
    field["OE"] = _share(field["OPT"], field["OPT"] + field["OIP"])
    vectors = {"F" + name: values for name, values in field.items()}
    pressures = {"BHP": steps.bhp} | ({} if steps.thp is None else {"THP": steps.thp})
    for vector, table in (_flows(steps.rates, totals) | pressures).items():
        for name, values in zip(names, table.T.copy(), strict=True):
            vectors[f"W{vector}:{name.upper()}"] = values
    return Curves(steps.days, vectors)


def _flows(rates: dict[str, Floats], totals: dict[str, Floats]) -> dict[str, Floats]:
    flows: dict[str, Floats] = {}
    for kind, streams in (("T", totals), ("R", rates)):
        flows |= {stream + kind: values for stream, values in streams.items()}
        flows["LP" + kind] = streams["OP"] + streams["WP"]
    flows |= {"WCT": _share(rates["WP"], flows["LPR"]), "WOR": _share(rates["WP"], rates["OP"])}
    return flows | ({"GOR": _share(rates["GP"], rates["OP"])} if "GP" in rates else {})


def _share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))
