"""The rates and pressure that a deck first gives its wells."""

from contextlib import suppress
from fnmatch import fnmatchcase

from trustwell.deck.scenario import Role
from trustwell.gui.models.loaded_field import Field

# keyword, then the items of a record that hold each target
_ITEMS = {
    "producer": (
        "WCONPROD",
        {"oil_rate": 4, "water_rate": 5, "liquid_rate": 7, "reservoir_rate": 8, "bhp": 9},
    ),
    "injector": ("WCONINJE", {"water_rate": 5, "reservoir_rate": 6, "bhp": 7}),
}


def deck_targets(field: Field, role: Role, well: str | None = None) -> dict[str, float]:
    """Of this well, or of the first in its role. Empty under history or for a gas injector."""
    name, items = _ITEMS[role]
    per_day = 1 / field.reservoir.units.days_per_time_unit
    for keyword in field.model.deck.find(name) if field.model else ():
        for record in keyword.records:
            if well and not fnmatchcase(well.upper(), record.word(1, "")):
                continue
            if role == "injector" and not record.word(2, "").startswith("WAT"):
                continue
            targets = {}
            for key, item in items.items():
                with suppress(ValueError):  # defaulted, or a user-defined quantity
                    targets[key] = float(record.text(item, "")) * (1 if key == "bhp" else per_day)
            if targets and min(targets.values()) > 0:
                return targets
    return {}
