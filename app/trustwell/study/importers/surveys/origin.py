"""Where a survey begins, and whether its x and y are places on the map or offsets from there."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.study.importers.surveys.context import BY_THE_STUDY, Context
from trustwell.study.importers.surveys.datum import Datum
from trustwell.study.importers.surveys.lengths import Lengths
from trustwell.study.importers.surveys.north import check_heading, correction_of, turned
from trustwell.study.importers.surveys.unit_names import METRES

_AT_ZERO, _SLOTS, _FAR = 2.0, 30.0, 1e4
"""Metres: of a first offset that is only rounding, between a platform's slots, beyond any well."""
_SURFACE = 100.0
"""Metres. A hole that has its zero of measured depth deeper than this begins at its heel."""


def reach_of(md: Floats | None, depths: Floats, datum: Datum) -> float | None:
    """How far from the well head the first station can lie; None if it is not known."""
    along = 0.0 if md is None else md[0]
    if depths[0] - along > _SURFACE:
        return None
    return float(np.sqrt(max(along**2 - (depths[0] + (datum.height or 0)) ** 2, 0)))


def places_of(
    context: Context,
    lengths: Lengths,
    reach: float | None,
    by_angles: Floats | None,
    reading: dict[str, str],
) -> tuple[Floats, float]:
    """Metres east and north on the map, and the degrees by which the azimuths are turned.

    Adds the origin and the north to `reading`.
    """
    columns, site = context.columns, context.site
    is_moved = context.keys.origin not in (None, "map")
    places = offsets = None
    if "x" in columns and not _are_offsets(context, lengths, reach):
        places = _on_map(context, lengths)
    if "east" in columns:
        offsets = np.column_stack([lengths.metres("east"), lengths.metres("north")])
    elif "x" in columns and places is None:
        unit = lengths.depths if lengths.places.is_default else lengths.places
        offsets = columns.pair("x", "y") * METRES[unit.name]
        reading["unit"] = lengths.account.partition("; x and y")[0]
    turn = 0.0
    if by_angles is not None or places is None:
        own = offsets if by_angles is None else by_angles[:, :2]
        assert own is not None
        turn, reading["north"] = correction_of(context, own, places)
    if places is not None and not is_moved:
        reading["origin"] = f"on the map as its x and y say, from {site.place(places[0])}"
        return places, turn
    head, where, is_the_files = _head(context, lengths)
    if places is not None:
        if reach is None or reach > _SURFACE:
            cause = "the survey does not begin at the well head, so it cannot be moved there"
            raise context.survey.question("origin", cause)
        reading["origin"] = f"{where}; x and y are moved there"
        return places - places[0] + head, turn
    if offsets is None:
        assert by_angles is not None
        reading["origin"] = f"{where}; places follow from the angles"
        return head + turned(by_angles[:, :2], turn), turn
    if by_angles is not None:
        check_heading(context, by_angles[:, :2], offsets)
    if is_the_files and "md" in columns and columns["md"].values[0] == 0:
        offsets = offsets - offsets[0]  # They may count from the site's centre.
    titles = " and ".join(
        columns[k].label for k in (("east", "north") if "east" in columns else "xy")
    )
    reading["origin"] = f"{where}; {titles} are offsets from there"
    return head + turned(offsets, turn), turn


def _on_map(context: Context, lengths: Lengths) -> Floats:
    """The columns x and y, as metres on the map."""
    return context.site.on_map(context.columns.pair("x", "y"), lengths.places.name)


def _head(context: Context, lengths: Lengths) -> tuple[Floats, str, bool]:
    """In metres on the map; an account of it; and whether the file says so."""
    if head := _known_head(context, lengths):
        return head
    survey = context.survey
    if context.keys.origin == "platform":
        raise survey.question("origin", "the origin is the platform, and the well has none")
    cause = f"the survey does not say where {survey.name} begins: give the well a platform"
    raise survey.question("origin", cause)


def _known_head(context: Context, lengths: Lengths) -> tuple[Floats, str, bool] | None:
    site, origin = context.site, context.keys.origin
    east, north = context.stated("x"), context.stated("y")
    is_zero = not any(said.value for said in (*east, *north))
    if east and north and origin in (None, "map") and not (is_zero and site.platform):
        if len(east) > 1 or len(north) > 1:
            lines = " and ".join(str(said.line) for said in max(east, north, key=len)[:2])
            raise context.survey.question("origin", f"lines {lines} could both be the well head")
        place = np.array([east[0].value, north[0].value])
        unit = context.keys.map_unit or east[0].word or north[0].word or lengths.places.name
        head = site.on_map(place, unit)
        return head, f"the well head at {site.place(head)}, as line {east[0].line} says", True
    if site.head is None:
        return None
    head = site.head * METRES[site.map_unit]
    if not origin:
        _check_unread_places(context, head)
    what = "" if isinstance(origin, tuple) else f"platform {site.platform} at "
    return head, f"{what}{site.place(head)}" + f", {BY_THE_STUDY}" * bool(origin), False


def _check_unread_places(context: Context, platform: Floats) -> None:
    """An easting and a northing near the platform may be the well head, in words not known."""
    stated, metres = context.stated("coordinate"), METRES[context.site.map_unit]
    if not stated or np.abs(platform).min() < 2 * _FAR:
        return
    gaps = np.abs(np.array([said.value for said in stated])[:, None] * metres - platform)
    if _SLOTS < np.linalg.norm(gaps.min(axis=0)) < _FAR:
        cause = f"this may be the well head, and is not where platform {context.site.platform} is"
        raise context.survey.question("origin", cause, stated[gaps[:, 0].argmin()].line)


def _are_offsets(context: Context, lengths: Lengths, reach: float | None) -> bool:
    """Of the columns x and y. The first station lies within `reach` metres of the well head.

    `reach` is None for a survey that does not count from the surface.
    """
    origin, columns, survey = context.keys.origin, context.columns, context.survey
    if origin == "map":
        return False
    first = float(np.linalg.norm(columns.pair("x", "y")[0])) * METRES[lengths.depths.name]
    slack = _SLOTS + (reach or 0)
    if first > slack or (reach is None and not origin and not columns.may_be_offsets):
        return False
    head = _known_head(context, lengths)
    apart = np.inf if head is None else np.linalg.norm(_on_map(context, lengths)[0] - head[0])
    if head is None:
        is_clear = survey.is_on_map or columns.are_guessed
        if not origin and (is_clear or not (first < _AT_ZERO or columns.may_be_offsets)):
            return False
    elif apart < min(first, _AT_ZERO) or apart < 1e-3:
        return False
    elif origin or first < _AT_ZERO or apart > (slack if columns.may_be_offsets else _FAR):
        return True
    elif apart <= slack and not columns.may_be_offsets:
        return False
    titles = f"{columns['x'].label} and {columns['y'].label}"
    cause = f"{titles} may be places on the map, or offsets from a platform"
    raise survey.question("origin", cause, survey.rows[0].number)
