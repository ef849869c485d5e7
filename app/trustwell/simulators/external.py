"""A simulator that is another program: write the deck, run it, check and read the result."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event
from typing import Protocol

import numpy as np

from trustwell.deck import output
from trustwell.deck.edit import apply_scenario
from trustwell.deck.exits import ending_at_exit, plain_exit
from trustwell.deck.model import Deck
from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import end_day
from trustwell.deck.wells import cut_names
from trustwell.deck.writer import in_users_terms, write_deck
from trustwell.errors import CancelledError, InputError, SimulationError, UnsupportedError
from trustwell.simulators import progress
from trustwell.simulators.disk_store import Kept
from trustwell.simulators.process import LOG_NAME, tail
from trustwell.simulators.protocol import Curves, Outcome
from trustwell.simulators.result_files import read_curves, read_snapshots, with_full_names
from trustwell.simulators.scratch import scratch_folder

CASE = "CASE.DATA"
_USUAL = (*output.FIELD_VECTORS, *output.GAS_VECTORS, *output.WELL_VECTORS)
_EXIT = "The deck ends the simulation early with EXIT; nothing is produced or injected after that."
_POLL_SECONDS = 0.25
_RATE = re.compile(r"[FGW][OWGLV][PI]R(:|$)")


@dataclass(frozen=True)
class Remarks:
    """What a program says of a simulation that did not fail."""

    warnings: tuple[str, ...] = ()
    has_exited: bool = False
    """Whether the deck ended the simulation itself, with EXIT."""
    settling_seconds: float = 0
    """How long a summary may lag behind the program's end, as on a network disk."""
    log: str = field(default="", repr=False)


class Program(Protocol):
    @property
    def name(self) -> str: ...

    def mended(self, deck: Deck) -> Deck:
        """Rewritten for what this program would get wrong. It may have other report steps."""

    def prepared(self, deck: Deck) -> Deck:
        """Mended, and with whatever this program alone needs. Never exported."""

    def ignored(self, deck: Deck, log: str) -> tuple[str, ...]:
        """Warnings of what it passed over. Raise AdaptationNeededError if that is not agreed."""

    def run(self, deck_file: Path, cancel: Event) -> Remarks:
        """Raise SimulationError if it reports a failure."""


def run_deck(program: Program, deck: Deck, deck_file: Path, cancel: Event) -> Remarks:
    """Writes the deck there and runs it, leaving the output beside it."""
    prepared = program.prepared(ending_at_exit(deck))
    write_deck(prepared, deck_file)
    try:
        remarks = program.run(deck_file, cancel)
    except SimulationError as error:
        cause = in_users_terms(error.cause, prepared, deck_file.name)
        raise SimulationError(cause, error.log) from error
    has_exited = remarks.has_exited or plain_exit(deck) is not None
    warnings = (*program.ignored(prepared, remarks.log), *remarks.warnings)
    return replace(remarks, warnings=warnings, has_exited=has_exited)


class ExternalSimulator:
    def __init__(self, program: Program, deck: Kept[Deck]) -> None:
        self.name = program.name
        self._program = program
        self._deck = deck

    def check(self, scenario: Scenario) -> None:
        apply_scenario(self._deck.get(), scenario)

    def simulate(self, scenario: Scenario, cancel: Event) -> Outcome:
        return self._run(self._edited(scenario), scenario, cancel)

    def _edited(self, scenario: Scenario) -> Deck:
        # Mended first, as snapshots and restarts count the report steps.
        deck = self._program.mended(apply_scenario(self._deck.get(), scenario))
        deck = output.for_our_reading(deck)
        return output.with_snapshots(deck, scenario.snapshots) if scenario.snapshots else deck

    def _run(
        self,
        deck: Deck,
        scenario: Scenario,
        cancel: Event,
        read_more: Callable[[Path], None] | None = None,
    ) -> Outcome:
        """`read_more` is given the deck's file while the output still lies beside it."""
        phases = self._deck.get().phases  # Without one that was added to mend it.
        with scratch_folder() as folder:
            case, started = folder / CASE, time.perf_counter()
            logs = folder / LOG_NAME, case.with_suffix(".PRT")
            progress.begin(deck.first_day, end_day(deck), logs)
            remarks = run_deck(self._program, deck, case, cancel)
            seconds = time.perf_counter() - started
            try:
                curves = _settled(case, scenario, end_day(deck), remarks, cancel)
                curves = with_full_names(curves, cut_names(self._deck.get()))
                curves = curves if "oil" in phases else _without_oil(curves)
                if read_more:
                    read_more(case)
                snapshots = None
                if scenario.snapshots:
                    unit, restart = deck.units.days_per_time_unit, case.with_suffix(".UNRST")
                    snapshots = read_snapshots(restart, phases, unit, deck.has("DISGAS"))
            except InputError as error:
                cause = f"{self.name} left no usable result: {Path(error.file or '').name}"
                raise SimulationError(f"{cause}: {error.cause}", tail(folder / LOG_NAME)) from error
        for vector in scenario.vectors:
            if vector not in curves.vectors:
                raise UnsupportedError(f"{self.name} does not compute the vector {vector}")
        if _stops_short(curves, end := end_day(deck)):
            return Outcome(_idle_until(curves, end), seconds, snapshots, (*remarks.warnings, _EXIT))
        return Outcome(curves, seconds, snapshots, remarks.warnings)


def _settled(case: Path, scenario: Scenario, end: float, remarks: Remarks, cancel: Event) -> Curves:
    """Reads the summary again until it is whole, or has not grown for the settling time."""
    summary, size, grown = case.with_suffix(".UNSMRY"), 0, time.monotonic()
    while True:
        try:
            curves = _read(case, scenario)
            if _stops_short(curves, end) and not remarks.has_exited:
                raise InputError(f"it stops on day {curves.days[-1]:g} of {end:g}", summary)
            return curves
        except InputError:
            if summary.exists() and summary.stat().st_size > size:
                size, grown = summary.stat().st_size, time.monotonic()
            if time.monotonic() - grown >= remarks.settling_seconds:
                raise
        if cancel.wait(_POLL_SECONDS):
            raise CancelledError


def _stops_short(curves: Curves, end: float) -> bool:
    """Exit status 0 does not mean that the simulator reached the end."""
    return not curves.days[-1] >= end - 1e-5 * end - 1e-4


def _without_oil(curves: Curves) -> Curves:
    """An idle oil phase leaves rounding errors."""
    zeros = {key: np.zeros_like(curves.days) for key in curves.vectors if key[1:3] == "OP"}
    return Curves(curves.days, {**curves.vectors, **zeros})


def _idle_until(curves: Curves, end: float) -> Curves:
    """From just after the last day, rates are 0 and all else stays as it is."""
    last = curves.days[-1]
    vectors = {
        key: np.append(values, [0.0 if _RATE.match(key) else values[-1]] * 2)
        for key, values in curves.vectors.items()
    }
    return Curves(np.append(curves.days, [last + 1e-4 * (end - last), end]), vectors)


def _read(case: Path, scenario: Scenario) -> Curves:
    names = {*_USUAL, *(vector.split(":")[0] for vector in scenario.vectors)}
    summary = case.with_suffix(".UNSMRY")
    curves = read_curves(case.with_suffix(".SMSPEC"), summary, names)
    needed = [key for key in ("FOPT", "FWPT", "FWIT", *scenario.vectors) if key in curves.vectors]
    if not all(np.isfinite(curves.vectors[key]).all() for key in needed):
        raise InputError("it holds values that are not numbers", summary)
    return curves
