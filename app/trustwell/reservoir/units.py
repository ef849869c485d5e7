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


UNITS = {
    "METRIC": Units("METRIC", "m", "bar", "Sm³", "Sm³", "rm³", 0.00852702, 1.0),
    "FIELD": Units("FIELD", "ft", "psia", "STB", "Mscf", "rb", 0.00112712, 0.3048),
    "LAB": Units("LAB", "cm", "atm", "scc", "scc", "rcc", 3.6, 0.01, 1 / 24),
}
