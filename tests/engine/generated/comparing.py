"""One generated deck on the engine and on Flow, and the shrinking of a difference."""

import hashlib
import pickle
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event

from tests.engine.generated.schedules import deck_text
from tests.small_field import write
from trustwell.deck.adapt import mended
from trustwell.deck.gaps.gap import NEWEST
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import end_day
from trustwell.errors import TrustwellError, UnsupportedError
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.flow_installations import find_flow
from trustwell.simulators.opening import open_model
from trustwell.simulators.settings import Settings

BOUND = 0.01
STEPS, SHORT_STEPS, SHORTEST_STEPS = 200, 1000, 5000
"""A study caps Flow's at the first by default. Its own error in time can then pass the bound."""
_WHEEL = Settings(flow="wheel", timeout_minutes=1)
"""A deck takes it a few seconds, unless it never ends."""


@dataclass(frozen=True)
class Verdict:
    kind: str
    """agrees, differs, declined, failed; or unrun, if Flow does not run the deck."""
    cause: str = ""
    misses: dict = field(default_factory=dict)
    warnings: tuple = ()


def misses(ours, theirs):
    """Oil as a share of Flow's; gas of all gas, and water of all liquid, produced or injected."""

    def total(curves, key):
        return curves.at(key) if key in curves.vectors else 0.0

    oil, water, gas = (total(theirs, f"F{phase}PT") for phase in "OWG")
    liquid, gas = max(oil + water, total(theirs, "FWIT")), max(gas, total(theirs, "FGIT"))
    scales = {"FOPT": oil, "FWPT": liquid, "FWIT": liquid, "FGPT": gas, "FGIT": gas}
    # A field that never flows has totals of mere rounding.
    return {k: (total(ours, k) - total(theirs, k)) / max(s, 100) for k, s in scales.items()}


@dataclass(frozen=True)
class Comparison:
    """Flow's results are kept in the folder, by the text of the deck that it is given."""

    folder: Path

    def settled(self, rock, entries):
        """The verdict with a study's steps, or else with short ones on both; and those steps.

        The shortest are tried only where Flow's own totals have not yet settled.
        """
        verdict, steps = self.verdict(rock, entries), STEPS
        for more in (SHORT_STEPS, SHORTEST_STEPS):
            if verdict.kind != "differs" or (steps > STEPS and self.drift(rock, entries) <= BOUND):
                break
            if (finer := self.verdict(rock, entries, more)).kind == "unrun":
                break
            verdict, steps = finer, more
        return verdict, steps

    def drift(self, rock, entries):
        """By how much Flow differs from itself with short steps."""
        usual, short = (self.outcome("flow", rock, entries, n).curves for n in (STEPS, SHORT_STEPS))
        return max(map(abs, misses(usual, short).values()))

    def verdict(self, rock, entries, steps=STEPS):
        theirs = self.outcome("flow", rock, entries, steps)
        if isinstance(theirs, str):
            return Verdict("unrun", theirs)
        try:
            ours = self.outcome("builtin", rock, entries, steps)
        except UnsupportedError as error:
            return Verdict("declined", error.cause)
        except TrustwellError as error:
            return Verdict("failed", str(error))
        found = misses(ours.curves, theirs.curves)
        kind = "agrees" if max(map(abs, found.values())) <= BOUND else "differs"
        return Verdict(kind, "", found, (*ours.warnings, *theirs.warnings))

    def outcome(self, simulator, rock, entries, steps=STEPS):
        """For Flow, the cause in place of an outcome if it fails."""
        text = deck_text(rock, entries)
        name = hashlib.sha256(text.encode()).hexdigest()[:20]
        empty = self.folder / f"ROCK{rock.seed}.DATA"
        if not empty.exists():
            write(empty, deck_text(rock, [("TSTEP", "1")]))
        deck = normalise(read_deck(write(self.folder / "decks" / f"{name}.DATA", text)))
        model = replace(open_model(empty), deck=deck)
        scenario = Scenario(max_step_days=end_day(deck) / steps)
        if simulator == "builtin":
            return create_simulator(simulator, model).simulate(scenario, Event())
        kept = self.folder / "flow" / f"{mended(deck, NEWEST).fingerprint[:20]}-{steps}"
        if kept.exists():
            return pickle.loads(kept.read_bytes())
        try:
            flow = create_simulator("flow", model, settings=_WHEEL, flow=find_flow(_WHEEL).release)
            outcome = flow.simulate(scenario, Event())
        except TrustwellError as error:
            outcome = str(error)
        kept.parent.mkdir(exist_ok=True)
        kept.write_bytes(pickle.dumps(outcome))
        return outcome

    def shrunk(self, rock, entries, steps=STEPS):
        """Without each entry that the verdict does not need, from the last to the first."""
        kind = self.verdict(rock, entries, steps).kind
        for at in reversed(range(len(entries))):
            fewer = entries[:at] + entries[at + 1 :]
            has_steps = any(name == "TSTEP" for name, _ in fewer)
            if has_steps and self.verdict(rock, fewer, steps).kind == kind:
                entries = fewer
        return entries
