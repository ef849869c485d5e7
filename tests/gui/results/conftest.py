from functools import partial

import pyqtgraph as pg
import pytest

from tests.gui.results.gestures import PATIENCE
from tests.reporting.example_run import stored, story
from trustwell.gui.results.overlay import RunOverlay
from trustwell.gui.results.results_pane import ResultsPane
from trustwell.gui.results.run_session import RunSession


@pytest.fixture
def qtbot(qtbot):
    """Five seconds, the usual wait, is too short on a busy machine."""
    qtbot.waitUntil = partial(qtbot.waitUntil, timeout=PATIENCE)
    return qtbot


@pytest.fixture
def session(qtbot):
    session = RunSession()
    yield session
    session.shutdown()


@pytest.fixture
def pane(qtbot, session):
    pane = ResultsPane(session)
    qtbot.addWidget(pane)
    pane.resize(1366, 280)
    with qtbot.waitExposed(pane):
        pane.show()
    return pane


@pytest.fixture
def map_plot(qtbot):
    plot = pg.PlotWidget()
    qtbot.addWidget(plot)
    plot.resize(420, 400)
    plot.setRange(xRange=(0, 1500), yRange=(0, 1500))
    with qtbot.waitExposed(plot):
        plot.show()
    return plot


@pytest.fixture
def overlay(map_plot, session):
    return RunOverlay(map_plot.getPlotItem(), session)


@pytest.fixture
def open_story(qtbot, session, tmp_path, request):
    def open_story(**options):
        session.open(stored(story(**options), tmp_path / "story"))
        qtbot.waitUntil(lambda: session.state == "finished")
        if "pane" in request.fixturenames:
            # Until their turn comes, the plots show as much of the run as had been read before.
            pages = request.getfixturevalue("pane").pages.values()
            qtbot.waitUntil(lambda: all(page.up_to_date for page in pages))
        return session.history

    return open_story
