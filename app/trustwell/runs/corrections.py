"""Which of today's corrections would change what a run of release 1.2 or earlier has computed.

A study has no key for these, so the migration cannot keep the old meaning.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from trustwell.deck.adapt import passed_over
from trustwell.deck.capacity import may_bind
from trustwell.deck.edit import apply_scenario
from trustwell.deck.gaps.gap import NEWEST
from trustwell.deck.map_axes import egrid_error
from trustwell.deck.well_targets import targets_of
from trustwell.deck.wells import namesake
from trustwell.runs.evaluation import evaluate
from trustwell.runs.events import Simulation
from trustwell.runs.history import History
from trustwell.runs.realizations import realizations_of
from trustwell.runs.storage.manifest import Manifest
from trustwell.study.case import Case
from trustwell.study.completion_quality import quality_of
from trustwell.study.well_defaults import controls_of, is_new

_CORRECTED_IN = 4
"""The format of the first runs that have them all."""
_SAME_VALUE = 1e-6
"""Stored curves are in single precision."""
_SAME_TOTAL = 1e-3
"""About what the engine's totals scatter by between wells that hardly differ."""


def corrections(case: Case, history: History, manifest: Manifest) -> list[str]:
    """Each in a few words. `case` is that of the run's study."""
    if manifest.format >= _CORRECTED_IN:
        return []
    valued = [each for each in history.counting() if each.objectives]
    found = [*_of_the_study(case, history), *_of_simulations(case, valued)]
    if valued and _meets_a_gap(case, valued, manifest):
        found.append("what Flow passes over in this deck is mended")
    return found


def engine_has_changed(history: History) -> bool:
    """Whether the first wells that the engine simulated now give other totals."""
    of_engine = (s for s in history.counting() if s.simulator == "builtin" and s.objectives)
    if (first := next(of_engine, None)) is None:
        return False
    then, study = first.curves[0], history.study
    study = study.changed(deck=study.decks[realizations_of(first)[0]], realizations=())
    now = evaluate(study.with_paths(first.paths).with_decisions(first.decisions), "builtin").totals
    return any(
        not math.isclose(now[key], then.at(key), rel_tol=_SAME_TOTAL, abs_tol=1.0)
        for key in ("FOPT", "FGPT", "FLPT")
        if key in now and key in then.vectors
    )


def _of_the_study(case: Case, history: History) -> Iterator[str]:
    before = {well.name: len(well.controls) for well in history.study.wells}
    if any(len(well.controls) != before.get(well.name) for well in case.study.wells):
        yield "wells no longer run on at their observed rates"
    deck = case.model.deck
    if case.study.coordinates != "grid" and egrid_error(case.model.reservoir.grid, deck) > 1:
        yield "the map is as the deck states it, and not as the EGRID file has it"
    for well in (well for well in case.wells if well.has_targets or well.controls):
        own, changes = namesake(well.name, deck), targets_of(well.name, deck)
        if own and deck.has_restored(own.name) and not deck.has("SKIPREST"):
            yield f"{well.name} keeps what the restart file says of it"
        elif len({each.role for each in changes}) > 1 and (
            len(controls_of(well, deck)) > 1 or changes[0].role != well.role
        ):
            yield f"{well.name} keeps the deck's conversion"
    for well in case.wells:
        if well.path and well.given_skin is None and not is_new(well, deck):
            quality = quality_of(well, case.model)
            moves = well.optimize or case.is_moved(well)
            if moves and (not quality.is_fresh or deck.has("WELPI")):
                yield f"{well.name} keeps the quality of its completion on another path"


def _of_simulations(case: Case, simulations: list[Simulation]) -> Iterator[str]:
    npv = case.study.objective.npv
    if case.study.capacity.limits and any(_meets_capacity(case, each) for each in simulations):
        yield "[capacity] limits what flows in the whole field"
    has_costs = npv and (npv.length_cost or npv.running_cost)
    if has_costs and any(_costs_otherwise(case, each) for each in simulations):
        yield "a hole is paid for from the surface, and running costs only while a well flows"


def _meets_a_gap(case: Case, simulations: list[Simulation], manifest: Manifest) -> bool:
    """The engine has only its initial state from Flow."""
    first, number = simulations[0], realizations_of(simulations[0])[0]
    scenario = case.decided(first.decisions).scenario(first.paths, number)
    deck = apply_scenario(case.models[number].deck, scenario)
    used, version = (
        {each.simulator for each in simulations},
        manifest.flow and manifest.flow.version,
    )
    return used != {"eclipse"} and bool(
        passed_over(
            deck, version or NEWEST, at_start="flow" not in used, agreed=case.study.adapt_deck
        )
    )


def _meets_capacity(case: Case, simulation: Simulation) -> bool:
    number = realizations_of(simulation)[0]
    scenario = case.decided(simulation.decisions).scenario(simulation.paths, number)
    deck = apply_scenario(case.models[number].deck, replace(scenario, capacity={}))
    return bool(may_bind(deck, scenario.capacity, scenario.forecast_from))


def _costs_otherwise(case: Case, simulation: Simulation) -> bool:
    """Thinned curves may also give another value, which errs on the safe side."""
    number, curves = realizations_of(simulation)[0], simulation.curves[0]
    value = case.decided(simulation.decisions).value(curves, simulation.paths, number)
    return not math.isclose(value, simulation.objectives[0], rel_tol=_SAME_VALUE)
