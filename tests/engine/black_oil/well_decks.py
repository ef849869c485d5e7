"""Small decks with live oil that each try some of the controls on wells and groups."""

import itertools

import numpy as np

from tests.engine.decks import SWOF, array, faulted, keyword, steps

LIVE_OIL = """\
PVTW
 250 1.02 4E-5 0.5 0 /
PVTO
 10 20 1.06 2.4 /
 50 100 1.16 1.7 /
 100 200 1.28 1.2 /
 200 400 1.5 0.8
  600 1.45 0.95 /
/
PVDG
 10 0.12 0.012
 50 0.023 0.014
 100 0.011 0.016
 200 0.0055 0.021
 400 0.0033 0.032
 700 0.0026 0.045 /
ROCK
 250 5E-5 /
DENSITY
 800 1040 0.9 /
SGOF
 0 0 0.9 0
 0.05 0 0.7 0
 0.2 0.06 0.3 0
 0.4 0.25 0.06 0
 0.65 0.6 0 0
 0.85 0.9 0 0 /
"""
EQUILIBRIUM = "EQUIL\n 2000 230 2065 0 1900 0 1 1* 0 /\nRSVD\n 1900 100\n 2200 100 /\n"
VECTORS = "FGPT\nFGIT\nFGIP\nFGOR\nFGPR\nFGIR\n" + "".join(
    f"W{name}\n/\n" for name in ("GPT", "GIT", "GPR", "GIR", "GOR", "THP")
)
RUN, HALF, THIRD = steps(1200, 120), steps(600, 60), steps(400, 50)
PLACES = {"A": "1 1", "B": "2 5", "C": "5 2", "I": "8 5", "J": "8 1", "K": "4 4"}
GROUPS = {"A": "NORTH", "B": "NORTH", "C": "SOUTH", "I": "WET", "J": "WET", "K": "DRY"}


def live(schedule, **changes):
    text = faulted(
        schedule, props=LIVE_OIL + SWOF, solution=EQUILIBRIUM, thickness=[10] * 4, **changes
    )
    text = text.replace("OIL\nWATER\n", "OIL\nWATER\nGAS\nDISGAS\nEQLDIMS\n/\n", 1)
    text = text.replace("300 40 3 300", "10 10 10 10")
    return text.replace("SUMMARY\n", "SUMMARY\n" + VECTORS)


def wells(**controls):
    """Each by its WCONPROD after the status, or its WCONINJE after the name."""
    text = keyword("WELSPECS", *(f"{n} {GROUPS[n]} {PLACES[n]} 1* OIL" for n in controls))
    text += keyword("COMPDAT", *(f"{name} 2* 1 4 OPEN 2* 0.2" for name in controls))
    for name, control in controls.items():
        if control.startswith(("WATER", "GAS")):
            text += keyword("WCONINJE", f"{name} {control}")
        elif control:
            text += keyword("WCONPROD", f"{name} OPEN {control}")
    return text


def tubing(number=1, datum=1950, kinds="LIQ WCT GOR"):
    """Heavier with water and lighter with gas and lift. Slow flow loads it with liquid."""
    flows = np.array([10, 40, 100, 200, 400, 1000])
    axes = [10, 40, 90], [0, 0.4, 1], [50, 150, 600], [0, 100]
    text = f"VFPPROD\n {number} {datum} {kinds} THP GRAT METRIC BHP /\n"
    text += "".join(array("", axis)[1:] for axis in (flows, *axes))
    for places in itertools.product(*(range(len(axis)) for axis in axes)):
        thp, cut, ratio, lift = (axis[at] for axis, at in zip(axes, places, strict=True))
        column = (110 + 60 * cut) * (150 / ratio) ** 0.2 - 0.2 * lift
        bhp = 1.3 * thp + column + 0.05 * flows + 500 / (flows + 10)
        text += array("", [*(at + 1 for at in places), *bhp])[1:]
    return text


WATER_TUBING = """\
VFPINJ
 2 1900 WAT /
 10 300 1000 /
 10 100 /
 1 200 190 140 /
 2 290 280 230 /
"""
FLOOD = "WATER OPEN RATE 450 1* 400"
FREE = {"A": "GRUP 5* 150", "B": "GRUP 5* 150", "C": "GRUP 5* 170"}
TREE = keyword("GRUPTREE", "LAND FIELD", "NORTH LAND", "SOUTH LAND", "WET LAND", "DRY LAND")
ON_GROUP = {"I": "WATER OPEN GRUP 2* 400", "J": "WATER OPEN GRUP 2* 350"}
GAS_ON_GROUP = "GAS OPEN GRUP 2* 400"


def history(*records):
    return keyword("WCONHIST", *records)


def watering_out(*wecon, first="", more="", then=""):
    schedule = wells(
        A="LRAT 3* 120 1* 100",
        B="LRAT 3* 100 1* 100",
        C="LRAT 3* 250 1* 100",
        I="WATER OPEN BHP 2* 260",
    )
    return live(
        first + schedule + more + keyword("WECON", *wecon) + steps(800, 100) + then + steps(700, 70)
    )


GAS_LIMITS = live(
    wells(A="GRAT 2* 30000 2* 120", B="ORAT 150 1* 22000 2* 120", K="GAS OPEN RATE 50000 1* 400")
    + HALF
    + keyword("WEFAC", "A 0.6", "K 0.8")
    + keyword("WELTARG", "K GRAT 90000", "K BHP 230")
    + HALF
)
"""Heads lag by a step, so here a producer's GOR alternates tenfold from step to step, in Flow too.
Rates on a given day can be compared only with the wells in one layer."""
DECKS = {
    "gas injection, gas limits and WEFAC": GAS_LIMITS,
    "gas limits in one layer": GAS_LIMITS.replace("2* 1 4", "2* 2 2").replace(
        HALF, steps(600, 200)
    ),
    "RESV with gas, and a producer that turns injector": live(
        wells(A="RESV 4* 300 60", C="RESV 4* 200 60", K="GAS OPEN RESV 1* 200 400")
        + HALF
        + keyword("WCONINJE", "C WATER OPEN RESV 1* 250 400")
        + HALF
    ),
    "history in each mode": live(
        wells(A="", B="", C="", I="", K="")
        + history("A OPEN ORAT 100 5 15000", "B OPEN GRAT 90 0 6000", "C OPEN LRAT 60 20 9000")
        + keyword("WCONINJH", "I WATER OPEN 230", "K GAS OPEN 10000")
        + THIRD
        + history("A OPEN RESV 60 30 20000", "B OPEN BHP 90 0 9000 3* 200", "C OPEN WRAT 9 25 900")
        + keyword("WCONINJH", "I WATER OPEN 200 225 6* BHP", "K GAS SHUT 20000")
        + THIRD
        + history("A OPEN RESV 50 0 2000", "B OPEN ORAT 0 0 0", "C SHUT ORAT 9 25 900")
        + THIRD
    ),
    "WHISTCTL, and limits on BHP that outlast a history's records": live(
        "WHISTCTL\n LRAT /\n"
        + wells(A="", C="", I="")
        + history("A OPEN ORAT 150 100 15000", "C OPEN GRAT 80 40 9000")
        + keyword("WCONINJH", "I WATER OPEN 400")
        + keyword("WELTARG", "A BHP 205", "I BHP 250")
        + keyword("WECON", "C 10")
        + HALF
        + history("A OPEN ORAT 250 100 15000")
        + keyword("WCONINJH", "I WATER OPEN 900")
        + HALF
    ),
    "crossflow in a gas injector and in a stopped well": live(
        wells(
            A="ORAT 120 4* 100", I="WATER OPEN BHP 2* 280", K="GAS OPEN RATE 3000 1* 400", B="BHP"
        )
        + keyword("WELOPEN", "B STOP", "A SHUT 3* 3 4", "I SHUT 3* 1 2")
        + HALF
        + keyword("WELOPEN", "K SHUT")
        + keyword("WCONPROD", "B OPEN LRAT 3* 10 1* 100")
        + HALF,
        grid=keyword("FAULTS", "F 4 4 1 5 1 4 X")
        + keyword("MULTFLT", "F 0")
        + keyword("EQUALS", "MULTZ 0 4* 2 2")
        + keyword("NNC", "5 3 4 4 3 4 30"),
    ),
    "COMPLUMP in WELOPEN and WPIMULT": live(
        wells(A="BHP 5* 205", C="BHP 5* 205", I=FLOOD)
        + keyword("COMPLUMP", "A 2* 1 3 7", "A 0 0 4 4 2", "C 5 2 2 4 1", "C 2* 1 1 9")
        + keyword("WPIMULT", "C 0.1 3* 1 1")
        + HALF
        + keyword("COMPDAT", "A 2* 2 2 OPEN 2* 0.3")
        + keyword("WELOPEN", "A SHUT 3* 5 8")
        + HALF
    ),
    "least rates, and a well that is opened again": watering_out(
        "C 120", "B 1* 8000", then=keyword("WECON", "C 30") + keyword("WELOPEN", "C OPEN")
    ),
    "water cut closes wells and connections": watering_out("C 2* 0.5 2* CON", "B 2* 0.2 2* WELL"),
    "WGR closes lumped completions": watering_out(
        "C 4* 0.01 CON", more=keyword("COMPLUMP", "C 2* 1 2 1", "C 2* 3 4 2")
    ),
    "GOR, and a least potential": live(
        wells(
            A="ORAT 100 4* 60",
            B="ORAT 60 4* 60",
            C="ORAT 30 4* 170",
            I="WATER OPEN RATE 120 1* 400",
        )
        + keyword("WECON", "A 3* 130 1* WELL", "C 300 7* POTN")
        + steps(1200, 200)
    ),
    "a field's oil target, then its limits on liquid and gas": live(
        wells(**FREE, I="WATER OPEN RATE 300 1* 400")
        + keyword("GCONPROD", "FIELD ORAT 330 1* 36000 400 RATE")
        + RUN
    ),
    "nested groups with efficiencies": live(
        TREE
        + wells(**FREE, I=FLOOD)
        + keyword("GCONPROD", "LAND LRAT 3* 450", "NORTH ORAT 200 10")
        + keyword("GEFAC", "NORTH 0.7", "LAND 0.9", "WET 0.8")
        + keyword("WEFAC", "A 0.5")
        + HALF
        + keyword("GCONPROD", "NORTH FLD")
        + HALF
    ),
    "guide rates of wells": live(
        wells(A="GRUP 5* 150", B="ORAT 70 4* 150", C="GRUP 5* 150", **ON_GROUP)
        + keyword("GCONPROD", "FIELD LRAT 3* 350")
        + keyword("GCONINJE", "FIELD WATER RATE 400")
        + keyword("WGRUPCON", "A YES 1 OIL", "B NO", "C YES 2 OIL", "I YES 3 RAT", "J YES 1 RAT")
        + RUN
    ),
    "guide rates of groups": live(
        wells(**FREE, I=FLOOD)
        + keyword("GCONPROD", "FIELD ORAT 300", "NORTH FLD 6* 3 OIL", "SOUTH FLD 6* 1 OIL")
        + HALF
        + keyword("GCONPROD", "SOUTH ORAT 120 3* RATE NO")
        + HALF
    ),
    "voidage replacement and reinjection": live(
        wells(**FREE, **ON_GROUP, K=GAS_ON_GROUP)
        + keyword("GCONPROD", "FIELD RESV 11* 500")
        + keyword("GCONINJE", "FIELD WATER VREP 3* 0.95", "FIELD GAS REIN 2* 0.6")
        + RUN
    ),
    "voidage of another group, up to a rate": live(
        wells(
            A="LRAT 3* 200 1* 150",
            B="ORAT 100 4* 190",
            C="ORAT 50 4* 100",
            **ON_GROUP,
            K=GAS_ON_GROUP,
        )
        + keyword("GCONINJE", "WET WATER VREP 380 2* 1 4* NORTH", "DRY GAS RESV 1* 60")
        + steps(1200, 360)
    ),
    "RESV of two phases": live(
        wells(A="ORAT 150 4* 150", C="ORAT 100 4* 100", **ON_GROUP, K=GAS_ON_GROUP)
        + keyword("GCONINJE", "FIELD WATER RESV 1* 300", "FIELD GAS RATE 15000")
        + RUN
    ),
    "THP limits": live(
        tubing()
        + WATER_TUBING
        + wells(A="THP 5* 100 30 1", B="ORAT 120 4* 100 35 1 50", I="WATER OPEN THP 2* 400 50 2")
        + keyword("WPIMULT", "A 0.1", "B 0.1")
        + HALF
        + keyword("WELTARG", "A THP 20", "B LIFT 90", "I THP 70")
        + HALF
    ),
    "a well dies in its tubing under a group's target": live(
        tubing()
        + wells(A="GRUP 5* 100 20 1", C="GRUP 5* 100 22 1", I="WATER OPEN RATE 250 1* 400")
        + keyword("GCONPROD", "FIELD ORAT 250")
        + RUN
    ),
}
