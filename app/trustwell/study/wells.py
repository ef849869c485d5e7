"""A study's wells beside the deck's: which they replace, when they open, how they are run."""

from datetime import date, datetime, time

import numpy as np

from trustwell.deck.model import Deck, DeckWell
from trustwell.deck.scenario import Control
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import deck_groups, deck_wells
from trustwell.errors import InputError
from trustwell.reservoir.paths import path_through
from trustwell.simulators.opening import Model
from trustwell.study.model import RATES, Targets, Well

DEFAULT_RADIUS_METRES = 0.1


def namesake(name: str, deck: Deck) -> DeckWell | None:
    """The deck's well of this name, in any letter case."""
    found = [well for well in deck_wells(deck) if well.name.upper() == name.upper()]
    exact = [well for well in found if well.name == name]
    if len(found) > 1 and not exact:
        raise InputError(f"{name} could be {found[0].name} or {found[1].name}", deck.path)
    return next(iter(exact or found), None)


def group_of(well: Well, deck: Deck) -> str | None:
    """As the deck spells it: in another letter case it would be a new group, without controls."""
    if well.group is None or well.group in (groups := deck_groups(deck)):
        return well.group
    return min((name for name in groups if name.upper() == well.group.upper()), default=well.group)


def bore_radius(well: Well, model: Model) -> float:
    own = namesake(well.name, model.deck)
    usual = DEFAULT_RADIUS_METRES / model.reservoir.units.metres
    return well.radius or (own.radius if own else None) or usual


def cells_of(well: DeckWell, model: Model) -> list[int]:
    """The active cells that a deck's well is completed in."""
    grid = model.reservoir.grid
    return [cell for ijk in well.ijk if grid.active[cell := int(grid.cell(*ijk))]]


def existing_wells(model: Model) -> tuple[Well, ...]:
    """The deck's completed wells as study wells, which keep the deck's controls."""
    return tuple(
        # Not validated: a deck may use a name that a study could not.
        Well.model_construct(
            name=well.name,
            role="producer" if well.role == "producer" else "injector",
            path=path_through(model.reservoir.grid, np.array(cells)),
            radius=well.radius,
        )
        for well in deck_wells(model.deck)
        if (cells := cells_of(well, model))
    )


def opening_day(well: Well, deck: Deck) -> float | None:
    if isinstance(well.opens, date):
        return (datetime.combine(well.opens, time()) - deck.start).total_seconds() / 86400
    return well.opens


def controls_of(well: Well, deck: Deck) -> tuple[Control, ...]:
    def control(targets: Targets, day: float, shut: bool = False) -> Control:
        return Control(day, shut=shut, **{key: getattr(targets, key) for key in (*RATES, "bhp")})

    first = [control(well, opening_day(well, deck) or 0.0)] if well.has_targets else []
    return (*first, *(control(change, change.day, change.shut) for change in well.controls))


def check_well(well: Well, key: str, deck: Deck, end: float) -> None:
    """`key` is the well's place in the study, such as `wells.0`."""

    def error(field: str, cause: str) -> InputError:
        return InputError(f"{well.name}: {cause}", key=f"{key}.{field}")

    own, opens = namesake(well.name, deck), opening_day(well, deck)
    if not well.has_targets:
        if own is None and not well.controls:
            raise error("bhp", "a new well needs a rate or a bhp")
        if own and (own.role != well.role or opens is not None):
            field = "role" if opens is None else "opens"
            raise error(field, f"to change `{field}` of the deck's well, give it a rate or a bhp")
    if well.role == "injector" and "water" not in deck.phases:
        raise error("role", "an injector injects water, and the deck has no WATER")
    if own and deck.restart and any(old.name == own.name for old in deck.restart.wells):
        raise error("name", "it was drilled before the deck's RESTART, and cannot be moved")
    if own and not own.ijk and opens is None:
        raise error("opens", "the deck never completes this well; say when it opens")
    if opens is not None:
        first = max(deck.first_day, own.day if own else 0.0)
        if not first - SAME_DAY <= opens < end - SAME_DAY:
            raise error("opens", f"it opens on day {opens:g}, outside days {first:g} to {end:g}")
        if well.controls and well.controls[0].day < opens:
            raise error("controls", f"its controls change before it opens on day {opens:g}")
    elif own and own.day >= end - SAME_DAY:
        raise error("name", f"the deck drills it on day {own.day:g}, after the simulated time")
