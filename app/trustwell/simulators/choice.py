"""From a simulator's name to the simulator."""

from pathlib import Path
from threading import Event

from trustwell.bundled import bundled_folder
from trustwell.deck.adapt import adapted_if_agreed
from trustwell.deck.scenario import Scenario
from trustwell.errors import InputError, TrustwellError
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.external import ExternalSimulator
from trustwell.simulators.flow import HOW_TO_GET_FLOW, Flow, find_flow
from trustwell.simulators.opening import Model, open_model
from trustwell.simulators.protocol import Simulator
from trustwell.simulators.settings import Settings, load_settings

_FLOW_KINDS = {
    "path": "the program {0}",
    "command": "the command {0}",
    "wheel": "the opm-simulators wheel",
    "wsl": "through WSL",
}


def create_simulator(
    name: str,
    model: Model,
    adapt_deck: bool = False,
    accuracy: str = "normal",
    settings: Settings | None = None,
) -> Simulator:
    settings = settings or load_settings()
    if name == "builtin":
        from trustwell.simulators.builtin.simulator import BuiltinSimulator

        simulator = BuiltinSimulator(model, accuracy)
        if model.is_adapted:
            adapted_if_agreed(model.deck, adapt_deck)
        return simulator
    if name == "flow":
        return ExternalSimulator(Flow(settings), adapted_if_agreed(model.deck, adapt_deck)[0])
    if name == "eclipse":
        return ExternalSimulator(Eclipse(settings), model.deck)
    raise InputError(f"there is no simulator {name!r}; choose auto, builtin, flow or eclipse")


def flow_available(settings: Settings | None = None) -> bool:
    return find_flow(settings or load_settings()) is not None


def require_simulator(name: str, settings: Settings) -> None:
    if name == "flow" and not flow_available(settings):
        raise TrustwellError(f"OPM Flow was not found. {HOW_TO_GET_FLOW}")
    if name == "eclipse" and not Eclipse(settings).is_available:
        command = settings.eclipse_command
        raise TrustwellError(f"The program of {command!r} was not found; see the settings.")


def probe_simulator(name: str, settings: Settings, cancel: Event | None = None) -> str:
    """Simulates a day of an example, and says in a sentence that it worked."""
    require_simulator(name, settings)
    models = (open_model(deck) for deck in sorted(Path(bundled_folder("decks")).glob("*/*.DATA")))
    model = next(model for model in models if "gas" not in model.deck.phases)
    simulator = create_simulator(name, model, settings=settings)
    seconds = simulator.simulate(Scenario(days=1), cancel or Event()).seconds
    found = find_flow(settings) if name == "flow" else None
    how = f" ({_FLOW_KINDS[found.kind].format(*found.command)})" if found else ""
    return f"{name}{how} simulated a day of an example in {seconds:.1f} s."
