"""What a column's title says: what it holds, in which unit, and from where it counts."""

import re
from dataclasses import dataclass
from functools import lru_cache

from trustwell.study.importers.surveys.unit_names import UNIT_WORDS

_SPELLINGS = {
    "md": "md mdepth mmdepth qmdepth measured measureddepth measdepth ahd alonghole",
    "inclination": "inc incl inclin inclination dev devi deviation drift angle mincl",
    "azimuth": "az azi azm azim azimuth azimut hazi mazi direction dir bearing",
    "x": "x easting eastings xutme utme",
    "y": "y northing northings yutmn utmn",
    "x or east": "e east",
    "y or north": "n north",
    "east": "dx ew eastwest xew",
    "north": "dy ns northsouth yns",
    "depth": "depth dept",
    "tvd": "tvd vd trueverticaldepth verticaldepth vertdepth truevertical",
    "tvdss": "z ztvdss tvdz subsea ss ssd systemtvd tvdsys",
    "elevation": "elevation elev",
    "well": "well wellname wellid name uwi api wellidentifier holeid bhid",
    "bore": "wellbore wellborename wellboreid wlbname borehole boreholename",
    "datum": "kb rkb kbelevation kbelev rkbelevation datum datumelevation",
    "unit": "unit units uom",
    "other": "dls dogleg doglegrate doglegseverity vs vsec verticalsection vertsect build buildrate"
    " turn turnrate toolface closure closuredistance closureazimuth closuredirection closureangle"
    " cl courselength comment comments remarks station latitude longitude",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_NAMES = sorted(_MEANINGS, key=len, reverse=True)
_QUALIFIERS = {
    "rig": "rkb kb rt df brt bdf rf rotarytable drillfloor gl",
    "sea": "ss msl amsl bmsl subsea sealevel meansealevel lat",
    "grid": "grid gn gridnorth",
    "true": "true tn truenorth",
    "magnetic": "magnetic mag mn magneticnorth",
    "map": "map utm",
    "offset": "offset local delta rel relative displacement",
    "": "coord coords coordinate coordinates depth hole survey station angle pos"
    " from below in of wrt",
}
_REFERENCES = {word: key for key, words in _QUALIFIERS.items() for word in words.split()}
_FITTING = {
    **dict.fromkeys(("md", "depth", "tvd", "tvdss", "elevation", "datum"), ("rig", "sea")),
    **dict.fromkeys(("inclination", "well", "bore", "unit", "other"), ()),
    "azimuth": ("grid", "true", "magnetic"),
}
"""The qualifiers that each meaning can take, but for places and offsets."""
_QUALIFIER = re.compile("|".join(sorted([*_REFERENCES, *UNIT_WORDS], key=len, reverse=True)))
_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_MARKS = {"'": "ft", "T": "true", "°T": "true", "G": "grid", "°G": "grid", "°M": "magnetic"}
_LONGEST = 80


@dataclass(frozen=True)
class Title:
    meaning: str = ""
    """A key of the spellings above, or "" if the title is not known."""
    unit: str | None = None
    reference: str = ""
    """A key of the qualifiers above."""
    unknown: str = ""
    """What stands in brackets and may be a unit that is not known."""


@lru_cache(maxsize=4096)
def title_of(text: str) -> Title:
    """As in `MD`, `Measured Depth (ftKB)`, `inc_deg`, `Azim Grid [°]` or `UTM E/W`."""
    if len(text) > _LONGEST:
        return Title()
    if "'" not in text and (found := _named(_letters(text))):
        return _title(*found)
    inner = [word for part in _BRACKETED.findall(text) for word in re.split(r"[\s,_]+", part)]
    outer = _BRACKETED.sub("", text)
    inner += ["'"] * outer.endswith("'")
    meaning, words = _named(_letters(outer)) or ("", _loose_words(outer))
    known = [unit_words(word) for word in inner]
    unknown = " ".join(word for word, found in zip(inner, known, strict=True) if found is None)
    return _title(meaning, [*words, *(word for found in known for word in found or ())], unknown)


def _qualifiers(text: str) -> list[str] | None:
    """The units and references that make up the text, as in `m RKB`; None if it holds more."""
    letters = _letters(text)
    words = _QUALIFIER.findall(letters)
    return words if "".join(words) == letters else None


def unit_words(text: str) -> list[str] | None:
    """The same, of what stands in brackets or below a title: also `mMD`, `'` or `T`."""
    bare = text.strip("()[] ")
    return _qualifiers(_MARKS.get(bare) or re.sub(r"(?i)^(m|ft|usft) ?(md|tvd)", r"\1", bare))


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower().replace("°", "deg"))


def _loose_words(text: str) -> list[str]:
    return [word for part in re.split(r"[\s_]+", text)[1:] for word in _qualifiers(part) or ()]


def _named(letters: str) -> tuple[str, list[str]] | None:
    """A name, with nothing but qualifiers before and after it."""
    for name in (name for name in _NAMES if name in letters):
        before, _, after = letters.partition(name)
        left, right = _qualifiers(before), _qualifiers(after)

        if left is None or right is None:
            continue
        fitting = _FITTING.get(_MEANINGS[name], ("map", "offset", "grid", "true"))
        references = list(filter(None, map(_REFERENCES.get, (*left, *right))))
        if set(references) <= set(fitting) and len(set(references)) == len(references):
            return _MEANINGS[name], [*left, *right]
    return None


def _title(meaning: str, words: list[str], unknown: str = "") -> Title:
    unit = next((UNIT_WORDS[word] for word in reversed(words) if word in UNIT_WORDS), None)
    reference = next(filter(None, map(_REFERENCES.get, words)), "")
    for place, offset in (("x", "east"), ("y", "north")):
        if meaning in (place, offset, f"{place} or {offset}"):
            is_place = reference == "map" or (reference == "grid" and meaning != offset)
            meaning = offset if reference == "offset" else place if is_place else meaning
    if meaning in ("tvd", "depth") and reference == "sea":
        meaning = "tvdss"
    elif meaning == "elevation":  # That of the rig or the ground is a statement, and no depth.
        meaning = "" if reference == "rig" else "tvdss"
    elif meaning == "tvdss" and reference == "rig":
        meaning = "tvd"
    return Title(meaning, unit, reference, "" if unit else unknown)
