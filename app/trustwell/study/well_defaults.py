"""A study's wells beside the deck's: which they replace, when they open, how they are run."""

import re
from collections.abc import Sequence

import numpy as np

from trustwell.deck.model import Deck, DeckWell
from trustwell.deck.scenario import Control
from trustwell.deck.timeline import SAME_DAY, step_ends
from trustwell.deck.well_targets import targets_of
from trustwell.deck.wells import deck_groups, deck_wells, namesake, well_groups
from trustwell.errors import InputError
from trustwell.reservoir.paths import path_through
from trustwell.simulators.opening import Model
from trustwell.study.schema import Study, Targets, Well
from trustwell.study.timetable import (
    day_of,
    forecast_day,
    handover_day,
    opening_day,
    period_days,
    rig_days,
    rig_wells,
)

DEFAULT_RADIUS_METRES = 0.1
_NEW_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.+#-]{0,7}")
_NEED_A_PATH = ("optimize", "radius", "skin", "platform", "perforate", "follow_layer", "below_top")


def is_new(well: Well, deck: Deck) -> bool:
    """Whether the deck has no connections for it."""
    own = namesake(well.name, deck)
    return own is None or not own.ijk


def needs_a_path(well: Well) -> str:
    """The first of its keys that means nothing without one, if any."""
    return next((k for k in _NEED_A_PATH if vars(well)[k] != Well.model_fields[k].default), "")


def group_of(well: Well, deck: Deck) -> str | None:
    """As the deck spells it: in another letter case it would be a new group, without controls."""
    if well.group is None or well.group in (groups := deck_groups(deck) | {"FIELD"}):
        return well.group
    return min((name for name in groups if name.upper() == well.group.upper()), default=well.group)


def bore_radius(well: Well, model: Model) -> float:
    own = namesake(well.name, model.deck)
    usual = DEFAULT_RADIUS_METRES / model.reservoir.units.metres
    return well.radius or (own.radius if own else None) or usual


def skin_of(well: Well, model: Model) -> float:
    own = namesake(well.name, model.deck)
    return (own.skin if own else 0.0) if well.given_skin is None else well.skin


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


def controls_of(well: Well, deck: Deck) -> tuple[Control, ...]:
    def control(given: Targets, day: float, shut: bool = False, reopen: bool = False) -> Control:
        return Control(day, shut=shut, reopen=reopen, **given.targets)

    first = [control(well, opening_day(well, deck) or 0.0)] if well.has_targets else []
    return (*first, *(control(c, day_of(c.day, deck), c.shut, c.reopen) for c in well.controls))


def first_change(study: Study, wells: Sequence[Well], deck: Deck) -> float | None:
    """The day until which the deck runs as written, whatever is decided for the settled `wells`.

    None where that is simply the day on which the first of them opens.
    """
    is_plain = not (study.drilling or study.capacity.limits)
    if is_plain and all(w.path and not (w.optional or w.vary.opens) for w in study.wells):
        return None
    days = [own.day for name in study.undrilled if (own := namesake(name, deck))]
    days += [forecast_day(study, deck)] if study.capacity.limits else []
    waiting = {well.name for well in rig_wells(study)}
    for given, well in zip(study.wells, wells, strict=True):
        if own := namesake(well.name, deck):
            stays = not (well.path or well.has_targets or given.optional) and well.opens is None
            days += [change.day_number for change in well.controls[:1]] if stays else [own.day]
            days += period_days(study, given, deck)[:1] if given.vary.targets else []
        if given.vary.opens:  # On a report step, so that no candidate gets a step of its own.
            earliest = day_of(given.vary.opens[0], deck)
            ends = (end for _, ends in step_ends(deck) for end in ends if end <= earliest)
            days.append(max(ends, default=0.0))
        elif well.name in waiting:
            days += rig_days(study, deck, [well.name]).values()
        elif own is None or well.opens is not None:
            days.append(opening_day(well, deck) or 0.0)
    day = max(min(days, default=0.0), handover_day(study, deck))
    return day if day > deck.first_day + SAME_DAY else None


def check_well(well: Well, key: str, deck: Deck, end: float) -> None:
    """`key` is the well's place in the study, such as `wells.0`."""

    def error(field: str, cause: str) -> InputError:
        return InputError(f"{well.name}: {cause}", key=f"{key}.{field}")

    own, opens = namesake(well.name, deck), opening_day(well, deck)
    groups = {name.upper() for name in deck_groups(deck)}
    new_group = well.group if well.group and well.group.upper() not in groups else None
    for field, name in (("name", None if own else well.name), ("group", new_group)):
        if name and not _NEW_NAME.fullmatch(name):
            cause = f"{name!r} is not in the deck, and a new one cannot stand in a deck so named"
            raise error(field, f"{cause}: use 1 to 8 letters, digits or _ . + # -")
    if not well.path:
        if own is None or not own.ijk:
            raise error("path", f"{key}.path is missing, and the deck does not complete this well")
        if field := needs_a_path(well):
            raise error(field, f"`{field}` needs a path; without one it keeps its connections")
    if not well.has_targets:
        turns = own and own.role != well.role and not any(c.has_targets for c in well.controls)
        turns = turns and all(each.role != well.role for each in targets_of(well.name, deck))
        if own and (turns or (opens is not None and own.ijk and well.path)):
            field = "role" if turns else "opens"
            raise error(field, f"to change `{field}` of the deck's well, give it a rate or a bhp")
    by_default = not (own and own.injects) or well.water_rate is not None
    injects_water = well.injects == "water" if well.injects else by_default
    if well.role == "injector" and injects_water and "water" not in deck.phases:
        raise error("role", "an injector injects water, and the deck has no WATER")
    if own and deck.has_restored(own.name):
        if well.path:
            cause = "it was drilled before the deck's RESTART, and cannot be moved"
            raise error("name", f"{cause}; without a path its controls can change")
        if opens is not None and own.has_controls:
            raise error("opens", "it was opened before the deck's RESTART")
        joined = [
            group for day, group in well_groups(deck).get(own.name, ()) if day <= deck.first_day
        ]
        if well.group and [group_of(well, deck)] != joined[-1:]:
            raise error(
                "group", "its group is the restart file's; move it with WELSPECS in the deck"
            )
    if opens is not None:
        first = max(deck.first_day, own.day if own and own.is_specified else 0.0)
        if not first - SAME_DAY <= opens < end - SAME_DAY:
            raise error("opens", f"it opens on day {opens:g}, outside days {first:g} to {end:g}")
        if well.controls and well.controls[0].day_number < opens:
            raise error("controls", f"its controls change before it opens on day {opens:g}")
    elif own and own.day >= end - SAME_DAY:
        raise error("name", f"the deck drills it on day {own.day:g}, after the simulated time")
