"""Reads a run of an earlier format as one of today's, a step for each format. No figure changes.

Formats 2 and 3 only added keys, whose absence needs no step.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from typing import Any, TypeVar

from trustwell.deck.edit import own_group
from trustwell.deck.map_axes import map_axes_of
from trustwell.deck.model import Deck
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.wells import namesake
from trustwell.errors import InputError
from trustwell.runs.events import Event, Result, Simulation, Started
from trustwell.study.economics_keys import Economics
from trustwell.study.objective_defaults import looks_like_years
from trustwell.study.plain_terms import controls_without_limit, in_plain_terms
from trustwell.study.schema import Study, Well

AnyEvent = TypeVar("AnyEvent", bound=Event)


def migrated_manifest(data: dict[str, Any]) -> dict[str, Any]:
    """It keeps its `format`, which says what the events need."""
    if data["format"] < 4:
        data.pop("overlap", None)
    return data


def migration(version: int, study: Study) -> Callable[[AnyEvent], AnyEvent]:
    """For the events of a run of that format, and of that study."""
    steps = [step(study) for before, step in _STEPS.items() if version < before]

    def migrated(event: AnyEvent) -> AnyEvent:
        for step in steps:
            event = step(event)
        return event

    return migrated


class _OldDefaults:
    """Before format 4, a study's unset keys meant other things. They are written out.

    Some depend on the deck. Without it they stay unset, as nothing can be simulated then.
    """

    def __init__(self, study: Study) -> None:
        self._study = study

    def __call__(self, event: Any) -> Any:
        if isinstance(event, Started):
            return replace(event, study=self._explicit(event.study))
        if isinstance(event, Simulation | Result) and event.decisions and (deck := self._deck):
            wells = {well.name: well for well in self._study.wells}
            decisions = {
                name: replace(it, controls=controls_without_limit(it.controls, wells[name], deck))
                for name, it in event.decisions.items()
            }
            return replace(event, decisions=decisions)
        return event

    @cached_property
    def _deck(self) -> Deck | None:
        with suppress(InputError):
            return normalise(read_deck(self._study.decks[0]))
        return None

    def _explicit(self, study: Study) -> Study:
        objective, deck = study.objective, self._deck
        if objective.npv is None:
            objective = objective.changed(weights=objective.terms)
        elif deck:
            objective = objective.changed(npv=_economics(objective.npv, study, deck))
        with suppress(InputError):
            axes = map_axes_of(deck) if deck and study.coordinates == "map" else None
            study = study.changed(coordinates="mapunits") if axes and axes.origin_unit else study
        return study.changed(
            schedule=study.schedule.changed(forecast_from=0),
            wells=[_well(well, deck) for well in study.wells] if deck else study.wells,
            undrilled=[name for name in study.undrilled if not deck or namesake(name, deck)],
            objective=objective,
        )


def _well(well: Well, deck: Deck) -> Well:
    own = namesake(well.name, deck)
    if not (well.group or (own and own.is_specified)):
        well = well.changed(group=own_group(deck))
    return in_plain_terms(well, deck)


def _economics(npv: Economics, study: Study, deck: Deck) -> Economics:
    """Keys that now read as years were days."""
    prices = {
        key: {str((deck.start + timedelta(int(day))).date()): v for day, v in price.items()}
        for key, price in npv
        if isinstance(price, dict) and looks_like_years(price, study, deck)
    }
    return npv.changed(valuation_date=deck.first_day, **prices)


_STEPS = {4: _OldDefaults}
"""By the format that each leads to."""
