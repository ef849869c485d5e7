"""The outcome of a run in words and figures."""

from trustwell.reporting import gain_caveats
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.compared_simulations import most_trusted, without_new_wells
from trustwell.reporting.markup import Row
from trustwell.reporting.names_and_units import (
    labelled,
    objective_unit,
    simulator_name,
    vector_unit,
)
from trustwell.reporting.number_format import change, counted, duration, figure, listed, percentage
from trustwell.reporting.well_plans import decisions_of, plan_sentence
from trustwell.reservoir.curves import mean_total
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import OUT_OF_TIME, STOPPED, Notice, Started
from trustwell.runs.history import History

_ENDINGS = {
    "converged": "The search converged: it no longer finds better wells.",
    "budget": "The budget is spent; more simulations may find better wells.",
    "exhausted": "The search found no feasible wells that it had not tried.",
    OUT_OF_TIME: "The time is spent; a longer run may find better wells.",
    STOPPED: "The run was stopped, and can be resumed.",
}
_MODELS = {"screening": "Screening (estimates)", "builtin": "Built-in engine"}
TOTALS = {
    "FOPT": "Oil",
    "FWPT": "Water",
    "FGPT": "Gas",
    "FWIT": "Water injected",
    "FGIT": "Gas injected",
}


def spent(history: History) -> int:
    """How much of the budget is used."""
    return sum(simulation.purpose == "search" for simulation in history.simulations.values())


def objectives(started: Started, history: History) -> list[tuple[str, float | None, float | None]]:
    """Each simulator's name with its initial and best objective; the one to trust comes last."""
    searcher = simulator_name(started.simulator, started.estimate)
    if (result := history.result) is None:
        pair = most_trusted(history) or (history.initial, None)
        values = [None if each is None else each.objective for each in pair]
        return [(searcher, values[0], values[1])]
    rows = [(searcher, result.initial_objective, result.best_objective)]
    if result.verifier and result.verified_objective is not None:
        verifier = simulator_name(result.verifier)
        rows.append((verifier, result.verified_initial_objective, result.verified_objective))
    return rows


def headline(started: Started, history: History) -> str:
    """The figures to trust, and whether they are verified."""
    *searched, (name, initial, best) = objectives(started, history)
    aim = "objective (less is better)" if started.study.objective.sign < 0 else "objective"
    doubt, pair = gain_caveats.not_verified(started, history), most_trusted(history)
    source = f"{aim.capitalize()} on {name}:"
    if searched and not doubt:
        some = len(pair[1].realizations) if pair else 0
        count = len(started.study.decks)
        part = f" for {some} of {count} realizations" if 0 < some < count else ""
        source = f"Verified on {name}{part}: {aim}"
    gain = f"{source} {figure(initial)} → {figure(best)}, {change(initial, best)}."
    moved = gain_caveats.redesigned_wells(started, history)
    parts = (
        doubt,
        gain_caveats.refutation(started, history),
        gain_caveats.do_not_drill(started, history),
        gain,
        _volumes(started, history, name),
        f"A redesign of the deck's {listed(moved)}." if moved else "",
    )
    return " ".join(filter(None, parts))


def remarks(started: Started, history: History) -> list[str]:
    """What a reader of the headline should know next."""
    found = (
        plan_sentence(started, decisions_of(history, history.best)) if history.best else "",
        gain_caveats.worth_drilling(started, history),
        gain_caveats.redesign(started, history),
        gain_caveats.on_unseen(history),
        gain_caveats.on_some_realizations(started, most_trusted(history)),
    )
    return [text for text in found if text]


def _volumes(started: Started, history: History, headline_source: str) -> str:
    """A gain in money may be a loss of oil, so the two are always told together."""
    if (pair := most_trusted(history)) is None:
        return ""
    parts = []
    for key in ("FOPT", "FWPT", "FGPT"):
        initial, best = (mean_total(simulation.curves, key) for simulation in pair)
        if initial is not None and best is not None:
            amount = f"{figure(best - initial, 3, True)} {vector_unit(key, UNITS[started.units])}"
            told = "unchanged" if initial == best else percentage(initial, best, 1) or amount
            parts.append(f"{TOTALS[key].lower()} {told}")
    if not parts:
        return ""
    source, text = simulator_name(pair[1].simulator, pair[1].estimate), ", ".join(parts)
    return f"{text[0].upper()}{text[1:]}{'' if source == headline_source else f' on {source}'}."


def ending(history: History) -> str:
    if (result := history.result) is None:
        return (
            f"The run has not ended; its search has spent {counted(spent(history), 'simulation')}."
        )
    return (
        f"{counted(result.simulations, 'simulation')} and"
        f" {counted(result.iterations, 'iteration')} in {duration(result.seconds)}."
        f" {_ENDINGS.get(result.stop_reason, result.stop_reason)}"
    )


def messages(history: History) -> list[Notice]:
    """Warnings first, and each text once."""
    notices = [Notice(text, True) for text in (history.result.warnings if history.result else ())]
    result = history.result
    stopped = result is not None and result.stop_reason == STOPPED
    if result and stopped and result.verifier and result.verified_objective is None:
        notices.append(Notice("The run was stopped before its wells were verified.", True))
    notices += sorted(history.notices, key=lambda notice: not notice.warning)
    first: dict[str, Notice] = {}
    for notice in notices:
        first.setdefault(notice.text, notice)
    return list(first.values())


def figures(started: Started, history: History) -> list[Row]:
    """Rows of quantity, baseline if any, initial, best and change; the most trusted first."""
    units, result = UNITS[started.units], history.result
    label = Axis("Objective", objective_unit(started.study.objective, units)).label()
    baseline, found = result.baseline_objective if result else None, objectives(started, history)
    if result and result.verifier and len(found) == 1:
        baseline = None  # It is the verifier's figure, which has no row.
    rows = [
        (f"{label}, {name.removeprefix('the ')}", None if index else baseline, initial, best)
        for index, (name, initial, best) in enumerate(reversed(found))
    ]
    if (pair := most_trusted(history)) is not None:
        place = 1 if pair[1].simulator != started.simulator else len(rows)
        cases = without_new_wells(history, pair[1]), *pair
        for key, name in reversed(TOTALS.items()):
            none, initial, best = (mean_total(each.curves, key) if each else None for each in cases)
            if initial or best:
                total = f"{name}, {key} ({vector_unit(key, units)})"
                rows.insert(place, (labelled(total, pair[1].estimate), none, initial, best))
    body = [(name, *map(figure, values), change(*values[1:])) for name, *values in rows]
    table = [("", "No new wells", "Initial", "Best", "Change"), *body]
    return table if baseline is not None else [(row[0], *row[2:]) for row in table]


def models(history: History) -> list[Row]:
    """What the run spent on each model, under a header row; nothing if it does not say."""
    rows = [
        (
            _MODELS.get(use.name, simulator_name(use.name)),
            f"{use.simulations:,}",
            duration(use.seconds),
            duration(use.seconds / use.simulations),
        )
        for use in (history.result.models if history.result else ())
        if use.simulations
    ]
    return [("Model", "Simulations", "Time", "Each"), *rows] if rows else []
