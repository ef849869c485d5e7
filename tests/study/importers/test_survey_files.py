from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.study.importers.surveyed_hole import (
    ANGLES,
    BETWEEN,
    FOOT,
    HEAD,
    MD,
    OFFSETS,
    POINTS,
    at,
    read_in,
    rows,
)
from trustwell.errors import InputError
from trustwell.reservoir.surveyed import directions
from trustwell.study.importers.surveys.minimum_curvature import filled_in, offsets


@pytest.fixture
def read(tmp_path):
    return partial(read_in, tmp_path)


def petrel(unit, metres):
    east, north, depth = POINTS.T
    true_north = ANGLES[:, 2] + 1.5
    return (
        "# WELL TRACE FROM PETREL \n# WELL NAME:              31/2 A-1 H\n"
        "# DEFINITIVE SURVEY:      MD Incl Azim survey 1\n"
        f"# WELL HEAD X-COORDINATE: {HEAD[0]} (m)\n# WELL HEAD Y-COORDINATE: {HEAD[1]} (m)\n"
        f"# WELL DATUM (KB, Kelly bushing, from MSL): {25 / metres} ({unit})\n"
        "# MD AND TVD ARE REFERENCED (=0) AT WELL DATUM AND INCREASE DOWNWARDS\n"
        f"# DX DY ARE GIVEN IN GRID NORTH IN m-UNITS\n# DEPTH (Z, tvd_z) GIVEN IN {unit}-UNITS\n"
        "#=========\n  MD  X  Y  Z  TVD  DX  DY  AZIM_TN  INCL  DLS  AZIM_GN\n#=========\n"
    ) + rows(
        *(MD / metres, east, north, -depth / metres, OFFSETS[:, 2] / metres, OFFSETS[:, :2]),
        *(true_north, ANGLES[:, 1], 0 * MD, ANGLES[:, 2]),
    )


TABLES = {
    "bare": rows(ANGLES),
    "commas": '"MD","Inc","Azi"\r\n' + rows(ANGLES, separator=", ").replace("\n", "\r\n"),
    "decimal commas": "MD;INCL;AZIM\n" + rows(ANGLES, separator=";").replace(".", ","),
    "decimal commas and blanks": rows(ANGLES).replace(".", ","),
    "tabs": "Azimuth [°]\tMeasured Depth [m]\tInclination [°]\n"
    + rows(ANGLES[:, [2, 0, 1]], separator="\t"),
    "words": "Survey of 3 May 2031\n\nMeasured Depth (ft)  Incl (deg)  Azim (deg)\n-----\n"
    + rows(MD / FOOT, ANGLES[:, 1:]),
    "a line of units": "Depth Dev Az\nft deg deg\n" + rows(MD / FOOT, ANGLES[:, 1:]),
    "radians": "md_m|inc_rad|azi_rad\n"
    + "".join(f"{md}|{a}|{b}\n" for md, a, b in np.c_[MD, np.radians(ANGLES[:, 1:])]),
    "from below the surface": "# md inc azi\n" + rows(ANGLES[1:]),
    "offsets": "MD INC AZI TVD N/S E/W\n" + rows(ANGLES, OFFSETS[:, ::-1]),
    "bare, with more columns": rows(ANGLES, OFFSETS[:, ::-1]),
    "a repeated station": rows(ANGLES[[0, 1, 2, 2, 3, 4, 5]]),
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_tables_of_angles_give_what_wellpathpy_gives(read, text):
    stations = read(text, HEAD)["A1"]
    assert at(stations, MD) == pytest.approx(POINTS, abs=1e-3)
    assert at(stations, [1000, 1500]) == pytest.approx(HEAD + BETWEEN, abs=1e-3)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_other_encodings_read_the_same(read, encoding):
    assert at(read(TABLES["tabs"], HEAD, encoding)["A1"], MD) == pytest.approx(POINTS, abs=1e-3)


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", FOOT)])
def test_petrels_elevations_become_depths_and_its_azimuth_is_the_maps(read, unit, metres):
    stations = read(petrel(unit, metres))["31/2 A-1 H"]
    assert at(stations, MD) == pytest.approx(POINTS, abs=1e-3)
    assert at(stations, [1000, 1500]) == pytest.approx(HEAD + BETWEEN, abs=1e-3)


def test_petrels_header_places_a_table_of_angles(read):
    header = petrel("m", 1).partition("#====")[0]
    (stations,) = read(f"{header}MD INCL AZIM\n{rows(ANGLES)}").values()
    assert at(stations, MD) == pytest.approx(POINTS, abs=1e-3)


def test_resinsights_file_holds_several_wells_named_in_any_of_its_ways(read):
    table = rows(POINTS, MD)
    wells = read(
        f"-- Exported\nWELLNAME: 'A 1 2'\n--  X  Y  TVDMSL  MDRKB\n{table}-999\n\n"
        f"name B-2\n{table}-999\nC3\n{table}'D 4'\n{table}"
    )
    assert list(wells) == ["A 1 2", "B-2", "C3", "D 4"]
    assert all(each.points == pytest.approx(POINTS, abs=1e-3) for each in wells.values())
    assert read(table)["A1"].md == pytest.approx(MD)


def test_a_table_may_name_the_well_in_each_row(read):
    lines = rows(POINTS, separator=",").splitlines(keepends=True)
    text = "Well,Easting,Northing,TVDSS\n" + "".join(f"{w},{line}" for w in "PQ" for line in lines)
    wells = read(text)
    assert list(wells) == ["P", "Q"] and wells["Q"].points == pytest.approx(POINTS, abs=1e-3)


def test_an_rms_well_gives_its_points_and_its_log_of_measured_depth(read):
    header = (
        "1.0\nUnknown\nOP_1 452000.0 6781000.0 25.0\n2\nZone DISC 1 Top 2 Base\nMDepth UNK lin\n"
    )
    stations = read(header + rows(POINTS, 0 * MD - 999, MD))["OP_1"]
    assert stations.points == pytest.approx(POINTS, abs=1e-3) and stations.md == pytest.approx(MD)
    without = read(header + rows(POINTS, 0 * MD, 0 * MD - 999))["OP_1"]
    assert without.md[:2] == pytest.approx([0, 300])


def test_places_without_angles_give_the_directions_of_their_arc_and_a_log_is_thinned(read):
    md = np.arange(0, 600, 0.25)
    arc = 500 * np.c_[1 - np.cos(md / 500), 0 * md, np.sin(md / 500)]
    stations = read(rows(HEAD + arc, md))["A1"]
    assert stations.md[[0, 1, -1]] == pytest.approx([0, 5, md[-1]])
    tilt = np.degrees(stations.md / 500)
    assert stations.tangents == pytest.approx(directions(tilt, 0 * tilt + 90), abs=1e-4)


@given(st.floats(0.01, 170), st.floats(0, 360), st.floats(20, 3000))
def test_a_steady_build_is_a_circle(inclination, azimuth, length):
    md, tangents = (
        np.array([0, length]),
        directions(np.array([0, inclination]), np.full(2, azimuth)),
    )
    fine, points, _ = filled_in(md, tangents, offsets(md, tangents), 10)
    radius = length / np.radians(inclination)
    out = radius * (1 - np.cos(fine / radius))
    bearing = np.radians(azimuth)
    circle = np.c_[out * np.sin(bearing), out * np.cos(bearing), radius * np.sin(fine / radius)]
    assert np.diff(fine).max() <= 10 + 1e-9 and points == pytest.approx(circle, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("MD INC AZI\n0 0 0\n100 1O 0\n", 3, "inclination should be a number, and is '1O'"),
        ("MD INC AZI\n0 0 0\n100 5\n200 5 0\n", 3, "azimuth should be a number, and is missing"),
        ("MD,INC,AZI\n0,0,0\n100,-999.25,0\n", 3, "inclination should be a number"),
        ("MD INC AZI\n0 0 0\nnan nan nan\n9 0 0\n", 3, "md should be a number"),
        ("MD INC AZI\n0 0 0\n100 0 0\n90 0 0\n", 4, "falls from 100 to 90"),
        ("MD INC AZI\n0 0 0\n100 200 0\n", 3, "between 0° and 180°"),
        ("MD INC AZI\n0 0 0\n100 180 0\n", 3, "turns straight back"),
        ("MD INC AZI\n0 0 0\n1e8 0 0\n", 3, "no well has"),
        ("MD INC AZI\n1800 60 0\n1900 60 0\n", 2, "nothing says where it is"),
        ("MD INC AZI\n0 0 0\n", 2, "one station"),
        ("MD X Y Z\n0 5 5 0\n100 5 5 -328\n", 3, "check the columns and their units"),
        ("452000 6781000 2000\n452100 6781000 2000\n", 1, "name the columns"),
        ("A survey\nwill follow\n", None, "no rows of numbers"),
    ],
)
def test_a_bad_survey_is_refused_with_its_line(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text, HEAD)
    assert (refusal.value.file.name, refusal.value.line) == ("A1.dev", line)


def test_angles_alone_need_a_platform(read):
    with pytest.raises(InputError, match="give the well a platform"):
        read(rows(ANGLES))
