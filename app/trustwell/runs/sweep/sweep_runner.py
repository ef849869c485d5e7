"""Runs a sweep's variants one after another, each into a run folder of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from trustwell.errors import CancelledError, InputError, TrustwellError
from trustwell.runs.events import Event, Notice, Result, Simulation, Started
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.runner import resume, run
from trustwell.runs.storage.run_folder import is_run, stored_events
from trustwell.runs.sweep.variants import Variant
from trustwell.simulators.settings import Settings


@dataclass(frozen=True, eq=False)
class Standing:
    """How far one variant has got. It keeps no curves, so a long sweep stays small."""

    number: int
    variant: Variant
    folder: Path
    started: Started | None = None
    objectives: dict[int, float | None] = field(default_factory=dict)
    """Of the search's simulations, by number."""
    result: Result | None = None
    failure: TrustwellError | None = None
    checking: bool = False
    """The search is over, and its best wells are being simulated again."""


def standings_of(variants: Sequence[Variant], folder: Path) -> list[Standing]:
    return [Standing(n, variant, folder / f"run-{n:02d}") for n, variant in enumerate(variants, 1)]


def run_sweep(
    variants: Sequence[Variant],
    folder: Path,
    *,
    on_change: Callable[[Standing], object] = lambda _: None,
    control: Control | None = None,
    settings: Settings | None = None,
) -> list[Standing]:
    """Runs that the folder already holds are resumed. One that fails does not end the others."""
    control = control or Control()
    standings = standings_of(variants, folder)
    for standing in standings:
        _check_same_study(standing)

    def note(index: int, **changes: Any) -> None:
        standings[index] = replace(standings[index], **changes)
        on_change(standings[index])

    def hear(index: int, event: Event) -> None:
        if isinstance(event, Started):
            note(index, started=event)
        elif isinstance(event, Simulation) and event.purpose == "search":
            objectives = {**standings[index].objectives, event.number: event.objective}
            note(index, objectives=objectives, checking=False)
        elif isinstance(event, Notice) and not event.warning and standings[index].objectives:
            note(index, checking=True)

    for index, standing in enumerate(standings):
        if control.cancel.is_set():
            break
        begin = resume if is_run(standing.folder) else partial(run, standing.variant.study)
        try:
            result = begin(
                standing.folder,
                on_event=partial(hear, index),
                control=control,
                settings=settings,
            )
        except CancelledError:
            break
        except TrustwellError as error:
            # Its traceback would keep the run's reservoir in memory.
            note(index, failure=error.with_traceback(None))
        else:
            note(index, result=result)
    return standings


def _check_same_study(standing: Standing) -> None:
    if is_run(standing.folder):
        first = next(stored_events(standing.folder), None)
        if isinstance(first, Started) and first.study != standing.variant.study:
            raise InputError(
                "this run belongs to another sweep; choose a new folder", standing.folder
            )
