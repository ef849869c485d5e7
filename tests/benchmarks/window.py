"""Does the window stall: in a run, on Drogon, on a million cells, and in a long run's scrub?

Each part has a process of its own, on a private X display. Name parts to run only those.
"""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.benchmarks.common import in_new_process, public_file
from tests.benchmarks.reservoir import GEOMETRIES, LARGE, open_with_resdata
from tests.gui.user import LEFT, User, pause, private_application, wait_until
from tests.reporting.example_run import SAMPLES, stored, story
from tests.reservoir.grids import write_files
from trustwell import load_study, save_study

SIZE = (1500, 920)
DROGON_ITERATIONS = 3


def time_in_queue():
    """How long this thread has waited for a core."""
    return int(Path("/proc/thread-self/schedstat").read_text().split()[1]) / 1e9


@contextmanager
def watching(name):
    """A stall is the time between two beats of a 2 ms timer on the interface thread."""
    beats = []
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    clocks = time.perf_counter, time.thread_time, time.process_time, time_in_queue
    timer.timeout.connect(beat := lambda: beats.append([now() for now in clocks]))
    beat()
    timer.start()
    yield
    beat()
    timer.stop()
    clock, work, of_all, queued = 1000 * np.diff(beats, axis=0).T
    own = np.minimum(clock - queued, of_all)
    figures = clock.max(), np.percentile(clock, 99), own.max(), work.max()
    print(
        f"| {name} | {clock.sum() / 1000:.1f} |", *(f"{each:.0f} |" for each in figures), flush=True
    )


def peak_megabytes():
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def run_at_full_speed():
    private_application()
    user = User("five-spot", SIZE)
    for method in ("adaptive", "classic"):
        optimizer = user.study.optimizer.changed(
            method=method, max_simulations=300, min_radius=0.01
        )
        user.workspace.edit(user.study.changed(simulator="builtin", optimizer=optimizer), "")
        user.settle()
        with watching(f"run, {method}"):
            user.press(user.commands.running.run)
            wait_until(lambda: not user.session.active, 1800)
            pause(500)
        assert user.session.history.result, user.message
    user.leave()


def delay(act, is_done):
    """Milliseconds by the clock, and of processor time in all threads."""
    began = np.array([time.perf_counter(), time.process_time()])
    act()
    while not is_done():
        pause(2)
    return 1000 * (np.array([time.perf_counter(), time.process_time()]) - began)


def redrawing(user, changes):
    """Until the views that are shown have the new colours on the screen."""
    solid = user.views.solid if user.views.side_bar.solid.isChecked() else None

    def is_drawn():
        side = solid.mesh if solid else user.section.picture
        if not user.map.picture.colouring == side.colouring == user.state.colouring:
            return False
        QApplication.sendPostedEvents()  # Paints what waits for it.
        QApplication.processEvents()
        return True

    user.settle()
    return [delay(change, is_drawn) for change in changes]


def estimates_in_a_drag(user):
    """From each move of a toe, with the button held, until the estimate for that place."""
    shown, well = [], user.well("A4")
    user.bench.what_if.previewed.connect(lambda _, study: shown.append(study))
    user.workspace.select(well.name)
    toe = np.array(well.path[-1][:2])
    user.hold(user.map, toe, toe - (0, 150))
    wait_until(lambda: user.study in shown)
    moves = [partial(user.hover, user.map, toe - (40 * n, 150), LEFT) for n in range(1, 7)]
    delays = [delay(move, lambda: shown[-1] == user.study) for move in moves]
    assert len({study.wells for study in shown}) > len(moves)
    QTest.keyClick(user.map, Qt.Key.Key_Escape)
    user.let_go(user.map, toe)
    return delays


def drogon(study):
    private_application()
    user = User(study, SIZE)
    slider, box = user.views.flood_bar.slider, user.views.map_bar.quantity
    assert slider.maximum() > 10, user.message
    dates = [partial(slider.setValue, n) for n in range(1, slider.maximum() + 1)]
    properties = [partial(user.choose, box, box.itemText(n)) for n in range(1, 15)]
    delays = {}
    for side in ("section", "3D"):
        with watching(f"Drogon, dates and properties, {side}"):
            delays[f"property, map and {side}"] = redrawing(user, properties)
            user.choose(box, "Oil, gas and water")
            delays[f"date, map and {side}"] = redrawing(user, dates)
        user.click(user.views.side_bar.solid)
        wait_until(lambda: user.views.solid.mesh)
    with watching("Drogon, drag"):
        delays["place of a toe, estimate"] = estimates_in_a_drag(user)
    user.settle()
    with watching("Drogon, run"):
        user.press(user.commands.running.run)
        wait_until(
            lambda: len(user.session.history.iterations) >= DROGON_ITERATIONS or user.message, 1800
        )
        pause(2000)  # The wells glide, and the section is cut anew.
    assert user.session.current_paths != user.study.paths, user.message
    user.press(user.commands.running.stop)
    wait_until(lambda: not user.session.active)
    user.leave()
    return delays


def print_delays(delays):
    print("\n| on Drogon, a new | median, ms | longest, ms | longest processor time, ms |")
    print("|---|---|---|---|")
    for name, pairs in delays.items():
        clock, processor = np.transpose(pairs)
        print(f"| {name} | {np.median(clock):.0f} | {clock.max():.0f} | {processor.max():.0f} |")


def resdata_alone(egrid, init):
    began = time.perf_counter()
    open_with_resdata(egrid, init)
    return time.perf_counter() - began, peak_megabytes()


def million_cells(egrid, _):
    private_application()
    user = User(size=SIZE)
    user.settle()
    began = time.perf_counter()
    with watching("million cells, open"):
        user.open(egrid)
    opening = time.perf_counter() - began
    assert user.map.picture and user.section.picture, user.message
    layers = LARGE[2] - 1
    began = time.perf_counter()
    with watching(f"million cells, {layers} changes of layer"):
        key = "PgDown" if user.state.view.layer == 0 else "PgUp"
        for _ in range(layers):
            user.keys(key)
            wait_until(lambda: user.map.picture.cut.index == user.state.view.layer)
    layer = (time.perf_counter() - began) / layers
    with watching("million cells, column sums"):
        user.choose(user.views.map_bar.quantity, "Mobile oil × permeability")
        user.settle()
    user.leave()
    return opening, peak_megabytes(), layer


def scrub(folder):
    private_application()
    user = User(size=SIZE)
    user.settle()
    with watching("5,000 simulations, open"):
        user.open(folder)
    assert len(user.session.history.simulations) > 5000
    results = user.bench.results
    slider = results.timeline.slider
    there_and_back = np.concatenate([np.linspace(0.98, 0.02, 40), np.linspace(0.02, 0.98, 40)])
    places = [
        QPoint(round(share * slider.width()), slider.height() // 2) for share in there_and_back
    ]
    for title in ("Progress", "Iteration", "Simulations", "Result"):
        seen = set()
        with watching(f"5,000 simulations, scrub on {title}"):
            user.turn_to(results.pages[title])
            pause(100)
            QTest.mousePress(slider, LEFT, pos=places[0])
            for place in places:
                QTest.mouseMove(slider, place)
                pause(16)
                seen.add(user.session.selected)
            QTest.mouseRelease(slider, LEFT, pos=places[-1])
            pause(400)
        assert len(seen) > 30
    user.leave()


def main(parts):
    if "drogon" in parts and "TRUSTWELL_REFERENCE" not in os.environ:
        sys.exit("For drogon, set TRUSTWELL_REFERENCE to the folder that holds cases/ and data/")
    print("| while | seconds | longest stall | 99th percentile | longest own | longest work |")
    print("|---|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["TRUSTWELL_HOME"] = str(folder / "home")
        if "run" in parts:
            in_new_process(run_at_full_speed)
        if "drogon" in parts:
            study = load_study(public_file("drogon"))
            save_study(study.changed(simulator="builtin"), folder / "drogon.toml")
            delays = in_new_process(drogon, folder / "drogon.toml")
        if "scrub" in parts:
            in_new_process(scrub, stored(story(iterations=5000 // SAMPLES), folder / "long"))
        if "grid" in parts:
            files = write_files(folder, LARGE, **GEOMETRIES["sloping pillars"])
            theirs, ours = (
                in_new_process(resdata_alone, *files),
                in_new_process(million_cells, *files),
            )
            print(
                f"\nresdata reads corners and properties in {theirs[0]:.2f} s, {theirs[1]:.0f} MB"
            )
            print(f"the window shows map and section in {ours[0]:.2f} s, {ours[1]:.0f} MB")
            print(
                f"ratio {ours[0] / theirs[0]:.2f}; a new layer is drawn in {1000 * ours[2]:.0f} ms"
            )
    if "drogon" in parts:
        print_delays(delays)


if __name__ == "__main__":
    main(sys.argv[1:] or ("run", "drogon", "scrub", "grid"))
