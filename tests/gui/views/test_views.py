"""Values are compared with what resdata reads from the example's own files."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from resdata.grid import Grid
from resdata.resfile import ResdataFile

from tests.gui.user import pause, wait_until
from tests.reservoir.grids import write_files
from trustwell.bundled import bundled_folder
from trustwell.gui.kit.theme import colour_map
from trustwell.gui.models.number_entry import readable

RIDGE = bundled_folder("decks") / "ridge" / "RIDGE"


def array(name, suffix="INIT"):
    """As [k, j, i]."""
    nx, ny, nz, _ = Grid(f"{RIDGE}.EGRID").get_dims()
    return ResdataFile(f"{RIDGE}.{suffix}")[name][0].numpy_copy().reshape(nz, ny, nx)


def centre(i, j, k):
    """Counted from 1."""
    return np.array(Grid(f"{RIDGE}.EGRID").get_xyz(ijk=(i - 1, j - 1, k - 1)))


def show(user, quantity, layer=None):
    user.choose(user.views.map_bar.quantity, quantity)
    if layer:
        user.type(user.views.map_bar.layer.lineEdit(), str(layer))
    user.settle()


def test_the_readout_and_the_legend_give_any_property_with_its_unit(oil_rim):
    oil_rim.hover(oil_rim.map, centre(11, 7, 2)[:2])
    for title, name, suffix, unit in [
        ("Permeability X", "PERMX", "INIT", "mD"),
        ("Porosity", "PORO", "INIT", "fraction"),
        ("Depth", "DEPTH", "INIT", "ft"),
        ("Pressure", "PRESSURE", "UNRST", "psia"),
        ("Gas saturation", "SGAS", "UNRST", "fraction"),
        ("SATNUM", "SATNUM", "INIT", ""),
    ]:
        show(oil_rim, title, layer=2)
        assert (
            f"cell (11, 7, 2)   {title} {readable(array(name, suffix)[1, 6, 10])}" in oil_rim.status
        )
        assert oil_rim.map.legend.content[0].legend == (f"{title} ({unit})" if unit else title)


def test_permeability_is_painted_on_a_log_scale(oil_rim):
    show(oil_rim, "Permeability X", layer=3)
    logs = np.log(array("PERMX"))
    screen = oil_rim.map.viewport().grab().toImage()
    for i, j in [(2, 8), (13, 2), (9, 8)]:
        share = (logs[2, j - 1, i - 1] - logs.min()) / np.ptp(logs)
        seen = screen.pixelColor(oil_rim.map.to_pixel(centre(i, j, 3)).toPoint()).getRgb()
        assert seen[:3] == pytest.approx(colour_map("rock").map(share)[:3], abs=4)


def test_columns_are_summed_and_averaged(oil_rim):
    show(oil_rim, "Porosity")
    for mode, figure in (("Sum", np.sum), ("Average", np.mean)):
        oil_rim.choose(oil_rim.views.map_bar.mode, mode)
        oil_rim.settle()
        oil_rim.hover(oil_rim.map, centre(4, 8, 1)[:2])
        value = readable(figure(array("PORO")[:, 7, 3]))
        assert f"column (4, 8)   Porosity, {mode.lower()} {value}" in oil_rim.status


def test_the_hint_where_to_drill_is_mobile_oil_times_permeability_of_whole_columns(oil_rim):
    show(oil_rim, "Mobile oil × permeability")
    oil = 1 - array("SWAT", "UNRST") - array("SGAS", "UNRST")
    residual = np.max(oil_rim.workspace.field.reservoir.residual_oil)
    cells = array("PORV") * np.maximum(oil - residual, 0) * np.sqrt(array("PERMX") * array("PERMY"))
    assert 0 < residual < 0.5
    assert oil_rim.map.picture.values == pytest.approx(cells.sum(axis=0).ravel(), rel=1e-4)


def test_map_and_section_are_linked(oil_rim):
    oil_rim.choose(oil_rim.views.side_bar.kind, "I slice")
    oil_rim.click_at(oil_rim.map, centre(12, 8, 1)[:2])
    oil_rim.settle()
    assert oil_rim.views.side_bar.index.value() == 12
    oil_rim.hover(oil_rim.section, centre(12, 3, 2)[1:])
    assert "cell (12, 3, 2)" in oil_rim.status
    assert oil_rim.map.pointer.marks[0].point == pytest.approx(centre(12, 3, 2)[:2], abs=1)
    oil_rim.click_at(oil_rim.section, centre(12, 3, 2)[1:])
    assert oil_rim.views.map_bar.layer.value() == 2

    oil_rim.choose(oil_rim.views.side_bar.kind, "J slice")
    oil_rim.type(oil_rim.views.side_bar.index.lineEdit(), "7")
    oil_rim.settle()
    oil_rim.hover(oil_rim.section, centre(4, 7, 8)[[0, 2]])
    assert "cell (4, 7, 8)" in oil_rim.status


def test_the_section_along_a_well_holds_every_cell_that_it_connects(oil_rim):
    connected = oil_rim.workspace.checks.connections.cells
    assert len(connected) > 4
    assert np.isin(connected, oil_rim.section.picture.shapes.cells).all()


def test_depth_is_exaggerated_as_typed(oil_rim):
    oil_rim.type(oil_rim.views.side_bar.exaggeration.lineEdit(), "5")
    oil_rim.settle()
    across, down = oil_rim.section.pixel_size()
    assert across / down == pytest.approx(5, rel=0.01)


def test_filters_hide_cells_by_index_and_value_in_both_views(oil_rim):
    bar = oil_rim.views.map_bar
    oil_rim.click(bar.filter)
    oil_rim.fill(bar.filter.form, "i_range", "3", "9")
    oil_rim.fill(bar.filter.form, "value_range", "100", "400")
    QTest.keyClick(bar.filter.popup, Qt.Key.Key_Escape)
    oil_rim.settle()
    wanted = (array("PERMX") >= 100) & (array("PERMX") <= 400)
    wanted[..., :2] = wanted[..., 9:] = False
    for picture in (oil_rim.map.picture, oil_rim.section.picture):
        assert picture.shown.any()
        assert (picture.shown == wanted.ravel()[picture.shapes.cells]).all()
    assert bar.filter.text() == "Filtered"


def test_the_map_can_take_all_the_room(five_spot):
    small = five_spot.map.pixel_size()
    five_spot.click(five_spot.views.map_bar.large)
    wait_until(lambda: five_spot.map.pixel_size()[0] < 0.6 * small[0])
    five_spot.keys("L")
    wait_until(lambda: five_spot.map.pixel_size() == pytest.approx(small, rel=0.02))


def test_the_map_pans_and_fits_again(oil_rim):
    before = oil_rim.map.to_plot(QPointF(200, 100))
    oil_rim.drag(oil_rim.map, (2500, 1500), (2000, 1200))
    assert oil_rim.map.to_plot(QPointF(200, 100))[0] > before[0] + 50
    oil_rim.keys("F")
    assert oil_rim.map.to_plot(QPointF(200, 100)) == pytest.approx(before)


def test_the_flood_plays_to_its_end_and_the_slider_steps_back(five_spot):
    bar = five_spot.views.flood_bar
    bar.slider.setFocus()
    QTest.keyClick(bar.slider, Qt.Key.Key_End)
    for _ in range(3):
        QTest.keyClick(bar.slider, Qt.Key.Key_Left)
    five_spot.click(bar.play)
    wait_until(lambda: not bar.play.isChecked())
    five_spot.settle()
    assert bar.day.text() == "20 Mar 2038, day 3000"
    assert five_spot.map.picture.quantity.title == "Oil saturation"
    at_the_end = five_spot.map.picture.values
    QTest.keyClick(bar.slider, Qt.Key.Key_Home)
    five_spot.settle()
    picture = five_spot.map.picture
    swept = picture.shape_at(112.5, 112.5)
    assert picture.values[swept] - at_the_end[swept] > 0.3


def test_a_grid_without_its_deck_opens_for_viewing_with_map_coordinates(launch, tmp_path):
    axes = {"MAPAXES": [5000.0, 7100.0, 5000.0, 7000.0, 5100.0, 7000.0]}
    user = launch(write_files(tmp_path, (4, 3, 2), egrid=axes, warp=1, throw=3)[0])
    assert "for viewing" in user.message
    assert not user.panel.isVisible() and not user.commands.running.run.isEnabled()
    user.keys("PgUp")
    user.settle()
    user.hover(user.map, (30, 20))
    assert "E 5030.0   N 7020.0" in user.status


def test_the_3d_view_shows_the_cells_that_pass_the_filter_and_turns_with_the_mouse(oil_rim):
    oil_rim.click(oil_rim.views.side_bar.solid)
    solid = oil_rim.views.solid
    wait_until(lambda: solid.mesh is not None)
    nz, ny, nx = array("PORO").shape
    assert len(solid.mesh.surface.cells) == 2 * (nx * ny + ny * nz + nx * nz)
    before = solid.grabFramebuffer()
    assert before.pixelColor(before.rect().center()) != before.pixelColor(1, 1)

    middle = solid.rect().center()
    QTest.mousePress(solid, Qt.MouseButton.LeftButton, pos=middle)
    QTest.mouseMove(solid, middle * 1.2)
    QTest.mouseRelease(solid, Qt.MouseButton.LeftButton, pos=middle * 1.2)
    pause(1)
    assert solid.grabFramebuffer() != before

    bar = oil_rim.views.map_bar
    oil_rim.click(bar.filter)
    oil_rim.fill(bar.filter.form, "k_range", "2", "2")
    QTest.keyClick(bar.filter.popup, Qt.Key.Key_Escape)
    oil_rim.settle()
    assert len(solid.mesh.surface.cells) == 2 * (nx * ny + ny + nx)
    assert "PROD1" in [tag.text for tag in solid.captions.names]

    oil_rim.click(oil_rim.views.side_bar.large)
    wait_until(lambda: solid.height() > 0.7 * oil_rim.window.height(), 20)
    assert solid.width() == oil_rim.views.width()
    turned = solid.opts["azimuth"]
    oil_rim.commands.files.open("five-spot")
    wait_until(lambda: solid.mesh.colouring.field.grid.dimensions != (nx, ny, nz))
    assert solid.opts["azimuth"] == -70 != turned, "a new deck is seen from the usual place"
