"""A run as one HTML page that needs no other file, no script and no network."""

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path
from threading import Event

import tomlkit

from trustwell.errors import CancelledError, InputError, TrustwellError
from trustwell.reporting import markup, run_summary, survey_tables, well_places
from trustwell.reporting.changed_decks import check_unchanged
from trustwell.reporting.charts import maps, production_charts
from trustwell.reporting.charts.control_charts import controlled_wells, rig_chart, step_chart
from trustwell.reporting.charts.convergence_charts import objective_chart, radius_chart
from trustwell.reporting.charts.realization_spread import spread_of
from trustwell.reporting.charts.survey_charts import survey_charts
from trustwell.reporting.charts.svg import figure_html
from trustwell.reporting.charts.well_changes import change_chart
from trustwell.reporting.charts.well_sections import section_charts
from trustwell.reporting.charts.well_series import moving_wells
from trustwell.reporting.compared_simulations import (
    Pair,
    initial_and_best,
    most_trusted,
    with_end_maps,
)
from trustwell.reporting.html_page import check_page, write_page
from trustwell.reporting.names_and_units import (
    labelled,
    objective_formula,
    radius_unit,
    realization_names,
    simulator_name,
)
from trustwell.reporting.number_format import counted, figure
from trustwell.reporting.resimulation import (
    against_the_deck,
    is_quick,
    needs_deck_simulated,
    simulate_deck,
)
from trustwell.reporting.table_columns import iteration_columns, rows_of
from trustwell.reporting.well_plans import decisions_of, drilled_paths, plan_rows
from trustwell.reporting.well_volumes import volumes_by_well
from trustwell.reservoir.model import Reservoir
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Simulation, Started
from trustwell.runs.history import History
from trustwell.simulators.opening import open_model
from trustwell.study.breaches import breach_warnings
from trustwell.study.case import Case
from trustwell.study.coordinates import map_of
from trustwell.study.drilled_wells import Completion
from trustwell.study.schema import Well
from trustwell.study.surveyed_wells import survey_notes
from trustwell.study.well_design import WellDesign

_FAILURES_LISTED = 20
_WELLS_IN_SECTION = 6


def write_report(
    history: History,
    path: Path,
    simulate: bool | None = None,
    cancel: Event | None = None,
    run: Path | None = None,
) -> Path:
    """`simulate` adds the oil left and the deck's own objective; unset, if that is quick.

    `run` is the folder of a stored run, which knows the decks that it had.
    """
    if (started := history.started) is None:
        raise InputError("The run has not started, so there is nothing to report.")
    check_page(path)
    title = started.study.title or f"Well placement in {started.study.deck.name}"
    sections = [_outcome(started, history)]
    if (pair := initial_and_best(history)) is not None:
        may_simulate = is_quick(pair, len(started.study.decks)) if simulate is None else simulate
        if may_simulate and needs_deck_simulated(history, pair[1]):
            compare = partial(_against_the_deck, started, pair[1], run, cancel)
            sections.append(_if_possible(compare, "The deck with its own wells is not compared."))
        sections.append(_wells(started, history, pair, run, cancel))
        sections.append(_controls(started, history, pair))
        sections += [_by_well(started, history), _realizations(started, history)]
        sections.append(_production(started, most_trusted(history) or pair))
        kept = with_end_maps(history)
        if (kept or is_quick(pair)) if simulate is None else simulate:
            draw = partial(_oil_left, started, kept or pair, run, cancel)
            oil = _if_possible(draw, "The maps are left out.")
            sections.append(_section("Oil left at the end", oil))
    sections += [_search(started, history), _study(started)]
    return write_page(path, title, "\n".join(sections), started.study.decks)


def _section(heading: str, *parts: str) -> str:
    return f"<h2>{escape(heading)}</h2>\n{''.join(parts)}"


def _side_by_side(parts: list[str], kind: str = "") -> str:
    return f'<div class="grid-of {kind}">{"".join(parts)}</div>'


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{escape(title)}</summary>{content}</details>"


def _outcome(started: Started, history: History) -> str:
    study, (simulator, initial, best) = started.study, run_summary.objectives(started, history)[0]
    setting = (
        f"{study.deck.name}: {objective_formula(started.study)}. The {study.optimizer.method}"
        f" method searched on {simulator}: {figure(initial)} → {figure(best)}."
        f" {run_summary.ending(history)}"
    )
    return (
        markup.paragraph(setting, "note")
        + markup.paragraph(run_summary.headline(started, history), "lead")
        + markup.notices(notice for notice in run_summary.messages(history) if notice.warning)
        + markup.table(run_summary.figures(started, history))
        + "".join(map(markup.paragraph, run_summary.remarks(started, history)))
    )


def _wells(
    started: Started, history: History, pair: Pair, run: Path | None, cancel: Event | None
) -> str:
    model, note, drilled = None, "", []
    try:
        check_unchanged(started.study, run, [0])
        model = open_model(started.study.decks[0], cancel)
        searched = Case(started.study, (model,))
        case = searched.decided(pair[1].decisions)
        told = history.result.warnings if history.result else ()
        found = breach_warnings(searched, pair[1].paths, pair[1].decisions)
        note = "".join(markup.paragraph(text, "note") for text in found if text not in told)
        paths = drilled_paths(pair[1])
        drilled = [
            (well, case.completion(well, paths[well.name]))
            for well in case.study.wells
            if well.name in paths
        ]
    except CancelledError:
        raise
    except TrustwellError as error:
        missing = "The surveys are left out."
        missing = missing if model else f"The reservoir is not drawn. {missing}"
        note = markup.paragraph(f"{missing} {error}", "note")
    sections, surveys = [], ""
    if model is not None:
        note += markup.table(well_places.on_the_map(started, pair[1], model.reservoir.grid))
        moved = [each for each in drilled if each[0].name in moving_wells(started)]
        for well, completion in moved[:_WELLS_IN_SECTION]:
            hole = completion.trajectory
            path = hole.points[hole.since(hole.targets[0])]
            charts = section_charts(started, well.name, path, model.reservoir, completion)
            sections += [figure_html(chart, chart.title) for chart in charts]
        surveys = _surveys(started, drilled, model.reservoir) if drilled else ""
    chart = maps.wells_chart(started, pair, model, [each.trajectory for _, each in drilled])
    places = f"<div>{markup.table(well_places.moved_wells(started, history))}{note}</div>"
    plan = figure_html(chart, "From above", 480, 440)
    return _section("Wells", _side_by_side([plan, places, *sections])) + surveys


def _surveys(started: Started, drilled: list[tuple[Well, Completion]], reservoir: Reservoir) -> str:
    parts = [markup.table(survey_tables.holes_table(drilled, reservoir), words=2)]
    axes = map_of(started.study, reservoir.grid).map_axes
    for well, completion in drilled:
        content = markup.paragraph(survey_tables.open_sentence(completion, reservoir))
        if well.platform:
            limit = WellDesign(started.study, well, lambda: reservoir).dogleg
            hole, opened = completion.trajectory, completion.open_stretches
            charts = survey_charts(hole, opened, reservoir.units, well.role, limit)
            content += _side_by_side([figure_html(c, c.y.name, height=190) for c in charts])
        content += markup.table(survey_tables.survey_rows(completion, reservoir, axes))
        parts.append(_folded(f"Survey of {well.name}", content))
    parts += [markup.paragraph(reading, "note") for reading in survey_notes(started.study)]
    note = "A row's dogleg is the greatest since the row above. An export has every station."
    return _section("Surveys", *parts, markup.paragraph(note, "note"))


def _controls(started: Started, history: History, pair: Pair) -> str:
    initial, best = (decisions_of(history, each) for each in pair)
    if not (rows := plan_rows(started, initial, best, "Best")):
        return ""
    figures = []
    if rig := rig_chart(started, history, pair[1]):
        figures.append(figure_html(rig, "Drilling", height=90 + 24 * max(len(rig.y.names), 3)))
    for key, wells in controlled_wells(started).items():
        for well in (w for w in wells if key in w.vary.targets and best[w.name].drilled):
            chart = step_chart(started, history, pair[1], key, [well])
            figures.append(figure_html(chart, chart.title, height=190))
    return _section("Controls and drilling", _side_by_side(figures), markup.table(rows))


def _by_well(started: Started, history: History) -> str:
    if (volumes := volumes_by_well(started, history)) is None or not volumes.fluids:
        return ""
    charts = [change_chart(volumes, fluid) for fluid in volumes.fluids if "_" not in fluid]
    figures = "".join(figure_html(chart, chart.title, height=240) for chart in charts)
    note = markup.paragraph(f"Totals at the end, on {volumes.source}.", "note")
    parts = [f"<div>{figures}</div>", f"<div>{markup.table(volumes.rows())}{note}</div>"]
    return _section("By well", markup.paragraph(volumes.sentence()), _side_by_side(parts))


def _realizations(started: Started, history: History) -> str:
    if (spread := spread_of(started, history)) is None:
        return ""
    parts = [figure_html(spread.chart(), "Gain"), f"<div>{markup.table(spread.rows())}</div>"]
    return _section("Realizations", markup.paragraph(spread.sentence()), _side_by_side(parts))


def _production(started: Started, pair: Pair) -> str:
    forecasts, units = production_charts.before_and_after(pair), UNITS[started.units]
    quantities = production_charts.quantities_in(pair[1].curves[0], None) if pair[1].curves else []
    figures = [
        figure_html(production_charts.curves_chart(forecasts, units, quantity), quantity)
        for quantity in quantities
        if quantity not in ("Injected", "Injection rate")
    ]
    simulator = simulator_name(pair[1].simulator, pair[1].estimate)
    source = markup.paragraph(f"The whole field, on {simulator}.", "note")
    return _section("Production", source, _side_by_side(figures))


def _if_possible(make: Callable[[], str], missing: str) -> str:
    """A part that needs the deck and a simulator, or why it is missing."""
    try:
        return make()
    except CancelledError:
        raise
    except TrustwellError as error:
        return markup.paragraph(f"{missing} {error}", "note")


def _against_the_deck(
    started: Started, best: Simulation, run: Path | None, cancel: Event | None
) -> str:
    check_unchanged(started.study, run)
    return markup.paragraph(against_the_deck(simulate_deck(started, best, cancel), best))


def _oil_left(started: Started, pair: Pair, run: Path | None, cancel: Event | None) -> str:
    check_unchanged(started.study, run, [0])
    oil = maps.simulate_oil_left(started, pair, 0, cancel)
    which = " in the first realization" if len(started.study.decks) > 1 else ""
    parts = []
    for key in oil.maps:
        name = labelled(maps.END_MAPS[key] + which, pair[1].estimate)
        note = f"{name}, each column's mean by pore volume. {maps.difference_means(key)}"
        charts = maps.oil_left_charts(started, oil, key=key)
        figures = [figure_html(chart, chart.title, 340, 310) for chart in charts]
        parts += [markup.paragraph(note, "note"), _side_by_side(figures, "maps")]
    return "".join(parts)


def _search(started: Started, history: History) -> str:
    figures = [
        figure_html(objective_chart(started, history), "Objective"),
        figure_html(radius_chart(started, history), "Trust radius"),
    ]
    columns = iteration_columns(radius_unit(started), started.estimate)
    rows = rows_of(columns, history.iterations)
    parts = [_folded(counted(len(history.iterations), "iteration"), markup.table(rows))]
    if failed := [s for s in history.counting() if s.failure and s.purpose != "infeasible"]:
        causes = [(str(s.number), s.failure or "") for s in failed[:_FAILURES_LISTED]]
        more = f"The first {_FAILURES_LISTED} are listed." if failed[_FAILURES_LISTED:] else ""
        listing = markup.table([("#", "Cause"), *causes], words=2) + markup.paragraph(more, "note")
        parts.append(_folded(counted(len(failed), "failed simulation"), listing))
    notes = markup.notices(notice for notice in run_summary.messages(history) if not notice.warning)
    models = markup.table(run_summary.models(history))
    return _section("The search", _side_by_side(figures), models, notes, *parts)


def _study(started: Started) -> str:
    study = started.study
    keys = study.model_dump(mode="json", exclude_none=True)
    keys |= {"deck": study.deck.name, "realizations": realization_names(study.realizations)}
    for well, its_keys in zip(study.wells, keys["wells"], strict=True):
        its_keys |= {"survey": survey_tables.survey_key(well)} if well.survey else {}
    text = tomlkit.dumps(keys)
    return _folded("The study, with every setting", f"<pre>{escape(text)}</pre>")
