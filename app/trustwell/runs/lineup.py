"""Which simulator searches and which verifies: the meaning of `auto`."""

from dataclasses import dataclass

from trustwell.deck.adapt import adapted
from trustwell.deck.edit import apply_scenario
from trustwell.deck.scenario import Scenario
from trustwell.errors import InfeasibleError, UnsupportedError
from trustwell.runs.events import Notice, Paths
from trustwell.runs.workers import Simulators
from trustwell.simulators.choice import create_simulator, flow_available, require_simulator
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.flow import HOW_TO_GET_FLOW
from trustwell.simulators.protocol import Simulator
from trustwell.simulators.settings import Settings
from trustwell.study.case import Case

COMPILING = "Compiling the built-in engine. This happens once, and takes up to a minute."


@dataclass(frozen=True)
class Lineup:
    search: str
    verifier: str | None
    simulators: Simulators
    notices: tuple[Notice, ...]


def line_up(
    case: Case, name: str, settings: Settings, paths: Paths | None = None, verify: bool = True
) -> Lineup:
    """Checks the study, with its wells at `paths`, against the simulators that it needs."""
    case.check()
    scenarios = [_scenario(case, paths, realization) for realization in range(len(case.models))]
    notices = _about_the_deck(case, scenarios[0])
    search, verifier = ("builtin" if name == "auto" else name), None
    try:
        simulators = _create(case, search, scenarios, settings)
    except UnsupportedError as declined:
        if name != "auto":
            raise
        if not flow_available(settings):
            hint = " Or choose the eclipse simulator." if Eclipse(settings).is_available else ""
            cause = f"{declined.cause}\nThis deck needs another simulator. {HOW_TO_GET_FLOW}{hint}"
            raise type(declined)(cause, declined.file, declined.line) from None
        search = "flow"
        simulators = _create(case, search, scenarios, settings)
        notices.append(
            Notice(f"Flow is used, as the built-in engine declines the deck: {declined}")
        )
    if name == "auto" and search == "builtin" and verify:
        if flow_available(settings):
            verifier = "flow"
            simulators |= _create(case, verifier, scenarios, settings)
        else:
            notices.append(Notice("OPM Flow was not found, so the result is not verified.", True))
    if "flow" in (search, verifier) or case.model.is_adapted:
        changes = dict.fromkeys(line for model in case.models for line in adapted(model.deck)[1])
        notices += [Notice(f"Adapted for Flow: {line}") for line in changes if search != "eclipse"]
    return Lineup(search, verifier, simulators, tuple(notices))


def compiling_notice(simulator: str) -> Notice | None:
    if simulator != "builtin":
        return None
    from trustwell.simulators.builtin.simulator import is_compiled

    return None if is_compiled() else Notice(COMPILING)


def _scenario(case: Case, paths: Paths | None, realization: int) -> Scenario:
    try:
        return case.scenario(paths, realization)
    except InfeasibleError as error:
        # A search can find a place for a well that may move, but not for any other.
        fixed = tuple(well for well in case.study.wells if not well.optimize)
        if paths is None or not any(well.optimize for well in case.study.wells):
            raise
        try:
            return Case(case.study.changed(wells=fixed), case.models).scenario(None, realization)
        except InfeasibleError as other:
            raise InfeasibleError(other.cause, key="wells") from error


def _create(
    case: Case, name: str, scenarios: list[Scenario], settings: Settings
) -> dict[tuple[str, int], Simulator]:
    require_simulator(name, settings)
    study, simulators = case.study, {}
    for realization, (model, scenario) in enumerate(zip(case.models, scenarios, strict=True)):
        simulator = create_simulator(
            name, model, study.adapt_deck, study.builtin.accuracy, settings
        )
        simulator.check(scenario)
        simulators[name, realization] = simulator
    return simulators


def _about_the_deck(case: Case, scenario: Scenario) -> list[Notice]:
    notes = [*case.model.notes, *apply_scenario(case.model.deck, scenario).notes]
    notes += [
        f"{well.name} is wide for some of its cells: ln(r0/rw) + skin was raised to 0.1 there."
        for well in scenario.wells
        if well.connections.capped.any()
    ]
    return [Notice(note, warning=True) for note in notes]
