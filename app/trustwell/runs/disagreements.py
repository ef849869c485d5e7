"""Warnings where the engine is further from Flow than docs/engine.md says that it may be."""

from collections.abc import Iterator, Sequence

from trustwell.reservoir.curves import mean_total
from trustwell.runs.events import Simulation
from trustwell.runs.realizations import on_shared
from trustwell.study.schema import Objective

SHARE_OF_GAIN = 0.25
"""A disagreement matters once it reaches this share of the gain."""
SHARE_OF_OBJECTIVE = 0.01
_TOTALS = {
    "FOPT": ("oil", 0.01, ("FOPT",)),
    "FWPT": ("water", 0.02, ("FOPT", "FWPT")),
    "FGPT": ("gas", 0.02, ("FGPT",)),
}
"""Each one's name and bound, and the totals that the bound is a share of."""
_ROUNDING = 1e-3
_ADVICE = 'Shorten schedule.max_step_days, set builtin.accuracy = "fine", or search on Flow.'

Both = tuple[Simulation, Simulation]
"""The same wells on the engine and on Flow."""


def disagreements(objective: Objective, initial: Both, best: Both) -> list[str]:
    found = list(_of_the_gain(objective, on_shared(objective, [*initial, *best])))
    if initial[0].estimate:  # It only ranks places, so its level may differ from Flow's.
        return found
    sets = {"initial": initial, "best": best} if best[1] is not initial[1] else {"initial": initial}
    for which, both in sets.items():
        if figures := "; ".join(_of_the_figures(*on_shared(objective, both))):
            found.append(
                f"On the {which} wells the built-in engine is further from Flow than it should"
                f" be: {figures}. {_ADVICE}"
            )
    return found


def _of_the_gain(objective: Objective, simulations: Sequence[Simulation]) -> Iterator[str]:
    if len(figures := [s.objective for s in simulations if s.objective is not None]) < 4:
        return
    initial, flow_initial, best, flow_best = (objective.sign * figure for figure in figures)
    gain, flow_gain = best - initial, flow_best - flow_initial
    bound = SHARE_OF_GAIN * abs(gain)
    if simulations[0].estimate:
        if abs(gain - flow_gain) > bound:
            yield (
                f"Screening estimates a gain of {gain:,.7g}, but Flow finds {flow_gain:,.7g}."
                ' Go on from the best wells with builtin.accuracy = "normal".'
            )
        return
    level = max(abs(flow_initial), abs(flow_best))
    if abs(gain - flow_gain) > min(bound, SHARE_OF_OBJECTIVE * level):
        yield f"The built-in engine gains {gain:,.7g}, but Flow {flow_gain:,.7g}. {_ADVICE}"


def _of_the_figures(engine: Simulation, flow: Simulation) -> Iterator[str]:
    if engine.objective is None or flow.objective is None:
        return
    if abs(engine.objective - flow.objective) > SHARE_OF_OBJECTIVE * abs(flow.objective):
        yield _beside("objective", engine.objective, flow.objective)
    for key, (name, bound, parts) in _TOTALS.items():
        ours, theirs = mean_total(engine.curves, key), mean_total(flow.curves, key)
        whole = sum(mean_total(flow.curves, part) or 0.0 for part in parts)
        if ours is None or theirs is None:
            continue
        if abs(ours - theirs) > bound * whole + _ROUNDING:
            yield _beside(name, ours, theirs)


def _beside(name: str, ours: float, theirs: float) -> str:
    share = f" ({(ours - theirs) / abs(theirs):+.1%})" if theirs else ""
    return f"{name} {ours:,.7g} against {theirs:,.7g}{share}"
