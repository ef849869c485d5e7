"""The items of GCONPROD's records, by control mode."""

PRODUCED = {"ORAT": 3, "WRAT": 4, "GRAT": 5, "LRAT": 6, "RESV": 14}
PROCEDURE = 7
"""What is done when a limit is exceeded, unless the mode has a procedure of its own."""
OWN_PROCEDURE = {"WRAT": 11, "GRAT": 12, "LRAT": 13}
