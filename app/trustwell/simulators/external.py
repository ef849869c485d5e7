"""A simulator that is another program: write the deck, run it, check and read the result."""

import time
from pathlib import Path
from threading import Event
from typing import Protocol

import numpy as np

from trustwell.deck import output
from trustwell.deck.edit import apply_scenario
from trustwell.deck.model import Deck
from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import end_day
from trustwell.deck.writer import in_users_terms, write_deck
from trustwell.errors import InputError, SimulationError, UnsupportedError
from trustwell.simulators.process import LOG_NAME, tail
from trustwell.simulators.protocol import Curves, Outcome
from trustwell.simulators.results import read_curves, read_snapshots
from trustwell.simulators.scratch import scratch_folder

CASE = "CASE.DATA"
_USUAL = (*output.FIELD_VECTORS, *output.GAS_VECTORS, *output.WELL_VECTORS)


class Program(Protocol):
    @property
    def name(self) -> str: ...

    def prepared(self, deck: Deck) -> Deck:
        """The deck with whatever this program alone needs. Never exported."""

    def run(self, deck_file: Path, cancel: Event) -> tuple[str, ...]:
        """Its warnings for the user. Raise SimulationError if it reports a failure."""


def run_deck(program: Program, deck: Deck, deck_file: Path, cancel: Event) -> tuple[str, ...]:
    """Writes the deck there and runs it, leaving the output beside it. Returns its warnings."""
    deck = program.prepared(deck)
    write_deck(deck, deck_file)
    try:
        return program.run(deck_file, cancel)
    except SimulationError as error:
        cause = in_users_terms(error.cause, deck, deck_file.name)
        raise SimulationError(cause, error.log) from error


class ExternalSimulator:
    def __init__(self, program: Program, deck: Deck) -> None:
        self.name = program.name
        self._program = program
        self._deck = deck

    def check(self, scenario: Scenario) -> None:
        apply_scenario(self._deck, scenario)

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        deck = output.for_our_reading(apply_scenario(self._deck, scenario))
        if scenario.snapshots:
            deck = output.with_snapshots(deck, scenario.snapshots)
        with scratch_folder() as folder:
            case, started = folder / CASE, time.perf_counter()
            warnings = run_deck(self._program, deck, case, cancel)
            seconds = time.perf_counter() - started
            try:
                curves = _whole_curves(case, deck, scenario)
                snapshots = None
                if scenario.snapshots:
                    unit = deck.units.days_per_time_unit
                    snapshots = read_snapshots(case.with_suffix(".UNRST"), deck.phases, unit)
            except InputError as error:
                cause = f"{self.name} left no usable result: {Path(error.file or '').name}"
                raise SimulationError(f"{cause}: {error.cause}", tail(folder / LOG_NAME)) from error
        for vector in scenario.vectors:
            if vector not in curves.vectors:
                raise UnsupportedError(f"{self.name} does not compute the vector {vector}")
        return Outcome(curves, seconds, snapshots, warnings)


def _whole_curves(case: Path, deck: Deck, scenario: Scenario) -> Curves:
    """Exit status 0 does not mean that the simulator reached the end."""
    names = {*_USUAL, *(vector.split(":")[0] for vector in scenario.vectors)}
    summary = case.with_suffix(".UNSMRY")
    curves = read_curves(case.with_suffix(".SMSPEC"), summary, names)
    end = end_day(deck)
    if not curves.days[-1] >= end - 1e-5 * end - 1e-4:
        raise InputError(f"it stops on day {curves.days[-1]:g} of {end:g}", summary)
    needed = [key for key in ("FOPT", "FWPT", "FWIT", *scenario.vectors) if key in curves.vectors]
    if not all(np.isfinite(curves.vectors[key]).all() for key in needed):
        raise InputError("it holds values that are not numbers", summary)
    return curves
