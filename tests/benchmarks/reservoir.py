"""Opening a million-cell corner-point grid beside resdata, and the cost of connecting a well."""

import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np
from resdata.grid import Grid as ResdataGrid
from resdata.resfile import ResdataFile

from tests.benchmarks.common import in_new_process
from tests.reservoir.grids import make_grid, make_reservoir, write_files
from trustwell.reservoir.connections import connect
from trustwell.reservoir.files import read_reservoir

LARGE, SMALL = (200, 200, 25), (40, 40, 25)
GEOMETRIES = {
    "box": {},
    "warped, faulted": {"warp": 1, "throw": 7},
    "sloping pillars": {"warp": 1, "throw": 7, "slope": 0.5},
}
WELL = [(130.0, 140.0, 1031.0), (1190.0, 650.0, 1046.0)]


def open_with_resdata(egrid, init):
    grid = ResdataGrid(str(egrid))
    corners = grid.export_corners(grid.export_index())
    return corners, [keyword.numpy_view().copy() for keyword in ResdataFile(str(init))]


def open_with_trustwell(egrid, init):
    return connect(read_reservoir(egrid, init), WELL, 0.1)


def measure(function, files):
    """Seconds of CPU, and this process's peak memory in MB (Linux)."""
    began = time.process_time()
    function(*files)
    peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return time.process_time() - began, int(peak) / 1024


def milliseconds(function):
    return 1000 * min(timeit.repeat(function, timer=time.process_time, number=10, repeat=30)) / 10


def main():
    with tempfile.TemporaryDirectory() as folder:
        files = write_files(Path(folder), LARGE, **GEOMETRIES["sloping pillars"])
        times = []
        for function in (open_with_resdata, open_with_trustwell):
            seconds, megabytes = in_new_process(measure, function, files)
            times.append(seconds)
            print(f"{function.__name__}: {seconds:.2f} s, peak {megabytes:.0f} MB")
        print(f"ratio {times[1] / times[0]:.2f}\n")
    print("| geometry | cells | crossed | milliseconds |\n|---|---|---|---|")
    for name, distortion in GEOMETRIES.items():
        for shape in (SMALL, LARGE):
            reservoir = make_reservoir(make_grid(shape, **distortion))
            well = partial(connect, reservoir, WELL, 0.1)
            print(f"| {name} | {np.prod(shape):,} | {len(well())} | {milliseconds(well):.1f} |")


if __name__ == "__main__":
    main()
