"""The day, wells and groups that a RESTART deck takes from its restart file."""

from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import DeckWell, Restart

# Positions in INTEHEAD, IWEL and ICON, from 0, as in opm-common's VectorItems.
_UNITS, _WELLS, _MAX_CONNECTIONS, _IWEL_SIZE, _ZWEL_SIZE, _ICON_SIZE = 2, 16, 17, 24, 27, 32
_CONNECTIONS, _TYPE = 4, 6
_LAB, _PRODUCER = 3, 1


def read_restart(path: Path, keyword: Keyword) -> Restart:
    from trustwell.reservoir.binary import read_keywords

    wanted = step = keyword.record.integer(2, 0)
    arrays: dict[str, NDArray[Any]] = {}
    names = ("SEQNUM", "INTEHEAD", "DOUBHEAD", "ZWEL", "IWEL", "ICON", "ZGRP")
    for name, values in read_keywords(path, names):
        if name == "SEQNUM":
            step = int(values[0])
        elif step == wanted:
            arrays.setdefault(name, values)
    if "DOUBHEAD" not in arrays or "INTEHEAD" not in arrays:
        raise keyword.error(f"{path.name} does not hold report step {wanted}")
    day = float(arrays["DOUBHEAD"][0]) / (24 if arrays["INTEHEAD"][_UNITS] == _LAB else 1)
    try:
        wells = tuple(_well(arrays, n) for n in range(arrays["INTEHEAD"][_WELLS]))
    except (KeyError, IndexError, ValueError):
        raise keyword.error(f"the wells in {path.name} are incomplete") from None
    return Restart(day, wells, tuple(str(name) for name in arrays.get("ZGRP", ()) if name))


def _well(arrays: dict[str, NDArray[Any]], n: int) -> DeckWell:
    head = arrays["INTEHEAD"]
    well = arrays["IWEL"].reshape(-1, head[_IWEL_SIZE])[n]
    connections = arrays["ICON"].reshape(-1, head[_MAX_CONNECTIONS], head[_ICON_SIZE])[n]
    cells = (connections[: well[_CONNECTIONS], 1:4] - 1).tolist()
    role = "producer" if well[_TYPE] == _PRODUCER else "injector"
    name = str(arrays["ZWEL"][n * head[_ZWEL_SIZE]])
    return DeckWell(name, role, tuple((i, j, k) for i, j, k in cells), None)
