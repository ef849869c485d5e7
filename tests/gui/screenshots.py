"""Regenerates docs/images from the real window: python -m tests.gui.screenshots [FOLDER]

Every picture is taken in both schemes, as NAME.png and NAME-dark.png. It needs Xvfb and Flow.
"""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication

from tests.gui.user import User, pause, private_application, wait_until
from trustwell.gui.kit.theme import apply_theme

SIZE = (1366, 768)
SCHEMES = {"light": "", "dark": "-dark"}
GLIDE_MS = 700


def photograph(user, path):
    user.move_away()
    for scheme, ending in SCHEMES.items():
        apply_theme(scheme)
        user.settle()
        pause(GLIDE_MS)
        file = path.with_name(f"{path.name}{ending}.png")
        user.window.grab().save(str(file))
        with Image.open(file) as full:
            small = full.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, 3, dither=0)
        small.save(file, optimize=True)
    apply_theme("light")


def film(user, path):
    """As the user would, with File ▸ Animation as GIF."""
    for scheme, ending in SCHEMES.items():
        apply_theme(scheme)
        (file := path.with_name(f"{path.name}{ending}.gif")).unlink(missing_ok=True)
        user.will_answer(file)
        user.commands.take_away[1].trigger()
        wait_until(lambda: file.exists() and not QApplication.activeModalWidget())
        user.banner.hide()
        user.settle()
    apply_theme("light")


def tutorial(user, out):
    user.click(user.window.start_page.cards["infill"])
    user.settle()
    user.keys("Del")
    user.settle()
    user.draw("producer", (1750, 1150), (2150, 1450))
    photograph(user, out / "what-if")
    user.press(user.commands.running.run)
    wait_until(lambda: len(user.session.history.iterations) >= 4, 600)
    user.press(user.commands.running.pause)
    photograph(user, out / "run")
    user.press(user.commands.running.resume)
    user.wait_for_the_end()
    user.turn_to(user.bench.results.by_well)
    photograph(user, out / "result")


def oil_rim(user, out):
    user.will_answer("Discard")
    user.open("oil-rim")
    user.choose(user.turn_to(user.panel.simulation).general.editors["simulator"].box, "flow")
    user.turn_to(user.panel.wells)
    user.draw("no_go", (2150, 150), (2850, 750))
    user.draw("producer", (1100, 1300), (2100, 1100))
    user.double_click_at(user.map, (1600, 1200))
    user.drag(user.map, (1600, 1200), (1650, 1400))
    user.unfold(user.panel.wells.connections)
    user.unfold(user.panel.wells.targets)  # which folds it
    user.choose(user.views.map_bar.quantity, "Oil saturation")
    user.press(user.commands.running.simulate)
    photograph(user, out / "editing")


def faulted_field(user, out):
    user.will_answer("Discard")
    user.open("infill")
    photograph(user, out / "field")
    user.click(user.views.side_bar.solid)
    user.click(user.views.side_bar.large)
    photograph(user, out / "solid")
    user.click(user.views.side_bar.large)
    user.keys("Del")
    user.click(user.views.drill_bar.button)
    photograph(user, out / "where-to-drill")
    user.click(user.views.drill_bar.button)
    user.click(user.views.side_bar.solid)
    user.keys("Ctrl+Z")
    user.workspace.select("INFILL")
    user.settle()
    user.run_to_the_end()
    film(user, out / "run")


def main(out):
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["TRUSTWELL_HOME"] = home
        private_application()
        user = User(size=SIZE)
        photograph(user, out / "start")
        tutorial(user, out)
        oil_rim(user, out)
        faulted_field(user, out)
        user.leave()


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "docs/images").absolute())
