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
    user.will_answer(write(tmp_path / "none.txt", "A survey will follow"))
    user.commands.imports.survey.trigger()
    assert "none.txt" in user.message and not user.study.wells
    user.will_answer(tmp_path / "PROD1.dev", lambda dialog: user.click(dialog.take))
    user.commands.imports.survey.trigger()
    assert "Imported PROD1" in user.message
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


def test_a_survey_is_shown_as_read_and_overruled_before_it_is_taken(launch, small_deck, tmp_path):
    user = launch(small_deck)
    user.draw("platform", (20, 60))
    rows = "{0},0,0,0\n{0},5000,0,0\n{0},6700,0,0\n"
    text = (
        "Rig floor 82 ft above ground\nWell,Lengde,Inc,Azi\n"
        + rows.format("A 1")
        + rows.format("B 2")
    )
    file, seen = write(tmp_path / "wells.csv", text), []

    def answer(dialog):
        form = dialog.form
        user.choose(form.well.box, "B 2")
        seen.append((form.said["columns"].text(), dialog.take.isEnabled()))
        user.choose(form.columns["md"].box, "2  Lengde")
        seen.append((form.said["unit"].text(), dialog.take.isEnabled()))
        user.choose(form.editors["unit"].box, "feet")
        seen.append((form.said["datum"].text(), dialog.take.isEnabled()))
        user.type(form.editors["datum"].lines[0], "25")
        seen.append((form.said["datum"].text(), dialog.take.isEnabled()))
        seen.append(dialog.views[1].table()[1][-2][2])
        user.click(dialog.take)

    user.will_answer(file, answer)
    user.commands.imports.survey.trigger()
    said = ("not known: Lengde", "speaks of ft", "not clear", "25 m above sea level, as the study")
    assert all(part in text for part, (text, _) in zip(said, seen, strict=False)), seen
    assert [can_take for _, can_take in seen[:4]] == [False, False, False, True]
    (well,) = user.study.wells
    assert well.stations[-1][1:4] == pytest.approx((20, 60, 6700 * 0.3048 - 25))
    assert seen[4] == pytest.approx(25 - 6700 * 0.3048)
    imported = user.study
    user.will_answer(tmp_path / "study.toml")
    user.commands.files.save_as.trigger()
    table = 'file = "wells.csv", well = "B 2", unit = "ft", datum = 25, columns = {md = "Lengde"}'
    assert table in (tmp_path / "study.toml").read_text()
    user.open(tmp_path / "study.toml")
    assert user.study == imported
    user.will_answer(file, lambda dialog: user.click(dialog.take_all))
    user.commands.imports.survey.trigger()
    assert user.well(well.name) == well and [w.survey.well for w in user.study.wells] == [
        "B 2",
        "A 1",
    ]


def test_everests_configuration_opens_as_a_study(launch, flow, tmp_path):
    config, deck = project(tmp_path)
    user = launch()
    user.will_answer(deck)
    user.open(config)
    assert "Everest configuration" in user.message and "job schmerge" in user.message
    assert user.well("W1").platform == "P" and user.map.box.viewRange()[0][0] < -900
