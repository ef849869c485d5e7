"""Runs a sweep's variants one after another, each into a run folder of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from trustwell.errors import CancelledError, InputError, TrustwellError
from trustwell.runs.events import Event, Notice, Result, Simulation, Started
from trustwell.runs.pause_and_stop import Control
from trustwell.runs.repaired_start import REPAIRED, is_repair
from trustwell.runs.runner import resume, run
from trustwell.runs.storage.run_folder import is_run, stored_events
from trustwell.runs.sweep.variants import AS_DRAWN, Variant
from trustwell.simulators.settings import Settings


@dataclass(frozen=True, eq=False)
class VariantRun:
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


def variant_runs_of(variants: Sequence[Variant], folder: Path) -> list[VariantRun]:
    return [
        VariantRun(n, variant, folder.absolute() / f"run-{n:02d}")
        for n, variant in enumerate(variants, 1)
    ]


def run_sweep(
    variants: Sequence[Variant],
    folder: Path,
    *,
    on_change: Callable[[VariantRun], object] = lambda _: None,
    control: Control | None = None,
    settings: Settings | None = None,
) -> list[VariantRun]:
    """Runs that the folder already holds are resumed. One that fails does not end the others."""
    control = control or Control()
    variant_runs = variant_runs_of(variants, folder)
    for variant_run in variant_runs:
        _check_same_study(variant_run)

    def note(index: int, **changes: Any) -> None:
        variant_runs[index] = replace(variant_runs[index], **changes)
        on_change(variant_runs[index])

    def hear(index: int, event: Event) -> None:
        if isinstance(event, Started):
            note(index, started=event)
        elif isinstance(event, Simulation) and event.purpose == "search":
            objectives = {**variant_runs[index].objectives, event.number: event.objective}
            note(index, objectives=objectives, checking=False)
        elif is_repair(event):
            variant = variant_runs[index].variant
            note(index, variant=replace(variant, label=variant.label.replace(AS_DRAWN, REPAIRED)))
        elif isinstance(event, Notice) and not event.warning and variant_runs[index].objectives:
            note(index, checking=True)

    for index, variant_run in enumerate(variant_runs):
        if control.cancel.is_set():
            break
        begin = resume if is_run(variant_run.folder) else partial(run, variant_run.variant.study)
        try:
            result = begin(
                variant_run.folder,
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
    return variant_runs


def _check_same_study(variant_run: VariantRun) -> None:
    if is_run(variant_run.folder):
        first = next(stored_events(variant_run.folder), None)
        if isinstance(first, Started) and first.study != variant_run.variant.study:
            raise InputError(
                "this run belongs to another sweep; choose a new folder", variant_run.folder
            )
