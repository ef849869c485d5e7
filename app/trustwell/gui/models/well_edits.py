"""Edits of wells and their paths, each giving a new study or path."""

from itertools import product

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.loaded_field import Field
from trustwell.study.coordinates import frame_of
from trustwell.study.past import has_past
from trustwell.study.schema import Point, Study, Well, WellPath
from trustwell.study.timetable import day_of, handover_day
from trustwell.study.well_defaults import needs_a_path

Coordinate = tuple[int, int]
"""The index of a point in a path, and an axis."""


def deck_wells_in(study: Study | None, field: Field) -> tuple[Well, ...]:
    """In the study's coordinates."""
    if study is None or study.coordinates == "grid":
        return field.deck_wells
    frame = frame_of(study, field.grid)
    return tuple(
        well.model_copy(update={"path": frame.path_from_grid(well.path)})
        for well in field.deck_wells
    )


def shown_wells(study: Study | None, field: Field | None) -> tuple[Well, ...]:
    """One that keeps the deck's connections is drawn along them.

    One with a past shows the controls with which its forecast begins as its own.
    """
    own = {well.name.upper(): well for well in study.wells} if study else {}
    left_out = {name.upper() for name in study.undrilled} - own.keys() if study else set()
    shown = []
    for in_deck in deck_wells_in(study, field) if field else ():
        if (name := in_deck.name.upper()) not in left_out:
            well = own.pop(name, in_deck)
            if study and field and field.model and well.controls and not well.has_targets:
                first, *later = well.controls
                day, is_plain = (
                    day_of(first.day, field.model.deck),
                    not (first.shut or first.reopen),
                )
                if is_plain and day == _day_of_controls(well, study, field):
                    well = well.model_copy(update={**first.targets, "controls": tuple(later)})
            drawn = {"path": in_deck.path, "radius": in_deck.radius}
            shown.append(well if well.path else well.model_copy(update=drawn))
    return (*shown, *(well for well in own.values() if well.path))


def as_stored(well: Well, study: Study, field: Field) -> Well:
    """A deck's well gets no path while only its controls change, or it would be paid for."""
    day = _day_of_controls(well, study, field) if well.has_targets else None
    if field.model and day is not None:
        later = [change for change in well.controls if day_of(change.day, field.model.deck) > day]
        controls = [{"day": day, **well.targets}, *later]
        well = well.changed(controls=controls, **dict.fromkeys(well.targets))
    own = next(
        (w for w in deck_wells_in(study, field) if w.name.upper() == well.name.upper()), None
    )
    if own is None or study.paths.get(well.name) or well.path != own.path:
        return well
    bare = well.changed(path=(), radius=None if well.radius == own.radius else well.radius)
    return well if needs_a_path(bare) else bare


def _day_of_controls(well: Well, study: Study, field: Field) -> float | None:
    """When a well that has a past leaves the deck's controls for those that are typed."""
    if field.model is None or not has_past(well.name, study, field.model.deck):
        return None
    return handover_day(study, field.model.deck)


def with_well(study: Study, well: Well, replacing: str | None = None) -> Study:
    """Put the well in place of the one of its name, or of `replacing`; or else add it."""
    name = replacing or well.name
    if name not in study.paths:
        return study.changed(wells=[*study.wells, well])
    return study.changed(wells=[well if each.name == name else each for each in study.wells])


def without_well(study: Study, name: str) -> Study:
    return study.changed(wells=[well for well in study.wells if well.name != name])


def why_fixed(well: Well) -> str:
    """A deck may give a well a name that a study cannot hold; such a well stays as it is."""
    try:
        well.changed()
    except ValueError:
        return f"A study cannot hold the name “{well.name}”. Rename it in the deck to edit it here."
    return ""


def point_names(path: WellPath) -> list[str]:
    if len(path) == 1:
        return ["well"]
    return ["heel", *(f"bend{number}" for number in range(1, len(path) - 1)), "toe"]


def free_coordinates(well: Well) -> set[Coordinate]:
    """What the optimizer may move."""
    names = point_names(well.path)
    every = set(product(range(len(names)), range(len(well.path[0]))))
    if not well.optimize or well.free is None:
        return every if well.optimize else set()

    def words(point: int, axis: int) -> set[str]:
        name, letter = names[point], "xyz"[axis]
        aliases = ["heel", "toe"] if name == "well" else [name]
        if name.startswith("bend"):
            aliases.append("bends")
        return {letter, *aliases, *(f"{alias}.{letter}" for alias in aliases)}

    return {coordinate for coordinate in every if words(*coordinate) & set(well.free)}


def with_free(well: Well, free: set[Coordinate]) -> Well:
    names, axes = point_names(well.path), range(len(well.path[0]))
    if len(free) in (0, len(names) * len(axes)):
        return well.changed(optimize=bool(free), free=None)
    words: list[str] = []
    for point, name in enumerate(names):
        letters = ["xyz"[axis] for axis in axes if (point, axis) in free]
        if name == "well":
            words += letters
        else:
            words += [name] if len(letters) == 3 else [f"{name}.{letter}" for letter in letters]
    return well.changed(optimize=True, free=words)


def with_bend(well: Well, after: int, share: float = 0.5) -> Well:
    """A new point, free to move, this far along the leg that begins at point `after`."""
    first, second = np.array(well.path[after : after + 2])
    bend = tidy(first + share * (second - first))
    free = {(point + (point > after), axis) for point, axis in free_coordinates(well)}
    if well.optimize:
        free |= {(after + 1, axis) for axis in range(3)}
    path = (*well.path[: after + 1], bend, *well.path[after + 1 :])
    return with_free(well.changed(path=path), free)


def without_bend(well: Well, index: int) -> Well:
    free = {(p - (p > index), axis) for p, axis in free_coordinates(well) if p != index}
    return with_free(well.changed(path=well.path[:index] + well.path[index + 1 :]), free)


def moved_on_map(field: Field, path: WellPath, point: int | None, shift: Floats) -> WellPath:
    """Move a point, with those straight above or below it, or the whole path if `point` is None.

    Points stop at the grid's edge, and keep their depth as long as the reservoir is there.
    """
    points = np.array(path, dtype=float)
    moving = np.ones(len(path), dtype=bool)
    if point is not None:
        moving = (points[:, :2] == points[point, :2]).all(axis=1)
    low, high = field.grid.bounds[:, :2]
    margin = 0.01 * np.array(field.grid.cell_size[:2])
    least = np.minimum(0, low + margin - points[moving, :2].min(axis=0))
    most = np.maximum(0, high - margin - points[moving, :2].max(axis=0))
    points[moving, :2] += np.clip(shift, least, most)
    for index in np.flatnonzero(moving) if points.shape[1] == 3 else ():
        points[index, 2] = _within_reservoir(field, *points[index])
    return tuple(tidy(new) if m else old for old, new, m in zip(path, points, moving, strict=True))


def moved_in_depth(field: Field, path: WellPath, point: int | None, shift: Floats) -> WellPath:
    """Move a point, or the whole path, by (x, y, depth), within the grid's bounds."""
    points = np.array(path, dtype=float)
    size = points.shape[1]
    moving = slice(None) if point is None else slice(point, point + 1)
    low, high = field.grid.bounds[:, :size]
    least = np.minimum(0, low - points[moving].min(axis=0))
    most = np.maximum(0, high - points[moving].max(axis=0))
    points[moving] += np.clip(shift[:size], least, most)
    return tuple(tidy(row) if point in (None, i) else path[i] for i, row in enumerate(points))


def tidy(point: Floats) -> Point:
    """Without the digits that a mouse cannot mean."""
    return tuple(round(float(value), 2) for value in point)


def _within_reservoir(field: Field, x: float, y: float, depth: float) -> float:
    span = field.grid.depth_range(x, y)
    if span is None or span[0] <= depth <= span[1]:
        return depth
    margin = min(field.grid.cell_size[2], span[1] - span[0]) / 2
    return span[0] + margin if depth < span[0] else span[1] - margin
