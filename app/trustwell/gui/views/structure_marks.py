"""How faults and fluid contacts look, on the map and in the section alike."""

import numpy as np

from trustwell.arrays import Floats
from trustwell.gui.models.structure_lines import Structure
from trustwell.gui.views.map_furniture import Entry
from trustwell.gui.views.mark_layer import HALO, Mark, Segments
from trustwell.gui.views.name_tags import Tag

SAMPLE = np.array([(-7.0, 0.0), (7.0, 0.0)])
"""A line in the key."""
_CONTACTS = {
    "oil–water": ("#8ff0ff", "initial OWC"),
    "gas–water": ("#8ff0ff", "initial GWC"),
    "gas–oil": ("#ffc9a8", "initial GOC"),
}


def structure_marks(structure: Structure) -> list[Mark]:
    marks = [_contact(name, lines) for name, lines in structure.contacts.items()]
    if structure.faults:
        marks.append(_fault(np.concatenate(list(structure.faults.values()))))
    return marks


def structure_key(structure: Structure) -> list[Entry]:
    entries = [(_CONTACTS[name][1], _contact(name, SAMPLE[None])) for name in structure.contacts]
    return [("fault", _fault(SAMPLE[None]))] * bool(structure.faults) + entries


def fault_tags(structure: Structure, in_section: bool) -> list[Tag]:
    """Near the top of a fault in a section; on a map, near its middle."""
    tags = []
    for name, lines in structure.faults.items():
        points = lines.mean(axis=1)
        offsets = np.linalg.norm(points - points.mean(axis=0), axis=1)
        order = (points[:, 1] if in_section else offsets).argsort()
        tags.append(Tag(points[order], name, of_fault=True))
    return tags


def _fault(lines: Floats) -> Mark:
    return Segments(lines, "#101216", 1.6, "#c8d0d4dc")


def _contact(name: str, lines: Floats) -> Mark:
    return Segments(lines, _CONTACTS[name][0], 1.0, HALO)
