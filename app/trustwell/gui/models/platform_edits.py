"""Placing, changing and removing platforms, each giving a new study."""

import math
from itertools import count
from string import ascii_uppercase

from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.number_entry import rounded
from trustwell.study.schema import Platform, Point, Study, Well

_KICK_OFF_SHARE = 0.15
"""Of the way down to the reservoir."""
_OVERBURDEN_METRES = 1000.0
"""Above a reservoir that reaches up to its datum."""


def with_new_platform(study: Study, field: Field, position: Point) -> Study:
    """The study's new wells that have no platform are drilled from this one."""
    taken = {platform.name.upper() for platform in study.platforms}
    names = (f"{letter}{n if n > 1 else ''}" for n in count(1) for letter in ascii_uppercase)
    top = float(field.grid.bounds[0, 2])
    depth = 0.0 if top > 0 else rounded(top - _OVERBURDEN_METRES / field.reservoir.units.metres)
    platform = Platform(
        name=next(name for name in names if name not in taken),
        position=(position[0], position[1]),
        kick_off=depth + rounded(_KICK_OFF_SHARE * (top - depth), 1),
        depth=depth,
    )
    in_deck = {well.name.upper() for well in field.deck_wells}
    wells = [
        well
        if well.platform or well.stations or well.name.upper() in in_deck or not well.path
        else from_platform(well, platform.name)
        for well in study.wells
    ]
    return study.changed(platforms=[*study.platforms, platform], wells=wells)


def with_platform(study: Study, index: int, changed: Platform | None) -> Study:
    """Its wells follow it. None removes it, and leaves them in the reservoir."""
    old, platforms = study.platforms[index], list(study.platforms)
    platforms[index : index + 1] = [changed] if changed else []
    stays = changed and (changed.position, changed.depth) == (old.position, old.depth)
    name = changed.name if changed else None
    wells = [
        (well.changed(platform=name) if stays else from_platform(well, name))
        if study.platform_of(well) is old
        else well
        for well in study.wells
    ]
    return study.changed(platforms=platforms, wells=wells)


def from_platform(well: Well, name: str | None) -> Well:
    """A survey does not hold for a well that begins elsewhere."""
    return well.changed(platform=name, survey=None, stations=())


def from_nearest_platform(study: Study, well: Well) -> Well:
    if not study.platforms:
        return well
    nearest = min(study.platforms, key=lambda each: math.dist(each.position, well.path[0][:2]))
    return from_platform(well, nearest.name)
