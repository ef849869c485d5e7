"""Physical constants in each system of units."""

ATMOSPHERE = {"METRIC": 1.01325, "FIELD": 14.695949, "LAB": 1.0}
HIGHEST_BHP = {"METRIC": 6895.0, "FIELD": 100_003.5, "LAB": 6805.0}
"""A simulator's limit for an injector that is given none."""
GRAVITY = {"METRIC": 9.80665e-5, "FIELD": 1 / 144, "LAB": 9.678411e-4}
"""Pressure per length of a fluid of unit density."""
PURE_WATER = {"METRIC": 1000.0, "FIELD": 62.427961, "LAB": 1.0}
AIR = {"METRIC": 1.22, "FIELD": 0.0761621, "LAB": 0.00122}
GAS_UNIT = {"METRIC": 1.0, "FIELD": 1000 / 5.614583, "LAB": 1.0}
"""The unit of gas at the surface, in units of reservoir volume."""
CUBE = {"METRIC": 1.0, "FIELD": 1 / 5.614583, "LAB": 1.0}
"""A cube of unit length, in units of reservoir volume."""
