"""Brings a stopped run of an earlier release up to date on disk, so that it can go on."""

import shutil
from dataclasses import replace
from pathlib import Path

from trustwell.runs.corrections import corrections, engine_has_changed
from trustwell.runs.events import Notice, Simulation, Started
from trustwell.runs.history import History
from trustwell.runs.run_context import restarts_flow, split_of
from trustwell.runs.simulation_jobs import Candidate, Job
from trustwell.runs.simulator_roles import SimulatorRoles, climbs_ladder
from trustwell.runs.storage.event_encoding import unpacked
from trustwell.runs.storage.manifest import FORMAT, MANIFEST, Manifest
from trustwell.runs.storage.migration import migration
from trustwell.runs.storage.run_folder import DATABASE, STUDY, Row, RunWriter, stored_rows
from trustwell.search.search_space import SearchSpace
from trustwell.study.case import Case
from trustwell.version import __version__

EARLIER = "earlier"
"""The folder within a run that holds it as it was, if it had to begin anew."""


def upgrade(
    folder: Path,
    writer: RunWriter,
    old: Manifest,
    started: Started,
    case: Case,
    space: SearchSpace,
    roles: SimulatorRoles,
) -> Manifest:
    """`started` is what a new run of the study would announce."""
    manifest = replace(
        old,
        flow=old.flow or roles.flow,
        ladder=climbs_ladder(case, roles.search),
        format=FORMAT,
        trustwell=__version__,
    )
    rows = list(stored_rows(folder))
    past = History(event for event, _, _ in rows)
    causes = corrections(case, past, old)
    if past.initial and past.initial.decisions != space.decisions(space.problem.start):
        causes.append("the controls start from other values")
    if not causes and engine_has_changed(past):
        causes.append("the built-in engine follows Flow more closely")
    rows[0] = started, None, 0.0
    if causes:
        _keep_as_it_is(folder)
        writer.rewrite(manifest, _superseded(rows, causes), {})
        return manifest
    migrated, keys = migration(old.format, past.study), _Keys(case, roles, manifest)
    kept = {}
    for name, value in writer.kept().items():
        if not name.startswith(("screening/", "time/")):  # One realization of a simulation.
            name = f"{keys.of(migrated(unpacked(value)))}/{name.partition('/')[2]}"
        kept[name] = value
    rows = [(e, keys.of(e) if isinstance(e, Simulation) else None, time) for e, _, time in rows]
    writer.rewrite(manifest, rows, kept)
    return manifest


class _Keys:
    """A stored simulation's key as today's search would ask for it."""

    def __init__(self, case: Case, roles: SimulatorRoles, manifest: Manifest) -> None:
        self._case, self._judged = case, tuple(split_of(case, manifest).judged)
        self._restarts = restarts_flow(case, roles, manifest)

    def of(self, simulation: Simulation) -> str:
        is_searched = simulation.purpose in ("search", "infeasible")
        candidate = replace(Candidate.like(simulation), may_restart=is_searched and self._restarts)
        if is_searched or simulation.purpose == "baseline":
            wanted = self._judged if is_searched else simulation.realizations
            candidate = replace(candidate, realizations=wanted)
        return Job(self._case, candidate, simulation.simulator, simulation.purpose).key


def _keep_as_it_is(folder: Path) -> None:
    (folder / EARLIER).mkdir(exist_ok=True)
    for name in (DATABASE, STUDY, MANIFEST):
        if (folder / name).exists() and not (folder / EARLIER / name).exists():
            shutil.copyfile(folder / name, folder / EARLIER / name)


def _superseded(rows: list[Row], causes: list[str]) -> list[Row]:
    """Without a key, no simulation answers for a new one. The budgets begin anew."""
    events = (event for event, _, _ in rows if isinstance(event, Started | Simulation))
    kept = [replace(e, purpose="superseded") if isinstance(e, Simulation) else e for e in events]
    notice = Notice(
        f"This release corrects what the run had computed: {'; '.join(causes)}. So the search"
        f" begins anew. Its {len(kept) - 1} earlier simulations are kept to look at, marked"
        f" superseded, and are not ranked against the new ones. The run as it was is in its"
        f" folder '{EARLIER}'.",
        warning=True,
    )
    return [(event, None, 0.0) for event in (*kept, notice)]
