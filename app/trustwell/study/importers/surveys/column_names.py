"""What the columns of a survey are called, and in which units they are given."""

import math
import re

Column = tuple[str, float | None]
"""What it holds, or "" if nothing that we use; and metres or degrees per unit, if that is said."""

_SPELLINGS = {
    "md": "md mdrkb mdmsl mdkb mdrt mdepth mmdepth qmdepth measureddepth measdepth ahd",
    "inclination": "inc incl inclination inclin dev devi deviation drift angle mincl",
    "grid_azimuth": "azimgn azigrid azimuthgrid gridazimuth",
    "azimuth": "az azi azm azim azimuth azimtn azitrue azimuthtrue hazi direction bearing mazi",
    "x": "x east easting xutme utme utmx mapx xcoord xcoordinate",
    "y": "y north northing yutmn utmn utmy mapy ycoord ycoordinate",
    "dx": "dx ew xoffset eastwest",
    "dy": "dy ns yoffset northsouth",
    "depth": "depth dept tvdmsl",
    "z": "z tvdss ztvdss sstvd elevation subsea",
    "tvd": "tvd tvdrkb tvdkb tvdrt trueverticaldepth verticaldepth",
    "well": "well wellname name wellbore uwi",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("f", "ft", "feet", "foot"), 0.3048),
    **dict.fromkeys(("ftus", "usft"), 1200 / 3937),
    "cm": 0.01,
    **dict.fromkeys(("°", "º", "deg", "dega", "degree", "degrees"), 1.0),
    **dict.fromkeys(("rad", "radians"), math.degrees(1)),
}
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")
_TWO_WORDS = re.compile(r"\b(measured|meas\.?|true|vertical|well)\s+(?=depth|vertical|name)", re.I)


def unit_of(word: str) -> float | None:
    return _UNITS.get(word.strip("()[] ").lower())


def joined_names(line: str) -> str:
    """A header whose columns stand between blanks, with none left inside a column's name."""
    line = _BRACKETED.sub(lambda found: found[0].replace(" ", ""), _TWO_WORDS.sub(r"\1", line))
    return re.sub(r"\s+(?=[(\[])", "", line)


def column_of(title: str) -> Column:
    """As in `MD`, `Measured Depth (ft)`, `inc_deg` or `Azi [°]`."""
    bracketed = _BRACKETED.search(title)
    words = re.findall(r"[a-z0-9]+|[°º]", _BRACKETED.sub("", title).lower())
    unit = unit_of(bracketed[1]) if bracketed else None
    if len(words) > 1 and words[-1] in _UNITS:
        unit = _UNITS[words.pop()]
    return _MEANINGS.get("".join(words), ""), unit


def is_header(columns: list[Column]) -> bool:
    meanings = {meaning for meaning, _ in columns}
    has_angles = "inclination" in meanings and bool(meanings & {"azimuth", "grid_azimuth"})
    has_depth = bool(meanings & {"md", "depth", "z", "tvd"})
    return has_depth and (has_angles or meanings >= {"x", "y"} or meanings >= {"dx", "dy"})
