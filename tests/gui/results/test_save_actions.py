import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QFileDialog, QMainWindow, QMessageBox, QProgressDialog, QPushButton

from tests.gui.results.gestures import answer_save_dialog, choose_from_menu, click
from tests.small_field import write
from trustwell.gui.charts.plot_export import add_export_menu
from trustwell.gui.kit.banner import Banner
from trustwell.gui.results.save_actions import save_actions


@pytest.fixture
def production(qtbot, pane, open_story):
    open_story()
    qtbot.waitUntil(lambda: pane.progress.production.chart is not None)
    qtbot.wait(30)
    return pane.progress.production


@pytest.fixture
def buttons(qtbot, session, map_plot, overlay):
    window = QMainWindow()
    qtbot.addWidget(window)
    window.setCentralWidget(banner := Banner())
    bar = window.addToolBar("Take away")
    actions = save_actions(session, map_plot, window, banner)
    bar.addActions(actions)
    window.resize(600, 100)
    window.show()
    yield [bar.widgetForAction(action) for action in actions]


def wait_until_told(qtbot, buttons, text):
    banner = buttons[0].window().findChild(Banner)
    qtbot.waitUntil(lambda: text in banner.label.text())


def green_share(path):
    red, green, blue = np.moveaxis(np.asarray(Image.open(path).convert("RGB"), dtype=int), -1, 0)
    return np.mean((green > red + 50) & (green > blue + 30))


def test_a_plot_is_saved_as_png_and_as_svg_that_look_alike(production, monkeypatch, tmp_path):
    answer_save_dialog(monkeypatch, tmp_path / "plot")
    choose_from_menu(production, "PNG")
    choose_from_menu(production, "SVG")
    size = Image.open(tmp_path / "plot.png").size
    assert size == (1760, 1100) and production.height() < 300
    drawing = ElementTree.parse(tmp_path / "plot.svg").getroot()
    # Qt's own renderer ignores clipping, where a browser would hide a clipped key.
    clipped = drawing.findall(".//{*}g[@clip-path]")
    assert {"Time (days)", "water", "1000"} <= {text.strip() for text in drawing.itertext()}
    assert clipped and not any(group.findall(".//{*}text") for group in clipped)
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(str(tmp_path / "plot.svg")).render(painter)
    image.save(str(tmp_path / "drawn.png"))
    assert green_share(tmp_path / "plot.png") > 0.001
    assert green_share(tmp_path / "drawn.png") == pytest.approx(
        green_share(tmp_path / "plot.png"), rel=0.2
    )


def test_a_plot_is_saved_as_csv_in_the_decks_units(session, production, monkeypatch, tmp_path):
    answer_save_dialog(monkeypatch, tmp_path / "plot.csv")
    choose_from_menu(production, "CSV")
    header, *rows = csv.reader((tmp_path / "plot.csv").read_text(encoding="utf-8").splitlines())
    assert header == ["series", "Time (days)", "Produced (Sm³)"]
    oil = [float(value) for name, _, value in rows if name == "FOPT best"]
    assert oil == pytest.approx(session.history.best.curves[0].vectors["FOPT"])


def test_a_name_that_looks_like_a_formula_stays_text(map_plot, monkeypatch, tmp_path):
    add_export_menu(map_plot, lambda: (["@name", "x"], [["=1+1", -3.5]]))
    answer_save_dialog(monkeypatch, tmp_path / "plot.csv")
    choose_from_menu(map_plot, "CSV")
    assert (tmp_path / "plot.csv").read_text().split() == ["'@name,x", "'=1+1,-3.5"]


@pytest.mark.parametrize(
    ("answer", "written"),
    [("Cancel", []), ("Keep both", ["A.DATA-2.csv"]), ("Replace it", ["A.DATA.csv"])],
)
def test_a_name_that_is_taken_once_it_has_its_suffix_is_asked_about(
    map_plot, monkeypatch, tmp_path, answer, written
):
    def reply():
        box = map_plot.findChild(QMessageBox)
        asked.append(box.text())
        click(next(each for each in box.buttons() if each.text().replace("&", "") == answer))

    def choose(*_):
        QTimer.singleShot(0, reply)
        return str(typed), ""

    typed, _ = (write(tmp_path / name, "mine") for name in ("A.DATA", "A.DATA.csv"))
    asked = []
    add_export_menu(map_plot, lambda: (["x"], [[1]]))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    choose_from_menu(map_plot, "CSV")
    assert asked == ["A.DATA.csv exists already. Keep both files, or replace it?"]
    assert [file.name for file in tmp_path.iterdir() if file.read_text() != "mine"] == written


def test_a_plot_that_cannot_be_saved_says_why(production, monkeypatch, tmp_path):
    answer_save_dialog(monkeypatch, tmp_path / "missing" / "plot.png")
    choose_from_menu(production, "PNG")
    box = production.findChild(QMessageBox)
    assert "plot.png: No such file" in box.text()
    box.close()


def test_the_report_is_written_from_the_window(qtbot, buttons, open_story, monkeypatch, tmp_path):
    assert not any(button.isEnabled() for button in buttons)
    open_story(title="North flank")
    answer_save_dialog(monkeypatch, tmp_path / "report.html")
    click(buttons[0])
    wait_until_told(qtbot, buttons, "report.html")
    assert "<h1>North flank</h1>" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_gif_shows_the_well_moving(qtbot, session, buttons, open_story, monkeypatch, tmp_path):
    open_story(iterations=3)
    session.select(2)
    answer_save_dialog(monkeypatch, tmp_path / "run.gif")
    click(buttons[1])
    wait_until_told(qtbot, buttons, "run.gif")
    places = []
    with Image.open(tmp_path / "run.gif") as gif:
        for frame in ImageSequence.Iterator(gif):
            pixels = np.asarray(frame.convert("RGB"), dtype=int)
            places.append(np.nonzero(pixels[..., 1] > pixels[..., 2] + 50)[1].mean())
    assert len(places) >= 10 and (np.diff(places[:10]) > 0).all()
    assert session.selected == 2


def test_filming_can_be_cancelled(qtbot, session, buttons, open_story, monkeypatch, tmp_path):
    open_story()
    answer_save_dialog(monkeypatch, tmp_path / "run.gif")
    with qtbot.waitSignal(session.glide_held):
        click(buttons[1])
    click(buttons[1].window().findChild(QProgressDialog).findChild(QPushButton))
    qtbot.wait(100)
    assert session.selected is None and not (tmp_path / "run.gif").exists()
