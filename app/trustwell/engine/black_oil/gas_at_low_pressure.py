"""The rows that Flow puts before a gas table whose straight line would reach a density of zero."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.constants import ATMOSPHERE, GAS_UNIT


def low_pressure_rows(table: Floats, units: str) -> Floats:
    """For the columns of pressure, b, fluidity and perhaps Rv. No rows, if none are needed.

    The line ends where b is a tenth of the first row's, or 1 if that is less. Below that, the gas
    expands by a tenth more.
    """
    bar = ATMOSPHERE[units] / ATMOSPHERE["METRIC"]
    first = table[:, 0]
    slopes = (table[:, 1] - first) / (table[0, 1] - first[0])
    least = min(first[1] / 10, 1 / GAS_UNIT[units])
    expanded = np.array([1, 1 / 1.1, 1 / 1.1, 1])[: len(first)]
    rows = []
    if first[0] > bar and slopes[1] > 0 and first[1] + slopes[1] * (bar - first[0]) < least:
        end = first + slopes * (least - first[1]) / slopes[1]
        rows = [[bar, *(end * expanded)[1:]], list(end)]
    elif first[0] > 0 and first[1] - slopes[1] * first[0] < 0:
        rows = [[0.0, *(first * expanded)[1:]]]
    return np.reshape(rows, (-1, len(first))).T
