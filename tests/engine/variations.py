"""Small decks that each turn on one thing that the engine models."""

import numpy as np

from tests.engine.decks import FLUIDS, SWOF, array, faulted, keyword, steps, two_wells

RUN, HALF = steps(1200, 150), steps(600, 80)
BASE = two_wells()
EAST = np.tile(np.arange(8) >= 4, 20)
FAULT = keyword("FAULTS", "F 4 4 1 5 1 4 X")
SEALED = FAULT + keyword("MULTFLT", "F 0")
LAYERED = SEALED + keyword("EQUALS", "MULTZ 0 4* 2 2") + keyword("NNC", "5 3 4 4 3 4 30")
TWO_FLUIDS = """\
PVTW
 250 1.02 4E-5 0.5 0 /
 250 1.04 5E-5 0.8 1E-3 /
PVCDO
 250 1.1 1E-4 2 0 /
 250 1.25 2E-4 8 2E-3 /
ROCK
 250 5E-5 /
 250 5E-5 /
DENSITY
 780 1040 1 /
 900 1100 1 /
"""
FIELD_FLUIDS = """\
PVTW
 3600 1.02 3E-6 0.5 0 /
PVCDO
 3600 1.2 1E-5 3 0 /
ROCK
 3600 4E-6 /
GRAVITY
 45 1.08 0.7 /
"""
SECOND_FAMILY = """\
SWFN
 0.15 0 2.5
 0.3 0.02 1*
 0.5 0.15 0.3
 0.8 0.55 0.04
 1 1 0 /
SOF2
 0.2 0
 0.4 0.05
 0.62 0.3
 0.85 0.9 /
"""


def then(*changes, first=BASE):
    """Flows for a while, and again after each change."""
    run = HALF if len(changes) == 1 else steps(400, 60)
    return first + run + "".join(change + run for change in changes)


def third_well(spec, *completions, control="BHP 5* 225", status="OPEN", order="TRACK"):
    return (
        keyword("WELSPECS", f"Q G {spec}")
        + keyword("COMPORD", f"Q {order}")
        + keyword("COMPDAT", *(f"Q {completion}" for completion in completions))
        + keyword("WCONPROD", f"Q {status} {control}")
    )


def in_two_regions(fluids, schedule):
    return faulted(schedule, tables="1 2", props=fluids + SWOF, regions=array("PVTNUM", 1 + EAST))


def crossflowing(spec="1* OIL", control="LRAT 3* 20 1* 100", status="OPEN"):
    """Only Q joins the upper zone, which P drains, to the lower one, which I floods."""
    wells = BASE + keyword("WELOPEN", "P SHUT 2* 3", "P SHUT 2* 4", "I SHUT 2* 1", "I SHUT 2* 2")
    wells += keyword("WELTARG", "I BHP 300")
    wells += third_well(f"3 3 {spec}", "3 3 1 4 OPEN 2* 0.2", control=control, status=status)
    return faulted(wells + RUN, thickness=[8, 8, 8, 8], grid=LAYERED)


DOWN_THE_DIP = [f"{i} 3 1 1 OPEN 2* 0.2 3* X" for i in (4, 2, 6, 1, 3, 5)]
DATES = "".join(
    keyword("DATES", *(f"{day} {month} {year}" for month in months.split() for day in (1, 9, 19)))
    + keyword("WELTARG", f"I WRAT {rate}")
    for year, rate in ((2020, 600), (2021, 100), (2022, 0))
    for months in ["FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"]
)

VARIATIONS = {
    "oil rate, then BHP": faulted(two_wells("ORAT 170 4* 200") + RUN),
    "liquid rate": faulted(two_wells("LRAT 3* 220 1* 100") + RUN),
    "oil, then liquid, then water rate": faulted(
        two_wells("ORAT 200 170 1* 260 1* 100", "BHP 2* 290") + RUN
    ),
    "reservoir rates": faulted(two_wells("RESV 4* 300 100", "RESV 1* 280 400") + RUN),
    "injector meets its BHP limit": faulted(two_wells(injector="RATE 900 1* 280") + RUN),
    "default BHP limits": faulted(two_wells("LRAT 3* 220", "RATE 250") + RUN),
    "depletion": faulted(two_wells("ORAT 30 4* 120", "RATE 0") + RUN),
    "head from a high reference depth": faulted(two_wells("BHP 5* 150", spec="1000") + RUN),
    **{
        f"head along a slanted well, order {order}": faulted(
            BASE + third_well("6 3 1* OIL", *DOWN_THE_DIP, order=order) + RUN
        )
        for order in ("TRACK", "INPUT", "DEPTH")
    },
    "connection factors given and derived": faulted(
        BASE
        + third_well(
            "3 4 1* OIL",
            "3 4 1 1 OPEN 1* 2.5",
            "3 4 2 2 OPEN 2* 0.2 300 4",
            "3 4 3 3 OPEN 2* 0.3 1* -1 1* Y",
            "3 4 4 4 OPEN 2* 0.2 3* Z 30",
        )
        + RUN,
        grid="NTG\n 160*0.6 /\n",
    ),
    "crossflow in a producer": crossflowing(),
    "crossflow forbidden": crossflowing("1* OIL 3* NO"),
    "crossflow in a stopped well": crossflowing(status="STOP"),
    "saturation regions": faulted(
        BASE + RUN,
        tables="2 1",
        props=f"{FLUIDS}{SWOF} 0.3 0 0.7 5\n 0.5 0.05 0.2 1.5\n 0.7 0.2 0 0.5\n 1 1 0 0 /\n",
        regions="SATNUM\n 40*1 40*2 40*1 40*2 /\n",
    ),
    "PVT regions": in_two_regions(TWO_FLUIDS, BASE + RUN),
    "SWFN with SOF2": faulted(BASE + RUN, props=FLUIDS + SECOND_FAMILY),
    "FIELD units, GRAVITY and PVCDO": faulted(
        two_wells("BHP 5* 3000", "RATE 45 1* 6000", spec="1000") + RUN,
        units="FIELD",
        props=FIELD_FLUIDS + SWOF,
        solution="EQUIL\n 2000 3600 2075 0 4* 0 /\n",
    ),
    "pinched-out and inactive cells": faulted(
        BASE + RUN,
        thickness=[9, 0.001, 9, 6],
        grid="PINCH\n 0.1 /\nMINPV\n 10 /\n" + keyword("EQUALS", "ACTNUM 0 2 6 2 3 3 3"),
    ),
    "NNC and multipliers": faulted(
        BASE + RUN,
        grid=FAULT
        + keyword("MULTFLT", "F 0.01")
        + keyword("NNC", "7 1 2 2 5 3 20", "4 3 1 5 3 1 10"),
    ),
    "repeated NNC": faulted(
        BASE + RUN,
        grid=keyword("NNC", *["8 5 1 1 1 1 0.2"] * 2, "1 1 1 8 5 1 0.1", *["4 2 2 5 2 1 9"] * 2),
    ),
    "DATES and WELTARG": faulted(BASE + DATES),
    "a well drilled later": faulted(then(third_well("2 5 1* OIL", "2 5 1 2 OPEN 2* 0.2"))),
    "a well shut and opened": faulted(
        then(*(keyword("WELOPEN", f"P {status}") for status in ("SHUT", "OPEN")))
    ),
    "connections shut": faulted(then(keyword("WELOPEN", "P SHUT 0 0 4", "I SHUT 3* 1 2"))),
    "a connection added above the first": faulted(
        then(
            keyword("COMPDAT", "Q 1 3 1 1 OPEN 2* 0.2"),
            first=BASE + third_well("1 3 1* OIL", "4 3 4 4 OPEN 2* 0.2"),
        )
    ),
    "a producer turned injector": faulted(
        then(
            keyword("WCONINJE", "Q WATER OPEN RATE 200 1* 400"),
            first=BASE + third_well("5 2 1* OIL", "5 2 1 4 OPEN 2* 0.2"),
        )
    ),
    "WPIMULT": faulted(
        then(
            keyword("WPIMULT", "P 0.3"),
            keyword("WPIMULT", "P 5 2* 1"),
            first=two_wells(injector="BHP 2* 280"),
        )
    ),
    "WEFAC": faulted(then(keyword("WEFAC", "P 0.5", "I 0.7"))),
    "well lists and templates": faulted(
        then(
            keyword("WLIST", "'*L' NEW Q") + keyword("WCONPROD", "'*L' OPEN LRAT 3* 30 1* 100"),
            keyword("WELTARG", "'P*' BHP 180"),
            first=BASE + third_well("2 5 1* OIL", "2 5 1 2 OPEN 2* 0.2"),
        )
    ),
}
