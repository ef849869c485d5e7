"""Writes a deck that runs as it is, with the wells, their paths and the run's history."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from trustwell.deck.adapt import adaptation_needed, adapted, gaps_left
from trustwell.deck.edit import apply_scenario
from trustwell.deck.for_flow import for_flow
from trustwell.deck.gaps.gap import NEWEST
from trustwell.deck.model import Deck
from trustwell.deck.scenario import CompletedWell, Scenario
from trustwell.deck.schedule.connection_records import read_welspecs
from trustwell.deck.wells_include import wells_alone
from trustwell.deck.writer import file_names, render_as, write_files
from trustwell.errors import InputError
from trustwell.export.csv_files import write_csv
from trustwell.export.given_study import STUDY_FILE, write_given_study
from trustwell.export.list_of_changes import edits, figures
from trustwell.export.private_paths import scrubbed_deck, scrubber
from trustwell.export.trajectories import (
    SURVEYS,
    write_surveys,
    write_trajectories_csv,
    write_well_paths,
)
from trustwell.export.unedited_deck import UNEDITED, write_unedited
from trustwell.reservoir.curves import mean_total
from trustwell.runs.corrections import corrections
from trustwell.runs.events import Simulation
from trustwell.runs.history import History
from trustwell.runs.storage.manifest import read_manifest
from trustwell.runs.storage.run_folder import load_run
from trustwell.study.breaches import breach_warnings
from trustwell.study.case import Case, open_case
from trustwell.study.schema import Study
from trustwell.study.surveyed_wells import survey_notes
from trustwell.temporary import remove_abandoned, temporary_folder
from trustwell.text import is_taken, write_text

_OWN_FILES = _WELLS, _CHANGES, _TRAJECTORIES, _WELL_PATHS, _HISTORY, _CHECKS, _ = (
    *("wells.inc", "changes.txt", "trajectories.csv", "trajectories.dev"),
    *("history.csv", "verification.csv", STUDY_FILE),
)
_TOTALS = ("FOPT", "FWPT", "FWIT")
_GAS_TOTALS = ("FGPT", "FGIT")


def export_run(folder: Path | str, out: Path | str) -> Path:
    """Write the run's best wells into a new or empty folder. Returns the deck's path."""
    history = load_run(folder)
    if history.best is None:
        raise InputError("the run has no finished simulation to export", folder)
    searched = open_case(history.study.with_paths(history.best.paths))
    case = searched.decided(history.best.decisions)
    manifest = read_manifest(Path(folder))
    manifest.check_decks(case.models)
    preface = figures(history)
    found = (f"Warning: {w}" for w in breach_warnings(searched, None, history.best.decisions))
    preface += [warning for warning in found if warning not in preface]
    preface += survey_notes(history.study)
    if causes := corrections(searched, history, manifest):
        preface.append(
            f"Warning: Trustwell {manifest.trustwell} computed these figures, and this deck gives"
            f" others, as {'; '.join(causes)}. Evaluate {STUDY_FILE} for its own."
        )
    with _filling(Path(out)) as draft:
        deck = _write_case(case, history.study, draft, [*preface, ""])
        everything = history.counting()
        _write_history(history, [s for s in everything if s.purpose == "search"], draft / _HISTORY)
        if checks := [s for s in everything if s.purpose not in ("search", "infeasible")]:
            _write_history(history, checks, draft / _CHECKS)
    return Path(out).absolute() / deck


def export_study(study: Study, out: Path | str) -> Path:
    """Write the study's wells, as they are, into a new or empty folder. Returns the deck's path."""
    case = open_case(study)
    if study.simulator in ("auto", "flow") and not study.adapt_deck:
        for number, scenario in case.scenarios()[0].items():
            if gaps_left(edited := apply_scenario(case.models[number].deck, scenario), NEWEST):
                raise adaptation_needed(edited, NEWEST)
    preface = [*case.notes, *(f"Warning: {warning}" for warning in breach_warnings(case))]
    with _filling(Path(out)) as draft:
        deck = _write_case(case, case.study, draft, preface)
    return Path(out).absolute() / deck


@contextmanager
def _filling(out: Path) -> Iterator[Path]:
    """Files reach `out` only once all are written, and never replace anything."""
    remove_abandoned(out)
    if is_taken(out) and (not out.is_dir() or any(out.iterdir())):
        raise InputError("an export needs a new or empty folder", out)
    try:
        out.mkdir(parents=True, exist_ok=True)
        with temporary_folder(out) as draft:
            yield draft
            for entry in list(draft.iterdir()):
                shutil.move(entry, out / entry.name)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", out) from error


def _write_case(case: Case, searched: Study, out: Path, preface: list[str]) -> Path:
    """One folder for each realization, if there are several. Returns the first deck.

    One that a well misses, and that the study can spare, has only its unedited deck.
    """
    case.check()
    scenarios, missed = case.scenarios()
    told = "\n".join(preface)
    left_out = (case.left_out(n, error.cause) for n, error in missed.items())
    preface = [*(f"Warning: {text}" for text in left_out if text not in told), *preface]
    study, decks = case.study, list[Path]()
    for realization, deck in enumerate(study.decks):
        folder = Path(f"realization-{realization + 1}" if len(study.decks) > 1 else "")
        # Flow names its output in upper case, and ECLIPSE takes only plain names.
        stem = re.sub(r"[^A-Z0-9_-]", "_", deck.stem.upper()).lstrip("-")
        decks.append(folder / f"{stem[:60] or 'CASE'}.DATA")
        if realization in scenarios:
            _write_realization(case, realization, out / decks[-1], preface)
        else:
            given, path = case.models[realization].deck, out / folder / UNEDITED / decks[-1].name
            scrub = scrubber([*study.decks, *given.files])
            write_unedited(given, path, {}, scrub)
            write_text(
                out / folder / _CHANGES, scrub(f"No deck to run: {missed[realization].cause}.\n")
            )
    write_given_study(case, searched, [d.parent / UNEDITED / d.name for d in decks], out)
    write_trajectories_csv(study, out / _TRAJECTORIES)
    write_well_paths(study, out / _WELL_PATHS)
    write_surveys(study, out / SURVEYS)
    return decks[min(scenarios)]


def _write_realization(case: Case, realization: int, path: Path, preface: list[str]) -> None:
    study, given, folder = case.study, case.models[realization].deck, path.parent
    is_for_flow, scrub = study.simulator != "eclipse", scrubber([*study.decks, *given.files])
    deck, changes = adapted(given) if is_for_flow and study.adapt_deck else (given, ())
    scenario = case.scenario(None, realization)
    deck = edited = apply_scenario(deck, scenario)
    deck = for_flow(deck) if is_for_flow else deck
    names = file_names(deck, path.name, (*_OWN_FILES, SURVEYS, UNEDITED))
    files = render_as(scrubbed_deck(deck, scrub), names)
    write_files(files, folder)
    write_unedited(given, folder / UNEDITED / path.name, files, scrub)
    write_text(folder / _WELLS, wells_alone(_in_their_groups(scenario, deck), deck))
    lines = edits(given, deck, scenario, names)
    lines += [f"- Adapted for Flow: {change}" for change in changes]
    kept = set(deck.keywords)
    if respelt := dict.fromkeys(k.name for k in edited.keywords if k not in kept):
        lines.append(f"- Dropped or respelt for Flow, to the same effect: {', '.join(respelt)}")
    which = (
        f"Run {path.name}. The folder {UNEDITED} holds the deck without these changes,"
        f" for {STUDY_FILE}."
    )
    write_text(folder / _CHANGES, scrub("\n".join([*preface, *lines, "", which, ""])))


def _in_their_groups(scenario: Scenario, deck: Deck) -> list[CompletedWell]:
    specified = (record for keyword in deck.find("WELSPECS") for record in keyword.records)
    groups = {record.text(1): read_welspecs(record).group for record in specified}
    return [replace(well, group=groups.get(well.name)) for well in scenario.wells]


def _write_history(history: History, simulations: list[Simulation], path: Path) -> None:
    assert history.started is not None
    variables = history.started.variables
    iteration_of = {n: it.number for it in reversed(history.iterations) for n in it.samples}
    header = ["simulation", "iteration", "objective", "simulator", "purpose", "failure", "seconds"]
    gas = [key for key in _GAS_TOTALS if any(mean_total(s.curves, key) for s in simulations)]
    flag = ["estimate"] if history.started.estimate else []
    rows = [
        [
            *(s.number, iteration_of.get(s.number), s.objective, s.simulator, s.purpose),
            *(
                s.failure,
                round(s.seconds, 3),
                *(mean_total(s.curves, key) for key in _TOTALS),
                *(s.point or [None] * len(variables)),
                *(mean_total(s.curves, key) for key in gas),
                *(s.estimate for _ in flag),
            ),
        ]
        for s in simulations
    ]
    header += [*_TOTALS, *(variable.label for variable in variables), *gas, *flag]
    write_csv(path, header, rows, history.study.decks)
