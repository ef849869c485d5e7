"""Which of the installed Flows simulates a deck: the newest that honours all of it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Event

from trustwell.deck.adapt import adapted
from trustwell.deck.model import Deck
from trustwell.deck.output import for_our_reading
from trustwell.errors import AdaptationNeededError, InputError, SimulationError, UnsupportedError
from trustwell.folders import cache_folder
from trustwell.simulators.external import CASE, run_deck
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_installations import Release, required_flows
from trustwell.simulators.flow_log import REJECTION
from trustwell.simulators.scratch import scratch_folder
from trustwell.simulators.settings import Settings


@dataclass(frozen=True)
class FlowChoice:
    release: Release
    refusals: tuple[str, ...] = ()
    """Why each newer Flow was passed over."""
    changes: tuple[str, ...] = ()
    """What this one needs adapted."""

    def __str__(self) -> str:
        return " ".join([f"The Flow in use is {self.release}.", *self.refusals])


def choose_flow(
    decks: Sequence[Deck],
    settings: Settings,
    cancel: Event,
    may_adapt: bool = False,
    only: Release | None = None,
    is_needed_late: bool = False,
) -> FlowChoice:
    """Raises an InputError, with the cause, if none will do.

    A lone Flow does not read the decks beforehand, as its first simulation tells as much; unless
    that `is_needed_late`, after a search.
    """
    releases = [only] if only else [found.release for found in required_flows(settings)]
    flows = [Flow(settings, release, dry_run=True) for release in releases]
    reads = is_needed_late or len(flows) > 1
    refusals: dict[Release, SimulationError | UnsupportedError] = {}
    for flow in (*flows, *(replace(flow, may_adapt=True) for flow in flows if may_adapt)):
        earlier = refusals.get(flow.release)
        if earlier and not isinstance(earlier, AdaptationNeededError):
            continue
        try:
            for deck in decks:
                _read(flow, deck, cancel) if reads else flow.prepared(deck)
        except (SimulationError, UnsupportedError) as error:
            refusals[flow.release] = error
            continue
        newer = releases[: releases.index(flow.release)]
        causes = tuple(f"{r} was passed over: {_in_short(refusals[r])}." for r in newer)
        changes = (line for deck in decks for line in adapted(deck, flow.version_for(deck))[1])
        return FlowChoice(flow.release, causes, tuple(changes))
    return _despite(refusals, decks[0])


def _despite(refusals: dict[Release, SimulationError | UnsupportedError], deck: Deck) -> FlowChoice:
    """A Flow whose failure may have been the machine's, or else the refusal that helps most."""
    errors = list(refusals.values())
    for error in errors:
        if isinstance(error, AdaptationNeededError):
            raise error
    for release, error in refusals.items():
        if isinstance(error, SimulationError):
            if error.cause.startswith(REJECTION):
                raise InputError(error.cause, deck.path) from error
            return FlowChoice(release)
    raise errors[0]


def _in_short(error: SimulationError | UnsupportedError) -> str:
    listing = error.cause.partition("\n")[2] if isinstance(error, AdaptationNeededError) else ""
    return " ".join(
        (f"it needs adapt_deck for {listing}" if listing else error.cause).split()
    ).rstrip(".")


def _read(flow: Flow, deck: Deck, cancel: Event) -> None:
    """Only acceptance is remembered: a failure may have been the machine's."""
    name = f"{deck.fingerprint[:32]}-{flow.installation.key}{'-adapted' * flow.may_adapt}"
    mark = cache_folder() / "accepted" / name
    if mark.exists():
        return
    with scratch_folder() as folder:
        run_deck(flow, for_our_reading(deck), folder / CASE, cancel)
    with suppress(OSError):
        mark.parent.mkdir(exist_ok=True)
        mark.touch()
