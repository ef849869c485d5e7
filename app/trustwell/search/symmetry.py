"""Sets of wells that differ only in name: heel for toe, or one well for its like."""

from collections.abc import Hashable

import numpy as np

from trustwell.arrays import Floats, Ints
from trustwell.deck.model import Deck
from trustwell.deck.wells import Roster, known_keywords, namesake, well_groups, well_records_of
from trustwell.search.variables import Layout, Member
from trustwell.study.case import Case, bore_radius, skin_of
from trustwell.study.timetable import rig_wells

_OWN_TO_A_WELL = {"name", "path", "radius"}
_PLACEMENT_KEYWORDS = {"WELSPECS", "COMPDAT", "COMPORD"}


class Symmetry:
    def __init__(self, case: Case, layout: Layout) -> None:
        self._scale = layout.scale
        groups: dict[Hashable, list[Member]] = {}
        for member in layout.moving:
            groups.setdefault(_likeness(case, member), []).append(member)
        self._groups = [
            (np.array([member.variables for member in group]), _reversal(layout, group[0]))
            for group in groups.values()
        ]

    def align(self, vectors: Floats, reference: Floats) -> Floats:
        """Of each vector's twins, the one nearest to `reference`."""
        aligned = vectors.copy()
        rows = np.arange(len(vectors))[:, None]
        for variables, reversal in self._groups:
            if len(variables) == 1:
                if reversal is not None:
                    own = variables[0]
                    lean = (reference[own[reversal]] - reference[own]) / self._scale[own] ** 2
                    turned = (vectors[:, own] @ lean > 0)[:, None]
                    aligned[:, own] = np.where(turned, vectors[:, own[reversal]], vectors[:, own])
                continue
            wells = vectors[:, variables]
            ways = np.stack([wells] if reversal is None else [wells, wells[..., reversal]], axis=2)
            # Shape (vector, place in the reference, well, way round).
            gaps = (ways[:, None] - reference[variables][:, None, None]) / self._scale[variables[0]]
            costs = np.einsum("...v,...v->...", gaps, gaps)
            taken = _assign(costs.min(axis=3))
            way = costs.argmin(axis=3)[rows, np.arange(len(variables)), taken]
            aligned[:, variables] = ways[rows, taken, way]
        return aligned


def _assign(costs: Floats) -> Ints:
    from scipy.optimize import linear_sum_assignment

    taken = [linear_sum_assignment(matrix)[1] for matrix in costs]
    return np.array(taken, dtype=np.int64).reshape(costs.shape[:2])


def _likeness(case: Case, member: Member) -> Hashable:
    """Equal for wells that the simulator and the objective cannot tell apart."""
    well = member.well
    named = any(f":{well.name.upper()}@" in f"{term}@" for term in case.study.objective.terms)
    is_decided = well.vary or well.optional or well in rig_wells(case.study)
    if named or is_decided or not member.free[:, : 2 if member.vertical else 3].all():
        return well.name
    in_deck = _what_reaches(well.name, case.model.deck)
    settings = well.model_dump_json(exclude=_OWN_TO_A_WELL)
    bore = bore_radius(well, case.model), skin_of(well, case.model)
    return settings, len(well.path), bore, in_deck


def _reversal(layout: Layout, member: Member) -> Ints | None:
    """The order of the well's variables that exchanges heel and toe, if that is the same well."""
    perforate = member.well.perforate
    if member.design.platform or (perforate and perforate.measured_depth):
        return None
    held = layout.given[member.rows][~member.free]
    mirrored = layout.given[member.rows][::-1][~member.free]
    if member.vertical or (member.free != member.free[::-1]).any() or (held != mirrored).any():
        return None
    own = [layout.variables[index] for index in member.variables]
    places = [(variable.point, variable.axis) for variable in own]
    return np.array([places.index((len(member.free) - 1 - point, axis)) for point, axis in places])


def _what_reaches(name: str, deck: Deck) -> Hashable:
    """The deck's records for a well of this name, by pattern or list too, and its groups."""
    own = namesake(name, deck)
    name, roster, found = own.name if own else name, Roster(deck), []
    roster.names[name] = None
    for keyword, day, _ in known_keywords(deck):
        roster.follow(keyword)
        if keyword.name.startswith("W") and keyword.name not in _PLACEMENT_KEYWORDS:
            covering = (
                r for r in well_records_of(keyword) if name in roster.covered_by(r.text(1, ""))
            )
            found += [(day, keyword.name, record.items[1:]) for record in covering]
    return tuple(found), tuple(well_groups(deck).get(name, ()))
