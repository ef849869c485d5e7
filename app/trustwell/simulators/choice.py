"""From a simulator's name to the simulator."""

from pathlib import Path
from threading import Event

from trustwell.bundled import bundled_folder
from trustwell.deck.adapt import adaptation_needed, adapted_if_agreed
from trustwell.deck.scenario import Scenario
from trustwell.errors import InputError, TrustwellError
from trustwell.simulators.eclipse import Eclipse
from trustwell.simulators.ensemble import kept_like
from trustwell.simulators.external import ExternalSimulator
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_choice import choose_flow
from trustwell.simulators.flow_installations import (
    Release,
    find_flow,
    installed_flows,
    required_flows,
)
from trustwell.simulators.opening import Model, open_model
from trustwell.simulators.protocol import Simulator
from trustwell.simulators.restarts import RestartingSimulator
from trustwell.simulators.settings import Settings, load_settings


def create_simulator(
    name: str,
    model: Model,
    adapt_deck: bool = False,
    accuracy: str = "normal",
    settings: Settings | None = None,
    flow: Release | None = None,
) -> Simulator:
    """Without `flow`, the newest Flow that honours the deck with its own wells."""
    settings = settings or load_settings()
    if name == "builtin":
        from trustwell.simulators.builtin import BuiltinSimulator

        simulator = BuiltinSimulator(model, accuracy)
        if model.is_adapted and not adapt_deck and accuracy != "screening":
            raise adaptation_needed(model.deck)
        return simulator
    if name == "flow":
        deck = adapted_if_agreed(model.deck, adapt_deck)[0]
        flow = flow or choose_flow([deck], settings, Event(), adapt_deck).release
        program = Flow(settings, flow, may_adapt=adapt_deck)
        return RestartingSimulator(program, kept_like(model, deck))
    if name == "eclipse":
        return ExternalSimulator(Eclipse(settings), kept_like(model, model.deck))
    raise InputError(f"there is no simulator {name!r}; choose auto, builtin, flow or eclipse")


def flow_available(settings: Settings | None = None) -> bool:
    return find_flow(settings or load_settings()) is not None


def require_simulator(name: str, settings: Settings) -> None:
    if name == "flow":
        required_flows(settings)
    if name == "eclipse" and not Eclipse(settings).is_available:
        command = settings.eclipse_command
        raise TrustwellError(f"The program of {command!r} was not found; see the settings.")


def probe_simulator(name: str, settings: Settings, cancel: Event | None = None) -> str:
    """Simulates a day of an example, on each Flow if there are several, and says so."""
    require_simulator(name, settings)
    models = (open_model(deck) for deck in sorted(Path(bundled_folder("decks")).glob("*/*.DATA")))
    model = next(model for model in models if "gas" not in model.deck.phases)

    def tried(title: str, flow: Release | None = None) -> str:
        simulator = create_simulator(name, model, settings=settings, flow=flow)
        seconds = simulator.simulate(Scenario(days=1), cancel or Event()).seconds
        return f"{title} simulated a day of an example in {seconds:.1f} s."

    if name != "flow":
        return tried(name)
    return "\n".join(tried(str(found), found.release) for found in installed_flows(settings))
