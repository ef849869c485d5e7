"""The keys that say how a well is drilled: its limits, its platform and its perforations."""

import math
import re
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, PlainSerializer, model_validator

from trustwell.study.section import Layers, NotNegative, Polygon, Positive, Range, Section, ordered

_ARRAY = re.compile(r"[A-Z][A-Z0-9_+-]{0,7}")


def _numbers(limits: tuple[float, float]) -> tuple[float, float]:
    if any(map(math.isnan, limits)):
        raise ValueError("nan is no limit; write inf or -inf for an open end")
    return ordered(limits)


def _for_json(limits: tuple[float, float]) -> list[float | str]:
    return [end if math.isfinite(end) else str(end) for end in limits]


_End = Annotated[float, Field(allow_inf_nan=True)]
OpenRange = Annotated[
    tuple[_End, _End], AfterValidator(_numbers), PlainSerializer(_for_json, when_used="json")
]


Station = tuple[float, float, float, float, float, float]


def in_hole_order(stations: tuple[Station, ...]) -> tuple[Station, ...]:
    if len(stations) == 1 or any(a[0] >= b[0] for a, b in pairwise(stations)):
        raise ValueError("give two or more stations, whose measured depths increase")
    return stations


class Limits(Section):
    """The search keeps them; a well that stays gets a warning. Its own replace the study's."""

    length: Range | None = None
    """Least and greatest length from heel to toe, which are the first and the last target."""
    measured_depth: Range | None = None
    """Least and greatest length of the whole hole: from the surface, where there is a platform."""
    depth: Range | None = None
    """Least and greatest depth of the path."""
    layers: Layers | None = None
    """First and last layer, counted from 1, that the path may lie in."""
    inclination: Range | None = None
    """Least and greatest angle from straight down, in degrees; 90 is horizontal."""
    azimuth: tuple[float, float] | None = None
    """Directions allowed, in degrees clockwise from the study's y axis: from, to."""
    dogleg: Positive | None = None
    """Greatest dogleg severity, in degrees per 30 m or per 100 ft. Unset: 6 from a platform."""
    turn: Annotated[float, Field(ge=0, le=360)] | None = None
    """Most that the well turns between heel and toe, seen from above, in degrees."""
    fault_distance: NotNegative | None = None
    """Least distance from any fault, seen from above."""
    owc_distance: NotNegative | None = None
    """Least height of a producer above the oil–water contact."""
    goc_distance: NotNegative | None = None
    """Least depth of a producer below the gas–oil contact."""
    box: tuple[Range, Range] | None = None
    """The well stays within [[least x, greatest x], [least y, greatest y]]."""
    area: Polygon | None = None
    """The well stays inside this polygon of [x, y] corners."""


class Constraints(Limits):
    spacing: NotNegative | None = None
    """Least distance between a well that may move and any other, the deck's included."""
    no_go: tuple[Polygon, ...] = ()
    """Polygons of [x, y] corners that no moving well may enter."""


class Platform(Section):
    name: Annotated[str, Field(min_length=1, max_length=64)]
    """What its wells call it."""
    position: tuple[float, float]
    """Its x and y."""
    kick_off: float = 0.0
    """Depth at which a well may leave the vertical."""
    depth: float = 0.0
    """Depth from which measured depth counts: negative above the grid's datum."""

    @model_validator(mode="after")
    def _kicks_off_below(self) -> Self:
        if self.kick_off < self.depth:
            raise ValueError(f"kick_off lies above the platform, whose depth is {self.depth:g}")
        return self


class Perforate(Section):
    """A well is open where all of these hold. Any other key is a cell property, with its range."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, OpenRange] = Field(init=False)

    layers: Layers | None = None
    """First and last layer, counted from 1, in which the well is open."""
    measured_depth: Annotated[tuple[OpenRange, ...], Field(min_length=1)] | None = None
    """[from, to] along the hole, or a list of such stretches."""

    @property
    def properties(self) -> dict[str, tuple[float, float]]:
        """Least and greatest value, by the name of an INIT array or a saturation."""
        return dict(self.__pydantic_extra__)

    @model_validator(mode="before")
    @classmethod
    def _as_stored(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        keys = {k if k in cls.model_fields else str(k).upper(): v for k, v in given.items()}
        for key in keys:
            if key not in cls.model_fields and not _ARRAY.fullmatch(key):
                raise ValueError(f"{key.lower()!r} is not layers, measured_depth or an array")
        depths = keys.get("measured_depth")
        if isinstance(depths, list | tuple) and depths and not isinstance(depths[0], list | tuple):
            keys["measured_depth"] = [depths]
        return keys
