"""What a real field needs of the map and the section."""

from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform

from tests.gui.user import wait_until
from tests.small_field import write
from tests.small_history import AXES, FORECAST, ORIGIN
from trustwell.gui.models.number_entry import readable
from trustwell.gui.views.name_tags import Tag, Tags


@pytest.fixture(scope="module")
def deck(tmp_path_factory, flow):
    return write(tmp_path_factory.mktemp("deck") / "SMALL.DATA", FORECAST)


def test_north_is_up_and_a_section_follows_a_drawn_line_or_fits_a_well(launch, deck):
    user = launch(deck)
    middle = np.array([200.0, 200.0])
    step = user.map.to_pixel(middle + AXES @ (0, 100)) - user.map.to_pixel(middle)
    assert step.x() == pytest.approx(0, abs=0.01) and step.y() < -20
    assert np.mean(user.map.box.viewRange(), axis=1) == pytest.approx(ORIGIN + middle @ AXES)
    assert {"producer", "injector", "fault"} <= {text for text, _ in user.map.key.entries}
    assert user.map.picture.structure.faults["MAIN"][..., 0] == pytest.approx(250)

    user.keys("X")
    user.drag(user.map, (10, 20), (330, 260))
    user.settle()
    assert user.section.picture.structure.faults["MAIN"][..., 0] == pytest.approx(300, abs=0.1)
    user.hover(user.section, (200, 2015))
    assert "x 170.0   y 140.0" in user.status and "cell (4, 3, 2)" in user.status

    user.choose(user.views.side_bar.kind, "Across the field")
    user.draw("producer", (60, 330), (260, 330))
    user.settle()
    assert 200 / np.ptp(user.section.box.viewRange()[0]) > 0.45
    box = user.views.side_bar.kind
    assert box.currentText() == "Along PROD1" and box.width() >= box.sizeHint().width()


def test_a_click_on_the_map_of_where_to_drill_puts_that_well_there(launch, deck):
    user = launch(deck)
    limits = {"box": [[0, 150], [250, 400]]}
    user.workspace.edit(user.study.changed(constraints=limits), "")
    user.click(user.views.drill_bar.button)
    wait_until(lambda: user.views.drill_bar.progress.text() == "Done" or user.message)
    user.settle()
    found = user.state.where.map
    best = found.places[found.mean.argmax()]
    user.hover(user.map, best)
    assert len(found.wells) == 9
    assert f"gain from one more producer {readable(found.mean.max())} Sm³" in user.status
    user.hover(user.map, (325, 75))
    assert "gain" not in user.status
    user.click_at(user.map, best)
    user.settle()
    [well] = user.study.wells
    assert np.array(well.path) == pytest.approx(np.array(found.best.path), abs=0.02)
    assert well.changed(path=found.best.path) == found.best
    assert user.map.picture.quantity.title == "Oil saturation"

    tighter = write(deck.with_name("TIGHT.DATA"), FORECAST.replace("128*0.2 ", "128*0.1 "))
    user.workspace.edit(user.study.changed(wells=[], realizations=[deck, tighter]), "")
    user.settle()
    user.click(user.views.drill_bar.button)
    user.choose(user.views.drill_bar.figure, "Spread")
    user.settle()
    user.hover(user.map, (found := user.state.where.map).places[0])
    spread = abs(found.gains[0, 0] - found.gains[0, 1]) / 2
    assert f"Spread of the gain from one more producer {readable(spread)}" in user.status
    box = user.views.map_bar.realization
    assert box.isVisible() and box.width() >= box.sizeHint().width()


def test_a_deck_that_flow_rejects_shows_its_grid_and_the_cause(launch, tmp_path, flow):
    deck = write(tmp_path / "BAD.DATA", FORECAST.replace(" 0.4 0.07", " 0.1 0.07"))
    user = launch(deck)
    assert "Only the grid is shown" in user.message and "SWOF" in user.message
    assert user.map.picture.quantity.key == "PERMX" and len(user.map.picture.values) == 64
    write(deck, FORECAST)
    user.click(user.banner.offer)
    user.settle()
    assert not user.message and user.commands.running.simulate.isEnabled()


def test_names_stand_near_their_wells_and_cover_neither_each_other_nor_a_well(qapp):
    heads = np.random.default_rng(1).uniform(60, 240, (25, 2))
    tags = [Tag(head[None], f"WELL{n}") for n, head in enumerate(heads)]
    image = QImage(300, 300, QImage.Format.Format_RGB32)
    painter = QPainter(image)
    painter.setClipRect(QRectF(0, 0, 300, 300))
    placed = Tags([*tags, Tag(heads[:1], "TWIN")]).placed(painter, QTransform())
    painter.end()
    assert len(placed) > 15 and placed[0][0].text == "WELL0, TWIN"
    assert not any(one[2].intersects(other[2]) for one, other in combinations(placed, 2))
    for _, head, box in placed:
        assert box.adjusted(-35, -35, 35, 35).contains(head)
        assert not any(box.contains(QPointF(*each)) for each in heads)
