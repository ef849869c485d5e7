"""What must be said beside a gain before anyone acts on it. Each is empty if it does not apply."""

from trustwell.reporting.compared_simulations import Pair, initial_and_best, on_same_realizations
from trustwell.reporting.names_and_units import simulator_name
from trustwell.reporting.number_format import counted, figure, listed, percentage
from trustwell.reporting.well_plans import drilled_paths
from trustwell.runs.events import STOPPED, Started
from trustwell.runs.history import History

_SAME = 1e-6
"""Objectives that differ by less than this share are equal."""


def not_verified(started: Started, history: History) -> str:
    result = history.result
    if started.simulator != "builtin":
        return ""
    if (verifier := result.verifier if result else started.verifier) is None:
        return "Not verified on Flow or ECLIPSE."
    name = simulator_name(verifier)
    if result is None or result.verified_objective is None:
        cause = ", which failed" if result and result.stop_reason != STOPPED else ""
        return f"Not {'' if result else 'yet '}verified on {name}{cause}."
    if result.verified_initial_objective is None and result.initial_objective is not None:
        return f"The gain is not verified, as {name} failed on the initial wells."
    return ""


def _has_failed(history: History) -> bool:
    return any(each.failure and each.purpose == "verify" for each in history.simulations.values())


def refutation(started: Started, history: History) -> str:
    """The search found a gain, and the verifier none."""
    result, sign = history.result, started.study.objective.sign
    if result is None or result.verifier is None or history.initial is None or _has_failed(history):
        return ""
    before, after = result.verified_initial_objective, result.verified_objective
    if before is None or after is None or sign * (after - before) > 0:
        return ""
    claimed = 0.0
    for simulation in history.simulations.values():
        if simulation.purpose == "search":
            start, end = on_same_realizations(history, (history.initial, simulation))
            if start.objective is not None and end.objective is not None:
                claimed = max(claimed, sign * (end.objective - start.objective))
    if claimed <= 0:
        return ""
    searcher = simulator_name(started.simulator, started.estimate)
    return (
        f"{simulator_name(result.verifier)} refutes the gain of {figure(claimed, 4)} that"
        f" {searcher} found: keep the wells as they were."
    )


def do_not_drill(started: Started, history: History) -> str:
    """The field is no worse off without the new wells."""
    if (figures := _baseline_and_best(history)) is None:
        return ""
    baseline, best = figures
    if abs(best - baseline) <= _SAME * abs(baseline):
        return f"Do not drill: the field gives {figure(baseline)} without the new wells too."
    if started.study.objective.sign * (best - baseline) > 0:
        return ""
    return (
        f"Do not drill: without the new wells the field gives {figure(baseline)},"
        f" which is {figure(abs(best - baseline), 4)} better."
    )


def worth_drilling(started: Started, history: History) -> str:
    if (figures := _baseline_and_best(history)) is None or do_not_drill(started, history):
        return ""
    (baseline, best), share = figures, percentage(*figures)
    return (
        f"Without the new wells the field gives {figure(baseline)}; the best plan is"
        f" {figure(abs(best - baseline), 4)} better{share and f' ({share})'}."
    )


def _baseline_and_best(history: History) -> tuple[float, float] | None:
    """Both from the verifier, if the run has one."""
    if (result := history.result) is None or result.baseline_objective is None:
        return None
    best = result.verified_objective if result.verifier else result.best_objective
    return None if best is None else (result.baseline_objective, best)


def redesigned_wells(started: Started, history: History) -> list[str]:
    if (pair := initial_and_best(history)) is None:
        return []
    initial, best = map(drilled_paths, pair)
    return [name for name in started.deck_wells if name in best and initial.get(name) != best[name]]


def redesign(started: Started, history: History) -> str:
    """A deck's well on another path is no well that can be drilled today."""
    if not (moved := redesigned_wells(started, history)):
        return ""
    wells, they = ("well", "it") if len(moved) == 1 else ("wells", "they")
    return (
        f"This is a redesign of the deck's own {wells} {listed(moved)}:"
        f" the gain is as if {they} had been drilled there in the first place."
    )


def on_unseen(history: History) -> str:
    """How much of the gain holds on the realizations that were kept from the search."""
    if history.result is None or (unseen := history.result.unseen) is None:
        return ""
    kept = f"the {counted(len(unseen.realizations), 'realization')} that the search did not see"
    gain, seen = (figure(value, 4, signed=True) for value in (unseen.gain, unseen.seen_gain))
    means = f"{gain} on average, against {seen} on the others."
    if unseen.seen_gain <= 0:
        return f"On {kept}, the gain is {means}"
    if unseen.gain <= 0:
        return f"None of the gain holds on {kept}: {means}"
    share = "All" if unseen.gain >= unseen.seen_gain else f"{unseen.gain / unseen.seen_gain:.0%}"
    return f"{share} of the gain holds on {kept}: {means}"


def on_some_realizations(started: Started, pair: Pair | None) -> str:
    count = len(started.study.decks)
    if pair is None or not 0 < len(pair[1].realizations) < count:
        return ""
    return f"Start and best are compared on {len(pair[1].realizations)} of {count} realizations."
