"""What each limit demands of one well, in words and as a check."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from trustwell.arrays import Floats
from trustwell.reservoir.extent import GridExtent
from trustwell.reservoir.trajectory import course_length
from trustwell.search.grid_extent import extent_of
from trustwell.search.limits import curve_rules, geology_rules, place_rules, shape_rules
from trustwell.search.limits.holes import Check, Hole
from trustwell.search.limits.shape_rules import Finding
from trustwell.simulators.opening import Model
from trustwell.study.contacts import CONTACTS, contact_depths
from trustwell.study.coordinates import Frame, frame_of
from trustwell.study.fault_lines import fault_lines
from trustwell.study.schema import Constraints, Limits, Study
from trustwell.study.well_limits import inapplicable

_SHORTEST = 1e-3
"""A heel that met its toe would turn the well into a vertical one."""

_BELOW_CREST = 0.1
"""Keeps a heel within the search's bounds, which lie just inside the grid's."""

_Demands = Iterator[tuple[str, str, Check]]
"""Each limit's key, what it demands, and its check."""


def demands(hole: Hole, limits: Limits, study: Study, model: Model, drawn: Floats) -> _Demands:
    """In the order in which they are mended. `drawn` are the well's points as given."""
    frame = frame_of(study, model.reservoir.grid)
    yield from _lengths(hole, limits, model)
    yield from _directions(hole, limits, frame, model)
    yield from _depths(hole, limits, model)
    yield from _in_plan(hole, limits, study.constraints, frame, model)
    yield from _in_grid(hole, drawn, model)


def _lengths(hole: Hole, limits: Limits, model: Model) -> _Demands:
    """Reach comes before the rest, which judge the curve."""
    design, unit = hole.design, model.reservoir.units.length
    for key in inapplicable(hole.member.well):
        if getattr(limits, key) is not None:
            yield key, f"have a heel and a toe for its {key} to be limited", _never
    if not hole.member.vertical and (not limits.length or limits.length[0] < _SHORTEST):
        yield "length", "have a length", partial(shape_rules.length, (_SHORTEST, 1e30))
    if design.is_curved:
        source = f" from platform {design.platform.name}" if design.platform else ""
        demand = f"reach its targets{source}, bending by {_severity(design.dogleg or 0, model)}"
        yield "dogleg", demand, partial(curve_rules.reachable, hole)
    for key, wording in (
        ("length", "be {} long"),
        ("measured_depth", "have a measured depth of {}"),
    ):
        if (range_ := getattr(limits, key)) and key not in inapplicable(hole.member.well):
            check = partial(curve_rules.length, hole, range_, key == "measured_depth")
            if design.is_plain:
                check = partial(shape_rules.length, range_)
            yield key, wording.format(f"{_between(range_)} {unit}"), check


def _directions(hole: Hole, limits: Limits, frame: Frame, model: Model) -> _Demands:
    def on_curve(check: Check) -> Check:
        return check if hole.is_straight else partial(curve_rules.direction, hole, check)

    if hole.member.vertical:
        return
    if limits.inclination:
        demand = f"be inclined by {_between(limits.inclination)}°"
        yield "inclination", demand, on_curve(partial(shape_rules.inclination, limits.inclination))
    if limits.azimuth:
        check = partial(shape_rules.azimuth, frame.azimuths_in_grid(limits.azimuth))
        yield "azimuth", f"point to an azimuth of {_between(limits.azimuth)}°", on_curve(check)
    if len(hole.member.well.path) == 2:
        return
    if limits.turn is not None:
        demand = f"turn by at most {limits.turn:g}°, seen from above"
        yield "turn", demand, partial(curve_rules.turn, hole, limits.turn)
    if limits.dogleg and not hole.design.is_curved:
        check = partial(shape_rules.dogleg, limits.dogleg / course_length(model.reservoir.units))
        yield "dogleg", f"bend by {_severity(limits.dogleg, model)}", check


def _depths(hole: Hole, limits: Limits, model: Model) -> _Demands:
    reservoir, member = model.reservoir, hole.member
    unit = reservoir.units.length
    if member.vertical:
        return
    if limits.depth:
        demand = f"lie at a depth of {_between(limits.depth)} {unit}"
        yield "depth", demand, hole.along(partial(place_rules.within_range, 2, limits.depth))
    for key, (down, where) in CONTACTS.items():
        if (distance := getattr(limits, key)) is not None and member.well.role == "producer":
            depths = contact_depths(model, key) + down * distance
            check = partial(geology_rules.off_contact, reservoir.grid, depths, down)
            if np.ptp(depths) == 0:
                side = (depths[0], 1e30) if down > 0 else (-1e30, depths[0])
                check = partial(place_rules.within_range, 2, side)
            yield key, f"keep {distance:g} {unit} {where}", hole.along(check)
    if limits.layers:
        extent = extent_of(model, limits.layers)
        demand = f"lie in layers {_between(limits.layers)}"
        if not len(extent.columns):
            yield "layers", f"{demand}, which have no active cells", _never
            return
        every = np.ones(len(member.free), dtype=bool)
        yield "layers", demand, partial(place_rules.over_grid, extent, every, False)
        check = partial(place_rules.within_layers, extent, reservoir, limits.layers)
        yield "layers", demand, hole.along(check)


def _in_plan(
    hole: Hole, limits: Limits, constraints: Constraints, frame: Frame, model: Model
) -> _Demands:
    along = partial(hole.along, entry=True)
    if limits.box:
        demand = f"stay in the box x = {_between(limits.box[0])}, y = {_between(limits.box[1])}"
        for axis, sides in enumerate(limits.box):
            check = partial(place_rules.within_range, axis, sides)
            yield "box", demand, along(partial(_in_frame, frame, check))
    if limits.area:
        check = partial(place_rules.on_one_side, frame.to_grid(limits.area), True)
        yield "area", "stay inside its area", along(check)
    for number, polygon in enumerate(constraints.no_go, 1):
        check = partial(place_rules.on_one_side, frame.to_grid(polygon), False)
        yield "no_go", f"stay out of no-go polygon {number}", along(check)
    if (distance := limits.fault_distance) is not None:
        check = partial(geology_rules.off_faults, fault_lines(model), distance)
        demand = f"keep {distance:g} {model.reservoir.units.length} from faults"
        yield "fault_distance", demand, along(check)


def _in_grid(hole: Hole, drawn: Floats, model: Model) -> _Demands:
    member, layer = hole.member, hole.member.well.follow_layer
    extent = extent_of(model, (layer, layer) if layer else None)
    # A point that is held may be anywhere.
    loose, above = np.asarray(member.free.any(axis=1)), _ceilings(hole, drawn, extent)
    demand = f"stay where layer {layer} is active" if layer else "stay inside the active grid"
    if extent.is_box and extent.is_flat and not hole.design.follows:
        bounds = model.reservoir.grid.bounds
        yield "grid", demand, partial(place_rules.in_block, bounds, loose, above)
        return
    yield "grid", demand, partial(place_rules.over_grid, extent, loose, member.vertical)
    if not member.vertical and not hole.design.follows:
        yield "grid", demand, partial(place_rules.within_grid, extent, loose, above)


def _ceilings(hole: Hole, drawn: Floats, extent: GridExtent) -> Floats:
    """The least depth of each point that may lie above its column; infinite for the others.

    Those are a heel from a platform, and the first points of a well that is drawn from above.
    """
    above = np.logical_and.accumulate(drawn[:, 2] < extent.place(drawn).top - 1e-6)
    above[0] |= hole.design.platform is not None
    above[-1] = False
    return np.where(above, np.minimum(drawn[:, 2], extent.depths[0] + _BELOW_CREST), np.inf)


def _in_frame(frame: Frame, check: Check, paths: Floats) -> Finding:
    broken, moves = check(frame.from_grid(paths))
    moves[..., :2] = moves[..., :2] @ frame.inverse
    return broken, moves


def _severity(dogleg: float, model: Model) -> str:
    units = model.reservoir.units
    return f"at most {dogleg:g}° per {course_length(units):g} {units.length}"


def _never(paths: Floats) -> Finding:
    return np.ones(len(paths), dtype=bool), np.zeros_like(paths)


def _between(limits: tuple[float, float]) -> str:
    return f"{limits[0]:.10g} to {limits[1]:.10g}"
