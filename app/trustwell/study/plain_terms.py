"""A study in a simulator's own terms, in which nothing is taken from a well's neighbours.

Those were the terms of Trustwell 1.2, and are those of FieldOpt.
"""

from collections.abc import Sequence
from typing import TypeVar

from trustwell.deck.model import Deck
from trustwell.deck.well_targets import PRESSURES, targets_of, targets_on_or_first
from trustwell.deck.wells import namesake
from trustwell.engine.constants import ATMOSPHERE, HIGHEST_BHP
from trustwell.study.schema import ControlChange, Targets, Well
from trustwell.study.timetable import day_of, opening_day
from trustwell.study.well_defaults import is_new

AnyTargets = TypeVar("AnyTargets", bound=Targets)


def in_plain_terms(well: Well, deck: Deck) -> Well:
    """Its controls replace the deck's target, and a rate without a pressure beside it gets the
    simulator's: 1 atm, or 6,895 bar.
    """
    on_rate = (t for t in targets_of(well.name, deck) if t.mode != "BHP" and not t.is_observed)
    if any(on_rate) and (well.has_targets or well.controls or well.vary.targets):
        well = well.changed(keeps_targets=False)
    is_bare = is_new(well, deck) and well.vary.targets and not well.controls
    if (well.has_targets or is_bare) and well.vary.targets.keys().isdisjoint(PRESSURES):
        well = _unlimited(well, well, opening_day(well, deck) or 0.0, deck)
    return well.changed(controls=controls_without_limit(well.controls, well, deck))


def controls_without_limit(
    controls: Sequence[ControlChange], well: Well, deck: Deck
) -> tuple[ControlChange, ...]:
    return tuple(
        _unlimited(c, well, day_of(c.day, deck), deck) if c.has_targets else c for c in controls
    )


def _unlimited(control: AnyTargets, well: Well, day: float, deck: Deck) -> AnyTargets:
    """A deck's well keeps its BHP where that is a limit, but not where it is the target."""
    changes = targets_of(well.name, deck)
    now = targets_on_or_first(changes, day)
    own = namesake(well.name, deck)
    is_kept = bool(own and own.has_controls)
    if now:
        is_kept = now.role == well.role and not now.is_observed and now.mode != "BHP"
    if is_kept or control.bhp or (control.thp and not now):
        return control
    limits = ATMOSPHERE if well.role == "producer" else HIGHEST_BHP
    return control.changed(bhp=limits[deck.units.name])
