"""Any plot as PNG, SVG or CSV."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QPoint, QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QGraphicsView, QMenu

from trustwell.errors import TrustwellError
from trustwell.export.csv_files import write_csv
from trustwell.gui.kit.save_dialog import ask_for_file, show_failure
from trustwell.reporting.charts.chart import Table

Picture = TypeVar("Picture")
_SHARPNESS = 2
"""Pixels of a saved image to one on the screen."""


def add_export_menu(
    plot: QGraphicsView,
    table: Callable[[], Table],
    stand_in: Callable[[], AbstractContextManager[QGraphicsView]] | None = None,
) -> QMenu:
    """On a right click or the menu key. `stand_in` lends a view to picture instead of `plot`."""
    if isinstance(plot, pg.PlotWidget):
        plot.getPlotItem().setMenuEnabled(False)

    def pictured(take: Callable[[QGraphicsView], Picture]) -> Picture:
        with stand_in() if stand_in else nullcontext(plot) as view:
            return take(view)

    menu = QMenu(plot)
    writers: dict[str, Callable[[Path], object]] = {
        "png": lambda path: path.write_bytes(pictured(_png_of)),
        "svg": lambda path: path.write_bytes(pictured(_svg_of)),
        "csv": lambda path: write_csv(path, *table()),
    }
    for suffix, write in writers.items():
        menu.addAction(f"Save as &{suffix.upper()}…", partial(_save, plot, suffix, write))
    menu.addAction("Copy &image", lambda: QApplication.clipboard().setImage(pictured(_image_of)))

    def pop_up(place: QPoint) -> None:
        menu.popup(plot.mapToGlobal(place))

    plot.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    plot.customContextMenuRequested.connect(pop_up)
    return menu


def _save(plot: QGraphicsView, suffix: str, write: Callable[[Path], object]) -> None:
    if path := ask_for_file(plot, plot.accessibleName(), suffix):
        try:
            write(path)
        except (OSError, TrustwellError) as error:
            show_failure(plot, "The plot was not saved", error)


def _paint(plot: QGraphicsView, device: QImage | QSvgGenerator) -> None:
    area = plot.viewport().rect()
    painter = QPainter(device)
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(plot.font())
        plot.render(painter, QRectF(area), area)
    finally:
        painter.end()


def _image_of(plot: QGraphicsView) -> QImage:
    image = QImage(plot.viewport().size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    _paint(plot, image)
    return image


def _png_of(plot: QGraphicsView) -> bytes:
    buffer = QBuffer()
    _image_of(plot).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _svg_of(plot: QGraphicsView) -> bytes:
    buffer = QBuffer()
    # Only SVG 1.1 has clipping, without which curves run over the axes.
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setSize(plot.viewport().size())
    generator.setViewBox(plot.viewport().rect())
    generator.setResolution(plot.logicalDpiX())
    generator.setTitle(plot.accessibleName())
    generator.setDescription("Made with Trustwell")
    # Qt's SVG writer never lifts a clip. Only the plot area needs one, so that is painted last,
    # and the clips before it are dropped.
    boxes = {item: item.zValue() for item in plot.items() if isinstance(item, pg.ViewBox)}
    for box in boxes:
        box.setZValue(1000 + box.width() * box.height())
    _paint(plot, generator)
    for box, level in boxes.items():
        box.setZValue(level)
    svg = bytes(buffer.data().data())
    for name in re.findall(rb'<clipPath id="(\w+)"', svg)[:-1]:
        svg = svg.replace(b' clip-path="url(#%s)"' % name, b"")
    return svg
