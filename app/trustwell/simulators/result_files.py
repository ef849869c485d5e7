"""Reads the curves and maps that Flow or ECLIPSE wrote."""

from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np

from trustwell.errors import InputError
from trustwell.reservoir.binary import read_keywords
from trustwell.reservoir.curves import NO_OIL
from trustwell.simulators.protocol import Curves, Snapshots

_NO_NAME = ("", ":+:+:+:+")
_DAYS_PER_UNIT = {"DAYS": 1.0, "HOURS": 1 / 24}


def read_curves(smspec: Path, unsmry: Path, names: Collection[str] | None = None) -> Curves:
    """Field, group and well vectors; all of them, or those with these keywords."""
    header = dict(read_keywords(smspec, ("KEYWORDS", "WGNAMES", "NAMES", "UNITS")))
    keywords = [str(keyword) for keyword in header.get("KEYWORDS", ())]
    owners = header.get("WGNAMES", header.get("NAMES", ()))
    if "TIME" not in keywords or not len(keywords) == len(owners) == len(header.get("UNITS", ())):
        raise InputError("this is not a whole summary specification", smspec)
    rows = [values for _, values in read_keywords(unsmry, ("PARAMS",))]
    if not rows or any(len(row) != len(keywords) for row in rows):
        raise InputError(f"the summary is empty or does not match {smspec.name}", unsmry)
    columns = np.array(rows, dtype=float).T
    vectors = {}
    for keyword, owner, column in zip(keywords, owners, columns, strict=True):
        if not keyword or (names is not None and keyword not in names):
            continue
        if keyword[0] == "F":
            vectors[keyword] = column
        elif keyword[0] in "WG" and owner not in _NO_NAME:
            vectors[f"{keyword}:{owner}".upper()] = column
    time = keywords.index("TIME")
    return Curves(columns[time] * _DAYS_PER_UNIT.get(str(header["UNITS"][time]), 1.0), vectors)


def with_full_names(curves: Curves, cut_names: Mapping[str, list[str]]) -> Curves:
    """A summary cuts long well names. A curve that could be either of two wells' is left out."""
    vectors = {}
    for key, values in curves.vectors.items():
        vector, _, owner = key.partition(":")
        wells = cut_names.get(owner) if vector[0] == "W" else None
        if wells is None or len(wells) == 1:
            vectors[f"{vector}:{wells[0]}" if wells else key] = values
    return Curves(curves.days, vectors)


def read_snapshots(
    restart: Path, phases: Collection[str], days_per_unit: float, dissolves: bool
) -> Snapshots:
    saturations = [name for name, phase in (("SWAT", "water"), ("SGAS", "gas")) if phase in phases]
    names = ("PRESSURE", *saturations, *(["RS"] if dissolves else []))
    arrays = read_keywords(restart, ("DOUBHEAD", *names))
    days = np.array([values[0] * days_per_unit for name, values in arrays if name == "DOUBHEAD"])
    maps = {
        wanted: np.array([values for name, values in arrays if name == wanted], dtype=np.float32)
        for wanted in names
    }
    if "oil" in phases:
        maps["SOIL"] = np.ones_like(maps["PRESSURE"])
        for name in saturations:
            maps["SOIL"] -= maps[name]
    ratios = maps.pop("RS", None)
    if ratios is not None and "SOIL" in maps and ratios.shape == maps["SOIL"].shape:
        maps["RS"] = ratios * (maps["SOIL"] > NO_OIL)
    return Snapshots(days, maps)
