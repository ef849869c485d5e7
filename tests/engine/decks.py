"""Decks for the built-in engine, and how it is held against Flow."""

from threading import Event

import numpy as np

from tests.small_field import plain_flow, write
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.scenario import Scenario
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.initial_files import stamp
from trustwell.simulators.opening import open_model

FLUIDS = """\
PVTW
 250 1.02 4E-5 0.5 0 /
PVDO
 20 1.23 2.7
 250 1.20 3.0
 600 1.16 3.5 /
ROCK
 250 5E-5 /
DENSITY
 780 1040 1 /
"""
SWOF = """\
SWOF
 0.15 0     0.9  2.5
 0.25 0.01  0.6  1.1
 0.35 0.045 0.36 0.6
 0.5  0.15  0.13 0.3
 0.65 0.32  0.02 0.12
 0.8  0.55  0    0.04
 1    1     0    0 /
"""
OUTPUT = """\
RPTRST
 BASIC=2 /
SUMMARY
FOPT
FWPT
FWIT
FPR
FOIP
FWIP
""" + "".join(f"W{name}\n/\n" for name in ("OPT", "WPT", "WIT", "BHP", "OPR", "WPR", "WCT"))


def array(name, values):
    values = np.ravel(values)
    rows = (values[at : at + 8] for at in range(0, len(values), 8))
    return f"{name}\n" + "\n".join(" ".join(f"{x:.7g}" for x in row) for row in rows) + " /\n"


def keyword(name, *records):
    return f"{name}\n" + "".join(f" {record} /\n" for record in records) + "/\n"


def steps(days, count=60):
    """Short enough for Flow to be converged to about 0.1%, and shortest at the start."""
    return array("TSTEP", days * np.diff(np.linspace(0, 1, count + 1) ** 1.3))


def runspec(shape, units="METRIC", tables="1 1"):
    return (
        f"RUNSPEC\nDIMENS\n {shape[0]} {shape[1]} {shape[2]} /\nOIL\nWATER\n{units}\n"
        f"TABDIMS\n {tables} 120 20 /\nWELLDIMS\n 300 40 3 300 /\nSTART\n 1 JAN 2020 /\n"
        "UNIFOUT\nGRID\nINIT\n"
    )


def faulted_grid(shape, thickness):
    """Cells of 50 m on leaning pillars. They dip 5° east, and a scissor fault drops that half."""
    nx, ny, _ = shape
    x, y = np.meshgrid(50.0 * np.arange(nx + 1), 50.0 * np.arange(ny + 1))
    pillars = np.stack([x, y, 0 * x + 1900, x + 60, y + 20, 0 * x + 2300], axis=-1)
    i, j, k = ((np.arange(2 * n) + 1) // 2 for n in shape)
    j = j[:, None]
    throw = (np.arange(2 * nx) >= nx) * (4 + 8 * j / ny)
    layers = np.cumsum([0, *thickness])[k, None, None]
    return array("COORD", pillars) + array("ZCORN", 2000 + 4.4 * i + j + throw + layers)


def faulted(
    schedule,
    *,
    shape=(8, 5, 4),
    thickness=None,
    units="METRIC",
    tables="1 1",
    grid="",
    props=FLUIDS + SWOF,
    regions="",
    solution="EQUIL\n 2000 250 2075 0 4* 0 /\n",
):
    """A dipping, faulted corner-point reservoir with capillary pressure and water at its foot."""
    random, (nx, ny, nz) = np.random.default_rng(3), shape
    permeability = random.lognormal(5, 0.7, (nz, ny, nx)) * random.lognormal(0, 0.5, (nz, 1, 1))
    return "".join(
        [
            runspec(shape, units, tables),
            faulted_grid(shape, thickness or [6] * nz),
            array("PORO", random.uniform(0.15, 0.25, nx * ny * nz)),
            *(array(f"PERM{axis}", permeability) for axis in "XY"),
            array("PERMZ", 0.1 * permeability),
            f"{grid}PROPS\n{props}REGIONS\n{regions}SOLUTION\n{solution}{OUTPUT}",
            f"SCHEDULE\nRPTRST\n BASIC=0 /\n{schedule}END\n",
        ]
    )


def two_wells(producer="BHP 5* 225", injector="RATE 250 1* 400", *, shape=(8, 5, 4), spec="1*"):
    """P at the crest and I at the foot. `spec` is P's WELSPECS from the reference depth on."""
    nx, ny, nz = shape
    depth, _, rest = spec.partition(" ")
    return (
        keyword("WELSPECS", f"P G 1 1 {depth} OIL {rest}", f"I G {nx} {ny} 1* WATER")
        + keyword("COMPDAT", *(f"{name} 2* 1 {nz} OPEN 2* 0.2" for name in "PI"))
        + keyword("WCONPROD", f"P OPEN {producer}")
        + keyword("WCONINJE", f"I WATER OPEN {injector}")
    )


def simulate(deck, accuracy="normal", **scenario):
    simulator = create_simulator("builtin", open_model(deck), accuracy=accuracy)
    return simulator.simulate(Scenario(**scenario), Event())


def vouch_for_files(deck):
    """The engine then starts from those that a test's own run left beside the deck."""
    if deck.with_suffix(".UNRST").exists():
        stamp(normalise(read_deck(deck)), deck, ["test"])


def on_both(folder, text, **scenario):
    """The engine's curves, and the summary of Flow run on the deck with no help from Trustwell."""
    deck = write(folder / "deck" / "CASE.DATA", text)
    summary = plain_flow(deck)
    vouch_for_files(deck)
    return simulate(deck, **scenario).curves, summary


def misses(curves, summary):
    """At the end: oil against itself, water against all liquid, pressures against themselves."""
    theirs = summary.last_value
    liquid = max(theirs("FOPT") + theirs("FWPT"), theirs("FWIT"))
    scales = {"OPT": theirs("FOPT"), "WPT": liquid, "WIT": liquid, "PR": theirs("FPR")}
    keys = ["FOPT", "FWPT", "FWIT", "FPR", *summary.keys("W??T:*")]
    return {
        key: (curves.at(key) - theirs(key)) / scales[key[1:4]] for key in keys if key[1:4] in scales
    }
