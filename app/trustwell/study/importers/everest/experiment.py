"""From Everest's whole configuration to a study, and a list of what could not be carried over."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import product
from pathlib import Path, PureWindowsPath
from threading import Event

from trustwell.deck.adapt import adapted
from trustwell.deck.model import Deck
from trustwell.deck.timeline import end_day
from trustwell.deck.wells import deck_groups, namesake
from trustwell.errors import InputError
from trustwell.simulators.opening import Model, open_model
from trustwell.study.case import Case
from trustwell.study.coordinates import in_grid
from trustwell.study.importers.config_node import Node
from trustwell.study.importers.everest.economics import Conversion
from trustwell.study.importers.everest.forward_model import ForwardModel
from trustwell.study.importers.everest.guide_points import GuidePoints
from trustwell.study.importers.everest.npv_job import NpvJob
from trustwell.study.importers.everest.trajectory_wells import (
    Table,
    read_perforations,
    read_platforms,
    read_well,
)
from trustwell.study.importers.everest.yaml_files import read_yaml
from trustwell.study.neighbours import usual_targets
from trustwell.study.schema import Study
from trustwell.study.timetable import opening_day
from trustwell.study.validation import parse_study
from trustwell.text import read_text

_LEAST_STEP = 1.0
"""A shorter perturbation is no length on a map, and the usual radius holds."""


def import_experiment(
    config: Path | str, deck: Path | str, cancel: Event | None = None
) -> tuple[Study, list[str]]:
    """The study, and a sentence for each thing that was left out or changed."""
    left: list[str] = []
    root = read_yaml(_main_file(Path(config)))
    jobs = ForwardModel(root, left)
    job = jobs.jobs.get("well_trajectory")
    if not (name := job and job.option("-c", "--config")):
        raise root.error("forward_model", "has no well_trajectory job with a -c file")
    trajectory = read_yaml(jobs.file(name))
    guides, nodes = GuidePoints(root, trajectory, left), trajectory.children("wells")
    if not nodes:
        raise trajectory.error("wells", "is missing")
    perforations = read_perforations(trajectory, jobs, left)
    wells = [
        {**read_well(node, guides), "perforate": perforations.get(node.text("name")) or None}
        for node in nodes
    ]
    model, npv = open_model(deck, cancel), _npv_job(jobs, left)
    for well in wells:
        well["opens"] = npv.ready.get(well["name"]) if npv else None
    data = {
        "title": root.file.stem,
        "deck": Path(deck).absolute(),
        "coordinates": "map",
        "schedule": _schedule(npv, model.deck),
        "platforms": read_platforms(trajectory, guides),
        "wells": wells,
        "constraints": _shared_limits(wells),
        "optimizer": _optimizer(root, guides, left),
    }
    per_km = _costs_per_km(trajectory, nodes, jobs)
    _fit_to_deck(wells, model.deck, left)
    try:
        study = _with_targets(parse_study(data), model, left, cancel or Event())
        try:
            Case(study, (model,)).check_past()
        except InputError:
            study = study.changed(schedule=study.schedule.changed(forecast_from=0))
            left.append("The wells change the deck's history, so this is a study in hindsight.")
        study = _with_economics(study, model, npv, per_km, left) if npv else study
    except InputError as error:
        if error.line:
            raise
        raise InputError(f"this gives no valid study: {error.cause}", root.file) from None
    if alone := [well.name for well in study.wells if not well.platform]:
        left.append(
            f"Without a platform, the hole above the heel of {', '.join(alone)} has no shape: its"
            " length is counted straight down from the surface, where Everest's may curve."
        )
    left += _left_out(root, trajectory, jobs)
    if adapted(model.deck)[1]:
        left.append("The deck has options that Flow lacks; adapt_deck = true would drop them.")
    try:
        case = Case(study, (model,))
        case.check()
        case.scenario()
    except InputError as error:
        left.append(f"The study does not yet fit this deck: {error.cause}.")
    return study, list(dict.fromkeys(left))


def _main_file(config: Path) -> Path:
    """The file with the controls: the one given, or else the only one in its project."""

    def is_main(file: Path) -> bool:
        return bool(re.search(r"(?im)^controls\s*:", read_text(file)))

    if not config.is_dir() and is_main(config):
        return config
    near, found = config.absolute(), []
    patterns = ("*.y*ml", "*/*.y*ml") if config.is_dir() else ("*.y*ml", "../model/*.y*ml")
    for file in (f for p in patterns for f in (near if config.is_dir() else near.parent).glob(p)):
        with suppress(InputError):
            if is_main(file) and (config.is_dir() or config.name in read_text(file)):
                found.append(file.resolve())
    if len(set(found)) != 1:
        raise InputError("give Everest's own configuration, which has the controls", config)
    return found[0]


def _shared_limits(wells: list[Table]) -> Table:
    """Takes from the wells the limits that all have alike."""
    keys = (
        key for key in ("dogleg", "box", "depth") if all(w[key] == wells[0][key] for w in wells)
    )
    shared = {key: wells[0][key] for key in keys}
    for well, key in product(wells, shared):
        del well[key]
    return shared


def _optimizer(root: Node, guides: GuidePoints, left: list[str]) -> Table:
    environment, settings = root.child("environment", required=False), Table()
    if environment.has("random_seed"):
        settings["seed"] = environment.integer("random_seed")
    environment.skip()
    left.append("Everest's optimizer and its settings are replaced by the trust-region search.")
    if (step := guides.step()) >= _LEAST_STEP:
        settings |= {"initial_radius": 2 * step, "min_radius": step / 5}
    return settings


def _npv_job(jobs: ForwardModel, left: list[str]) -> NpvJob | None:
    job = jobs.jobs.get("npv")
    if job is None or not (name := job.option("-c", "--config")):
        left.append("There is no npv job, so the objective is Trustwell's usual one.")
        return None
    return NpvJob(job, read_yaml(jobs.file(name)), jobs, left)


def _schedule(npv: NpvJob | None, deck: Deck) -> Table:
    if npv is None or npv.end is None:
        return {}
    days = (datetime.combine(npv.end, time()) - deck.start) / timedelta(1)
    return {"days": days} if days < end_day(deck) else {}


def _costs_per_km(trajectory: Node, wells: list[Node], jobs: ForwardModel) -> dict[str, float]:
    """Those that well_trajectory writes into the npv job's file. Older releases have `outputs`."""
    per_km = {node.text("name"): node.number("cost", 0) for node in wells}
    outputs = trajectory.child("outputs", required=False)
    written = trajectory.text("npv_input_file", "") or outputs.text("npv_input", "")
    outputs.skip()
    read = (job := jobs.jobs.get("npv")) and job.option("-c", "--config")
    is_read = read and PureWindowsPath(written).name == PureWindowsPath(read).name
    return per_km if is_read else {}


def _with_economics(
    study: Study, model: Model, npv: NpvJob, per_km: dict[str, float], left: list[str]
) -> Study:
    deck, opens = model.deck, {}
    for well in Case(study, (model,)).wells:
        own = namesake(well.name, deck)
        opens[well.name] = opening_day(well, deck) or (own.day if own else 0.0)
    keys = Conversion(npv, deck, opens, study.schedule.days or end_day(deck), left).keys(per_km)
    left += [f"{npv.file.file.name}: {place} is left out." for place in npv.file.unread()]
    return parse_study({**dict(study), "objective": {"npv": keys}})


def _fit_to_deck(wells: list[Table], deck: Deck, left: list[str]) -> None:
    """A well that the deck runs keeps its dates; a group that the deck lacks controls nothing."""
    groups = {name.upper() for name in deck_groups(deck)}
    if unknown := sorted(
        {w["group"] for w in wells if w["group"] and w["group"].upper() not in groups}
    ):
        left.append(f"The groups {', '.join(unknown)} are left out: the deck does not have them.")
    for well in wells:
        own = namesake(well["name"], deck)
        if well["group"] in unknown:
            del well["group"]
        if own and own.has_controls:
            well.pop("opens", None)
        elif not well["skin"]:
            del well["skin"]


def _with_targets(study: Study, model: Model, left: list[str], cancel: Event) -> Study:
    """Everest has rates in the deck's schedule, which need not be in the deck that is given."""
    drawn, wells, guessed = in_grid(study, model.reservoir.grid), [], []
    for well, in_the_grid in zip(study.wells, drawn.wells, strict=True):
        own = namesake(well.name, model.deck)
        is_run = own is not None and own.has_controls
        wells.append(
            well if is_run else well.changed(**usual_targets(drawn, model, in_the_grid, cancel))
        )
        guessed += [] if is_run else [well.name]
    if guessed:
        left.insert(
            0,
            "Neither the configuration nor the deck has rates or pressures for"
            f" {', '.join(guessed)}. Those in the study are a guess: replace them with your own.",
        )
    return study.changed(wells=wells)


def _left_out(root: Node, trajectory: Node, jobs: ForwardModel) -> list[str]:
    left, interpolation = [], trajectory.child("interpolation", required=False)
    if interpolation.text("type", "").lower() == "simple":
        left.append("The simple interpolation is replaced by straight lines and circular arcs.")
    interpolation.skip()
    trajectory.skip("wells_file", "eclipse_model", "resinsight_binary")
    if root.has("model"):
        left.append("Only the deck that you gave is simulated; list others under `realizations`.")
    if root.has("simulator"):
        left.append("simulator is left out: Trustwell's own settings choose cores or a cluster.")
    names = [
        goal.text("name") for goal in root.entries("objective_functions") if isinstance(goal, Node)
    ]
    output = (job := jobs.jobs.get("npv")) and job.option("-o", "--output")
    counted = {"npv", (output or "npv").lower().removesuffix("_0")}
    left += [
        f"The objective {name} is left out."
        for name in names
        if name.lower().removesuffix("_0") not in counted
    ]
    root.skip("wells", "model", "simulator", "optimization")
    left += [f"{place} is left out." for place in root.unread()]
    return left + [f"{trajectory.file.name}: {place} is left out." for place in trajectory.unread()]
