"""What a driller would query in wells that break no limit."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InfeasibleError
from trustwell.reservoir.crossings import crossings_of, fluid_lengths, reservoir_section
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.trajectory import Trajectory, turn_in_plan
from trustwell.study.case import Case
from trustwell.study.schema import Study, Well, WellPath

HAIRPIN = 120.0
_STEEP = 10.0
"""Degrees from the vertical within which a hole has no heading to speak of."""
_CLEARANCE_METRES = 30.0
"""Between paths above the reservoir, where the study has no spacing."""
_SLOTS_METRES, _FAN = 100.0, 0.1
"""Wells of one platform part slowly: beyond this reach, by at least this share of their reach."""


def drilling_warnings(case: Case, paths: Mapping[str, WellPath] | None = None) -> list[str]:
    """On the wells at these paths, in the first realization."""
    study, reservoir, holes = case.study, case.model.reservoir, []
    for well in (well for well in study.wells if well.path):
        try:
            holes.append((well, case.trajectory(well, (paths or {}).get(well.name))))
        except InfeasibleError:  # It is refused where it is simulated.
            continue
    warnings = [text for well, hole in holes for text in _about(study, well, hole, reservoir)]
    for pair in combinations(holes, 2):
        warnings += _close(study, pair, reservoir)
    return warnings


def _about(study: Study, well: Well, hole: Trajectory, reservoir: Reservoir) -> Iterator[str]:
    heel, toe = reservoir_section(hole, crossings_of(hole, reservoir.grid), reservoir.grid)
    turn = float(turn_in_plan(hole.between(heel, toe)[None], _STEEP)[0])
    allowed = study.constraints.turn if well.turn is None else well.turn
    if turn > max(HAIRPIN, (allowed or 0) + 1e-3):
        yield f"{well.name} makes a hairpin of {turn:.0f}°, seen from above; `turn` limits that."
    lengths = fluid_lengths(hole, reservoir)
    whole, unit = sum(lengths), reservoir.units.length
    if lengths.outside > whole / 2:
        where = f"{lengths.outside:.0f} of {whole:.0f} {unit} are in no active cell"
        yield f"{well.name} lies mostly outside the reservoir: {where}."
    elif well.role == "producer" and lengths.water > (whole - lengths.outside) / 2:
        where = f"{lengths.water:.0f} of {whole:.0f} {unit}, by the initial saturations"
        yield f"{well.name} lies mostly in water: {where}. `owc_distance` limits that."


def _close(
    study: Study, pair: tuple[tuple[Well, Trajectory], ...], reservoir: Reservoir
) -> Iterator[str]:
    """Each hole between its kick-off and its heel, against all of the other below its kick-off."""
    metres, platforms = reservoir.units.metres, [study.platform_of(well) for well, _ in pair]
    below = [
        hole.depth >= (platform.kick_off if platform else -np.inf)
        for (_, hole), platform in zip(pair, platforms, strict=True)
    ]
    found = []
    for own, other in ((0, 1), (1, 0)):
        hole, heel = pair[own][1], pair[own][1].targets[0]
        points, beside = hole.points[:heel][below[own][:heel]], pair[other][1].points[below[other]]
        if not len(points) or len(beside) < 2:
            continue
        needed = np.full(len(points), study.constraints.spacing or _CLEARANCE_METRES / metres)
        if platforms[own] is platforms[other]:
            reach = np.linalg.norm(points[:, :2] - hole.points[0, :2], axis=1)
            needed = np.minimum(needed, _FAN * reach * (reach > _SLOTS_METRES / metres))
        gaps = _distances(points, beside)
        found += np.column_stack([gaps, points[:, 2]])[gaps < needed * (1 - 1e-3)].tolist()
    if found:
        (gap, depth), unit = min(found), reservoir.units.length
        yield (
            f"{pair[0][0].name} and {pair[1][0].name} come close below their kick-offs:"
            f" within {gap:.0f} {unit} of each other at a depth of {depth:.0f} {unit}."
        )


def _distances(points: Floats, path: Floats) -> Floats:
    """From each point to the two lines beside the nearest of a path's stations."""
    from scipy.spatial import KDTree

    lines = (KDTree(path).query(points)[1][:, None] + (-1, 0)).clip(0, len(path) - 2)
    offsets, spans = points[:, None] - path[lines], path[lines + 1] - path[lines]
    shares = ((offsets * spans).sum(axis=2) / (spans**2).sum(axis=2)).clip(0, 1)
    return np.asarray(np.linalg.norm(offsets - shares[..., None] * spans, axis=2).min(axis=1))
