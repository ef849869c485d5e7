"""A driver's constraints, as limits on a study's wells."""

from collections import defaultdict

import numpy as np

from trustwell.reservoir.grid import Grid
from trustwell.study.importers.config_node import Node
from trustwell.study.importers.fieldopt.driver_wells import Table

_Ranges = dict[str, tuple[float, float]]

_PARTS = {
    "wellsplinelength": {"length"},
    "polarwelllength": {"length"},
    "wellsplineinterwelldistance": {"distance"},
    "reservoirboundary": {"cells"},
    "reservoirxyzboundary": {"coordinates"},
    "combinedwellsplinelengthinterwelldistance": {"length", "distance"},
    "combinedwellsplinelengthinterwelldistancereservoirboundary": {"length", "distance", "cells"},
}


def apply_constraints(
    nodes: list[Node], wells: dict[str, Table], grid: Grid, well_count: int, left: list[str]
) -> Table:
    """Adds each well's limits to its table, and returns the limits of the whole study."""
    ranges: dict[str, _Ranges] = defaultdict(dict)
    distances: dict[frozenset[str], float] = {}
    for node in nodes:
        kind = node.text("Type")
        if kind.lower() in ("bhp", "rate"):
            _bound_controls(node, wells, left)
            continue
        parts = _PARTS.get(kind.lower())
        if parts is None:
            node.skip()
            left.append(f"{node.place} is left out: a study has no {kind} constraint.")
            continue
        names = _named_wells(node, wells, left)
        for key, (low, high) in _ranges(node, parts).items():
            for name in names:
                old = ranges[name].get(key, (low, high))
                ranges[name][key] = max(low, old[0]), min(high, old[1])
                if ranges[name][key][0] > ranges[name][key][1]:
                    raise node.error("Type", f"leaves no {key} that {name} could have")
        if "distance" in parts:
            distance = node.number("Min" if node.has("Min") else "MinDistance")
            distances[frozenset(names)] = max(distance, distances.get(frozenset(names), 0))
    for well in wells.values():
        _bound_the_rest(well, left)
    for name, own in ranges.items():
        wells[name] |= _limits(own, grid)
    if not distances:
        return {}
    spacing = max(distances.values())
    if len(set(distances.values())) > 1 or any(len(pair) < well_count for pair in distances):
        left.append(f"The distance {spacing:g} holds between every moving well and all others.")
    return {"spacing": spacing}


def _bound_controls(node: Node, wells: dict[str, Table], left: list[str]) -> None:
    """A BHP constraint bounds pressures that vary, and a Rate constraint rates."""
    kind = node.text("Type")
    varying = [
        (wells[name]["vary"], key)
        for name in _named_wells(node, wells, left)
        for key in wells[name].get("vary", ())
        if (key == "bhp") == (kind.lower() == "bhp")
    ]
    if not varying:
        node.skip()
        left.append(
            f"{node.place} is left out: a study needs no {kind} constraint where none varies."
        )
    for vary, key in varying:
        old = vary[key] or (0.0, np.inf)
        vary[key] = (
            max(node.number("Min", 0.0), old[0]),
            min(node.number("Max") if node.has("Max") else np.inf, old[1]),
        )
        if vary[key][0] > vary[key][1]:
            raise node.error("Min", f"leaves no {key} between it and Max")


def _bound_the_rest(well: Table, left: list[str]) -> None:
    """A study's variables need both bounds. Missing ones lie well beyond the given values."""
    for key, bounds in well.get("vary", {}).items():
        low, high = bounds or (0.0, np.inf)
        values = [each[key] for each in (well, *well["controls"]) if key in each]
        least = low or (min(*values, high) / 2 if key == "bhp" else 0.0)
        most = high if high < np.inf else 2 * max(*values, least)
        well["vary"][key] = least, most
        if (least, most) != (low, high):
            left.append(
                f"{well['name']}: the driver does not bound its {key} on both sides, so it varies"
                f" from {least:g} to {most:g}. Check `vary`."
            )


def _named_wells(node: Node, wells: dict[str, Table], left: list[str]) -> list[str]:
    names = [node.text("Well")] if node.has("Well") else node.texts("Wells")
    if not names:
        raise node.error("Wells", "is missing")
    left.extend(
        f"{node.place} names {name}, which is no well of the study."
        for name in names
        if name.upper() not in wells
    )
    return [name.upper() for name in names if name.upper() in wells]


def _ranges(node: Node, parts: set[str]) -> _Ranges:
    ranges: _Ranges = {}
    if "length" in parts:
        low, high = (node.number(e if node.has(e) else f"{e}Length") for e in ("Min", "Max"))
        ranges["length"] = low, high
    for axis in "IJK" if "cells" in parts else "":
        ranges[axis] = node.integer(f"Box{axis}min"), node.integer(f"Box{axis}max")
    for axis in "xyz" if "coordinates" in parts else "":
        ranges[axis] = node.number(f"{axis}Min"), node.number(f"{axis}Max")
    return ranges


def _limits(ranges: _Ranges, grid: Grid) -> Table:
    limits: Table = {"length": ranges.get("length"), "depth": ranges.get("z")}
    if "x" in ranges:
        limits["box"] = ranges["x"], ranges["y"]
    if "I" not in ranges:
        return limits
    # These indices count from 0. A box that takes in the whole grid limits nothing.
    last = np.array(grid.dimensions) - 1
    low, high = np.array([ranges[axis] for axis in "IJK"]).T.clip(0, last).astype(int)
    narrowed = (low > 0) | (high < last)
    if narrowed[2]:
        limits["layers"] = int(low[2]) + 1, int(high[2]) + 1
    if narrowed[:2].any():
        (i0, j0, k), (i1, j1, _) = low.tolist(), high.tolist()
        cells = [grid.cell(i, j, k) for i, j in ((i0, j0), (i1, j0), (i1, j1), (i0, j1))]
        outline = grid.corners(cells)[range(4), [0, 1, 3, 2], :2]
        xs, ys = (np.unique(values).tolist() for values in outline.T)
        if len(xs) == len(ys) == 2 and "box" not in limits:
            limits["box"] = xs, ys
        else:
            limits["area"] = outline.tolist()
    return limits
