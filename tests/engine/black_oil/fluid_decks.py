"""Small decks for the black-oil solver's fluids, rock, saturation functions and aquifers."""

import re
from dataclasses import dataclass, field

import numpy as np

from tests.engine.decks import SWOF, array, faulted, keyword, steps

SHAPE = (8, 3, 4)
CELLS = 96
EAST = np.tile(np.arange(8) >= 4, 12)
ALL = "OIL WATER GAS DISGAS"

PVTW = "PVTW\n 250 1.02 4E-5 0.5 0 /\n"
ROCK = "ROCK\n 250 5E-5 /\n"
DENSITY = "DENSITY\n 820 1040 0.9 /\n"
PVDO = "PVDO\n 20 1.23 1.7\n 250 1.20 2.0\n 600 1.16 2.5 /\n"
PVDG = """\
PVDG
 20 0.06 0.013
 80 0.014 0.015
 160 0.0068 0.019
 250 0.0045 0.025
 600 0.0028 0.04 /
"""
PVTO = """\
PVTO
 10 20 1.06 2.6 /
 50 100 1.17 1.7
   300 1.14 2.1 /
 90 180 1.28 1.2 /
 125 250 1.38 0.9
   400 1.34 1.05
   600 1.31 1.3 /
 200 400 1.58 0.6
   600 1.52 0.7 /
/
"""
PVTG = """\
PVTG
 20 2E-5 0.06 0.013
   0 0.0601 0.0128 /
 80 3E-5 0.014 0.015
   0 0.0141 0.0148 /
 160 1.5E-4 0.0069 0.021
   0 0.0068 0.019 /
 250 4E-4 0.0048 0.031
   2E-4 0.0046 0.027
   0 0.0045 0.025 /
 600 9E-4 0.0033 0.06
   0 0.0028 0.04 /
/
"""
_WATER = np.array(SWOF.split()[1:-1], float).reshape(-1, 4)
_GAS = np.array(
    [
        [0, 0, 0.9, 0],
        [0.05, 0, 0.7, 0.02],
        [0.2, 0.06, 0.3, 0.1],
        [0.4, 0.25, 0.06, 0.25],
        [0.7, 0.65, 0, 0.6],
        [0.85, 0.9, 0, 1.0],
    ]
)


def table(name, *columns):
    rows = (" ".join(f"{x:.7g}" for x in row) for row in zip(*columns, strict=True))
    return f"{name}\n " + "\n ".join(rows) + " /\n"


def _second_family():
    oil = np.unique(np.round([*(1 - _WATER[:, 0]), *(0.85 - _GAS[:, 0])], 6))
    in_water = np.interp(1 - oil, _WATER[:, 0], _WATER[:, 2]).round(9)
    in_gas = np.interp(0.85 - oil, _GAS[:, 0], _GAS[:, 2]).round(9)
    return table("SOF3", oil, in_water, in_gas), table("SOF2", oil, in_water)


SGOF, SLGOF = table("SGOF", *_GAS.T), table("SLGOF", 1 - _GAS[::-1, 0], *_GAS[::-1, 1:].T)
SWFN, SGFN = table("SWFN", *_WATER.T[[0, 1, 3]]), table("SGFN", *_GAS.T[[0, 1, 3]])
SOF3, SOF2 = _second_family()
LIVE = PVTW + ROCK + DENSITY + PVTO + PVDG
WET = PVTW + ROCK + DENSITY + PVTO + PVTG
DEAD = PVTW + ROCK + DENSITY + PVDO
GAS_CAP = "EQUIL\n 2018 250 2062 0 2018 0 2* 0 /\n"
NO_CAP = "EQUIL\n 2018 250 2062 0 1900 0 1 1* 0 /\nRSVD\n 1900 100\n 2200 100 /\n"
OIL_ZONE = "EQUIL\n 2018 250 2062 0 4* 0 /\n"


def wells(producer="LRAT 3* 90 1* 120", injector="WATER OPEN RATE 80 1* 400", layers="3 4"):
    """P near the crest and I at the foot."""
    text = keyword("WELSPECS", "P G 2 1 1* OIL", "I G 7 3 1* WATER 3* NO")
    text += keyword("COMPDAT", f"P 2* {layers} OPEN 2* 0.2", "I 2* 1 4 OPEN 2* 0.2")
    text += keyword("WCONPROD", f"P OPEN {producer}")
    return text + (keyword("WCONINJE", f"I {injector}") if injector else "")


RUN, HALF = steps(1200, 300), steps(600, 150)
FLOOD = wells() + RUN
DEPLETION = wells("LRAT 2* 4000 12 1* 60", "") + RUN
GAS_DRIVE = wells("LRAT 3* 60 1* 200", "GAS OPEN RATE 25000 1* 400") + RUN
REFILL = (
    wells("LRAT 2* 9000 40 1* 60", "")
    + HALF
    + keyword("WCONINJE", "I WATER OPEN RATE 160 1* 330")
    + HALF
)
ALTERNATING = (
    wells("BHP 5* 235", "GAS OPEN RATE 30000 1* 400")
    + HALF
    + keyword("WCONINJE", "I WATER OPEN RATE 100 1* 400")
    + HALF
)


def deck(runspec=ALL, props=LIVE + SWOF + SGOF, solution=GAS_CAP, schedule=FLOOD, **others):
    """`runspec` has the phases on its first line, and other keywords below."""
    phases, _, rest = runspec.partition("\n")
    text = faulted(schedule, shape=SHAPE, props=props, solution=solution, **others)
    text = text.replace("OIL\nWATER\n", "\n".join([*phases.split(), rest]), 1)
    gas = "FGPT\nFGIT\nFGIP\nWGPT\n/\nWGIT\n/\n" * ("GAS" in phases)
    return text.replace("SUMMARY\n", f"SUMMARY\n{gas}" + "FAQT\n" * ("AQUDIMS" in rest))


def twice(text, *changes):
    """A table, and a second one with these pairs of words exchanged."""
    second = text.partition("\n")[2]
    for old, new in changes:
        assert old in second
        second = second.replace(old, new)
    return text + second


def by_side(name, west, east):
    return array(name, np.where(EAST, east, west))


def equals(**arrays):
    return keyword("EQUALS", *(f"{name} {value}" for name, value in arrays.items()))


@dataclass(frozen=True)
class Case:
    text: str
    matters: dict[str, str] = field(default_factory=dict)
    """With any one of these texts replaced, the deck gives another result."""
    flow: str = "wheel"
    imports: dict[str, dict] = field(default_factory=dict)

    def variants(self):
        for old, new in self.matters.items():
            assert old in self.text, old
            yield old, self.text.replace(old, new)


def without(*texts):
    return dict.fromkeys(texts, "")


def in_field_units(text):
    """The numbers stay, and so mean another reservoir; but for those that would be absurd."""
    text = text.replace("METRIC", "FIELD").replace(DENSITY, "DENSITY\n 51 65 0.056 /\n")
    oil = re.sub(r"(?m)^ (\d+) ", lambda m: f" {int(m[1]) / 1000} ", PVTO)
    gas = re.sub(r"(\dE-\d|\d\.\dE-\d|0\.\d+(?= 0\.))", lambda m: f"{float(m[0]) * 1e3:.6g}", PVTG)
    return text.replace(PVTO, oil).replace(PVTG, gas)


_SCALED = f"{ALL}\nENDSCALE\n/\n"
_POINTS = {
    "SWL": by_side("SWL", 0.1, 0.22) + by_side("SGU", 0.9, 0.78),
    "SWCR": by_side("SWCR", 0.3, 0.35),
    "SOWCR": by_side("SOWCR", 0.32, 0.1),
    "SGCR": by_side("SGCR", 0.2, 0.15),
    "SOGCR": by_side("SOGCR", 0.3, 0.35),
}
_GREATEST = {"KRW": 0.6, "KRO": 0.5, "KRG": 0.4}
# The wheel takes these only from an operation.
_CAPILLARY = equals(PCW=8), equals(PCG=5)
_AT_MIDDLE = {"KRWR": 0.15, "KRORW": 0.3, "KRORG": 0.15, "KRGR": 0.15}
_THREE_POINTS = "SCALECRS\n YES /\n"
_SWATINIT = array("SWATINIT", np.where(EAST, 0.25, 0.6) + 0.03 * (np.arange(CELLS) // 24))
_TWO_REGIONS = "EQLOPTS\n THPRES /\nEQLDIMS\n 2 /\n"
_TWO_CONTACTS = "EQUIL\n 2018 250 2062 0 2018 0 2* 0 /\n 2018 {} 2062 0 2018 0 2* 0 /\n"
_ROCKTAB = (
    "ROCKTAB\n 50 0.9 0.2\n 250 1 1\n 400 1.02 1.1 /\n 50 0.8 0.5\n 250 1 1\n 400 1.1 1.2 /\n"
)
_STORE = "ROCKOPTS\n 1* STORE /\n"
_BY_ROCKNUM = "ROCKOPTS\n 2* ROCKNUM /\n"
_AQUIFERS = "AQUDIMS\n 2* 2 10 3 100 /\n"
_FETKOVICH = keyword("AQUFETP", "1 2050 1* 2E8 1E-4 3 1", "2 2000 265 2E6 1E-4 5 1")
_CARTER_TRACY = keyword("AQUCT", "1 2050 1* 8 0.2 1E-4 400 20 90 1 1")
_LONG_LIVED = keyword("AQUCT", "1 2050 1* 200 0.2 1E-4 50 20 20")
_SECOND = _CARTER_TRACY.replace(" 1 2050", " 2 2050")
_AQUTAB = "AQUTAB\n 0.01 0.11\n 0.2 0.42\n 1 0.8\n 3 1.4\n 10 3.2\n 100 26 /\n"
_FOOT = keyword("AQUANCON", "1 8 8 1 3 1 4 I+")
_TWO_FACES = keyword(
    "AQUANCON", "1 7 8 1 3 1 2 I+", "1 8 8 1 3 3 4 I+ 900 2", "2 1 6 1 3 1 4 K+ 1* 1"
)
_WATER_DRIVE = wells("BHP 5* 215", "") + RUN
_DRAINAGE = wells("BHP 2* 1500 8 1* 200", "") + RUN
_TWO_FLUIDS = (
    twice(PVTW, ("0.5", "0.9"))
    + twice(ROCK)
    + twice(DENSITY, ("820", "760"))
    + twice(PVTO, (" 0.9\n", " 0.7\n"), ("1.38", "1.45"), (" 1.2 /", " 0.8 /"), ("1.28", "1.33"))
    + twice(PVTG, ("4E-4", "6E-4"))
)
_ENUMERATED = (
    array("PRESSURE", 240 + 0.1 * np.arange(CELLS))
    + by_side("SWAT", 0.2, 0.5)
    + array("SGAS", 0.25 * (np.arange(CELLS) < 24))
    + by_side("RS", 70, 110)
    + by_side("RV", 1e-4, 0)
)
_MIXED = "".join(
    by_side(*row) for row in (("PRESSURE", 250, 252), ("SWAT", 0.35, 0.4), ("SGAS", 0.15, 0.1))
) + by_side("RS", 125, 125)
_TRACER = "TRACER\n SEA WAT /\n/\nRTEMP\n 90 /\nRPTPROPS\n/\n"
_DRY_GAS = "EQUIL\n 2062 250 2062 0 2062 0 2* 0 /\n"
_ONLY_GAS = "EQUIL\n 2030 250 2050 0 2050 0 2* 0 /\n"
_LEAN_GAS = "EQUIL\n 2040 250 2062 0 2040 0 1* 1 0 /\nRVVD\n 1900 1E-4\n 2040 4E-4 /\n"
_CYCLING = wells("GRAT 2* 40000 2* 100", "GAS OPEN RATE 30000 1* 400", "1 4") + RUN
_NO_WATER = table("SGOF", [0, 0.05, 0.3, 0.8, 1], [0, 0, 0.1, 0.7, 1], [1, 0.8, 0.2, 0, 0], [0] * 5)
_SGWFN = table("SGWFN", _GAS[:, 0], _GAS[:, 1], _GAS[:, 2], 2 * _GAS[:, 3])
_GAS_WELL = wells("GRAT 2* 30000 2* 60", "WATER OPEN RATE 60 1* 400", "1 4") + RUN
_GAS_FLOOD = wells("GRAT 2* 30000 2* 150", "WATER OPEN RATE 200 1* 400", "1 4") + RUN
_FILLING = wells("GRAT 2* 15000 2* 100", "GAS OPEN RATE 35000 1* 450", "1 2") + RUN
_PVCDO = "PVCDO\n 250 1.2 2E-4 2 3E-3 /\n"
_WITH_DEFAULTS = (
    WET.replace(PVTW, "PVTW\n 250 /\n")
    .replace("1.34 1.05", "2*")
    .replace("1.58 0.6", "1.58 1*")
    .replace("0.0046 0.027", "2*")
)
_FROM_120_BAR = "PVTG\n 120 1E-4 0.012 0.017\n 0 0.0119 0.016 /\n" + PVTG[PVTG.index(" 160") :]
_BLOWDOWN = wells("GRAT 2* 33000 2* 15", "", "1 4") + RUN

CASES = {
    "gas comes out of solution and goes back, among tracers": Case(
        deck(
            f"{ALL}\nTRACERS\n 0 1 /\nEQLDIMS\n 3* 1 10 /\n",
            LIVE + SWOF + SGOF + _TRACER,
            NO_CAP + "TVDPFSEA\n 1000 0\n 3000 0 /\n",
            REFILL.replace("TSTEP", "WTRACER\n I SEA 1 /\n/\nTSTEP"),
        ),
        {"0.05 0 0.7": "0.05 0.01 0.7"},
    ),
    "DRSDT": Case(
        deck(solution=NO_CAP, schedule="DRSDT\n 0.005 /\n" + GAS_DRIVE),
        without("DRSDT\n 0.005 /\n"),
    ),
    "DRSDT for free gas, with SLGOF": Case(
        deck(props=LIVE + SWOF + SLGOF, schedule="DRSDT\n 0 FREE /\n" + REFILL),
        without("DRSDT\n 0 FREE /\n"),
    ),
    "a condensate dries, with the second family": Case(
        deck(f"{ALL} VAPOIL", WET + SWFN + SGFN + SOF3, _LEAN_GAS, _CYCLING),
        {"160 1.5E-4": "160 3E-4"},
    ),
    "DRVDT": Case(
        deck(
            f"{ALL} VAPOIL",
            WET + SWOF + SGOF,
            GAS_CAP,
            "DRSDT\n 1E3 /\nDRVDT\n 1E-8 /\n" + _FILLING,
        ),
        without("DRVDT\n 1E-8 /\n"),
    ),
    "wet gas over dead oil": Case(
        deck("OIL WATER GAS VAPOIL", DEAD + PVTG + SWOF + SGOF, _DRY_GAS, _GAS_WELL),
        {"160 1.5E-4": "160 3E-4"},
    ),
    "PVCDO and PVDG": Case(
        deck("OIL WATER GAS", DEAD.replace(PVDO, _PVCDO) + PVDG + SWOF + SGOF, schedule=DEPLETION),
        {" 3E-3 /": " 0 /"},
    ),
    "defaults in PVTW, PVTO and PVTG, and DENSITY before GRAVITY": Case(
        deck(
            f"{ALL} VAPOIL",
            _WITH_DEFAULTS + "GRAVITY\n 10 1.3 0.6 /\n" + SWOF + SGOF,
            NO_CAP + "RVVD\n 1900 0\n 2200 0 /\n",
        ).replace("1900 0 1 1* 0", "1900 0 1 1 0"),
        {"PVTW\n 250 /": "PVTW\n 250 2* 1 /"},
    ),
    "gas below the first row of PVTG": Case(
        deck("OIL WATER GAS VAPOIL", DEAD + _FROM_120_BAR + SWOF + SGOF, _DRY_GAS, _BLOWDOWN),
    ),
    "gas below the first row of PVDG, with idle DISGAS and VAPOIL": Case(
        deck(
            f"{ALL} VAPOIL",
            DEAD + PVDG.replace("20 0.06 0.013\n 80 0.014 0.015", "120 0.012 0.017") + SWOF + SGOF,
            schedule=wells("LRAT 2* 4000 60 1* 30", "", "1 4") + RUN,
        ),
    ),
    "PVTO without DISGAS, and PVTG without VAPOIL": Case(
        deck("OIL WATER GAS", WET + SWOF + SGOF, schedule=GAS_DRIVE),
        {"0 0.0045 0.025": "0 0.004 0.02"},
    ),
    "two PVT regions": Case(
        deck(
            f"{ALL} VAPOIL\nEQLDIMS\n 2 /\n",
            _TWO_FLUIDS + SWOF + SGOF,
            _TWO_CONTACTS.format(250),
            REFILL,
            tables="1 2",
            regions=by_side("PVTNUM", 1, 2) + by_side("EQLNUM", 1, 2),
        ),
        {"1.45": "1.38"},
    ),
    "an enumerated state": Case(
        deck(f"{ALL} VAPOIL", WET + SWOF + SGOF, _ENUMERATED, FLOOD),
    ),
    **{
        name: Case(
            deck(props=LIVE + SWOF + SGOF + f"{name}\n", solution=_MIXED, schedule=ALTERNATING),
            without(f"{name}\n"),
        )
        for name in ("STONE1", "STONE2")
    },
    "STONE1 before STONE2, end points without ENDSCALE, and THPRES without EQLOPTS": Case(
        deck(
            f"{ALL}\nEQLDIMS\n 2 /\n",
            LIVE + SWOF + SGOF + _POINTS["SWCR"] + "STONE1\nSTONE2\n",
            _MIXED + keyword("THPRES", "1 2 20"),
            ALTERNATING,
            regions=by_side("EQLNUM", 1, 2),
        ),
        without("STONE1\n", _POINTS["SWCR"]),
    ),
    "an NNC across an inactive layer": Case(
        deck(
            grid=keyword("EQUALS", "ACTNUM 0 4* 2 2") + keyword("NNC", "7 3 1 7 3 3 0.3"),
            schedule=wells("BHP 5* 235", "WATER OPEN BHP 2* 265").replace("1 4 OPEN", "1 1 OPEN")
            + RUN,
        ),
    ),
    "two end points": Case(
        deck(_SCALED, LIVE + SWOF + SGOF + "".join(_POINTS.values()), schedule=ALTERNATING),
        without(*_POINTS.values()),
    ),
    "three end points, with FILLEPS": Case(
        deck(
            _SCALED,
            LIVE + SWOF + SGOF + "".join(_POINTS.values()) + _THREE_POINTS + "FILLEPS\n",
            schedule=ALTERNATING,
        ),
        without(_THREE_POINTS),
    ),
    "vertical scaling, with FILLEPS": Case(
        deck(
            _SCALED,
            LIVE + SWOF + SGOF + equals(**_GREATEST) + "".join(_CAPILLARY) + "FILLEPS\n",
            schedule=ALTERNATING,
        ),
        without(*(f" {name} {value} /\n" for name, value in _GREATEST.items()), *_CAPILLARY),
    ),
    **{
        f"vertical scaling at the middle of {name}": Case(
            deck(
                _SCALED,
                LIVE + SWOF + SGOF + extra + equals(KRO=0.8, **_AT_MIDDLE),
                schedule=ALTERNATING,
            ),
            without(*(f" {name} {value} /\n" for name, value in _AT_MIDDLE.items())),
        )
        for name, extra in {
            "two points": "",
            "three points": _POINTS["SWCR"] + _THREE_POINTS,
        }.items()
    },
    "SWATINIT": Case(
        deck(_SCALED, LIVE + SWOF + SGOF + _SWATINIT, schedule=DEPLETION), without(_SWATINIT)
    ),
    "array operations and IMPORT": Case(
        deck(
            _SCALED,
            LIVE
            + twice(SWOF, ("0.15  0.13", "0.25 0.05"))
            + twice(SGOF)
            + "IMPORT\n POINTS.BIN /\nBOX\n 1 4 1 3 1 4 /\nSOWCR\n 48*0.3 /\nENDBOX\n"
            + keyword("COPY", "SWCR SOGCR")
            + keyword("MULTIPLY", "SOGCR 0.9")
            + keyword("ADD", "SWCR 0.03"),
            tables="2 1",
            regions="IMPORT\n REGIONS.BIN /\n" + keyword("EQUALS", "SATNUM 2 1 8 1 3 4 4"),
            schedule=ALTERNATING,
        ),
        without("SOWCR\n 48*0.3 /\n"),
        imports={
            "POINTS.BIN": {"SWCR": np.where(EAST, 0.3, 0.25).astype(np.float32)},
            "REGIONS.BIN": {"SATNUM": np.where(EAST, 2, 1).astype(np.int32)},
        },
    ),
    **{
        f"THPRES {name}": Case(
            deck(
                f"{ALL}\n{_TWO_REGIONS}",
                solution=_TWO_CONTACTS.format(pressure) + keyword("THPRES", record),
                schedule=_DRAINAGE,
                regions=by_side("EQLNUM", 1, 2),
            ),
            without(keyword("THPRES", record)),
        )
        for name, pressure, record in (("given", 250, "1 2 20"), ("defaulted", 275, "2 1"))
    },
    "ROCKTAB": Case(
        deck(
            f"{ALL}\nROCKCOMP\n REVERS 2 /\n",
            LIVE.replace(ROCK, _ROCKTAB) + SWOF + SGOF,
            schedule=DEPLETION,
            regions=by_side("ROCKNUM", 1, 2),
        ),
        {"0.9 0.2": "0.9 1", "0.8 0.5": "0.95 0.5"},
    ),
    "ROCK beside ROCKTAB": Case(
        deck(
            f"{ALL}\nROCKCOMP\n/\n",
            LIVE.replace("250 5E-5", "250 6E-4") + SWOF + SGOF + _ROCKTAB.partition("/")[0] + "/\n",
            schedule=_DRAINAGE,
        ),
        {"250 6E-4": "250 0"},
    ),
    "a face takes ROCKTAB's multiplier from both cells": Case(
        deck(
            f"{ALL}\nROCKCOMP\n/\n",
            LIVE + SWOF + SGOF + "ROCKTAB\n 235 0.99 0.1\n 240 2*\n 250 1 1\n 260 1.01 3 /\n",
            schedule=wells("BHP 5* 240", "WATER OPEN BHP 2* 252") + RUN,
        ),
    ),
    "ROCKOPTS": Case(
        deck(
            props=_BY_ROCKNUM
            + LIVE.replace(ROCK, "ROCK\n 250 1E-5 /\n 100 1E-3 /\n")
            + SWOF
            + SGOF,
            schedule=_DRAINAGE,
            regions=by_side("ROCKNUM", 1, 2),
        ).replace("120 20 /", "120 20 8* 2 /"),
        without(_BY_ROCKNUM),
    ),
    "ROCKOPTS STORE": Case(
        deck(props=_STORE + LIVE.replace(ROCK, "ROCK\n 1 6E-4 /\n") + SWOF + SGOF),
        without(_STORE),
    ),
    "Fetkovich aquifers": Case(
        deck(
            f"{ALL}\n{_AQUIFERS}", solution=GAS_CAP + _FETKOVICH + _TWO_FACES, schedule=_WATER_DRIVE
        ),
        {"2E8": "2E7", "265": "250"},
    ),
    "a Carter-Tracy aquifer": Case(
        deck(
            f"{ALL}\n{_AQUIFERS}", solution=GAS_CAP + _CARTER_TRACY + _FOOT, schedule=_WATER_DRIVE
        ),
        {"20 90": "20 80"},
    ),
    "two AQUCT keywords, far beyond the table of 1949": Case(
        deck(
            f"{ALL}\n{_AQUIFERS}",
            solution=GAS_CAP + _LONG_LIVED + _SECOND + _TWO_FACES,
            schedule=_WATER_DRIVE,
        ),
        without(_LONG_LIVED),
    ),
    "AQUTAB and wet gas in FIELD units": Case(
        in_field_units(
            deck(
                f"{ALL} VAPOIL\n{_AQUIFERS}",
                WET + SWOF + SGOF + _AQUTAB,
                GAS_CAP + keyword("AQUCT", "1 2050 252 80 0.2 1E-4 900 20 90 1 2") + _FOOT,
                wells("BHP 5* 200", "") + RUN,
            )
        ),
        {"90 1 2": "90 1 1"},
    ),
    "SWATINIT and THPRES in FIELD units": Case(
        in_field_units(
            deck(
                _SCALED.replace(ALL, f"{ALL} VAPOIL") + _TWO_REGIONS,
                WET + SWOF + SGOF + _SWATINIT,
                _TWO_CONTACTS.format(250) + keyword("THPRES", "1 2 20"),
                wells("LRAT 2* 1 2 1* 200", "") + RUN,
                regions=by_side("EQLNUM", 1, 2),
            )
        ),
        without(keyword("THPRES", "1 2 20")),
    ),
    "oil and water, with SOF2, end points and an aquifer": Case(
        deck(
            f"OIL WATER\nENDSCALE\n/\n{_AQUIFERS}",
            DEAD + SWFN + SOF2 + _POINTS["SWCR"] + _POINTS["SOWCR"] + _THREE_POINTS,
            OIL_ZONE + _CARTER_TRACY + _FOOT,
            FLOOD,
        ),
        without(_POINTS["SOWCR"]),
        "path",
    ),
    "oil and gas": Case(
        deck(
            "OIL GAS DISGAS",
            ROCK + DENSITY + PVTO + PVDG + _NO_WATER,
            "EQUIL\n 2018 250 2200 0 2018 0 2* 0 /\n",
            GAS_DRIVE.replace("LRAT 3* 60 1*", "ORAT 60 4*").replace("3* NO", ""),
        ),
        {"0.3 0.1 0.2": "0.3 0.2 0.2"},
        "path",
    ),
    "gas and water": Case(
        deck("GAS WATER", PVTW + ROCK + DENSITY + PVDG + SWFN + SGFN, _ONLY_GAS, _GAS_FLOOD),
        {"0.4 0.25 0.25\n 0.7 0.65": "0.4 0.07 0.25\n 0.7 0.1"},
    ),
    "gas and water, with SGWFN": Case(
        deck("GAS WATER", PVTW + ROCK + DENSITY + PVDG + _SGWFN, _ONLY_GAS, _GAS_FLOOD),
        {"0.4 0.25 0.06 0.5\n 0.7 0.65": "0.4 0.07 0.29 0.5\n 0.7 0.1"},
    ),
}
