"""Runs a deck on one release of OPM Flow."""

from dataclasses import dataclass
from pathlib import Path
from threading import Event

from trustwell.deck.adapt import adaptation_needed, adapted, gaps_left, mended, passed_over
from trustwell.deck.for_flow import respelt
from trustwell.deck.gaps.gap import ANY_FLOW
from trustwell.deck.gaps.idle_oil import is_gas_water, with_idle_oil
from trustwell.deck.gaps.refused_keywords import listed
from trustwell.deck.inert_gas import with_inert_gas
from trustwell.deck.model import Deck
from trustwell.errors import SimulationError, TrustwellError, UnsupportedError
from trustwell.simulators.external import Remarks
from trustwell.simulators.flow_installations import (
    HOW_TO_GET_FLOW,
    Installation,
    Release,
    find_flow,
    mpi_environment,
    required_flows,
)
from trustwell.simulators.flow_log import (
    exit_status,
    failure,
    ignored_in,
    ignoring,
    read_log,
    reading_warnings,
    shut_wells,
)
from trustwell.simulators.flow_wheel import DRY_RUN
from trustwell.simulators.process import LOG_NAME, run_process, tail
from trustwell.simulators.settings import Settings

__all__ = ["HOW_TO_GET_FLOW", "Flow", "find_flow"]

_ARGUMENTS = ("--threads-per-process=1", "--enable-async-ecl-output=false", "--output-dir=.")
_ONE_QUIET_PROCESS = {
    "OMP_NUM_THREADS": "1",
    "OMP_THREAD_LIMIT": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
# Without these Open MPI probes the network, even for one process. A command may start several.
_WITHOUT_NETWORK = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}


@dataclass(frozen=True)
class Flow:
    """Looks for its release on each use, as it may have been sent to another machine."""

    settings: Settings
    release: Release
    dry_run: bool = False
    """Whether it only reads the deck, schedule and all."""
    may_adapt: bool = False
    """Whether the user has agreed to do without what it lacks."""
    name: str = "flow"

    @property
    def installation(self) -> Installation:
        installed = required_flows(self.settings)
        for found in installed:
            if found.release == self.release:
                return found
        others = " and ".join(str(found.release) for found in installed)
        raise TrustwellError(
            f"the run keeps to {self.release}, but this machine has {others}. Install it, or"
            " choose another Flow in the settings (flow or flow_command)"
        )

    def version_for(self, deck: Deck) -> str:
        """ANY_FLOW where it is unknown, or makes no difference."""
        if self.release.version or not passed_over(deck, ANY_FLOW):
            return self.release.version
        return self.installation.version

    def mended(self, deck: Deck) -> Deck:
        version = self.version_for(deck)
        for place in listed("undroppable")(deck):
            raise place.keyword.error("Flow lacks this keyword", UnsupportedError)
        if gaps_left(deck, version):
            if not self.may_adapt:
                raise adaptation_needed(deck, version)
            deck = adapted(deck, version)[0]
        return mended(deck, version)

    def prepared(self, deck: Deck) -> Deck:
        deck = respelt(self.mended(deck))
        if self.release.kind != "wheel":
            return deck
        if deck.phases == ("oil", "water") and not deck.restart:
            return with_inert_gas(deck)
        if len((deck := with_idle_oil(deck) if is_gas_water(deck) else deck).phases) == 3:
            return deck
        restarted = "restarted " if deck.restart else ""
        cause = f"the Flow wheel cannot run a {restarted}deck of {' and '.join(deck.phases)} alone"
        raise UnsupportedError(f"{cause}; put a flow program on PATH", deck.path)

    def ignored(self, deck: Deck, log: str) -> tuple[str, ...]:
        ignored, title = ignored_in(log, deck), self.release.title
        if ignored and not self.may_adapt:
            lines = [
                str(where.error(f"{f'item {item} ' * bool(item)}ignored by {title}"))
                for where, item in ignored
            ]
            raise adaptation_needed(deck, self.version_for(deck), lines)
        return tuple(ignoring(title, *each) for each in ignored)

    def run(self, deck_file: Path, cancel: Event) -> Remarks:
        folder = deck_file.parent
        environment = _ONE_QUIET_PROCESS | mpi_environment(folder)
        if self.release.kind != "command":
            environment |= _WITHOUT_NETWORK
        command = [*self.installation.command, deck_file.name, *_ARGUMENTS]
        if self.dry_run:
            command.append(DRY_RUN)
        if self.release.kind == "wsl":
            # Windows' environment stays outside, and so do its paths.
            inside = environment | mpi_environment(Path())
            command[2:2] = ["env", *(f"{name}={value}" for name, value in inside.items())]
        status = run_process(
            command, folder, 60 * self.settings.timeout_minutes, cancel, environment
        )
        whole, log = read_log(folder / LOG_NAME), tail(folder / LOG_NAME)
        if exited := exit_status(whole):
            raise SimulationError(f"an action of the deck reports a failure: EXIT {exited}", log)
        if status:
            raise SimulationError(failure(status, log), log)
        warnings = (*reading_warnings(whole, self.release.title), *shut_wells(whole))
        return Remarks(warnings, has_exited=exited is not None, log=whole)
