"""The unit systems of a deck."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    name: str
    length: str
    pressure: str
    liquid: str
    gas: str
    reservoir_volume: str
    darcy: float
    """C in transmissibility = C · permeability · area / length, with permeability in mD."""
    metres: float
    """Metres per unit of length."""
    days_per_time_unit: float = 1.0
    gas_per_oil: float = 1000.0
    """The gas that counts as one unit of oil, in oil equivalents."""


UNITS = {
    "METRIC": Units("METRIC", "m", "bar", "Sm³", "Sm³", "rm³", 0.00852702, 1.0),
    "FIELD": Units("FIELD", "ft", "psia", "STB", "Mscf", "rb", 0.00112712, 0.3048, 1, 5.6146),
    "LAB": Units("LAB", "cm", "atm", "scc", "scc", "rcc", 3.6, 0.01, 1 / 24),
}
