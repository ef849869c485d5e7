"""FieldOpt's four ways to say where a well is."""

from dataclasses import dataclass

import numpy as np

from trustwell.reservoir.grid import Grid
from trustwell.reservoir.paths import path_through
from trustwell.study.importers.config_node import Node
from trustwell.study.schema import WellPath

_MOST_BENDS = 100


@dataclass(frozen=True)
class Placement:
    path: WellPath
    variable: tuple[bool, ...]
    """For each point of the path."""

    @property
    def free(self) -> list[str] | None:
        """The points that may move, unless that is all or none."""
        if len(set(self.variable)) == 1:
            return None
        names = ["heel", *(f"bend{n}" for n in range(1, len(self.path) - 1)), "toe"]
        return [name for name, moves in zip(names, self.variable, strict=True) if moves]


def read_placement(well: Node, grid: Grid, left: list[str]) -> Placement | None:
    """None if the driver leaves the well's place to the deck."""
    match well.text("DefinitionType", "").lower():
        case "wellspline":
            return _spline(well)
        case "polarspline":
            return _polar(well.child("PolarSpline"))
        case "wellblocks":
            return _blocks(well, grid, left)
        case "pseudocontvertical2d":
            position = well.child("Position")
            x, y, _ = grid.centres([_cell(position, grid, "ij", first=0)])[0].tolist()
            if grid.dimensions[2] > 1:
                left.append(f"{position.place}: the well is open in every layer, not only the top.")
            return Placement(((x, y),), (position.flag("IsVariable"),))
        case "":
            return None
    raise well.error(
        "DefinitionType", "should be WellSpline, PolarSpline, WellBlocks or PseudoContVertical2D"
    )


def _point(node: Node) -> tuple[float, ...]:
    return tuple(node.number(axis) for axis in "xyz")


def _spline(well: Node) -> Placement:
    if well.has("SplinePointArray"):
        nodes = well.children("SplinePointArray")
        if len(nodes) < 2:
            raise well.error("SplinePointArray", "needs at least two points")
        points = [_point(node) for node in nodes]
        variable = [node.flag("IsVariable") for node in nodes]
    else:
        spline = well.child("SplinePoints")
        ends = spline.child("Heel"), spline.child("Toe")
        heel, toe = (end.flag("IsVariable") for end in ends)
        bends = spline.integer("AdditionalPoints", 0)
        if not 0 <= bends <= _MOST_BENDS:
            raise spline.error("AdditionalPoints", f"should be from 0 to {_MOST_BENDS}")
        points = np.linspace(_point(ends[0]), _point(ends[1]), bends + 2).tolist()
        variable = [heel, *[spline.flag("IsVariable") or (heel and toe)] * bends, toe]
    if all(point == points[0] for point in points):
        return Placement((tuple(points[0][:2]),), (any(variable),))
    return Placement(tuple(map(tuple, points)), tuple(variable))


def _polar(spline: Node) -> Placement:
    """Elevation is from straight down and azimuth from the x axis; both point to the heel."""
    tilt, turn = np.radians([spline.number("Elevation"), spline.number("Azimuth")])
    heading = np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])
    half = heading * spline.number("Length") / 2
    ends = np.array([half, -half]) + _point(spline.child("Midpoint"))
    return Placement(tuple(map(tuple, ends.round(6).tolist())), (spline.flag("IsVariable"),) * 2)


def _blocks(well: Node, grid: Grid, left: list[str]) -> Placement:
    """Unlike a box's, these indices count from 1: FieldOpt copies them into COMPDAT."""
    blocks = well.children("WellBlocks")
    if not blocks:
        raise well.error("WellBlocks", "needs at least one block")
    cells = [_cell(block, grid, "ijk", first=1) for block in blocks]
    path = path_through(grid, cells)
    left.append(
        f"{well.place}.WellBlocks became a path, whose connections and factors are computed anew."
    )
    flags = [block.flag("IsVariable") for block in blocks]
    return Placement(path, (any(flags),) * len(path))


def _cell(node: Node, grid: Grid, axes: str, first: int) -> int:
    ijk = [0, 0, 0]
    for n, axis in enumerate(axes):
        ijk[n] = node.integer(axis) - first
        if not 0 <= ijk[n] < grid.dimensions[n]:
            last = grid.dimensions[n] - 1 + first
            raise node.error(axis, f"is outside the grid, which runs from {first} to {last}")
    return grid.cell(*ijk)
