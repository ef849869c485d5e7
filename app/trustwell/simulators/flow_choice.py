"""Which of the installed Flows simulates a deck: the newest that accepts it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Event

from trustwell.deck.model import Deck
from trustwell.deck.output import for_our_reading
from trustwell.errors import SimulationError, UnsupportedError
from trustwell.folders import cache_folder
from trustwell.simulators.external import CASE, run_deck
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_installations import Release, required_flows
from trustwell.simulators.scratch import scratch_folder
from trustwell.simulators.settings import Settings


@dataclass(frozen=True)
class FlowChoice:
    release: Release
    refusals: tuple[str, ...] = ()
    """Why each newer Flow was passed over."""

    def __str__(self) -> str:
        return " ".join([f"The Flow in use is {self.release}.", *self.refusals])


def choose_flow(decks: Sequence[Deck], settings: Settings, cancel: Event) -> FlowChoice:
    """If none accepts them all, the newest, whose simulation then says what is wrong."""
    releases = [found.release for found in required_flows(settings)]
    refusals: list[str] = []
    able = []
    for release in releases if len(releases) > 1 else ():
        try:
            for deck in decks:
                _read(Flow(settings, release, dry_run=True), deck, cancel)
        except (SimulationError, UnsupportedError) as error:
            refusals.append(
                f"{release} was passed over: {' '.join(error.cause.split()).rstrip('.')}."
            )
            able += [release] if isinstance(error, SimulationError) else []
        else:
            return FlowChoice(release, tuple(refusals))
    return FlowChoice((able or releases)[0])


def _read(flow: Flow, deck: Deck, cancel: Event) -> None:
    """Only acceptance is remembered: a failure may have been the machine's."""
    name = f"{deck.fingerprint[:32]}-{flow.release.kind}-{flow.release.version}"
    mark = cache_folder() / "accepted" / name
    if mark.exists():
        return
    with scratch_folder() as folder:
        run_deck(flow, for_our_reading(deck), folder / CASE, cancel)
    with suppress(OSError):
        mark.parent.mkdir(exist_ok=True)
        mark.touch()
