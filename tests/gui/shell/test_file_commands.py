import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT, NO_KEY, pause
from tests.small_field import DECK, write
from trustwell.study.study_file import load_study


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    place, copy = user.window.rect().center(), Qt.DropAction.CopyAction
    QApplication.sendEvent(user.window, QDragEnterEvent(place, copy, data, LEFT, NO_KEY))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(place), copy, data, LEFT, NO_KEY))
    pause(5)
    user.settle()


def test_a_saved_study_holds_the_edits_and_is_offered_next_time(five_spot, launch, tmp_path):
    five_spot.drag(five_spot.map, (290, 410), (400, 500))
    five_spot.will_answer(tmp_path / "mine & ø")
    five_spot.press(five_spot.commands.files.save)
    five_spot.type(five_spot.panel.wells.targets.editors["bhp"].lines[0], "91", enter=False)
    five_spot.keys("Ctrl+S")
    assert load_study(tmp_path / "mine & ø.toml") == five_spot.study
    assert five_spot.well("PROD1").bhp == 91
    assert not five_spot.window.isWindowModified()

    user = launch()
    user.click_cell(user.window.start_page.recent, 0, 0)
    user.settle()
    assert user.study == five_spot.study


def test_unsaved_work_is_asked_about_before_it_is_lost(five_spot, small_deck, tmp_path):
    five_spot.drag(five_spot.map, (290, 410), (400, 500))
    edited = five_spot.study
    five_spot.will_answer("Cancel")
    five_spot.keys("Ctrl+Q")
    assert five_spot.window.isVisible() and five_spot.study == edited

    five_spot.will_answer("Save", tmp_path / "kept.toml")
    drop(five_spot, small_deck)
    assert load_study(tmp_path / "kept.toml") == edited
    assert five_spot.study.deck == small_deck

    five_spot.draw("producer", (100, 300))
    five_spot.will_answer("Discard")
    five_spot.keys("Ctrl+Q")
    assert not five_spot.window.isVisible()


def test_what_cannot_be_opened_gets_its_cause_and_what_was_open_stays(five_spot, tmp_path, flow):
    before = five_spot.study
    for name, text, words in [
        ("A.DATA", DECK.replace("PROPS\n", "INCLUDE\n 'gone.inc' /\nPROPS\n"), "gone.inc"),
        ("B.DATA", DECK.replace("128*0.2", "500*0.2"), "PORO"),
        ("c.toml", 'deck = "A.DATA"\n[optimiser]\n', "optimizer"),
        ("D.EGRID", "no grid", "INIT"),
    ]:
        drop(five_spot, write(tmp_path / name, text))
        assert words in five_spot.message and name in five_spot.message
        assert five_spot.bench.isVisible() and five_spot.study == before


def test_a_fieldopt_driver_opens_with_its_deck(launch, reference, flow):
    user, data = launch(), reference / "data"
    driver = data / "fieldopt-drivers" / "fo_driver_1_horz_placement_cs.json"
    user.will_answer(driver, data / "fivespot" / "FIVESPOT.DATA")
    user.keys("Ctrl+O")
    user.settle()
    expected = load_study(reference / "cases" / "case1.toml")
    assert [well.path for well in user.study.wells] == [well.path for well in expected.wells]
    assert user.study.objective.terms == expected.objective.terms
    assert "Not carried over" in user.message
    assert user.window.isWindowModified()


def test_a_deck_changed_in_an_editor_is_read_again(launch, small_deck):
    user = launch(small_deck)
    before = user.bench.what_if.evaluation.objective
    write(small_deck, DECK.replace("128*0.2", "128*0.1"))
    user.keys("Ctrl+L")
    user.settle()
    assert user.workspace.field.reservoir.pore_volume == pytest.approx(128 * 2500, rel=1e-3)
    assert user.bench.what_if.evaluation.objective < before


def test_an_export_overwrites_nothing(five_spot, tmp_path):
    mine = write(tmp_path / "out", "mine")
    five_spot.will_answer(mine)
    five_spot.keys("Ctrl+E")
    five_spot.settle()
    assert mine.read_text() == "mine"
    assert (tmp_path / "out-2" / "MEADOW.DATA").is_file()

    five_spot.will_answer(tmp_path / "wells")
    five_spot.keys("Ctrl+Shift+E")
    five_spot.settle()
    assert "PROD1" in (tmp_path / "wells.dev").read_text()
