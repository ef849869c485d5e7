"""The oil saturation at the end, for the initial and the best wells."""

from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QVBoxLayout, QWidget

from trustwell.gui.charts.chart_view import ChartView
from trustwell.gui.kit.background_work import Background
from trustwell.gui.kit.error_text import explain
from trustwell.gui.kit.labels import plain_label
from trustwell.gui.kit.widgets import row
from trustwell.gui.results.pages.tab_base import Choice, Part, ResultsTab
from trustwell.gui.results.run_session import RunSession
from trustwell.reporting.changed_decks import check_unchanged
from trustwell.reporting.charts import maps
from trustwell.reporting.compared_simulations import initial_and_best, with_end_maps
from trustwell.reporting.names_and_units import realization_names, simulator_name
from trustwell.reporting.number_format import duration
from trustwell.reporting.resimulation import is_quick, seconds_for
from trustwell.runs.events import Simulation, Started

Request = tuple[tuple[Simulation, Simulation], int]
"""The initial and best wells, and the realization."""


def _is_kept(request: Request) -> bool:
    return not request[1] and all(each.end_maps for each in request[0])


def _oil_left(started: Started, request: Request, run: Path | None, cancel: Event) -> maps.OilLeft:
    check_unchanged(started.study, run, [request[1]])
    return maps.simulate_oil_left(started, *request, cancel)


class OilLeftPage(ResultsTab):
    hint = "Press Run, or open a run, to see where the initial and the best wells leave oil behind."

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.oil: maps.OilLeft | None = None
        self._asked: Request | None = None
        self._drawn: tuple[maps.OilLeft, int, str] | None = None
        self._background = Background(self)
        self.views = [
            ChartView(f"Map at the end, {name}") for name in ("initial", "best", "difference")
        ]
        self.layer, self.realization = Choice("Layer", 14), Choice("Realization", 14)
        self.quantity = Choice("Quantity", 14)
        self.simulate = QPushButton("Simulate")
        self.legend, self.message = plain_label(role="hint"), plain_label(role="hint")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._maps, self._stack = row(*self.views), QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self._maps)
        self.add(self._controls(), 0)
        self.add(self._stack, 1)
        self.quantity.currentIndexChanged.connect(self.redraw)
        self.layer.currentIndexChanged.connect(self.redraw)
        self.realization.currentIndexChanged.connect(self.redraw)
        self.simulate.clicked.connect(self._simulate)
        session.closing.connect(self._forget)

    def _controls(self) -> QWidget:
        box = QWidget()
        box.setFixedWidth(22 * self.fontMetrics().horizontalAdvance("n"))
        layout = QVBoxLayout(box)
        layout.setContentsMargins(6, 4, 2, 0)
        layout.setSpacing(3)
        for widget in (self.realization, self.quantity, self.layer, self.simulate, self.legend):
            layout.addWidget(widget)
        layout.addStretch()
        return box

    def parts(self) -> list[Part]:
        return [self._draw]

    def _draw(self, started: Started) -> None:
        names = realization_names(started.study.decks)
        self.realization.offer([f"{number}: {name}" for number, name in enumerate(names, 1)])
        self.realization.setVisible(len(names) > 1)
        if (request := self._request()) is None:
            self._say("Waiting for the first simulation…", can_simulate=False)
        elif (
            request != self._asked
            and (_is_kept(request) or is_quick(request[0]))
            and not self.session.active
        ):
            self._simulate()
        elif self.oil is not None and self._asked and self._asked[1] == request[1]:
            self._draw_maps(started, self.oil)
            self.simulate.setVisible(request != self._asked)
        elif request != self._asked and not self._background.busy:
            seconds = duration(max(seconds_for(request[0]), 1), 0)
            self._say(f"Press Simulate to compute these maps. It takes about {seconds}.", True)

    def _draw_maps(self, started: Started, oil: maps.OilLeft) -> None:
        layers = [f"Layer {number}" for number in range(1, oil.plan.layers + 1)]
        self.layer.offer(["Mean of all layers", *layers])
        self.layer.setVisible(len(layers) > 1)
        self.quantity.offer([maps.END_MAPS[key] for key in oil.maps])
        self.quantity.setVisible(len(oil.maps) > 1)
        layer, key = self.layer.currentIndex(), list(oil.maps)[self.quantity.currentIndex()]
        if self._drawn == (oil, layer, key):
            return
        self._drawn, best = (oil, layer, key), oil.wells[1]
        charts = maps.oil_left_charts(started, oil, layer - 1 if layer else None, key)
        for view, chart in zip(self.views, charts, strict=True):
            view.show_chart(chart)
        self.legend.setText(
            f"{maps.END_MAPS[key]} at the end, on {simulator_name(best.simulator, best.estimate)}."
            f" {maps.difference_means(key)}"
        )
        self._stack.setCurrentWidget(self._maps)

    def _request(self) -> Request | None:
        history, realization = self.session.history, self.realization.currentIndex()
        pair = (None if realization else with_end_maps(history)) or initial_and_best(history)
        return None if pair is None else (pair, realization)

    def _simulate(self) -> None:
        started, request = self.session.history.started, self._request()
        if started is not None and request is not None:
            self._asked, self.oil = request, None
            doing = "Reading the maps of" if _is_kept(request) else "Simulating"
            self._say(f"{doing} the initial and the best wells…", can_simulate=False)
            job = partial(_oil_left, started, request, self.session.folder)
            self._background.submit(job, self._receive, self._fail)

    def _receive(self, oil: maps.OilLeft) -> None:
        self.oil = oil
        self.redraw()

    def _fail(self, error: Exception) -> None:
        self._say(explain(error), can_simulate=True)

    def _forget(self) -> None:
        self._background.shutdown()
        self.oil = self._asked = None

    def _say(self, message: str, can_simulate: bool) -> None:
        self._drawn = None
        self.legend.clear()
        self.layer.hide()
        self.quantity.hide()
        self.simulate.setVisible(can_simulate)
        self.message.setText(message)
        self._stack.setCurrentWidget(self.message)
