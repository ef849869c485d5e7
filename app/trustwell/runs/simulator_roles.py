"""Which simulator searches and which verifies: the meaning of `auto`."""

from dataclasses import dataclass, replace
from threading import Event

from trustwell.deck.adapt import adapted, adapted_if_agreed
from trustwell.deck.edit import apply_scenario
from trustwell.deck.history import end_of_history
from trustwell.deck.scenario import Scenario
from trustwell.errors import AdaptationNeededError, InfeasibleError, InputError, UnsupportedError
from trustwell.runs.events import Notice, Paths, gives_estimates
from trustwell.runs.refused_study import refuse_if_to_blame
from trustwell.runs.workers.pool import Simulators
from trustwell.search.decision_variables import DecisionVariables
from trustwell.search.ladder.realization_split import split_realizations
from trustwell.simulators.choice import create_simulator, flow_available, require_simulator
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_choice import FlowChoice, choose_flow
from trustwell.simulators.flow_installations import HOW_TO_GET_FLOW, Release
from trustwell.simulators.flow_log import REJECTION
from trustwell.simulators.protocol import Simulator
from trustwell.simulators.settings import Settings
from trustwell.study.case import Case
from trustwell.study.schema import Well

COMPILING = "Compiling the engine's solver for such decks. This happens once, and takes a minute."
SCREENING = "The screening model's figures are estimates, which only rank places."
SCREENING_RUNG = "screening"
"""The name under which the ladder's lowest rung is among a run's simulators."""
_WITHOUT_FLOW = '\nOnly the verification needs this: simulator = "builtin" goes without it.'
_LARGE_CELLS, _FIELD_CELLS = 5000, 30_000
_LARGE_ENSEMBLE = 5
_ENGINE_BATCH = 2


@dataclass(frozen=True)
class SimulatorRoles:
    search: str
    verifier: str | None
    simulators: Simulators
    notices: tuple[Notice, ...]
    scenario: Scenario
    """That of the first realization, as it was checked."""
    flow: Release | None = None


def assign_simulators(
    case: Case,
    name: str,
    settings: Settings,
    paths: Paths | None = None,
    verify: bool = True,
    flow: Release | None = None,
    cancel: Event | None = None,
) -> SimulatorRoles:
    """Checks the study, with its wells at `paths`, against the simulators that it needs.

    `flow` is the Flow that a resumed run keeps to.
    """
    case.check()
    scenarios = _scenarios(case, paths)
    notices = _about_the_deck(case, scenarios[0])
    search, verifier = ("builtin" if name == "auto" else name), None
    simulators = {}
    try:
        if search != "flow":
            simulators = _create(case, search, scenarios, settings)
    except UnsupportedError as declined:
        if name != "auto":
            raise
        if not flow_available(settings):
            hint = " Or choose the eclipse simulator." if Eclipse(settings).is_available else ""
            cause = f"{declined.cause}\nThis deck needs another simulator. {HOW_TO_GET_FLOW}{hint}"
            raise type(declined)(cause, declined.file, declined.line) from None
        search = "flow"
        notices.append(
            Notice(f"Flow is used, as the built-in engine declines the deck: {declined}")
        )
    if gives_estimates(case.study, search):
        notices.append(Notice(SCREENING))
    if name == "auto" and search == "builtin" and verify:
        if flow_available(settings):
            verifier = "flow"
        else:
            notices.append(Notice("OPM Flow was not found, so the result is not verified.", True))
    changes: list[str] = []
    if "flow" in (search, verifier):
        cancel = cancel or Event()
        try:
            choice = _choose(case, scenarios, settings, cancel, flow, verify)
        except AdaptationNeededError as needed:
            cause = needed.cause + _WITHOUT_FLOW * bool(verifier)
            raise AdaptationNeededError(cause, needed.file) from None
        except InputError as error:
            if error.cause.startswith(REJECTION):
                refuse_if_to_blame(case, scenarios[0], 0, settings, cancel)
            if not verifier:
                raise
            verifier = None
            notices.append(Notice(f"No Flow can verify the result: {error}", True))
        else:
            flow = Flow(settings, choice.release).installation.release
            simulators |= _create(case, "flow", scenarios, settings, flow)
            notices.append(Notice(str(choice)))
            changes += choice.changes
    if case.study.adapt_deck and ("flow" in (search, verifier) or case.model.is_adapted):
        changes[:0] = (line for model in case.models for line in adapted(model.deck)[1])
        lines = dict.fromkeys(changes) if search != "eclipse" else ()
        notices += [Notice(f"Adapted for Flow: {line}") for line in lines]
    return SimulatorRoles(search, verifier, simulators, tuple(notices), scenarios[0], flow)


def likely_roles(case: Case, settings: Settings) -> tuple[str, str | None]:
    """Which simulator will search and which verify, without trying the deck on Flow."""
    if case.study.simulator != "auto":
        return case.study.simulator, None
    try:
        create_simulator("builtin", case.model, case.study.adapt_deck, case.study.builtin.accuracy)
    except UnsupportedError:
        return "flow", None
    return "builtin", "flow" if flow_available(settings) else None


def is_large(case: Case) -> bool:
    return len(case.model.reservoir.grid.active_cells) >= _LARGE_CELLS


def is_field(case: Case) -> bool:
    """The proxy knows neither a history nor what so many cells hold."""
    cells = len(case.model.reservoir.grid.active_cells)
    return cells >= _FIELD_CELLS or end_of_history(case.model.deck) is not None


def climbs_ladder(case: Case, search: str) -> bool:
    """All but places in a plain waterflood, which the flow proxy ranks well and far faster."""
    study = case.study
    if study.optimizer.method != "adaptive":
        return False
    is_ensemble = len(study.decks) >= _LARGE_ENSEMBLE or bool(study.objective.min_realizations)
    is_dear = search != "builtin" or "gas" in case.model.deck.phases or is_field(case)
    return is_dear or is_ensemble or bool(DecisionVariables(case).variables)


def batch_size_of(case: Case, search: str, workers: int) -> int:
    """On the engine it does not follow the workers, so that their number changes no result."""
    if size := case.study.optimizer.batch_size:
        return size
    if search == "builtin" and case.study.optimizer.method == "adaptive":
        return _ENGINE_BATCH
    count = len(case.models)
    if climbs_ladder(case, search):
        count = len(split_realizations(count, case.study.optimizer.seed).judged)
    return max(1, workers // count)


def with_screening(roles: SimulatorRoles, case: Case) -> SimulatorRoles:
    simulators = dict(roles.simulators)
    try:
        for realization in split_realizations(len(case.models), case.study.optimizer.seed).seen:
            simulator = create_simulator("builtin", case.models[realization], True, "screening")
            if not realization:
                simulator.check(roles.scenario)
            simulators[SCREENING_RUNG, realization] = simulator
    except InputError as error:
        notice = Notice(f"The search has no screening model, and is slower for it: {error}", True)
        return replace(roles, notices=(*roles.notices, notice))
    return replace(roles, simulators=simulators)


def compiling_notice(roles: SimulatorRoles) -> Notice | None:
    if roles.search != "builtin" and (SCREENING_RUNG, 0) not in roles.simulators:
        return None
    from trustwell.simulators.builtin import BuiltinSimulator

    engines = (each for each in roles.simulators.values() if isinstance(each, BuiltinSimulator))
    return None if all(engine.is_compiled() for engine in engines) else Notice(COMPILING)


def _scenarios(case: Case, paths: Paths | None) -> list[Scenario]:
    """Where a well misses a realization, that is checked with the other wells."""
    try:
        found, _ = case.scenarios(paths)
    except InfeasibleError as error:
        # A search can find a place for a well that may move, but not for any other.
        fixed = tuple(well for well in case.study.wells if not well.optimize)
        if paths is None or len(fixed) == len(case.study.wells):
            raise
        try:
            Case(case.study.changed(wells=fixed), case.models).scenarios()
        except InfeasibleError as other:
            raise InfeasibleError(other.cause, key="wells") from error
        found = {}
    return [found.get(n) or _of_connected_wells(case, paths, n) for n in range(len(case.models))]


def _of_connected_wells(case: Case, paths: Paths | None, realization: int) -> Scenario:
    def connects(well: Well) -> bool:
        path = (paths or {}).get(well.name)
        return not well.path or len(case.completion(well, path, realization).connections) > 0

    study = case.study.changed(wells=list(filter(connects, case.study.wells)))
    return Case(study, case.models).scenario(paths, realization)


def _choose(
    case: Case,
    scenarios: list[Scenario],
    settings: Settings,
    cancel: Event,
    only: Release | None,
    searches: bool,
) -> FlowChoice:
    """Realizations with the same keywords differ in their numbers only, so one stands for all."""
    decks = {}
    for model, scenario in zip(case.models, scenarios, strict=True):
        names = frozenset(keyword.name for keyword in model.deck.keywords)
        if names not in decks:
            deck = adapted_if_agreed(model.deck, case.study.adapt_deck)[0]
            decks[names] = apply_scenario(deck, scenario)
    return choose_flow(
        list(decks.values()), settings, cancel, case.study.adapt_deck, only, searches
    )


def _create(
    case: Case,
    name: str,
    scenarios: list[Scenario],
    settings: Settings,
    flow: Release | None = None,
) -> dict[tuple[str, int], Simulator]:
    require_simulator(name, settings)
    study, simulators = case.study, {}
    for realization, (model, scenario) in enumerate(zip(case.models, scenarios, strict=True)):
        simulator = create_simulator(
            name, model, study.adapt_deck, study.builtin.accuracy, settings, flow
        )
        simulator.check(scenario)
        simulators[name, realization] = simulator
    return simulators


def _about_the_deck(case: Case, scenario: Scenario) -> list[Notice]:
    notes = [*dict.fromkeys(note for model in case.models for note in model.notes)]
    notes += apply_scenario(case.model.deck, scenario).notes
    notes += [
        f"{well.name} is wide for some of its cells: ln(r0/rw) + skin was raised to 0.1 there."
        for well in scenario.wells
        if well.connections.capped.any()
    ]
    return [Notice(note, warning=True) for note in notes]
