import numpy as np
import pytest

from tests.small_field import DECK, write
from trustwell.gui.views.mark_layer import Stroke
from trustwell.gui.views.well_marks import ALARM

HEEL, TOE = (290, 410), (610, 260)


def path_of(user, name="PROD1"):
    return np.array(user.well(name).path)


def strokes(canvas, **like):
    found = [mark for mark in canvas.drawn.marks if isinstance(mark, Stroke)]
    return [s for s in found if all(getattr(s, key) == value for key, value in like.items())]


def test_heel_toe_and_whole_well_are_dragged_on_the_map(five_spot):
    five_spot.drag(five_spot.map, HEEL, (400, 700))
    five_spot.drag(five_spot.map, TOE, (800, 700))
    assert path_of(five_spot) == pytest.approx(np.array([(400, 700, 2010), (800, 700, 2010)]))
    five_spot.drag(five_spot.map, (600, 700), (650, 900))
    assert path_of(five_spot)[:, :2] == pytest.approx(np.array([(450, 900), (850, 900)]))
    five_spot.drag(five_spot.map, (850, 900), (1580, 900))
    assert 1490 < path_of(five_spot)[1, 0] <= 1500, "it stops at the grid's edge"


def test_escape_abandons_a_drag(five_spot):
    before = five_spot.study
    five_spot.hold(five_spot.map, HEEL, (400, 700))
    assert five_spot.study != before
    five_spot.keys("Esc")
    five_spot.let_go(five_spot.map, (400, 700))
    assert five_spot.study == before
    assert not five_spot.commands.edits.undo.isEnabled()


def test_a_bend_is_added_dragged_in_the_section_and_removed(oil_rim):
    section, straight = oil_rim.section, path_of(oil_rim)
    middle = section.trace.project(straight).mean(axis=0)
    oil_rim.double_click_at(section, middle)
    oil_rim.settle()
    oil_rim.drag(section, middle, middle - (0, 15))
    assert path_of(oil_rim)[1] == pytest.approx(straight.mean(axis=0) - (0, 0, 15), abs=0.05)
    oil_rim.double_click_at(oil_rim.map, path_of(oil_rim)[1, :2])
    assert path_of(oil_rim) == pytest.approx(straight)


def test_a_producer_drawn_over_the_gas_cap_lands_in_the_oil(oil_rim):
    oil_rim.type(oil_rim.views.map_bar.layer.lineEdit(), "1")
    oil_rim.draw("producer", (1300, 1300), (1750, 1300))
    oil_rim.settle()
    reservoir = oil_rim.workspace.field.reservoir
    cells = oil_rim.workspace.checks.connections.cells
    assert oil_rim.workspace.selected.name == "PROD2"
    assert reservoir.initial["SOIL"][reservoir.grid.active_index[cells]].min() > 0.5


def test_connected_cells_light_up_and_are_listed_with_peacemans_factor(launch, small_deck):
    user = launch(small_deck)
    user.draw("producer", (125, 225))
    table = user.unfold(user.panel.wells.connections)
    user.settle()
    rock = user.workspace.field.reservoir.properties["PERMX"].reshape(2, 8, 8)[:, 4, 2]
    rows = [[table.item(row, n).text() for n in range(3)] for row in range(table.rowCount())]
    assert [row[:2] for row in rows] == [["3, 5, 1", "10"], ["3, 5, 2", "10"]]
    peaceman = 0.00852702 * 2 * np.pi * rock * 10 / np.log(0.14 * np.hypot(50, 50) / 0.1)
    assert [float(row[2]) for row in rows] == pytest.approx(peaceman, rel=1e-3)
    assert len(strokes(user.map, fill="tint")) == 1
    assert len(strokes(user.section, fill="tint")) == 2


def test_coordinates_are_typed_and_ticked_where_they_may_move(oil_rim):
    path = oil_rim.panel.wells.path
    oil_rim.type_in_cell(path.table, 1, 2, "6071,5")
    assert oil_rim.well("PROD1").path[1] == (1500, 680, 6071.5)
    oil_rim.click_cell(path.table, 0, 0, tick=True)
    assert oil_rim.well("PROD1").free == ("heel.y", "heel.z", "toe")
    oil_rim.type_in_cell(path.table, 0, 0, "east")
    assert "not a number" in path.error.text()
    oil_rim.type_in_cell(path.table, 0, 0, "-900")
    oil_rim.settle()
    assert "grid" in oil_rim.panel.wells.problems.text()
    oil_rim.click(path.reshape)
    assert oil_rim.well("PROD1").path == ((-900, 520),)


def test_areas_are_drawn_and_a_violation_shows_before_the_well_is_let_go(five_spot):
    five_spot.draw("no_go", (700, 700), (1000, 1000))
    five_spot.press(five_spot.commands.edits.tools["area"])
    for corner in [(50, 50), (1400, 50), (1400, 1200)]:
        five_spot.click_at(five_spot.map, corner)
    five_spot.double_click_at(five_spot.map, (50, 1200))
    five_spot.drag(five_spot.map, (50, 1200), (50, 1100))
    limits = five_spot.study.constraints
    assert limits.no_go == (((700, 700), (1000, 700), (1000, 1000), (700, 1000)),)
    assert limits.area == ((50, 50), (1400, 50), (1400, 1200), (50, 1100))

    for place, words in (((740, 740), "no-go"), ((300, 1105 + 40), "area")):
        five_spot.hold(five_spot.map, TOE, place)
        five_spot.settle()
        assert words in five_spot.panel.wells.problems.text()
        assert "PROD1" in five_spot.status
        assert strokes(five_spot.map, colour=ALARM, closed=False)
        five_spot.hover(five_spot.map, TOE)
        five_spot.let_go(five_spot.map, TOE)
        five_spot.settle()
        # Two injectors lie outside the area. They may not move, so that is only a warning.
        left = {(each.well, each.is_warning) for each in five_spot.workspace.checks.violations}
        assert left == {("INJ3", True), ("INJ4", True)}

    five_spot.click(five_spot.turn_to(five_spot.panel.limits).remove_no_go)
    five_spot.click(five_spot.panel.limits.clear_area)
    assert five_spot.study.constraints == limits.changed(area=None, no_go=())


def test_one_click_makes_a_well_of_the_deck_movable_and_it_keeps_its_controls(launch, small_deck):
    user = launch(small_deck)
    assert [well.name for well in user.workspace.wells] == ["P1", "I1"]
    user.click_cell(user.panel.wells.list, 1, 2, tick=True)
    (well,) = user.study.wells
    assert (well.name, well.role, well.optimize, well.has_targets) == (
        "I1",
        "injector",
        True,
        False,
    )
    assert well.path[0][:2] == (25, 25)
    assert user.panel.wells.list.selectedItems()[0].text() == "I1" == user.workspace.wells[1].name

    form = user.panel.wells.targets
    assert form.editors["bhp"].lines[0].placeholderText() == "400 in the deck"
    user.fill(form, "water_rate", "250")
    assert (user.well("I1").water_rate, user.well("I1").bhp) == (250, 400)
    user.click(user.panel.wells.remove)
    assert not user.study.wells and len(user.workspace.wells) == 2


def test_a_deck_well_with_a_name_that_no_study_holds_stays_put_and_says_why(launch, tmp_path, flow):
    user = launch(write(tmp_path / "ODD.DATA", DECK.replace("'P1'", "'<b>P 1'")))
    user.drag(user.map, (375, 375), (200, 200))
    user.click_cell(user.panel.wells.list, 0, 2, tick=True)
    user.keys("Ctrl+1")
    user.keys("Left")
    assert not user.study.wells
    assert "“<b>P 1”" in user.panel.wells.problems.text()


def test_every_edit_is_undone_and_redone(five_spot):
    user, studies = five_spot, [five_spot.study]
    for edit in (
        lambda: user.drag(user.map, HEEL, (400, 500)),
        lambda: user.fill(user.panel.wells.targets, "bhp", "95"),
        lambda: user.fill(user.panel.wells.identity, "name", "A-1"),
        lambda: user.draw("injector", (750, 1300)),
        lambda: user.choose(user.panel.wells.role.box, "producer"),
        lambda: user.keys("Del"),
        lambda: user.draw("no_go", (700, 700), (1000, 1000)),
        lambda: user.fill(user.turn_to(user.panel.optimizer).usual, "min_radius", "2"),
    ):
        edit()
        assert user.study != studies[-1]
        studies.append(user.study)
    user.keys("Ctrl+1")
    for study in reversed(studies[:-1]):
        user.keys("Ctrl+Z")
        assert user.study == study
    assert not user.window.isWindowModified()
    for study in studies[1:]:
        user.press(user.commands.edits.redo)
        assert user.study == study


def test_a_well_is_placed_moved_and_run_by_keyboard_alone(launch):
    user = launch("depletion")
    user.keys("I")
    user.keys("Return")
    placed = path_of(user, "INJ1")
    assert placed == pytest.approx(np.array([(750, 750)]), abs=1)
    user.keys("Right")
    user.keys("Up")
    assert (path_of(user, "INJ1") > placed).all()
    user.keys("F5")
    user.wait_for_simulations(1)
    assert "INJ1" in user.session.history.started.study.paths
