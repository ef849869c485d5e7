"""The records that describe one of the study's wells."""

from collections.abc import Sequence

from trustwell.arrays import Floats
from trustwell.deck.keyword import MARK, format_keyword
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


def wells_alone(wells: Sequence[CompletedWell], units: Units) -> str:
    """An include file for the SCHEDULE section, in which later controls stand as comments."""
    parts = [
        f"{MARK}: {units.name} units. The exported deck has these wells already.\n",
        "-- To use them in another deck, include this file in its schedule where they open.\n",
    ]
    if wells:
        parts.append(format_keyword(*joined([*map(specification, wells)])[0], "SCHEDULE"))
        parts.append(format_keyword("COMPORD", [[w.name, "INPUT"] for w in wells], "SCHEDULE"))
    for well in wells:
        opening = [c for c in well.controls if c.day <= (well.opening_day or 0)][-1:]
        entries = [completion(well)]
        entries += [controlling(well, control, units) for control in opening]
        parts.append(
            f"\n-- {well.name}" + (f", day {well.opening_day:g}\n" if well.opening_day else "\n")
        )
        parts += [format_keyword(*entry, "SCHEDULE") for entry in entries]
        for control in (c for c in well.controls if c.day > (well.opening_day or 0)):
            text = f"On day {control.day:g}:\n" + format_keyword(
                *controlling(well, control, units), "SCHEDULE"
            )
            parts += [f"-- {line}\n" for line in text.splitlines()]
    return "".join(parts)


def _rounded(values: Floats) -> list[float]:
    """To the precision of the permeabilities that they come from."""
    return [float(f"{value:.7g}") for value in values.tolist()]
