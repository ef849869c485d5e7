"""The one hole as drillers send it. Its rig floor is 25 m above the sea."""

import re

import numpy as np
import pytest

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

AT_SEA_LEVEL = (*HEAD[:2], 0)
INC, AZI = ANGLES[:, 1:].T
EAST, NORTH, TVD = OFFSETS.T
IN_FEET = np.c_[MD / FOOT, INC, AZI]
TRUE = np.c_[MD, INC, AZI + 2]
PLAIN = "MD,Inc,Azi\n" + rows(ANGLES, separator=",")


def table(template, *columns):
    return "".join(template.format(*row) + "\n" for row in np.c_[*columns])


def with_line(text, number, line):
    lines = text.splitlines()
    return "\n".join([*lines[: number - 1], line, *lines[number - 1 :]])


COMPASS = """\
Company:  Gannet         Local Co-ordinate Reference:  Well A1
Project:  Skerry         TVD Reference:  GL 60' + 22' KB @ 82.021usft (Rig 7)
Site:     Pad 3          MD Reference:   GL 60' + 22' KB @ 82.021usft (Rig 7)
Well:     A1             North Reference:  True
Wellbore: OH             Survey Calculation Method:  Minimum Curvature
Geo Datum: NAD 1927      System Datum: Mean Sea Level
Grid Convergence: 2.00 °   Ground Level: 60.0 usft

  Measured                            Vertical                Dogleg
     Depth Inclination     Azimuth       Depth    Vertical      Rate
    (usft)         (°)         (°)      (usft)      (usft) (°/100ft)
""" + table(
    "{:10,.3f}{:12.2f}{:12.2f}{:12,.3f}{:12,.1f}      0.00",
    MD / FOOT * 0.999998,
    TRUE[:, 1:],
    TVD / FOOT * 0.999998,
    NORTH,
)
OPERATORS = """\
HEADER INFORMATION (all units in company default)
WELL NAME: A
WELLBORE NAME: A1
Kick Off Depth: 300.00m
Datum Name: Rotary Table(25.00m)
Surface EW: 452000.000m
Surface NS: 6781000.000m
Bottom Hole EW: 452900.000m
H  160 - 317 12 1/4" SURVEYS : MAGNETIC, STD
Water Depth: 91.00m
KB-WH: 116.00m
KB-MSL: 25.00m
Geo Datum: European 1950 - Mean
North Reference: Grid
SURVEY LIST
MD Inc Azim TVD X-Offset (E/W) Y-Offset (N/S) DLS
m RKB deg deg m RKB m m deg/30m
""" + rows(ANGLES, TVD, EAST - 3, NORTH + 2, 0 * MD)
LAS = """\
~Version
VERS.  2.0 : CWLS
WRAP.  NO : One line per step
~Well
STRT.F  0.0 : Start
NULL.  -999.25 : Null
WELL.  A1 : Well
~Parameter
EKB .M  25.0 : Kelly bushing
~Curve
DEPT.F : Depth
GR  .API : Gamma ray
DEVI.DEG : Deviation
HAZI.DEG : Hole azimuth
~A  DEPT GR DEVI HAZI
""" + rows(MD / FOOT, 0 * MD - 999.25, INC, AZI)
BEARINGS = ("N0E", "N0E", "N10W", "N20E", "N 75 E", "S40E")

STATED = {
    "a table of well heads": "Well,X,Y,KB\nB2,452900,6781000,40\nA1,452000,6781000,25\n\n"
    "Well,MD,Inc,Azi\n" + table("B2,{},{},{}", TRUE) + table("A1,{},{},{}", ANGLES),
    "a column for the rig floor": "RT Elev (m),MD,Inc,Azi\n" + table("25,{},{},{}", ANGLES),
    "a short title for the sea": "MD Inc Azi TVD SSD\n" + rows(ANGLES, TVD, TVD - 25),
    "z from the rig floor": "KB: 25\nMD Inc Azi Z(mRKB)\n" + rows(ANGLES[1:], TVD[1:]),
    "minutes of arc": "KB: 25\nAz Ref,True\nConvergence: 1°59'60\" E\nMD Inc Azi\n" + rows(TRUE),
    "radians": "KB: 25\nAngles in radians\nMD,Inc,Azi\n"
    + table("{},{},{}", MD, np.radians(ANGLES[:, 1:])),
    "compass": COMPASS,
    "an operator's report": OPERATORS,
    "las": LAS,
    "a sheet with its units below": "Rig on slot (RT) to Mean Sea Level;25,00m\n"
    "Rig on slot (RT) to Mud Line;116,00m\nConvergence at slot;2,00° West\nNorth Reference;True\n"
    ";MD;Inclination;Azimuth;TVD;Comments\n;[m];[°];[°];[m];\n"
    + table(";{:,.2f};{:.2f};{:.2f};{:,.4f};", MD, INC, AZI - 2, TVD).translate(
        str.maketrans(",.", ".,")
    ),
    "titles of two lines in a cell": 'KB (ft),82.021\n"MD\n(ftKB)","Incl\n(°)","Azm\n(°)"\n'
    + table('"{:,.4f}",{},{}', IN_FEET),
    "a title in feet": "All data is in Feet\nRKB elevation: 82.021\nMD Inc Azi\n" + rows(IN_FEET),
    "a footnote": "MD Inc Azi\n"
    + rows(IN_FEET)
    + "Depths are in feet below the drill floor, 25 m above MSL\nClosure is 980 at 62.5 degrees",
    "tvd and tvdss": "MD,Inc,Azi,TVD,TVDSS\n" + rows(ANGLES, TVD, TVD - 25, separator=","),
    "an elevation": "MD,Inc,Azi,Sub-Sea TVD\n" + rows(ANGLES, 25 - TVD, separator=","),
    "a column for the datum": "md,inc,azi,KB\n" + rows(ANGLES, 0 * MD + 25, separator=","),
    "columns for the well head": "Surface X,Surface Y,Depth Ref Elevation,MD,Inc,Azi\n"
    + table("452000,6781000,25,{},{},{}", ANGLES),
    "a table for the datum": "Well,KB,X,Y\nA1,25,452000,6781000\n\n" + PLAIN,
    "places in feet": "MD (m),TVDSS,X,Y,Inc,Azi\n"
    + rows(MD, TVD - 25, POINTS[:, :2] / FOOT, INC, AZI, separator=","),
    "depths in feet": "MD,TVDSS,X,Y,Inc,Azi\n"
    + rows(MD / FOOT, (TVD - 25) / FOOT, POINTS[:, :2], INC, AZI, separator=","),
    "true azimuths beside places": "KB: 25\nMD Inc Azimuth (True) TVD UTM E/W UTM N/S\n"
    + rows(TRUE, TVD, POINTS[:, :2]),
    "everest": rows(MD, POINTS, EAST, NORTH, AZI, INC, 0 * MD, separator="\t"),
}
FROM_THE_PLATFORM = {
    "a foot mark": "MD',Inc,Azi\n" + rows(IN_FEET, separator=","),
    "a labelled last row": "MD Inc Azi\n" + rows(ANGLES[:-1]) + "TD: 1800 92 140",
    "a projected last row": "MD Inc Azi\n" + rows(ANGLES[:-1]) + "1800† 92† 140†",
    "no azimuth while upright": "MD,Inc,Azi\n0,0,\n300,0,\n" + rows(ANGLES[2:], separator=","),
    "both azimuths": "MD,Inc,Azimuth (True),Azimuth (Grid)\n" + rows(TRUE, AZI, separator=","),
    "a title of two words": "MD (ft) Incl Azim Grid Vertical Section\n" + rows(IN_FEET, NORTH),
    "units with a datum": "MD   Inc   Azim\nft RKB   deg   deg\n" + rows(IN_FEET),
    "units in the cells": "MD Inc Azi\n" + table("{:.4f} ft {}° {}°", IN_FEET),
    "thousands": "MD(ft)  Inc  Azi\n" + table("{:,.4f}  {:.1f}  {:.1f}", IN_FEET),
    "whole thousands": "MD;Inc;Azi\n" + table("{:,.0f};{:.0f};{:.0f}", ANGLES),
    "bearings": "MD,Inc,Direction\n"
    + "".join(f"{md},{inc},{way}\n" for md, inc, way in zip(MD, INC, BEARINGS, strict=True)),
    "offsets with letters": "MD Inc Azi TVD Northing Easting\n"
    + table("{} {} {} {:.4f} {:.4f} N {:.4f} E", ANGLES, TVD, NORTH, EAST)
    .replace("N -", "N ")
    .replace(f"{-EAST[2]:.4f} E", f"{-EAST[2]:.4f} W"),
    "offsets as north and east": "MD,Inc,Azi,TVD,North,East\n"
    + rows(ANGLES, TVD, NORTH, EAST, separator=","),
    "a page break": with_line(PLAIN, 5, "Page 2 of 2\nWell: A1\nMD,Inc,Azi").replace(
        "MD", "Well: A1\nMD", 1
    ),
    "a remark and a label": "MD Inc Azi\n"
    + with_line(rows(ANGLES), 4, "Start build at 2.5 per 30").replace("\n300", "\nKOP 300"),
    "totals": PLAIN + "Total,4700,239,585\n",
    "other tables": "From,To,Bit size\n0,300,26\n300,1800,12.25\n"
    + PLAIN
    + "Casing\nMD,TVD,Size\n300,300,20\nTargets\nName,TVD,Northing,Easting\nT1,900,5,5\nT2,9,6,6",
    "a blank cell in lined-up columns": "      MD    CL   Inc   Azi\n"
    + table("{:8.0f}    30{:6.0f}{:6.0f}", ANGLES).replace("450    30", "450      "),
}


def assert_is_the_hole(stations):
    assert at(stations, MD) == pytest.approx(POINTS, abs=0.01)
    assert at(stations, [1000, 1500]) == pytest.approx(HEAD + BETWEEN, abs=0.1)


@pytest.mark.parametrize("text", STATED.values(), ids=STATED)
def test_what_a_file_states_is_used(tmp_path, text):
    assert_is_the_hole(read_in(tmp_path, text, AT_SEA_LEVEL)["A1"])


@pytest.mark.parametrize("text", FROM_THE_PLATFORM.values(), ids=FROM_THE_PLATFORM)
def test_a_table_is_read_whatever_stands_in_and_around_it(tmp_path, text):
    assert_is_the_hole(read_in(tmp_path, text, HEAD)["A1"])


def test_the_reading_names_each_choice_with_its_ground_and_all_that_is_not_used(tmp_path):
    assert read_in(tmp_path, OPERATORS + "End of list")["A1"].reading == {
        "well": "A1, with 6 stations on lines 18–23",
        "columns": "md = MD (m RKB), inclination = Inc (deg), azimuth = Azim (deg), tvd = TVD"
        " (m RKB), east = X-Offset (E/W) (m), north = Y-Offset (N/S) (m); not used: DLS (deg/30m)",
        "unit": "m, as its columns say",
        "datum": "25 m above sea level, as line 12 says",
        "north": "the map's, as line 14 says",
        "origin": "the well head at 452000, 6781000, as line 6 says; X-Offset (E/W) (m) and"
        " Y-Offset (N/S) (m) are offsets from there",
        "passed over": "the text of line 24",
    }


WITH_PLACES = rows(ANGLES, TVD, POINTS[:, :2])
QUESTIONS = {
    "a depth from the rig floor, and no height": (
        "TD (RKB): 1800 m\n" + PLAIN,
        AT_SEA_LEVEL,
        "how high the datum is",
        {"datum": 25},
    ),
    "a height that may be above the ground": (
        "GL: 5 m\nKB height: 20 m\n" + PLAIN,
        AT_SEA_LEVEL,
        "how high the datum is",
        {"datum": 25},
    ),
    "an unknown column that follows TVD": (
        "MD,Inc,Azi,TVD,Vert Ref\n" + rows(ANGLES, TVD, TVD - 25, separator=","),
        AT_SEA_LEVEL,
        "Vert Ref differs from TVD by 25.00",
        {"datum": 25},
    ),
    "a datum below another well's rows": (
        f"Well: A1\n{PLAIN}KB: 25 m\nWell: B2\n{PLAIN}KB: 40 m",
        AT_SEA_LEVEL,
        "how high the datum is",
        {"datum": 25},
    ),
    "a place in unknown words": (
        "Origin: 452000 6781000\n" + PLAIN,
        (452300, 6781000, -25),
        "may be the well head",
        {"origin": (452000, 6781000), "datum": 25},
    ),
    "unknown titles": (
        "Retning;Lengde;Helning\n" + rows(AZI, MD, INC, separator=";"),
        HEAD,
        "Retning, Lengde",
        {"columns": {"md": "lengde", "inclination": 3, "azimuth": "Retning"}},
    ),
    "titles that cannot be placed": (
        "Run no. MD Inc Azi\n" + rows(0 * MD, ANGLES),
        HEAD,
        "Run no. MD",
        {"columns": {"md": 2, "inclination": 3, "azimuth": 4}},
    ),
    "titles that are mostly unknown": (
        "MD Hull vinkel Hull retning\n" + rows(ANGLES),
        HEAD,
        "MD Hull",
        {"columns": {"md": 1, "inclination": 2, "azimuth": 3}},
    ),
    "two alike": (
        "MD Inc Azi Inc\n" + rows(ANGLES, INC / 2),
        HEAD,
        "2 and 4",
        {"columns": {"inclination": 2}},
    ),
    "a hint of feet": (
        "MD Inc Azi DLS(°/100ft)\n" + rows(IN_FEET, 0 * MD),
        HEAD,
        "speaks of ft",
        {"unit": "feet"},
    ),
    "an unknown unit": ("MD(pies) Inc Azi\n" + rows(IN_FEET), HEAD, "pies", {"unit": "ft"}),
    "two units": (
        f"Depths in feet\nDepths in metres\n{PLAIN}",
        HEAD,
        "line 1 says ft",
        {"unit": "m"},
    ),
    "a rig floor of no height": (
        "MD Inc Azi TVD(RKB) X Y\n" + WITH_PLACES,
        None,
        "how high",
        {"datum": 25},
    ),
    "two datums": (f"KB: 25\nRT: 31\n{PLAIN}", AT_SEA_LEVEL, "line 2 says 31 m", {"datum": 25}),
    "a height above the ground": (
        f"KB: 7 m\nGround level: 18 m\n{PLAIN}",
        AT_SEA_LEVEL,
        "not clear",
        {"datum": 25},
    ),
    "a height that may be the datum's": (
        f"Air gap: 22 m\n{PLAIN}",
        AT_SEA_LEVEL,
        "how high the datum is",
        {"datum": 25},
    ),
    "depths that the datum belies": (
        "KB: 25\nMD Inc Azi Z X Y\n" + WITH_PLACES,
        None,
        "depths show 0 m",
        {"datum": 25},
    ),
    "true north": (
        "MD Inc AZIM_TN\n" + rows(TRUE),
        HEAD,
        "true north",
        {"azimuth_correction": -2},
    ),
    "magnetic north": (
        "Azimuths are relative to magnetic north\n" + rows(TRUE),
        HEAD,
        "magnetic",
        {"azimuth_correction": -2},
    ),
    "no platform": (
        "KB: 25\nMD Inc Azi TVD East North\n" + rows(ANGLES, TVD, EAST, NORTH),
        None,
        "offsets",
        {"origin": HEAD[:2].tolist()},
    ),
    "east and north swapped": (
        "MD Inc Azi TVD N/S E/W\n" + rows(ANGLES, TVD, EAST, NORTH),
        HEAD,
        "away from",
        {"columns": {"east": "N/S", "north": "E/W"}},
    ),
}


@pytest.mark.parametrize(("text", "head", "cause", "keys"), QUESTIONS.values(), ids=QUESTIONS)
def test_what_is_in_doubt_is_asked_for_by_the_key_that_settles_it(
    tmp_path, text, head, cause, keys
):
    with pytest.raises(
        InputError, match=f"{re.escape(cause)}.*Set the survey's `{next(iter(keys))}`"
    ):
        read_in(tmp_path, text, head)
    assert_is_the_hole(read_in(tmp_path, text, head, **keys)["A1"])


def test_the_study_overrules_the_file(tmp_path):
    text = "KB: 31 m\nMD(m) Inc Azi TVDSS(m) X Y\n" + rows(
        IN_FEET, TVD / FOOT - 31 / FOOT, POINTS[:, :2] + 500
    )
    assert_is_the_hole(read_in(tmp_path, text, HEAD, unit="ft", datum=25, origin="platform")["A1"])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (PLAIN + "#N/A,90,140", 8, "md should be a number, and is '#N/A'"),
        (with_line(PLAIN, 2, "#VALUE!,0,0"), 2, "md should be a number"),
        ("n/a 0 0\n" + rows(ANGLES[1:]), 1, "md should be a number"),
        (PLAIN + "TD,90,140", 8, "md should be a number"),
        (PLAIN + "1900,,", 8, "inclination should be a number, and is missing"),
        (PLAIN + "1,900.5,90,140", 8, "4 values.*thousands"),
        ("MD\tInc\tAzi\tDLS\n0\t0\t0\t1\n99\t9\t\t1\n199\t9\t9\t1", 3, "azimuth.*missing"),
        ("MD Inc Azi DLS\n0 0 0 1\n99 9 1\n199 9 9 1", 3, "nothing says which is missing"),
        ("MD;Inc;Azi\n0;0;0\n1,450;5;5", 3, "thousands or decimals"),
        ("MD Inc Azi TVD\n" + rows(MD, np.radians(ANGLES[:, 1:]), TVD), 5, "where the angles lead"),
    ],
)
def test_a_damaged_row_is_never_passed_over(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_in(tmp_path, text, HEAD)
    assert refusal.value.line == line


@pytest.mark.parametrize(
    "line",
    [
        "KB_ELEV=25",
        "K.B.: 25.0 m",
        "Total depth (MD) [m RKB]: 1800\nKelly Bushing Elevation (mAMSL);25",
        "GL: 18 KB: 25",
        "RKB (m above MSL);25,0",
        "Depth datum: 25 m\nDatum: WGS 84\nTD: 1800 m RKB 900 m TVD",
        "TVD Reference Elevation: 25.00 m above MSL\nGround Elevation: 91 m below MSL",
        "Derrick floor is 25 metres above mean sea level",
        "KB: 82.021'\nUnits: m",
    ],
)
def test_a_datum_is_understood_as_people_write_it(tmp_path, line):
    assert_is_the_hole(read_in(tmp_path, f"{line}\n{PLAIN}", AT_SEA_LEVEL)["A1"])


@pytest.mark.parametrize(
    "line",
    [
        "Location Grid N/E Y/X: N 6781000.000 m, E 452000.000 m",
        "Surface: 452000 E 6781000 N",
        "UTM East: 452 000.00\nUTM North: 6 781 000.00",
        "NS UTM [m]: 6781000\nEW UTM [m]: 452000",
        "SHL X=452000 Y=6781000, BHL X=452400 Y=6781300",
    ],
)
def test_a_well_head_is_understood_as_people_write_it(tmp_path, line):
    assert_is_the_hole(read_in(tmp_path, f"{line}\n{PLAIN}", (452300, 6781000, -25))["A1"])


def test_a_plain_depth_beside_a_datum_is_asked_about(tmp_path):
    text = "KB: 25 m\nX Y Depth\n" + rows(POINTS[:, :2], TVD)
    with pytest.raises(InputError, match="Depth may count from the datum"):
        read_in(tmp_path, text)
    assert read_in(tmp_path, text, columns={"tvd": 3})["A1"].points == pytest.approx(POINTS)


def test_bare_angles_that_look_swapped_are_asked_about(tmp_path):
    with pytest.raises(InputError, match="name the columns"):
        read_in(tmp_path, rows(MD, 0 * MD + 52, INC), HEAD)


def rms(name, shift=0):
    return f"1.0\nUnknown\n{name} 452000 6781000 25\n0\n" + rows(POINTS + shift)


SEVERAL = {
    "names with blanks": f"B 2 H\n{rows(POINTS + 9, MD)}A 1\n{rows(POINTS, MD)}",
    "a plan in a comment": "# MD Inc Azi TVD\n# 0 0 0 0\n# 9 0 0 9\n"
    f"WELLNAME B 2 H\n{rows(POINTS + 9, MD)}-999\nWELLNAME A 1\n{rows(POINTS, MD)}",
    "rms": rms("B 2 H", 9) + rms("A 1"),
    "a column": "wellId,md,inc,azim\n"
    + table("B 2 H,{},{},{}", TRUE)
    + table("A 1,{},{},{}", ANGLES),
    "merged cells": "Well;MD;Inc;Azi\nB 2 H"
    + table(";{};{};{}", TRUE)
    + "A 1"
    + table(";{};{};{}", ANGLES),
    "titles": f"Well B 2 H\nKB: 40\n{PLAIN}\nWell A 1\n{PLAIN}",
}


@pytest.mark.parametrize("text", SEVERAL.values(), ids=SEVERAL)
def test_several_wells_are_told_apart(tmp_path, text):
    wells = read_in(tmp_path, text, HEAD)
    assert list(wells) == ["B 2 H", "A 1"]
    assert wells["A 1"].points[[0, -1]] == pytest.approx(POINTS[[0, -1]], abs=0.01)


def test_an_rms_well_counts_its_measured_depth_from_its_rkb(tmp_path):
    below_the_sea = rms("A1").replace(" -25.0000", " 0.0")
    assert read_in(tmp_path, below_the_sea)["A1"].md[:2] == pytest.approx([25, 300])
