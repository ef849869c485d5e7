"""The records that describe one of the study's wells."""

from collections.abc import Sequence

from trustwell.arrays import Floats
from trustwell.deck.record import Item
from trustwell.deck.scenario import CompletedWell, Control
from trustwell.reservoir.units import Units

DEFAULT_GROUP = "STUDY"
Entry = tuple[str, list[list[Item]]]
"""A keyword's name and records."""


def specification(well: CompletedWell) -> Entry:
    i, j, _ = (well.connections.ijk[0] + 1).tolist()
    phase = "OIL" if well.role == "producer" else "WATER"
    return "WELSPECS", [[well.name, well.group or DEFAULT_GROUP, i, j, None, phase]]


def completion(well: CompletedWell) -> Entry:
    return "COMPDAT", connection_rows(well)


def connection_rows(well: CompletedWell) -> list[list[Item]]:
    connections = well.connections
    rows = zip(
        (connections.ijk + 1).tolist(),
        _rounded(connections.factor),
        _rounded(connections.kh),
        connections.direction.tolist(),
        strict=True,
    )
    return [
        [
            well.name,
            i,
            j,
            k,
            k,
            "OPEN",
            None,
            factor,
            2 * well.radius,
            kh,
            well.skin,
            None,
            "XYZ"[axis],
        ]
        for (i, j, k), factor, kh, axis in rows
    ]


def joined(entries: Sequence[Entry]) -> list[Entry]:
    """With every WELSPECS in one keyword, ahead of the rest."""
    heads = [row for name, rows in entries if name == "WELSPECS" for row in rows]
    rest = [entry for entry in entries if entry[0] != "WELSPECS"]
    return [("WELSPECS", heads), *rest] if heads else rest


def controlling(well: CompletedWell, control: Control, units: Units) -> Entry:
    if control.shut:
        return "WELOPEN", [[well.name, "SHUT"]]

    def per_time_unit(rate: float | None) -> float | None:
        return None if rate is None else rate * units.days_per_time_unit

    water, reservoir = per_time_unit(control.water_rate), per_time_unit(control.reservoir_rate)
    if well.role == "injector":
        rates = {"RATE": water, "RESV": reservoir}
        name, kind = "WCONINJE", ["WATER"]
    else:
        oil, liquid = per_time_unit(control.oil_rate), per_time_unit(control.liquid_rate)
        rates = {"ORAT": oil, "WRAT": water, "GRAT": None, "LRAT": liquid, "RESV": reservoir}
        name, kind = "WCONPROD", []
    mode = next((mode for mode, rate in rates.items() if rate is not None), "BHP")
    return name, [[well.name, *kind, "OPEN", mode, *rates.values(), control.bhp]]


def _rounded(values: Floats) -> list[float]:
    """To the precision of the permeabilities that they come from."""
    return [float(f"{value:.7g}") for value in values.tolist()]
