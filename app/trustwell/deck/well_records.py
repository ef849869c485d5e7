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
    phase = "OIL" if well.role == "producer" else well.injects or "WATER"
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


def shutting(well: CompletedWell) -> Entry:
    return "WELOPEN", [[well.name, "SHUT"]]


def target_items(
    well: CompletedWell, control: Control, injected: str, units: Units
) -> dict[str, Item]:
    """The values that are given, by their modes in WCONPROD or WCONINJE and in that order."""
    if well.role == "injector":
        rates = {"RATE": {"WATER": control.water_rate, "GAS": control.gas_rate}.get(injected)}
    else:
        rates = {"ORAT": control.oil_rate, "WRAT": control.water_rate, "GRAT": control.gas_rate}
        rates["LRAT"] = control.liquid_rate
    rates["RESV"] = control.reservoir_rate
    items = {mode: rate and rate * units.days_per_time_unit for mode, rate in rates.items()}
    items |= {"BHP": control.bhp, "THP": control.thp}
    return {mode: value for mode, value in items.items() if value is not None}


def _rounded(values: Floats) -> list[float]:
    """To the precision of the permeabilities that they come from."""
    return [float(f"{value:.7g}") for value in values.tolist()]
