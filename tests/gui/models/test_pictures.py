"""The geometry behind the views, on distorted grids."""

import numpy as np
from scipy.spatial import Delaunay

from tests.reservoir.grids import make_grid, make_reservoir
from trustwell.gui.models.cuts import Cut, shapes_of
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.outer_faces import surface_of
from trustwell.gui.models.raster import Frame, rasterize
from trustwell.gui.models.section_line import trace_along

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
