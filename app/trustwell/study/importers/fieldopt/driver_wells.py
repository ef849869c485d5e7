"""A driver's wells and their controls, as a study's tables."""

import re
from typing import Any

from trustwell.simulators.opening import Model
from trustwell.study.importers.config_node import Node
from trustwell.study.importers.fieldopt.driver_paths import Placement, read_placement
from trustwell.study.well_defaults import existing_wells

Table = dict[str, Any]

_DEFAULT_RADIUS = 0.1905
_TARGETS = {
    "producer": {
        "BHP": "bhp",
        "Rate": "liquid_rate",
        "LRAT": "liquid_rate",
        "ORAT": "oil_rate",
        "WRAT": "water_rate",
        "GRAT": "gas_rate",
        "RESV": "reservoir_rate",
    },
    "gas injector": {
        "BHP": "bhp",
        "Rate": "gas_rate",
        "GRAT": "gas_rate",
        "RESV": "reservoir_rate",
    },
    "injector": {
        "BHP": "bhp",
        "Rate": "water_rate",
        "LRAT": "water_rate",
        "WRAT": "water_rate",
        "RESV": "reservoir_rate",
    },
}


class _CannotCarryError(Exception):
    """The whole well has to be left out."""


def read_wells(nodes: list[Node], model: Model, days: float, left: list[str]) -> dict[str, Table]:
    """Keyed by the driver's names in upper case."""
    wells: dict[str, Table] = {}
    for node in nodes:
        name = node.text("Name")
        if name.upper() in wells:
            raise node.error("Name", f"is {name!r}, as an earlier well's is")
        notes: list[str] = []
        try:
            well = _well(node, model, days, notes)
        except _CannotCarryError as reason:
            node.skip()
            left.append(f"The well {name} is left out: {reason}.")
            continue
        others = {other.text("Name").upper() for other in nodes} - {name.upper()}
        taken = others | {other["name"].upper() for other in wells.values()}
        wells[name.upper()] = {"name": _deck_name(name, taken, left), **well}
        left.extend(notes)
    return wells


def _well(node: Node, model: Model, days: float, left: list[str]) -> Table:
    role = node.choice("Type", ("Producer", "Injector")).lower()
    placement = read_placement(node, model.reservoir.grid, left) or _decks_placement(node, model)
    # Only the productivity index that a simulator prints depends on this.
    node.skip("PreferredPhase")
    group = node.text("Group", "")
    return {
        "role": role,
        "path": placement.path,
        "radius": node.number("WellboreRadius", _DEFAULT_RADIUS),
        "optimize": any(placement.variable),
        "free": placement.free,
        "group": _deck_name(group, set(), left) if group else None,
        **_controls(node, role, "gas" in model.deck.phases, days, left),
    }


def _decks_placement(node: Node, model: Model) -> Placement:
    for well in existing_wells(model):
        if well.name.upper() == node.text("Name").upper():
            return Placement(well.path, (False,) * len(well.path))
    raise _CannotCarryError("neither the driver nor the deck says where it is")


def _controls(well: Node, role: str, has_gas: bool, days: float, left: list[str]) -> Table:
    """What varies has no bounds yet: those are among the driver's constraints."""
    changes: dict[float, Table] = {}
    kinds, varied, periods = set[str](), "", list[float]()
    for control in sorted(well.children("Controls"), key=lambda node: node.number("TimeStep")):
        day = control.number("TimeStep")
        if day >= days:
            control.skip()
            left.append(f"{control.place} is left out: it comes when the simulation has ended.")
        elif control.choice("State", ("Open", "Shut"), "Open") == "Open":
            kinds.add(kind := _kind(control, role, has_gas))
            target, changes[day] = _targets(control, kind, has_gas)
            if control.flag("IsVariable") and target == (varied := varied or target):
                periods.append(day)
            elif control.flag("IsVariable"):
                left.append(f"{control.place} stays as given, as the well's {varied} varies.")
        else:
            control.skip()
            if changes:
                changes[day] = {"shut": True}
    if not changes:
        raise _CannotCarryError("no control opens it")
    if len(kinds) > 1:
        raise _CannotCarryError("it injects gas and water by turns")
    (opens, first), *later = changes.items()
    table = {**first, "opens": opens or None, "controls": [{"day": d, **c} for d, c in later]}
    if periods := [day for day in dict.fromkeys(periods) if varied in changes[day]]:
        table |= {"vary": {varied: None}, "vary_from": [] if periods == [opens] else periods}
    return table | ({"injects": "gas"} if "gas injector" in kinds else {})


def _kind(control: Node, role: str, has_gas: bool) -> str:
    if role == "producer" or control.choice("Type", ("Water", "Gas"), "Water") == "Water":
        return role
    if not has_gas:
        raise _CannotCarryError("it injects gas, and the deck has no GAS")
    return "gas injector"


def _targets(control: Node, kind: str, has_gas: bool) -> tuple[str, Table]:
    """The study's key for its mode, and all its values."""
    names = {key: name for key, name in _TARGETS[kind].items() if has_gas or name != "gas_rate"}
    mode = control.choice("Mode", ("BHP", "Rate", "LRAT", "ORAT", "WRAT", "GRAT", "RESV"))
    if mode not in names:
        raise _CannotCarryError(f"a study's {kind} has no {mode} control in this deck")
    # Beside the target, any positive value is a limit.
    given = {key: control.number(key) for key in names if control.has(key)}
    target = [key for key in given if names[key] == names[mode]]
    if not target:
        raise control.error(mode, "is missing")
    values = {names[key]: value for key, value in given.items() if value > 0 or key in target}
    return names[mode], values


def _deck_name(name: str, taken: set[str], left: list[str]) -> str:
    stem = re.sub(r"[^A-Za-z0-9_.+#-]|-(?=-)", "_", name).lstrip("_.+#-") or "W"
    short, number = stem[:8], 1
    while short.upper() in taken:
        number += 1
        short = f"{stem[: 8 - len(str(number))]}{number}"
    if short != name:
        left.append(f"{name!r} is named {short}: a deck takes eight plain characters.")
    return short
