from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.results.gestures import (
    LEFT,
    choose,
    choose_from_menu,
    click,
    click_chart,
    click_row,
    hover_chart,
    open_tab,
    row_text,
    series_of,
)
from tests.reporting.example_run import (
    PEAK,
    START,
    curves_of,
    objective_at,
    quick_study,
    stored,
    story,
)
from tests.small_field import DECK, write
from trustwell.gui.charts.chart_axis import ChartAxis
from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.kit.theme import apply_theme
from trustwell.reporting.charts.colour_scale import pixel_centres
from trustwell.reservoir.units import UNITS
from trustwell.runs.evaluation import Evaluation
from trustwell.runs.events import Notice, Simulation


def test_every_empty_tab_says_what_to_do_and_the_pane_fits_a_small_screen(pane):
    for title in pane.pages:
        open_tab(pane, title)
        assert pane.hint.isVisible() and "Run" in pane.hint.text()
    assert pane.minimumSizeHint().width() <= 750 and pane.minimumSizeHint().height() <= 200


def test_a_click_on_a_row_shows_that_iteration(qtbot, session, pane, open_story):
    history, page = open_story(), pane.progress
    qtbot.waitUntil(lambda: len(page.table.records) == 6)
    best = f"{history.iterations[1].best_value:,.0f}"
    assert row_text(page.table, 1) == ["2", "150", "dogleg", "0.5", "satisfactory", best]
    click_row(page.table, 1)
    assert session.selected == 2 and pane.timeline.label.text() == "Iteration 2 of 6"
    qtbot.waitUntil(lambda: page.up_to_date)
    assert page.radius.chart.cursor == 2
    assert page.objective.chart.cursor == 9
    for name, number in (("initial", 1), ("current", 9), ("best", 25)):
        oil = series_of(page.production.chart, f"FOPT {name}")
        assert oil[-1] == pytest.approx([3000, history.simulations[number].objective])
    # A fifth of the way that is left: the toe has 0.8 × 870 m to go.
    told = "tried a step (dogleg): 157,812 Sm³ better. PROD1 moved 139 m. The radius grew to 200 m."
    assert pane.banner.label.text() == f"Iteration 2 {told}"
    QTest.keyClick(page.table, Qt.Key.Key_Down)
    assert session.selected == 3


@pytest.mark.usefixtures("engine")
def test_the_runs_line_does_not_pass_for_what_ifs_figures(qtbot, pane, open_story):
    open_story()
    qtbot.waitUntil(lambda: pane.progress.up_to_date)
    line = pane.banner.label.text()
    open_tab(pane, "What if")
    assert pane.banner.label.text() == f"The run, not the figures below: {line}"
    open_tab(pane, "Result")
    assert pane.banner.label.text() == line


def test_a_number_that_the_edge_would_cut_is_left_off_the_axis(qtbot):
    qtbot.addWidget(view := ChartView("Production"))
    axis = ChartAxis("bottom", view.view, view.font())
    assert axis.tickValues(0, 3000, 200)[0][1] == [0, 1000, 2000]
    assert axis.tickValues(0, 3300, 200)[0][1] == [0, 1000, 2000, 3000]


def test_a_click_on_a_plot_selects_the_iteration_there(qtbot, session, pane, open_story):
    open_story()
    qtbot.waitUntil(lambda: pane.progress.up_to_date)
    click_chart(pane.progress.radius, 4, 80)
    assert session.selected == 4
    click_chart(pane.progress.objective, 7, 2.6e6)
    assert session.selected == 2


def test_the_timeline_scrubs_by_mouse_and_key_and_replays(qtbot, session, pane, open_story):
    open_story(iterations=3)
    timeline, slider = pane.timeline, pane.timeline.slider
    qtbot.wait(20)
    middle = slider.height() // 2
    QTest.mousePress(slider, LEFT, pos=QPoint(slider.width() - 6, middle))
    QTest.mouseMove(slider, QPoint(slider.width() // 3, middle))
    assert session.selected == 1
    QTest.mouseRelease(slider, LEFT, pos=QPoint(slider.width() // 3, middle))
    click(slider, QPoint(2 * slider.width() // 3, middle))
    assert session.selected == 2
    QTest.keyClick(slider, Qt.Key.Key_Home)
    assert session.selected == 0 and timeline.label.text() == "Start"
    click(timeline.latest)
    assert session.selected is None and timeline.label.text() == "Best wells"

    seen = []
    session.selection_changed.connect(lambda: seen.append(session.selected))
    click(timeline.play)
    qtbot.waitUntil(lambda: not timeline.play.isChecked())
    assert seen == [0, 1, 2, 3, None]


def test_an_iteration_shows_its_samples_gain_and_model(qtbot, session, pane, open_story):
    history, page = open_story(), open_tab(pane, "Iteration")
    click_row(page.table, 0)
    choose(page.across, "PROD1 toe x")
    choose(page.up, "PROD1 heel y")
    qtbot.waitUntil(lambda: page.up_to_date)
    assert page.contours.chart.x.label() == "PROD1 toe x (m)"
    raster = page.contours.chart.raster
    x, y = pixel_centres(raster.x, 240)[200], pixel_centres(raster.y, 240)[10]
    assert raster.values[10, 200] == pytest.approx(objective_at([START[0], y, x, START[3]]))
    circle = series_of(page.contours.chart, "trust region")
    assert np.linalg.norm(circle - START[[2, 1]], axis=1) == pytest.approx(150)

    gain = objective_at(START + 0.2 * (PEAK - START)) - objective_at(START)
    told = f"predicted +{2 * gain:,.0f}, got +{gain:,.0f}"
    assert series_of(page.gain.chart, told)[0] == pytest.approx([2 * gain, gain])
    wells = [series for series in page.samples.chart.series if series.value is not None]
    assert {s.value for s in wells} == {history.simulations[n].objective for n in (2, 3, 4, 5)}
    assert (wells[0].colour, wells[-1].colour) == ("#414487", "#bddf26")

    choose(page.up, "PROD1 toe x")
    qtbot.waitUntil(lambda: page.contours.chart is None)
    assert "two different variables" in page.contours.hint


def test_a_sampled_well_tells_its_objective_and_can_be_picked(qtbot, session, pane, open_story):
    history, page = open_story(), open_tab(pane, "Iteration")
    session.select(1)
    qtbot.waitUntil(lambda: page.samples.chart.title.endswith("iteration 1"))
    trial = history.simulations[5]
    middle = np.mean(trial.paths["PROD1"], axis=0)[:2]
    told = hover_chart(page.samples, *middle)
    assert "simulation 5" in told and f"{trial.objective:,.0f}" in told
    click_chart(page.samples, *middle)
    with qtbot.waitSignal(session.continue_requested) as request:
        click(pane.take)
    assert request.args == [trial.paths]


def test_an_enlarged_plot_follows_the_timeline_and_takes_clicks(qtbot, session, pane, open_story):
    open_story()
    qtbot.waitUntil(lambda: pane.progress.radius.chart is not None)
    choose_from_menu(pane.progress.radius, "Enlarge")
    [large] = [view for view in pane.findChildren(ChartView) if view.isWindow()]
    qtbot.waitUntil(lambda: large.windowHandle().isExposed() and large.view.width() > 700)
    click_chart(large, 3, 80)
    assert session.selected == 3
    qtbot.waitUntil(lambda: large.chart.cursor == 3)
    assert large.close()


def test_columns_are_as_wide_as_their_longest_entry(qtbot, session, pane, tmp_path):
    *events, last = story(ended=False)
    long = replace(last, step="negative curvature at a limit", best_value=-123456789012.0)
    session.open(stored([*events, long], tmp_path / "run"))
    table = pane.progress.table
    qtbot.waitUntil(lambda: len(table.records) == 6 and not table.horizontalScrollBar().maximum())
    assert all(table.columnWidth(n) >= table.sizeHintForColumn(n) for n in range(6))


def test_a_simulation_shows_its_curves_or_its_log(qtbot, session, pane, open_story):
    history, page = open_story(failing=(3,)), open_tab(pane, "Simulations")
    click_row(page.table, 3)
    choose(page.curves.well, "PROD1")
    choose(page.curves.quantity, "Pressure")
    qtbot.waitUntil(
        lambda: series_of(page.curves.view.chart, "WBHP:PROD1 simulation 4") is not None
    )
    assert session.picked is history.simulations[4]
    assert page.curves.view.chart.y.label() == f"Pressure ({UNITS['METRIC'].pressure})"

    click_row(page.table, 2)
    qtbot.waitUntil(page.log.isVisible)
    assert "no <b>convergence</b>" in page.log.toPlainText()
    assert "the solver gave up" in page.log.toPlainText()
    assert row_text(page.table, 2) == ["3", "–", "–", "–", "failed"]


def test_simulations_sort_by_objective_and_any_can_be_continued(qtbot, session, pane, open_story):
    history, table = open_story(), open_tab(pane, "Simulations").table
    header = table.horizontalHeader()
    click(header.viewport(), QPoint(header.sectionViewportPosition(1) + 25, 8))
    worst = min(history.simulations.values(), key=lambda simulation: simulation.objective)
    assert row_text(table, 0)[0] == str(worst.number)
    click_row(table, worst.number - 1)
    asked = []
    session.continue_requested.connect(asked.append)
    open_tab(pane, "Progress")
    assert pane.timeline.label.text() == f"Simulation {worst.number}"
    click(pane.take)
    click(pane.timeline.latest)
    click(pane.take)
    click_row(pane.progress.table, 2)
    click(pane.take)
    assert asked == [worst.paths, history.best.paths, history.iterations[2].next_centre]


def test_the_end_shows_both_simulators_figures_and_every_message(qtbot, pane, open_story):
    open_story()
    assert (
        "OPM Flow: objective 2,320,000 → 2,900,000, +580,000 (+25.00%)" in pane.banner.label.text()
    )
    assert "1 warning" in pane.banner.details.text()
    click(pane.banner.details)
    text = pane.result.text.toPlainText()
    assert text.startswith("Warning: Halving the <i>time step</i>")
    assert "The start was moved into the allowed area." in text and "290.0, 410.0, 2010.0" in text
    assert "built-in engine\n2,315,050" in text
    assert not pane.result.gains.isVisible() and not pane.banner.details.isEnabled()


def test_hostile_text_in_a_warning_stays_text(qtbot, session, pane, tmp_path):
    hostile = '<img src="x"><b>bold</b>'
    session.open(stored([*story(ended=False)[:1], Notice(hostile, warning=True)], tmp_path / "run"))
    qtbot.waitUntil(pane.banner.isVisible)
    assert pane.banner.label.text() == hostile
    assert pane.banner.label.textFormat() == Qt.TextFormat.PlainText
    assert hostile in open_tab(pane, "Result").text.toPlainText()


def test_realizations_show_as_a_band_and_as_a_gain_for_each(pane, open_story):
    history, page = open_story(realizations=3), open_tab(pane, "Result")
    band = series_of(page.curves.view.chart, "FOPT best, range")
    best, initial = np.array(history.best.objectives), np.array(history.initial.objectives)
    assert band[band[:, 0] == 3000, 1] == pytest.approx([best.min(), best.max()])
    assert page.gains.isVisible() and "gain in 2 of 3 realizations" in page.text.toPlainText()
    assert series_of(page.gains.chart, "loss")[1, 1] == pytest.approx(best[2] - initial[2])
    click(page.curves.difference)
    band, gains = series_of(page.curves.view.chart, "FOPT best − initial, range"), best - initial
    assert band[band[:, 0] == 3000, 1] == pytest.approx([gains.min(), gains.max()])


def test_maps_from_a_slow_simulator_wait_to_be_asked_for(qtbot, session, pane, tmp_path):
    events = [replace(e, seconds=60.0) if isinstance(e, Simulation) else e for e in story()]
    session.open(stored(events, tmp_path / "run"))
    qtbot.waitUntil(lambda: session.state == "finished")
    page = open_tab(pane, "Oil left")
    assert "about 2 min" in page.message.text()
    click(page.simulate)
    # The story's objectives are not the deck's, just as if the simulator had changed since.
    qtbot.waitUntil(lambda: "has changed since the run" in page.message.text())
    assert page.simulate.isVisible()

    text = open_tab(pane, "Result").text
    QTest.keyClick(text, Qt.Key.Key_Tab)
    QTest.keyClick(text, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: "has changed since the run" in text.toPlainText())


def test_a_deck_that_has_changed_gives_no_maps_and_no_comparison(qtbot, session, pane, tmp_path):
    started, *events = story()
    deck = write(tmp_path / "SMALL.DATA", DECK)
    started = replace(started, study=started.study.changed(deck=deck))
    run = stored([started, *events], tmp_path / "run")
    write(deck, DECK.replace("128*0.2", "128*0.3"))
    session.open(run)
    qtbot.waitUntil(lambda: session.state == "finished")
    page, cause = open_tab(pane, "Oil left"), "the deck has changed since the run began"
    qtbot.waitUntil(lambda: cause in page.message.text())
    text = open_tab(pane, "Result").text
    qtbot.waitUntil(lambda: cause in text.toPlainText())


def test_what_if_compares_the_wells_with_how_they_were_before(pane):
    study = quick_study()
    pane.show_simulating(True)
    assert pane.hint.text() == "Simulating…"
    for value in (2e6, 2.5e6, 2.5e6 + 1e-9):
        curves = (curves_of(value),)
        evaluation = Evaluation(value, (value,), {}, "builtin", 0.1, {}, curves, (), ())
        pane.show_what_if(evaluation, UNITS["FIELD"], study)
    text = pane.what_if.text.toPlainText()
    assert all(part in text for part in ("Objective (STB)", "+500,000 (+25.00%)", "maximize FOPT"))
    chart = pane.what_if.curves[0].view.chart
    assert series_of(chart, "FOPT before")[-1, 1] == pytest.approx(2e6) and chart.y.unit == "STB"
    pane.show_what_if(evaluation, UNITS["FIELD"], study.changed(objective={"sense": "minimize"}))
    assert "Last change" not in pane.what_if.text.toPlainText()
    pane.show_what_if(None, None, None)
    assert pane.hint.isVisible()


def test_a_long_run_fills_its_table_and_draws_only_the_tab_in_sight(qtbot, pane, open_story):
    open_story(iterations=300)
    table = pane.progress.table
    qtbot.waitUntil(lambda: [row_text(table, n)[0] for n in (0, 150, 299)] == ["1", "151", "300"])
    assert not pane.simulations.table.records and pane.iteration.contours.chart is None


def test_plots_follow_the_dark_theme(qtbot, pane, open_story):
    open_story()
    try:
        apply_theme("dark")
        assert pane.progress.objective.grab().toImage().pixelColor(2, 2).lightness() < 60
    finally:
        apply_theme("light")
