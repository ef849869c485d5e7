import csv
import html
import json
import re

import numpy as np
import pytest

from tests.export.test_trajectories import MAP_AXES
from tests.small_field import DECK, NEW_WELL, small_study
from trustwell import InputError, Well, evaluate, export_run, load_run, load_study, run, save_study
from trustwell.cli.entry import main
from trustwell.export.trajectories import write_surveys
from trustwell.reporting.html_report import write_report
from trustwell.study.case import open_case

PLATFORM = {"name": "P", "position": [-700, 900], "kick_off": 300, "depth": -25}
FROM_PLATFORM = {**NEW_WELL, "platform": "P", "path": [[60, 310, 2012], [290, 240, 2016]]}
ON_A_FACE = {**NEW_WELL, "path": [[100, 50, 2002], [100, 190, 2010], [230, 202, 2017]]}
UPRIGHT = {**NEW_WELL, "path": [[150, 100]]}
CASES = {
    "platform": ("METRES", {"wells": [FROM_PLATFORM], "constraints": {"dogleg": 4}}),
    "cased": ("FEET", {"wells": [{**FROM_PLATFORM, "layers": [2, 2]}]}),
    "perforated": (
        "METRES",
        {"wells": [{**ON_A_FACE, "perforate": {"measured_depth": [[20, 70], [150, 240]]}}]},
    ),
    "upright": ("FEET", {"wells": [UPRIGHT]}),
}


def on_a_map(folder, unit="METRES", **changes):
    deck = DECK.replace("GRID\n", f"GRID\n{MAP_AXES.format(unit)}", 1)
    return small_study(folder, deck, **{"platforms": [PLATFORM], **changes})


def surveyed(study, file, **changes):
    return study.changed(wells=[study.wells[0].changed(path=(), survey=file, **changes)])


def table_of(file):
    with file.open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


@pytest.fixture(scope="module")
def exported(flow, tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveys")
    study = on_a_map(folder, **CASES["platform"][1])
    write_surveys(study, folder)
    return study, folder


@pytest.mark.parametrize(("unit", "keys"), CASES.values(), ids=CASES)
def test_an_exported_survey_imported_again_gives_the_same_connections(flow, tmp_path, unit, keys):
    study = on_a_map(tmp_path, unit, **keys)
    write_surveys(study, tmp_path)
    planned = open_case(study)
    for name in ("NEW.dev", "NEW.csv"):
        again = open_case(surveyed(study, tmp_path / name, platform=None).changed(platforms=()))
        before, after = (case.scenario().wells[0].connections for case in (planned, again))
        assert after.cells.tolist() == before.cells.tolist()
        assert after.factor == pytest.approx(before.factor, rel=1e-4)
        assert again.drilling()[0].length == pytest.approx(planned.drilling()[0].length, abs=1e-4)


def test_by_wellpathpy_the_angles_alone_lead_from_the_platform_within_the_dogleg(exported):
    table = table_of(exported[1] / "NEW.csv")
    assert list(table) == ["md", "x", "y", "depth", "inclination", "azimuth", "dogleg"]
    assert table["md"][0] == 0 and np.diff(table["md"]).max() <= 10 + 1e-6
    wellpathpy = pytest.importorskip("wellpathpy")
    hole = wellpathpy.deviation(table["md"], table["inclination"], table["azimuth"])
    found = hole.minimum_curvature(course_length=30)
    head = 5000 - 700 * 0.6 - 900 * 0.8, 7000 - 700 * 0.8 + 900 * 0.6, -25
    points = head + np.column_stack([found.easting, found.northing, found.depth])
    assert points == pytest.approx(np.c_[table["x"], table["y"], table["depth"]], abs=0.3)
    assert points[-1] == pytest.approx([4982, 7376, 2016], abs=0.3)
    assert found.dls.max() <= 4.001 and table["dogleg"] == pytest.approx(found.dls, abs=1e-3)


def test_a_table_of_angles_hangs_from_the_wells_platform(exported, tmp_path):
    study, folder = exported
    table = table_of(folder / "NEW.csv")
    np.savetxt(tmp_path / "plan.txt", np.c_[table["md"], table["inclination"], table["azimuth"]])
    hole = open_case(surveyed(study, tmp_path / "plan.txt")).trajectory("NEW")
    assert hole.points[0] == pytest.approx([-700, 900, -25])
    assert hole.points[-1] == pytest.approx([290, 240, 2016], abs=0.3)
    assert hole.max_dogleg == pytest.approx(4, abs=1e-3)


def test_a_survey_from_the_surface_brings_its_platform_and_holds_until_a_target_moves(exported):
    study, folder = exported
    case = open_case(surveyed(study, folder / "NEW.dev", platform=None).changed(platforms=()))
    (platform,), (well,) = case.study.platforms, case.study.wells
    assert (*platform.position, platform.depth) == pytest.approx((-700, 900, -25), abs=1e-4)
    assert platform.kick_off == pytest.approx(300, abs=11)
    assert 2 <= len(well.path) <= 5 and all(2000 <= point[2] <= 2020 for point in well.path)
    assert case.trajectory(well).max_dogleg == pytest.approx(4, abs=0.01)
    assert well.changed(bhp=100, path=well.path).stations == well.stations
    moved = well.changed(path=np.add(well.path, (0, 20, 0)).tolist())
    assert (moved.survey, moved.stations) == (None, ())
    assert case.trajectory(moved).points[[0, -1]] == pytest.approx(
        np.array([[-700, 900, -25], [290, 260, 2016]]), abs=1e-3
    )


def test_a_saved_study_names_its_survey_and_a_run_keeps_it(exported, tmp_path):
    study, folder = exported
    (survey := tmp_path / "new.dev").write_bytes((folder / "NEW.dev").read_bytes())
    opened = open_case(surveyed(study, survey)).study
    save_study(opened, tmp_path / "study.toml")
    text = (tmp_path / "study.toml").read_text()
    assert 'survey = "new.dev"' in text and "stations" not in text and "path" not in text
    loaded = load_study(tmp_path / "study.toml", ["optimizer.max_simulations=4"])
    assert open_case(loaded).study.wells == opened.wells
    hole = evaluate(loaded, "builtin").trajectories["NEW"]
    assert hole.measured_depth == pytest.approx(table_of(folder / "NEW.csv")["md"][-1])
    run(open_case(loaded).study, tmp_path / "run", simulator="builtin", workers=1)
    survey.unlink()
    history = load_run(tmp_path / "run")
    assert history.study.wells[0].stations == opened.wells[0].stations
    assert history.study.with_paths(history.initial.paths).wells[0].stations
    assert len({s.paths["NEW"] for s in history.in_order()}) > 1
    export_run(tmp_path / "run", tmp_path / "out")
    best = table_of(tmp_path / "out" / "surveys" / "NEW.csv")
    assert (best["x"][0], best["y"][0]) == pytest.approx((3860, 6980)) and max(
        best["dogleg"]
    ) < 4.01
    page = write_report(history, tmp_path / "report.html", simulate=False).read_text()
    survey = page.partition("Survey of NEW")[2].partition("</table>")[0]
    rows = [re.findall(r">([^<]*)</td>", row) for row in survey.split("<tr>")[2:]]
    assert rows[0] == ["surface", "0.0", "0.0", "0.0", "-25.0", "3860.0", "6980.0", "0.00"]
    assert {"kick-off", "heel", "toe"} < {row[0] for row in rows}
    last = [best[key][-1] for key in ("md", "inclination", "azimuth", "depth", "x", "y")]
    assert [float(cell) for cell in rows[-1][1:7]] == pytest.approx(last, abs=0.051)
    assert max(float(row[-1]) for row in rows) == pytest.approx(best["dogleg"].max(), abs=0.01)


def test_how_a_survey_was_read_is_said_wherever_its_figures_go(exported, tmp_path, capsys):
    study, folder = exported
    table = table_of(folder / "NEW.csv")
    angles = np.c_[table["md"] / 0.3048, table["inclination"], table["azimuth"]]
    np.savetxt(tmp_path / "plan.txt", angles, header="<Along> Inc Azi", comments="")
    keys = {"file": tmp_path / "plan.txt", "unit": "ft", "datum": 25, "columns": {"md": "<Along>"}}
    save_study(surveyed(study, keys), file := tmp_path / "study.toml")
    assert 'survey = {file = "plan.txt", unit = "ft", datum = 25, columns' in file.read_text()
    loaded = load_study(file, ["optimizer.max_simulations=2"])
    assert loaded.wells[0].survey == surveyed(study, keys).wells[0].survey
    evaluated = evaluate(loaded, "builtin")
    assert evaluated.trajectories["NEW"].points[-1] == pytest.approx([290, 240, 2016], abs=0.3)
    (note,) = (note for note in evaluated.notes if "plan.txt" in note)
    assert all(part in note for part in ("md = <Along>", "ft, as the study", "25 m above", "P at"))
    main(["evaluate", str(file), "--simulator", "builtin", "--json"])
    assert note in json.loads(capsys.readouterr().out)["notes"]
    run(load_study(file, ["optimizer.max_simulations=2"]), tmp_path / "run", simulator="builtin")
    (tmp_path / "plan.txt").unlink()
    export_run(tmp_path / "run", tmp_path / "out")
    assert note in (tmp_path / "out" / "changes.txt").read_text(encoding="utf-8")
    page = write_report(load_run(tmp_path / "run"), tmp_path / "page.html", simulate=False)
    text = page.read_text(encoding="utf-8")
    assert note in html.unescape(text) and "<Along>" not in text and str(tmp_path) not in text


@pytest.mark.parametrize(
    ("survey", "cause"),
    [
        ('{ file = "a", datm = 2 }', "'wells.0.survey.datm'; did you mean 'datum'"),
        ('{ unit = "ft" }', "wells.0.survey.file is missing"),
        ('{ file = "a", unit = "yd" }', "survey.unit: should be 'm', 'ft'"),
        ('{ file = "a", origin = "rig" }', "survey.origin: write"),
        ('{ file = "a", columns = { md = 0 } }', "survey.columns.md: give a column's title"),
        ("3", "survey: give a file's name"),
    ],
)
def test_a_wrong_survey_table_is_refused_at_its_line(tmp_path, survey, cause):
    well = f'[[wells]]\nname = "A"\nrole = "producer"\nsurvey = {survey}'
    (file := tmp_path / "study.toml").write_text(f'deck = "A.DATA"\n{well}')
    with pytest.raises(InputError, match=f"line 5: .*{cause}"):
        load_study(file)


def test_a_name_that_no_file_can_have_is_kept_inside_the_file(exported, tmp_path):
    study, _ = exported
    wells = [study.wells[0].changed(name=name) for name in ("31/2-A", "31:2-A")]
    write_surveys(study.changed(wells=wells), tmp_path)
    assert sorted(file.name for file in tmp_path.glob("*.dev")) == ["31_2-A-2.dev", "31_2-A.dev"]
    assert "WELLNAME: 31:2-A" in (tmp_path / "31_2-A-2.dev").read_text()


@pytest.mark.parametrize(
    ("text", "changes", "cause"),
    [
        (None, {}, "there is no survey"),
        ("5000 7100 2001 0\n5000 7200 2001 100", {"path": [[9, 9]]}, "both a path and a survey"),
        ("5000 7100 2001 0\n5000 7200 2001 100", {"follow_layer": 1}, "cannot follow"),
        ("100 100 2001 0\n100 200 2001 100", {}, "no active cell.* x from 4680 to 5240"),
        ("name A\n0 0 0 0\n0 0 9 9\nname B\n0 0 0 0\n0 0 9 9", {}, "one well named NEW.* A, B"),
        (
            "5000 7100 2001 2500\n5000 7200 2001 2600",
            {"optimize": True, "perforate": {"measured_depth": [2500, 2550]}},
            "begins at a measured depth of 2500",
        ),
    ],
)
def test_a_survey_that_does_not_fit_is_refused_at_its_key(exported, tmp_path, text, changes, cause):
    if text:
        (tmp_path / "well.dev").write_text(text)
    well = Well(name="NEW", role="producer", survey=tmp_path / "well.dev", bhp=170, **changes)
    with pytest.raises(InputError, match=cause) as refusal:
        open_case(exported[0].changed(wells=[well]))
    assert refusal.value.key == "wells.0.survey" + ".well" * ("named" in cause)
