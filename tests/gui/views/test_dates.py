"""The date of the views. Values are compared with what resdata reads from Flow's restart file."""

import shutil

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from resdata.resfile import ResdataFile

from tests.gui.user import wait_until
from tests.small_field import plain_flow, write
from tests.small_history import FORECAST, HISTORY
from trustwell import forecast


@pytest.fixture(scope="module")
def simulated(tmp_path_factory, flow):
    """A deck with the files of a run beside it."""
    plain_flow(deck := write(tmp_path_factory.mktemp("run") / "deck" / "SMALL.DATA", FORECAST))
    return deck


def oil_by_flow(user, deck, step):
    water = ResdataFile(str(deck.with_suffix(".UNRST")))["SWAT"][step]
    return 1 - np.array(water.numpy_view())[user.map.picture.shapes.cells]


def date_shown(user):
    user.settle()
    return user.views.flood_bar.day.text(), user.views.flood_bar.source.text()


def test_a_deck_opens_at_the_end_of_its_history_and_steps_through_its_restart_file(
    launch, simulated
):
    user = launch(simulated)
    assert date_shown(user) == ("19 Jul 2020, day 200", "End of history, restart file")
    assert user.map.picture.values == pytest.approx(oil_by_flow(user, simulated, -3), abs=1e-6)
    slider = user.views.flood_bar.slider
    user.bench.what_if.stop()
    user.state.change(floods=())
    QTest.keyClick(slider, Qt.Key.Key_Left)
    assert date_shown(user) == ("10 Apr 2020, day 100", "History, restart file")
    assert user.map.picture.values == pytest.approx(oil_by_flow(user, simulated, -4), abs=1e-6)
    QTest.keyClick(slider, Qt.Key.Key_End)
    assert date_shown(user) == ("4 Feb 2021, day 400", "Forecast, restart file")
    assert user.section.picture.colouring.frame == user.map.picture.colouring.frame == 4

    user.draw("producer", (75, 325))
    user.settle()
    assert date_shown(user)[1] == "Forecast, simulated"
    assert not np.allclose(user.map.picture.values, oil_by_flow(user, simulated, -1), atol=0.01)

    user.will_answer("Discard")
    shutil.copytree(simulated.parent, copy := simulated.parent.with_name("edited"))
    user.open(write(copy / simulated.name, HISTORY))
    assert date_shown(user) == ("19 Jul 2020, day 200", "End of history, simulated")
    assert user.map.picture.values == pytest.approx(oil_by_flow(user, simulated, -3), abs=0.04)
    user.workspace.edit(forecast(user.study, days=500), "")
    assert date_shown(user) == ("19 Jul 2020, day 200", "End of history, simulated")
    assert user.state.timeline.moments[-1].day == pytest.approx(700)

    user.will_answer("Discard")
    user.open("infill")
    assert date_shown(user)[1] == "End of history, simulated" and not user.message


def test_a_run_after_a_flood_does_not_leave_the_map_one_colour(five_spot):
    user, slider = five_spot, five_spot.views.flood_bar.slider
    QTest.keyClick(slider, Qt.Key.Key_End)
    optimizer = user.study.optimizer.changed(max_simulations=3)
    user.workspace.edit(user.study.changed(simulator="builtin", optimizer=optimizer), "")
    user.settle()
    assert user.map.picture.quantity.title == "Oil saturation"
    user.run_to_the_end()
    wait_until(lambda: user.state.view.run_shown)
    user.settle()
    picture = user.map.picture
    assert np.ptp(picture.scale.position(picture.values)) > 0.3
    user.turn_to(user.bench.results.what_if)
    user.settle()
    assert user.map.picture.quantity.title == "Oil saturation"
