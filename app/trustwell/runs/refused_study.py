"""Finds what it is in a study that makes Flow reject a deck which it otherwise reads."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from threading import Event

from trustwell.deck.adapt import adapted_if_agreed
from trustwell.deck.edit import apply_scenario
from trustwell.deck.scenario import Scenario
from trustwell.deck.wells import deck_wells
from trustwell.errors import InputError
from trustwell.simulators.flow_choice import choose_flow
from trustwell.simulators.flow_log import REJECTION
from trustwell.simulators.settings import Settings
from trustwell.study.case import Case

_PLACE = re.compile(r" ?\b[Ii]n \S.*?, line \d+")
"""Flow cites the deck's line beside which the study's keywords were put."""


def refuse_if_to_blame(
    case: Case, scenario: Scenario, realization: int, settings: Settings, cancel: Event
) -> None:
    """Flow reads the deck with ever more of the study. The first part that it rejects is named."""
    adapts = case.study.adapt_deck
    deck = adapted_if_agreed(case.models[realization].deck, adapts)[0]
    causes: dict[int, str] = {}

    def is_rejected(stage: int) -> bool:
        try:
            choose_flow(
                [apply_scenario(deck, stages[stage][2])], settings, cancel, adapts, None, True
            )
        except InputError as error:
            if error.cause.startswith(REJECTION):
                causes[stage] = _PLACE.sub("", error.cause.removeprefix(REJECTION))
        return stage in causes

    unsupplied = tuple(well.name for well in deck_wells(deck) if not well.is_specified)
    stages = list(_stages(case, scenario, unsupplied))
    if (
        not is_rejected(0)
        and (first := bisect_left(range(len(stages)), True, 1, key=is_rejected)) in causes
    ):
        key, subject, _ = stages[first]
        raise InputError(f"Flow reads the deck, but rejects {subject}{causes[first]}", key=key)


def _stages(
    case: Case, whole: Scenario, unsupplied: tuple[str, ...]
) -> Iterator[tuple[str, str, Scenario]]:
    """Each with the key, and the words, of what it adds."""
    now = replace(whole, wells=(), vectors=(), capacity={}, undrilled=unsupplied)
    yield "", "", now
    now = replace(now, undrilled=(*unsupplied, *whole.undrilled))
    yield "undrilled", "it without the undrilled wells", now
    numbers = {well.name.upper(): n for n, well in enumerate(case.study.wells)}
    for well in whole.wells:
        left = tuple(name for name in now.undrilled if name != well.name)
        now = replace(now, wells=(*now.wells, well), undrilled=left)
        number = numbers.get(well.name.upper())
        yield "wells" if number is None else f"wells.{number}", f"the study's {well.name}", now
    yield "capacity", "[capacity]", replace(now, capacity=whole.capacity)
    yield "objective.weights", "the objective's vectors", whole
