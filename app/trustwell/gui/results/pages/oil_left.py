"""The oil saturation at the end, for the initial and the best wells."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from trustwell.gui.background import Background
from trustwell.gui.labels import plain_label
from trustwell.gui.messages import explain
from trustwell.gui.results.chart_view import ChartView
from trustwell.gui.results.pages.page import Choice, Page, under_controls
from trustwell.gui.results.session import RunSession
from trustwell.runs.events import Simulation, Started
from trustwell.runs.report.maps import (
    DIFFERENCE_MEANS,
    OilLeft,
    is_quick,
    oil_left_charts,
    simulate_oil_left,
)
from trustwell.runs.report.numbers import duration
from trustwell.runs.report.summary import initial_and_best
from trustwell.runs.report.wording import simulator_name

Request = tuple[tuple[Simulation, Simulation], int]
"""The initial and best wells, and the realization."""


class OilLeftPage(Page):
    hint = "Press Run, or open a run, to see where the initial and the best wells leave oil behind."

    def __init__(self, session: RunSession) -> None:
        super().__init__(session)
        self.oil: OilLeft | None = None
        self._asked: Request | None = None
        self._drawn: tuple[OilLeft, int] | None = None
        self._background = Background(self)
        self.views = [
            ChartView(f"End oil saturation, {name}") for name in ("initial", "best", "difference")
        ]
        self.layer, self.realization = Choice("Layer", 16), Choice("Realization", 14)
        self.simulate = QPushButton("Simulate")
        self.status = plain_label(role="hint", wrap=False)
        maps = QWidget()
        row = QHBoxLayout(maps)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for view in self.views:
            row.addWidget(view)
        self.add(under_controls(maps, self.layer, self.realization, self.simulate, self.status), 1)
        self.layer.currentIndexChanged.connect(self.redraw)
        self.realization.currentIndexChanged.connect(self.redraw)
        self.simulate.clicked.connect(self._simulate)
        session.closing.connect(self._forget)

    def draw(self, started: Started) -> None:
        decks = started.study.decks
        self.realization.offer([f"Realization {n}: {d.stem}" for n, d in enumerate(decks, 1)])
        self.realization.setVisible(len(decks) > 1)
        request = self._request()
        fresh = request is not None and request != self._asked
        if request is not None and fresh and is_quick(request[0]) and not self.session.active:
            self._simulate()
            return
        self.simulate.setVisible(fresh)
        self.layer.setVisible(self.oil is not None and self.oil.plan.layers > 1)
        if (
            self.oil is not None
            and self._asked
            and self._asked[1] == self.realization.currentIndex()
        ):
            self._draw_maps(started, self.oil)
        elif request is None:
            self._show_hint("Waiting for the first simulation…")
        elif fresh:
            seconds = duration(sum(wells.seconds for wells in request[0]) / len(decks))
            self._show_hint(f"Press Simulate to compute these maps. It takes about {seconds}.")

    def _draw_maps(self, started: Started, oil: OilLeft) -> None:
        layers = [f"Layer {number}" for number in range(1, oil.plan.layers + 1)]
        self.layer.offer(["Mean of all layers", *layers])
        layer = self.layer.currentIndex()
        if self._drawn != (oil, layer):
            self._drawn = oil, layer
            charts = oil_left_charts(started, oil, layer - 1 if layer else None)
            for view, chart in zip(self.views, charts, strict=True):
                view.show_chart(chart)
            best = oil.wells[1]
            self.status.setText(
                f"At the end, on {simulator_name(best.simulator)}. The best wells are simulation"
                f" {best.number}. {DIFFERENCE_MEANS}"
            )

    def _request(self) -> Request | None:
        pair = initial_and_best(self.session.history)
        return None if pair is None else (pair, self.realization.currentIndex())

    def _simulate(self) -> None:
        started, request = self.session.history.started, self._request()
        if started is not None and request is not None:
            self._asked, self.oil = request, None
            self.simulate.hide()
            self.layer.hide()
            self._show_hint("Simulating the initial and the best wells…")
            job = partial(simulate_oil_left, started, *request)
            self._background.submit(job, self._receive, self._fail)

    def _receive(self, oil: OilLeft) -> None:
        self.oil = oil
        self.redraw()

    def _fail(self, error: Exception) -> None:
        self._show_hint(explain(error))

    def _forget(self) -> None:
        self._background.shutdown()
        self.oil = self._asked = None

    def _show_hint(self, hint: str) -> None:
        self._drawn = None
        self.status.clear()
        for view, text in zip(self.views, ("", hint, ""), strict=True):
            view.show_hint(text)
