"""One hole, placed by wellpathpy, and a way to read it from a file's text."""

import numpy as np
import pytest

from trustwell.study.importers.surveys.context import Context, Site
from trustwell.study.importers.surveys.stations import stations_of
from trustwell.study.importers.surveys.survey_file import read_surveys
from trustwell.study.survey_keys import SurveyKeys

wellpathpy = pytest.importorskip("wellpathpy")

ANGLES = np.array(
    [[0, 0, 0], [300, 0, 0], [450, 12, 350], [900, 47, 20], [1250, 88, 75], [1800, 92, 140]], float
)
BY_WELLPATHPY = wellpathpy.deviation(*ANGLES.T).minimum_curvature()
OFFSETS, BETWEEN = (
    np.column_stack([log.easting, log.northing, log.depth])
    for log in (BY_WELLPATHPY, BY_WELLPATHPY.resample(depths=[1000, 1500]))
)
HEAD = np.array([452000.0, 6781000.0, -25.0])
MD, POINTS, FOOT = ANGLES[:, 0], HEAD + OFFSETS, 0.3048


def rows(*columns, separator=" "):
    return "".join(separator.join(f"{v:.4f}" for v in row) + "\n" for row in np.c_[*columns])


def read_in(folder, text, head=None, encoding="utf-8", **keys):
    """Each well's stations, by its name. `head` is the platform's x, y and depth."""
    (file := folder / "A1.dev").write_bytes(text.encode(encoding))
    site = Site() if head is None else Site(platform="P", head=np.array(head[:2]), depth=head[2])
    keys = SurveyKeys(file=file, **keys)
    if isinstance(keys.origin, tuple):
        site = Site(head=np.array(keys.origin))
    surveys = read_surveys(file, keys.columns.well)
    return {each.name: stations_of(Context(each, keys, site)) for each in surveys}


def at(stations, md):
    return np.column_stack([np.interp(md, stations.md, axis) for axis in stations.points.T])
