"""The limits of a study as rules on its wells, and which of them the wells break as drawn."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from trustwell.arrays import Floats
from trustwell.search.grid_extent import extent_of
from trustwell.search.limits import place_rules, shape_rules
from trustwell.search.limits.shape_rules import Finding
from trustwell.search.variables import Layout, Member
from trustwell.simulators.opening import Model
from trustwell.study.schema import Constraints, Limits, Study

SHAPE_LIMITS = ("length", "depth", "layers", "inclination", "azimuth", "dogleg")
"""These cannot apply to a one-point well, which is vertical and runs through every layer."""

_SHORTEST = 1e-3
"""A heel that met its toe would turn the well into a vertical one."""

_Check = Callable[[Floats], Finding]


@dataclass(frozen=True)
class Violation:
    well: str
    limit: str
    """A key of the study's constraints, or `grid`."""
    message: str


@dataclass(frozen=True, eq=False)
class Rule:
    member: Member
    limit: str
    demand: str
    """Completes "PROD1 must …"."""
    check: _Check
    """Takes the points of all wells, shape (m, rows, 3), and answers for the member's."""


def violations(study: Study, model: Model) -> list[Violation]:
    """What the wells that may move break, as drawn."""
    layout = Layout(study, model)
    found = []
    for rule in rules_of(study, model, layout, name_neighbours=True):
        name = rule.member.well.name
        if rule.check(layout.drawn[None])[0][0]:
            found.append(Violation(name, rule.limit, f"{name} must {rule.demand}"))
    return list(dict.fromkeys(found))


def limits_of(member: Member, constraints: Constraints) -> Limits:
    """The well's own limits, and the study's where it has none and they can apply."""
    inherited = [
        key for key in Limits.model_fields if not member.vertical or key not in SHAPE_LIMITS
    ]
    own = {key: getattr(member.well, key) for key in Limits.model_fields}
    return Limits.model_construct(
        **own | {key: getattr(constraints, key) for key in inherited if own[key] is None}
    )


def rules_of(study: Study, model: Model, layout: Layout, name_neighbours: bool) -> list[Rule]:
    """With `name_neighbours`, spacing is a rule for each pair of wells, which is slower."""
    rules = []
    for member in layout.members:
        if not member.well.optimize:
            continue
        limits = limits_of(member, study.constraints)
        own = [*_shape(member, limits, model), *_place(member, limits, study.constraints, model)]
        for limit, demand, check in own:
            rules.append(Rule(member, limit, demand, partial(_on_rows, check, member.rows)))
        others = [other for other in layout.members if other is not member]
        if others and (spacing := study.constraints.spacing):
            groups = [[other] for other in others] if name_neighbours else [others]
            rules += [_spacing(member, group, spacing, model) for group in groups]
    return rules


def _shape(member: Member, limits: Limits, model: Model) -> Iterator[tuple[str, str, _Check]]:
    units = model.reservoir.units
    if member.vertical:
        for key in SHAPE_LIMITS:
            if getattr(limits, key) is not None:
                yield key, f"have a heel and a toe for its {key} to be limited", _never
        return
    if not limits.length or limits.length[0] < _SHORTEST:
        yield "length", "have a length", partial(shape_rules.length, (_SHORTEST, 1e30))
    if limits.length:
        demand = f"be {_between(limits.length)} {units.length} long"
        yield "length", demand, partial(shape_rules.length, limits.length)
    if limits.inclination:
        demand = f"be inclined by {_between(limits.inclination)}°"
        yield "inclination", demand, partial(shape_rules.inclination, limits.inclination)
    if limits.azimuth:
        demand = f"point to an azimuth of {_between(limits.azimuth)}°"
        yield "azimuth", demand, partial(shape_rules.azimuth, limits.azimuth)
    if limits.dogleg and len(member.well.path) > 2:
        course = 100.0 if units.name == "FIELD" else 30.0 / units.metres
        demand = f"bend by at most {limits.dogleg:g}° per {course:g} {units.length}"
        yield "dogleg", demand, partial(shape_rules.dogleg, limits.dogleg / course)
    if limits.depth:
        demand = f"lie at a depth of {_between(limits.depth)} {units.length}"
        yield "depth", demand, partial(place_rules.within_range, 2, limits.depth)
    if limits.layers:
        extent, demand = (
            extent_of(model, limits.layers),
            f"lie in layers {_between(limits.layers)}",
        )
        if not len(extent.columns):
            yield "layers", f"{demand}, which have no active cells", _never
            return
        every = np.ones(len(member.free), dtype=bool)
        yield "layers", demand, partial(place_rules.over_grid, extent, every, False)
        check = partial(place_rules.within_layers, extent, model.reservoir, limits.layers)
        yield "layers", demand, check


def _place(
    member: Member, limits: Limits, constraints: Constraints, model: Model
) -> Iterator[tuple[str, str, _Check]]:
    if limits.box:
        demand = f"stay in the box x = {_between(limits.box[0])}, y = {_between(limits.box[1])}"
        for axis, sides in enumerate(limits.box):
            yield "box", demand, partial(place_rules.within_range, axis, sides)
    if limits.area:
        check = partial(place_rules.on_one_side, np.array(limits.area), True)
        yield "area", "stay inside its area", check
    for number, polygon in enumerate(constraints.no_go, 1):
        check = partial(place_rules.on_one_side, np.array(polygon), False)
        yield "no_go", f"stay out of no-go polygon {number}", check
    # A point that is held may be outside, as a heel above the reservoir is.
    extent, loose = extent_of(model), np.asarray(member.free.any(axis=1))
    demand = "stay inside the active grid"
    if extent.is_box and extent.is_flat:
        yield "grid", demand, partial(place_rules.in_block, model.reservoir.grid.bounds, loose)
        return
    yield "grid", demand, partial(place_rules.over_grid, extent, loose, member.vertical)
    if not member.vertical:
        yield "grid", demand, partial(place_rules.within_grid, extent, loose)


def _spacing(member: Member, others: list[Member], spacing: float, model: Model) -> Rule:
    rows = np.concatenate([np.arange(other.rows.start, other.rows.stop - 1) for other in others])

    def check(points: Floats) -> Finding:
        return place_rules.apart(
            spacing, points[:, rows], points[:, rows + 1], points[:, member.rows]
        )

    whom = others[0].well.name if len(others) == 1 else "the other wells"
    demand = f"keep {spacing:g} {model.reservoir.units.length} from {whom}"
    return Rule(member, "spacing", demand, check)


def _on_rows(check: _Check, rows: slice, points: Floats) -> Finding:
    return check(points[:, rows])


def _never(paths: Floats) -> Finding:
    return np.ones(len(paths), dtype=bool), np.zeros_like(paths)


def _between(limits: tuple[float, float]) -> str:
    return f"{limits[0]:.10g} to {limits[1]:.10g}"
