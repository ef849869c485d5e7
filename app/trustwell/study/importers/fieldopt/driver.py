"""From a whole driver to a study, and a list of what could not be carried over."""

from pathlib import Path
from threading import Event

from trustwell.deck.adapt import adapted
from trustwell.deck.history import end_of_history
from trustwell.deck.model import Deck
from trustwell.deck.wells import deck_wells
from trustwell.errors import InputError
from trustwell.simulators.opening import open_model
from trustwell.study.case import Case
from trustwell.study.importers.config_node import Node
from trustwell.study.importers.fieldopt.driver_constraints import apply_constraints
from trustwell.study.importers.fieldopt.driver_json import read_driver
from trustwell.study.importers.fieldopt.driver_objective import read_objective
from trustwell.study.importers.fieldopt.driver_wells import Table, read_wells
from trustwell.study.plain_terms import in_plain_terms
from trustwell.study.schema import Optimizer, Study
from trustwell.study.validation import parse_study
from trustwell.text import encoding_of

_STEP_LENGTHS = {"InitialStepLength": "initial_radius", "MinimumStepLength": "min_radius"}
_FACTORS = {"ExpansionFactor": "expansion", "ContractionFactor": "contraction"}
_NPV_INTERVALS = {"Yearly": ("NPVYears", 365), "Monthly": ("NPVMonths", 30)}
_MOST_INTERVALS = 10_000


def import_driver(
    driver: Path | str, deck: Path | str, cancel: Event | None = None
) -> tuple[Study, list[str]]:
    """The study, and a sentence for each thing that was left out or changed."""
    root = read_driver(Path(driver))
    model = open_model(deck, cancel)
    left = _about_the_encoding(Path(driver))
    section, optimizer = root.child("Model"), root.child("Optimizer", required=False)
    times = _control_times(section)
    wells = read_wells(section.children("Wells"), model, times[-1], left)
    names = {well["name"].upper() for well in wells.values()}
    staying = [well.name for well in deck_wells(model.deck) if well.name.upper() not in names]
    if staying:
        left.append(f"The deck's own wells stay, with their controls: {', '.join(staying)}.")
    constraints = apply_constraints(
        optimizer.children("Constraints"),
        wells,
        model.reservoir.grid,
        len(wells) + len(staying),
        left,
    )
    data = {
        "title": root.child("Global", required=False).text("Name", ""),
        "deck": Path(deck).absolute(),
        "schedule": {"days": times[-1], "forecast_from": 0 if end_of_history(model.deck) else None},
        "wells": list(wells.values()),
        "objective": read_objective(optimizer, wells, times, left),
        "constraints": constraints,
        "optimizer": _optimizer(optimizer, list(wells.values()), left),
    }
    try:
        study = parse_study(data)
    except InputError as error:
        raise InputError(f"this gives no valid study: {error.cause}", driver) from None
    study = _as_in_fieldopt(study, model.deck, left)

    # The deck that the user names takes the place of these.
    section.skip("Reservoir")
    if root.has("Simulator"):
        root.skip("Simulator")
        left.append("Simulator is left out: Trustwell's own settings choose and start it.")
    left.extend(f"{place} is left out." for place in root.unread())
    if adapted(model.deck)[1]:
        left.append("The deck has options that Flow lacks; adapt_deck = true would drop them.")
    try:
        case = Case(study, (model,))
        case.check()
        case.scenario()
    except InputError as error:
        left.append(f"The study does not yet fit this deck: {error.cause}.")
    return study, left


def _as_in_fieldopt(study: Study, deck: Deck, left: list[str]) -> Study:
    """It leaves the pressure limit of a rate to the simulator, and pays from heel to toe."""
    wells = [in_plain_terms(well, deck) for well in study.wells]
    pairs = zip(wells, study.wells, strict=True)
    if names := [a.name for a, b in pairs if (a.bhp, a.controls) != (b.bhp, b.controls)]:
        left.append(
            f"As in FieldOpt, the rates of {', '.join(names)} have the simulator's own pressure"
            " limit, which no real well reaches. It is their `bhp`: replace it with yours."
        )
    if study.objective.npv and study.objective.npv.length_cost:
        left.append("length_cost is paid from the surface, and in FieldOpt from heel to toe.")
    return study.changed(wells=wells)


def _about_the_encoding(driver: Path) -> list[str]:
    if encoding_of(driver.read_bytes(), driver) == "cp1252":
        return ["The file is not UTF-8, so its names are read as Windows-1252."]
    return []


def _control_times(model: Node) -> list[float]:
    times = {0.0, *model.numbers("ControlTimes")}
    if model.has("NPVInterval"):
        key, days = _NPV_INTERVALS[model.choice("NPVInterval", tuple(_NPV_INTERVALS))]
        if model.integer(key) > _MOST_INTERVALS:
            raise model.error(key, f"should be at most {_MOST_INTERVALS}")
        times.update(float(days * n) for n in range(model.integer(key)))
    if len(times) < 2 or min(times) < 0:
        raise model.error("ControlTimes", "should be days from 0 on, at least one of them after 0")
    return sorted(times)


def _optimizer(node: Node, wells: list[Table], left: list[str]) -> Table:
    kind, parameters = node.text("Type", ""), node.child("Parameters", required=False)
    settings: Table = {}
    if kind.lower() == "trustregion":
        settings["method"] = "classic"
    elif kind:
        left.append(f"The optimizer {kind} is replaced by the adaptive trust-region method.")
    if parameters.has("MaxEvaluations"):
        settings["max_simulations"] = parameters.integer("MaxEvaluations")
    # Where no path moves, the step lengths are of rates or valves, and would be no radii.
    anything_moves = any(well["optimize"] for well in wells)
    if not anything_moves and not any("vary" in well for well in wells):
        left.append("No well's path is a variable: set optimize = true on those that may move.")
    for key, ours in {**_FACTORS, **(_STEP_LENGTHS if anything_moves else {})}.items():
        if parameters.has(key):
            settings[ours] = parameters.number(key)
    usual = Optimizer()
    if "min_radius" in settings:
        settings.setdefault("initial_radius", max(usual.initial_radius, settings["min_radius"]))
    elif "initial_radius" in settings:
        settings["min_radius"] = min(usual.min_radius, settings["initial_radius"])
    return settings
