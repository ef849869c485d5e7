"""The small field with a fault, map axes, 200 days of history and 200 of forecast."""

import numpy as np

from tests.small_field import RESERVOIR, WELLS

ORIGIN, AXES = np.array([5000.0, 7000.0]), np.array([(0.8, 0.6), (-0.6, 0.8)])
"""The grid's x and y axes on the map."""
_GRID = """\
GRID
INIT
MAPAXES
 4940 7080 5000 7000 5080 7060 /
FAULTS
 'MAIN' 5 5 1 8 1 2 'X' /
/
"""
_CONNECTED, _, _CONTROLS = WELLS.partition("WCONPROD")
HISTORY = (
    RESERVOIR.replace("GRID\n", _GRID).replace("UNIFOUT\n", "UNIFOUT\nFAULTDIM\n 1 /\n")
    + f"""\
SCHEDULE
RPTRST
 'BASIC=2' /
{_CONNECTED}WCONHIST
 'P1' 'OPEN' 'LRAT' 330 0 0 /
/
WCONINJH
 'I1' 'WATER' 'OPEN' 400 /
/
TSTEP
 2*100 /
"""
)
FORECAST = f"{HISTORY}WCONPROD{_CONTROLS}TSTEP\n 2*100 /\nEND\n"
