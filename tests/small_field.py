"""A deck small enough for Flow to run in half a second, and ways to vary and run it."""

import os
import subprocess
from pathlib import Path

import numpy as np
from resdata.summary import Summary

from trustwell.study.schema import Study

PERMEABILITY = " ".join(
    f"{value:.1f}" + "\n" * (n % 8 == 7)
    for n, value in enumerate(np.random.default_rng(5).lognormal(5, 0.6, 128))
)
RESERVOIR = f"""\
RUNSPEC
TITLE
Small field
DIMENS
 8 8 2 /
OIL
WATER
METRIC
TABDIMS
 1 1 20 20 /
WELLDIMS
 2 2 1 2 /
START
 1 'JAN' 2020 /
UNIFOUT
GRID
DX
 128*50 /
DY
 128*50 /
DZ
 128*10 /
TOPS
 64*2000 /
PORO
 128*0.2 /
PERMX
 {PERMEABILITY} /
COPY
 'PERMX' 'PERMY' /
 'PERMX' 'PERMZ' /
/
MULTIPLY
 'PERMZ' 0.1 /
/
PROPS
PVTW
 200 1.01 4e-5 0.5 0 /
PVDO
 20 1.22 1.9
 200 1.20 2.0
 600 1.16 2.2 /
ROCK
 200 4e-5 /
DENSITY
 820 1020 1 /
SWOF
 0.2 0 0.9 0
 0.4 0.07 0.4 0
 0.6 0.27 0.1 0
 0.8 0.6 0 0
 1 1 0 0 /
SOLUTION
EQUIL
 2000 200 2500 0 /
SUMMARY
FOPT
"""
WELLS = """\
WELSPECS
 'P1' 'G' 8 8 1* 'OIL' /
 'I1' 'G' 1 1 1* 'WATER' /
/
COMPDAT
 'P1' 8 8 1 2 'OPEN' 2* 0.2 /
 'I1' 1 1 1 2 'OPEN' 2* 0.2 /
/
WCONPROD
 'P1' 'OPEN' 'BHP' 5* 170 /
/
WCONINJE
 'I1' 'WATER' 'OPEN' 'RATE' 400 1* 400 /
/
"""
STEPS = "TSTEP\n 4*100 /\nEND\n"
DECK = f"{RESERVOIR}SCHEDULE\n{WELLS}{STEPS}"
NEW_WELL = {
    "name": "NEW",
    "role": "producer",
    "path": [[60, 310, 2003], [190, 240, 2016]],
    "bhp": 170,
    "optimize": True,
}
HYSTERESIS = DECK.replace("UNIFOUT\n", "UNIFOUT\nSATOPTS\n 'HYSTER' /\n").replace(
    "PROPS\n", "PROPS\nEHYSTR\n 0.1 0 /\n"
)
"""A deck that the engine declines, and that its screening model takes."""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def with_schedule(schedule):
    return f"{RESERVOIR}SCHEDULE\n{schedule}"


def small_study(folder, text=DECK, **changes):
    data = {
        "deck": write(folder / "deck" / "SMALL.DATA", text),
        "schedule": {"max_step_days": 50},
        "wells": [NEW_WELL],
        "optimizer": {"max_simulations": 12, "initial_radius": 60, "batch_size": 2},
    }
    return Study.model_validate(data | changes)


def plain_flow(deck):
    """Runs a deck with no help from Trustwell, and reads its summary with resdata."""
    deck = Path(deck)
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OMPI_MCA_ess_singleton_isolated": "1"}
    environment["OMPI_MCA_orte_tmpdir_base"] = str(deck.parent.parent)
    done = subprocess.run(
        ["flow", deck.name],
        cwd=deck.parent,
        capture_output=True,
        text=True,
        errors="replace",
        env=environment,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    return Summary(str(deck.with_suffix("")))


def usual_objective(summary):
    return summary.last_value("FOPT") - 0.2 * summary.last_value("FWPT")
