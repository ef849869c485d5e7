"""The geometry behind the views, on distorted grids."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from scipy.spatial import Delaunay

from tests.reservoir.grids import make_grid, make_reservoir
from trustwell.bundled import bundled_folder
from trustwell.gui.models.camera import map_extent
from trustwell.gui.models.colouring import Colouring
from trustwell.gui.models.cuts import Cut, shapes_of
from trustwell.gui.models.file_opening import open_field
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.outer_faces import surface_of
from trustwell.gui.models.picture import colours_of
from trustwell.gui.models.quantities import OIL_COLUMN, SATURATIONS
from trustwell.gui.models.raster import Frame, rasterize
from trustwell.gui.models.section_line import trace_along, trace_of_slice, trace_through
from trustwell.gui.models.structure_lines import structure_of

FRAME = Frame((-10, 210), (-10, 170), 110, 90)


def field_of(**distortion):
    return Field(make_reservoir(make_grid((6, 5, 3), **distortion)))


def test_each_pixel_belongs_to_the_cell_around_its_centre():
    quads = shapes_of(field_of(warp=1, slope=0.5), Cut("layer", 1)).quads
    centres = np.dstack(np.meshgrid(np.arange(-9, 210, 2), np.arange(-9, 170, 2)))
    expected = np.full((90, 110), -1)
    for index, quad in enumerate(quads):
        expected[Delaunay(quad).find_simplex(centres) >= 0] = index
    assert len(np.unique(expected)) > 20
    assert (rasterize(quads, FRAME) == expected).all()


def test_a_section_under_a_bent_well_shows_the_cells_that_lie_there():
    field = field_of(throw=7)
    (x, y, top), (_, _, bottom) = field.grid.bounds
    far = field.grid.bounds[1, :2] - (x, y)
    trace = trace_along(field, [(*(far * at), top) for at in ((0.1, 0.2), (0.6, 0.3), (0.7, 0.9))])
    shapes = shapes_of(field, Cut("curtain", trace=trace))
    middles = shapes.quads.mean(axis=1)
    found = [field.grid.locate((*trace.place(along), depth)) for along, depth in middles]
    assert found == shapes.cells.tolist()
    assert len(found) > 20 and middles[:, 1].max() < bottom


def test_a_fault_lays_bare_the_faces_along_it():
    everything = np.ones(90, dtype=bool)
    faces = [len(surface_of(field_of(throw=throw), everything).cells) for throw in (0, 7)]
    assert faces[0] == 2 * (6 * 5 + 5 * 3 + 6 * 3) < faces[1]


def test_layers_leave_no_cracks_in_a_section_where_pillars_slope():
    field = field_of(warp=1, slope=0.5)
    shapes = shapes_of(field, Cut("curtain", trace=trace_through(np.array([(-9, 72), (260, 78)]))))
    quads = dict(zip(shapes.cells.tolist(), shapes.quads, strict=True))
    stacked = [cell for cell in quads if cell + 30 in quads]
    assert len(stacked) == 12
    for cell in stacked:
        assert np.allclose(quads[cell][2:], quads[cell + 30][1::-1])


def with_fluids(oil, gas=0.0):
    """A flat grid of 20 × 20 × 3 cells of 40 × 30 × 5."""
    plain = make_reservoir(make_grid((20, 20, 3)), DZ=5.0)
    oil, gas = (np.broadcast_to(each, (3, 20, 20)).ravel() for each in (oil, gas))
    state = {"SOIL": oil, "SGAS": gas, "SWAT": 1 - oil - gas}
    return Field(replace(plain, phases=("oil", "water", "gas"), initial=state, residual_oil=0.2))


def test_the_oil_column_leaves_out_the_gas_cap_and_swept_cells_and_phases_have_their_colours():
    field = with_fluids(np.reshape([0.32, 0.8, 0.25], (3, 1, 1)), np.c_[[0.6, 0, 0]][..., None])
    assert (field.quantities.values(OIL_COLUMN) == 5).all()
    colouring = Colouring(field, field.quantities.by_key[SATURATIONS])
    values, _ = colouring.of_cells(np.array([0, 400, 800]))
    rgb = colours_of(values, colouring.scale, np.empty((0, 4)))[:, :3]
    assert rgb.argmax(axis=1).tolist() == [0, 1, 2], "red, green and blue"


def test_the_map_fits_the_oil_and_the_wells_if_most_of_the_grid_is_aquifer():
    oil = np.zeros((3, 20, 20))
    oil[0, 5:10, 5:10] = 0.8
    field, nowhere = with_fluids(oil), np.empty((0, 2))
    assert map_extent(field, nowhere) == pytest.approx(np.array([(184, 134), (416, 316)]))
    assert 600 < map_extent(field, np.array([(600, 200)]))[1, 0] < 640
    assert map_extent(with_fluids(0.8), nowhere) == pytest.approx(np.array([(0, 0), (800, 600)]))


def test_contacts_are_drawn_at_the_depths_that_the_deck_gives():
    field = open_field(bundled_folder("decks") / "ridge" / "RIDGE.DATA", Event())
    cut = Cut("J", 5, trace_of_slice(field, 1, 5))
    contacts = structure_of(field, cut, shapes_of(field, cut)).contacts
    assert contacts["oil–water"][..., 1] == pytest.approx(6076)
    assert contacts["gas–oil"][..., 1] == pytest.approx(6040)
