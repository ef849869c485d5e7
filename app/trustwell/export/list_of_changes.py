"""changes.txt: what an exported deck gives, and how it differs from the user's."""

from collections.abc import Iterator, Mapping

from trustwell.deck.keyword import MARK, Source
from trustwell.deck.model import Deck
from trustwell.deck.scenario import Scenario
from trustwell.deck.timeline import SAME_DAY, end_day, step_ends
from trustwell.deck.wells import deck_wells
from trustwell.runs.history import History
from trustwell.runs.repaired_start import is_repair, start_in_words
from trustwell.runs.simulator_roles import SCREENING


def figures(history: History) -> list[str]:
    assert history.started is not None and history.best is not None
    initial = history.initial.objective if history.initial else None
    start = start_in_words(history)
    source = "screening estimate" if history.started.estimate else history.started.simulator
    lines = [
        f"The wells are those of simulation {history.best.number}, the run's best.",
        _gain(source, start, initial, history.best.objective),
    ]
    lines += [SCREENING] if history.started.estimate else []
    result = history.result
    if result and result.verifier and result.verified_objective is not None:
        verified = result.verified_initial_objective, result.verified_objective
        lines.append(_gain(result.verifier, start, *verified))
        lines += ["The gain is not verified on Flow."] if verified[0] is None else []
    elif history.started.simulator == "builtin":
        lines.append("These figures are not verified on Flow.")
    warnings = [notice.text for notice in history.notices if is_repair(notice)]
    warnings += result.warnings if result else history.best.warnings
    return [*lines, *(f"Warning: {warning}" for warning in warnings)]


def edits(
    original: Deck, edited: Deck, scenario: Scenario, files: Mapping[Source, str]
) -> list[str]:
    lines = [
        *_wells(original, edited, files),
        *_controls(scenario),
        *_capacity(edited, scenario),
        *_schedule(original, edited, scenario),
    ]
    added = [keyword.name for keyword in edited.section("SUMMARY") if keyword.is_ours]
    if added:
        lines.append(f"The summary also asks for {', '.join(n for n in added if n != 'SUMMARY')}.")
    return [
        f"Changes from {original.path.name}; in the files they are marked '{MARK}':",
        *(f"- {line}" for line in (*lines, *edited.notes)),
    ]


def _gain(simulator: str, start: str, initial: float | None, best: float | None) -> str:
    before, after = ("none" if value is None else f"{value:,.8g}" for value in (initial, best))
    return f"Objective ({simulator}): {before} with {start}, {after} with these."


def _wells(original: Deck, edited: Deck, files: Mapping[Source, str]) -> Iterator[str]:
    own = {well.name for well in deck_wells(original) if well.ijk}
    seen = set()
    for keyword in edited.find("COMPDAT"):
        if keyword.is_ours and (name := keyword.record.text(1)) not in seen:
            seen.add(name)
            change = "has a new path, as a redesign of the deck's well" if name in own else "is new"
            yield f"{name} {change}; its connections are in {files[keyword.source]}."


def _controls(scenario: Scenario) -> Iterator[str]:
    if scenario.undrilled:
        yield f"The deck's wells that are not drilled: {', '.join(scenario.undrilled)}."
    opening = sorted((well.opening_day, well.name) for well in scenario.wells if well.opening_day)
    if opening:
        yield f"Wells open later: {', '.join(f'{name} on day {day:g}' for day, name in opening)}."
    if kept := [well.name for well in scenario.wells if well.controls and not well.connections]:
        yield f"With the deck's connections and the study's controls: {', '.join(kept)}."


def _capacity(edited: Deck, scenario: Scenario) -> Iterator[str]:
    if scenario.capacity:
        limits = ", ".join(f"{key} = {most:g}" for key, most in scenario.capacity.items())
        is_written = any(keyword.is_ours for keyword in edited.find("GCONPROD", "GCONINJE"))
        how = "with controls on FIELD" if is_written else "by the wells' own targets"
        yield f"From day {scenario.forecast_from:g} the field keeps to {limits}, {how}."


def _schedule(original: Deck, edited: Deck, scenario: Scenario) -> Iterator[str]:
    if abs(end_day(edited) - end_day(original)) > SAME_DAY:
        yield f"The schedule ends on day {end_day(edited):g}, not {end_day(original):g}."
    before, after = (
        sum(day <= end_day(edited) + SAME_DAY for _, days in step_ends(deck) for day in days)
        for deck in (original, edited)
    )
    if after > before:
        shorter = scenario.forecast_step_days
        forecast = f", or {shorter:g} in the forecast" if shorter else ""
        yield (
            f"There are {after} report steps where there were {before}, none longer than"
            f" {scenario.max_step_days:g} days{forecast}, because longer time steps change the"
            " result. schedule.max_step_days in the study sets this."
        )
        default = scenario.default_step_days
        if original.has("TIME") and default and default < (scenario.max_step_days or 0):
            yield f"The steps that stand for TIME are no longer than {default:g} days."
