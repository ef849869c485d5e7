"""The fluid contacts that a producer keeps its distance from."""

from weakref import WeakKeyDictionary

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.faults_and_contacts import initial_contacts
from trustwell.errors import InputError
from trustwell.simulators.opening import Model

CONTACTS = {
    "owc_distance": (-1, "above the water contact"),
    "goc_distance": (1, "below the gas–oil contact"),
}
"""By key: whether the well keeps deeper (1) or shallower (−1), and the same in words."""

_known: WeakKeyDictionary[Model, dict[str, Floats]] = WeakKeyDictionary()


def contact_depths(model: Model, key: str, where: str = "constraints") -> Floats:
    """Of the contact that a key means, for each active cell's region. `where` holds the key."""
    if model not in _known:
        _known[model] = initial_contacts(model.deck, model.reservoir)
    names = ("gas–oil",) if key == "goc_distance" else ("oil–water", "gas–water")
    for name in names:
        if name in _known[model]:
            return np.nan_to_num(_known[model][name])  # EQUIL's default is a depth of 0.
    lacking = f"{names[0]} contact" if model.deck.has("EQUIL") else "EQUIL to give its contacts"
    raise InputError(f"{key}: {model.deck.path.name} has no {lacking}", key=f"{where}.{key}")
