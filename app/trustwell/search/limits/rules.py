"""The limits of a study as rules on its wells, and which of them the wells break as drawn."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.search.grid_extent import extent_of
from trustwell.search.limits import curve_rules, place_rules
from trustwell.search.limits.demands import demands
from trustwell.search.limits.holes import Check, Hole
from trustwell.search.limits.shape_rules import Finding
from trustwell.search.variables import Layout, Member
from trustwell.simulators.opening import Model
from trustwell.study.contacts import CONTACTS
from trustwell.study.fault_lines import fault_lines
from trustwell.study.schema import Study
from trustwell.study.well_limits import inapplicable, limits_of


@dataclass(frozen=True)
class Violation:
    well: str
    limit: str
    """A key of the study's constraints, or `grid`."""
    message: str
    is_warning: bool = False
    """Whether the search leaves it as it is."""


@dataclass(frozen=True, eq=False)
class Rule:
    member: Member
    limit: str
    demand: str
    """Completes "PROD1 must …"."""
    check: Check
    """Takes the points of all wells, shape (m, rows, 3), and answers for the member's."""


def violations(study: Study, model: Model) -> list[Violation]:
    """What the wells that may move break, as drawn; or the key that does not fit the deck."""
    try:
        layout = Layout(study, model)
        rules = rules_of(study, model, layout, name_neighbours=True)
    except InputError as error:
        return [Violation("", (error.key or "").rpartition(".")[2], error.cause)]
    found = []
    for rule in rules:
        name = rule.member.well.name
        if rule.check(layout.drawn[None])[0][0]:
            found.append(Violation(name, rule.limit, f"{name} must {rule.demand}"))
    return list(dict.fromkeys(found))


def idle_limits(study: Study, model: Model) -> list[str]:
    """Notes on the study's limits that hold for nothing."""
    notes, moving = [], [well for well in study.wells if well.optimize]
    wells: dict[str, list[str]] = {}
    for well in moving:
        keys = [key for key in inapplicable(well) if getattr(study.constraints, key) is not None]
        keys = [key for key in keys if key not in CONTACTS or well.role == "producer"]
        wells.setdefault(", ".join(keys), []).append(well.name)
    for listed, names in wells.items():
        notes += [
            f"The limits on {listed} do not apply to {', '.join(names)}:"
            " a one-point well is vertical and runs through every layer."
        ] * bool(listed)
    limited = any(each.fault_distance is not None for each in (study.constraints, *moving))
    if limited and not len(fault_lines(model)):
        notes.append("fault_distance limits nothing: the deck names no fault and has no throw.")
    return notes


def rules_of(study: Study, model: Model, layout: Layout, name_neighbours: bool) -> list[Rule]:
    """With `name_neighbours`, spacing is a rule for each pair of wells, which is slower."""
    holes, rules = [Hole(member, extent_of(model)) for member in layout.members], []
    for hole in holes:
        if not (member := hole.member).well.optimize:
            continue
        limits = limits_of(member.well, study.constraints)
        for limit, demand, check in demands(hole, limits, study, model, layout.drawn[member.rows]):
            rules.append(Rule(member, limit, demand, partial(_on_rows, check, member.rows)))
        others = [other for other in holes if other is not hole]
        if others and (spacing := study.constraints.spacing):
            groups = [[other] for other in others] if name_neighbours else [others]
            rules += [_spacing(hole, group, spacing, model) for group in groups]
    return rules


def _spacing(hole: Hole, others: list[Hole], spacing: float, model: Model) -> Rule:
    member, spans = hole.member, [other.member.rows for other in others]
    rows = np.concatenate([np.arange(span.start, span.stop - 1) for span in spans])
    are_straight = all(each.is_straight for each in (hole, *others))

    def check(points: Floats) -> Finding:
        if not are_straight:
            return curve_rules.apart(hole, others, spacing, points)
        return place_rules.apart(
            spacing, points[:, rows], points[:, rows + 1], points[:, member.rows]
        )

    whom = others[0].member.well.name if len(others) == 1 else "the other wells"
    demand = f"keep {spacing:g} {model.reservoir.units.length} from {whom}"
    return Rule(member, "spacing", demand, check)


def _on_rows(check: Check, rows: slice, points: Floats) -> Finding:
    return check(points[:, rows])
