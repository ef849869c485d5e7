import numpy as np
import pytest

from tests.gui.views.test_well_editing import strokes
from tests.small_field import write
from tests.study.importers.test_everest import project
from trustwell import evaluate, load_study, save_study
from trustwell.export.trajectories import write_surveys
from trustwell.gui.kit.theme import DARK
from trustwell.gui.views.well_marks import ALARM, WHITE
from trustwell.study.case import open_case


def cased(canvas):
    return [stroke.points for stroke in strokes(canvas, colour=WHITE, width=1.2)]


def test_a_new_study_has_limits_and_its_wells_follow_a_platform(launch, small_deck):
    user = launch(small_deck)
    limits = user.turn_to(user.panel.limits).form
    shown = [limits.editors[key].lines[-1].text() for key in ("length", "dogleg", "turn")]
    assert shown == ["420", "6", "60"]
    user.fill(limits, "dogleg", "4")
    user.draw("producer", (100, 200), (300, 200))
    user.draw("platform", (20, 60))
    (platform,), (well,) = user.study.platforms, user.study.wells
    assert platform.position == pytest.approx((20, 60)) and well.platform == platform.name
    user.hold(user.map, (20, 60), (40, 330))
    assert cased(user.map)[0][0] == pytest.approx((40, 330)), "at once, before it is let go"
    user.let_go(user.map, (40, 330))
    user.hold(user.map, (300, 200), (310, 150))
    assert cased(user.map)[0][-1] == pytest.approx((310, 150))
    user.let_go(user.map, (310, 150))
    user.settle()
    hole = open_case(user.study).trajectory(well.name)
    assert cased(user.section)[0][[0, -1], 1] == pytest.approx([0, hole.depth[-1]])
    assert user.section.box.viewRange()[1][0] < 0
    inclination, dogleg = (view.chart for view in user.views.plots.views)
    assert inclination.series[0].y == pytest.approx(hole.inclination)
    assert [each.y.max() for each in dogleg.series] == pytest.approx([4, hole.max_dogleg])

    page = user.turn_to(user.panel.wells)
    user.fill(user.unfold(page.platforms).form, "kick_off", "1950")
    user.settle()
    assert "it would need a dogleg of" in page.problems.text()
    assert strokes(user.map, colour=ALARM, dashed=True) and not cased(user.map)
    user.click(page.platforms.remove)
    assert not user.study.platforms and user.study.wells[0].platform is None


def test_a_study_on_the_map_is_edited_there_and_shows_where_it_is_open(launch):
    user = launch("platform")
    page, to_grid, before = user.panel.wells, user.workspace.frame.to_grid, user.well("A1").path
    assert page.path.table.cell(0, 0).text() == "452830"
    toe = to_grid(before[1][:2])
    user.drag(user.map, toe, to_grid((453000, 6783200)))
    assert user.well("A1").path[0] == before[0]
    assert user.well("A1").path[1][:2] == pytest.approx((453000, 6783200), abs=0.02)
    user.draw("no_go", to_grid((451800, 6782000)), to_grid((452000, 6782200)))
    assert user.study.constraints.no_go[0][2] == pytest.approx((452000, 6782200), abs=0.02)
    user.draw("injector", to_grid((452900, 6782000)))
    assert user.workspace.selected.path == ((452900, 6782000),)
    assert user.workspace.selected.platform == "A"
    user.workspace.select("P3")
    user.fill(page.targets, "bhp", "130")
    assert user.study.paths["P3"] == ()

    user.workspace.select("A1")
    form = user.unfold(page.drilling).form
    assert form.editors["perforate"].lines[0].text() == "SWAT 0 0.5; SGAS 0 0.1"
    user.fill(form, "perforate", "layers 1")
    assert "names and ranges" in form.errors["perforate"].text()
    user.fill(form, "perforate", "permx 1 inf; md 2400 2450; md 2480 2500")
    user.settle()
    hole = open_case(user.study).trajectory("A1")
    drawn = strokes(user.section, colour=DARK.producer, width=5)
    depths = [stroke.points[[0, -1], 1] for stroke in drawn]
    assert np.array(depths) == pytest.approx(hole.at([[2400, 2450], [2480, 2500]])[..., 2])


def test_a_run_on_the_map_is_drawn_in_the_grid_with_its_curves(launch, tmp_path):
    quick = ["optimizer.max_simulations=2", "optimizer.explore=false", "schedule.days=1700"]
    quick += ["simulator=builtin", "builtin.accuracy=screening"]
    save_study(load_study("platform", quick), tmp_path / "quick.toml")
    user = launch(tmp_path / "quick.toml")
    user.run_to_the_end()
    user.bench._follow_front()
    user.settle()
    best = open_case(user.study.with_paths(user.session.paths)).trajectory("A2")
    assert user.state.view.run_shown and cased(user.map)[1] == pytest.approx(best.outline[:, :2])
    user.session.glide_held.emit(1.0)
    current = [each for each in user.bench.overlays[0].marks.series if each.name == "current"]
    assert (current[0].x[-1], current[0].y[-1]) == pytest.approx(tuple(best.points[-1, :2]))


def test_surveys_are_imported_saved_and_opened_again(launch, small_deck, tmp_path):
    user = launch(small_deck)
    user.draw("producer", (100, 200), (300, 200))
    user.draw("platform", (20, 60))
    write_surveys(user.study, tmp_path)
    planned = evaluate(user.study, "builtin").connections["PROD1"]
    user.keys("Ctrl+Z")
    user.keys("Ctrl+Z")
    bad = write(tmp_path / "bad.txt", "MD INC AZI\n0 0 0\n100 x 0\n")
    for file in (bad, tmp_path / "PROD1.dev"):
        assert not user.study.wells
        user.will_answer(file)
        user.commands.imports.survey.trigger()
        assert ("bad.txt" if file is bad else "Imported PROD1") in user.message
    user.settle()
    assert user.study.platforms[0].position == pytest.approx((20, 60))
    assert user.workspace.checks.connections.cells.tolist() == planned.cells.tolist()
    imported = user.study
    user.will_answer(tmp_path / "study.toml")
    user.commands.files.save_as.trigger()
    user.open(tmp_path / "study.toml")
    assert user.study == imported and not user.workspace.document.modified
    user.drag(user.map, (300, 200), (300, 260))
    assert user.well("PROD1").survey is None and cased(user.map)[0][0] == pytest.approx((20, 60))


def test_everests_configuration_opens_as_a_study(launch, flow, tmp_path):
    config, deck = project(tmp_path)
    user = launch()
    user.will_answer(deck)
    user.open(config)
    assert "Everest configuration" in user.message and "job schmerge" in user.message
    assert user.well("W1").platform == "P" and user.map.box.viewRange()[0][0] < -900
