"""What is handed to others names none of the user's folders, and needs none."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tests.reporting.example_run import quick_study, stored, story
from tests.small_field import DECK, PERMEABILITY, plain_flow, small_study, usual_objective, write
from trustwell import Notice, Simulation, evaluate, export_run, export_study, load_study, run
from trustwell.cli import main
from trustwell.deck.reader import read_deck
from trustwell.export.private_paths import scrubbed_deck, scrubber

HOME = "Åse (work), secret"


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("/home/a b/deck/A.DATA, line 3: 5 Sm3/day", "A.DATA, line 3: 5 Sm3/day"),
        ("in /home/a.b c/my rock.inc, line 3", "in my rock.inc, line 3"),
        ("/a/b/A.DATA differs by 3 Sm3/day.", "A.DATA differs by 3 Sm3/day."),
        ("made in /home/O'Neil.", "made in ...."),
        ("/a/A.DATA or /b/B.DATA.", "A.DATA or B.DATA."),
        (r"C:\Users\A B\Drive - Oil, Inc\A.DATA: no", "A.DATA: no"),
        (r"\\server\share\a\A.DATA and ..\..\a\B.inc", "A.DATA and B.inc"),
        ("--'../../a/b/BASE' 3 /", "--'...' 3 /"),
        ("kept in /home/a/ or ~/work/ or file:///home/a/B.inc", "kept in ... or ... or B.inc"),
        ("from /data/x: 'y.z'", "from ..."),
    ],
)
def test_a_path_leaves_its_files_name(text, left):
    assert scrubber([Path("/data/x: 'y.z'/A.DATA")])(text) == left


@pytest.mark.parametrize(
    "text",
    [
        *("15/9-F-11 gives 3 Sm3/day/bar on 1/2/2020", "(a + b)/c/d", "include/rock/a.inc"),
        *("https://example.org/licenses/a.html", "-- ORAT / WRAT / GRAT /", "-- ////////"),
    ],
)
def test_other_slashes_stay(text):
    assert scrubber()(text) == text


def test_only_what_the_simulator_passes_over_is_changed(tmp_path):
    data = "UDQ\n DEFINE FU_A FOPR / FWPR /FGPR/2 / -- {0}\n/\nTSTEP {0}\n 1 /bar/day {0}\n"
    deck = read_deck(write(tmp_path / "A.DATA", DECK.replace("END\n", data.format("/a/b/c.inc"))))
    text = "".join(keyword.text for keyword in scrubbed_deck(deck, scrubber()).keywords)
    assert text == DECK.replace("END\n", data.format("c.inc"))


def private_deck(home, name, porosity):
    """It names its folders in every way that a deck can."""
    write(home / "rock/PERMX.INC", f"-- From {home}/model.rms\nPERMX\n {PERMEABILITY} /\n")
    write(home / name / "unedited/PORO.INC", f"PORO\n 128*{porosity} /\n")
    write(home / name / "GRID.INC", "INCLUDE\n unedited/PORO.INC /\n")
    text = (
        DECK.replace("Small field", f"Copy of {home}/A.DATA")
        .replace("UNIFOUT\n", f"UNIFOUT\nPATHS\n 'ROCK' '{home}/rock' /\n/\n")
        .replace(f"PERMX\n {PERMEABILITY} /", f"INCLUDE\n '$ROCK/PERMX.INC' / was {home}/old")
        .replace("PORO\n 128*0.2 /", f"INCLUDE\n GRID.INC /\n-- '../../{home.name}/B.INC' /")
        .replace("TSTEP\n", "WEFAC\n '*' 0.9 /\n/\nTSTEP\n")
    )
    return write(home / name / "SMALL.DATA", f"{text}INCLUDE\n '{home}/late.inc' /\n")


def naming(folder, *words):
    files = (file for file in folder.rglob("*") if file.is_file())
    return [file for file in files if any(word.encode() in file.read_bytes() for word in words)]


@pytest.mark.parametrize("porosities", [{"base": 0.2}, {"low": 0.15, "high": 0.25}])
def test_an_export_and_a_report_stand_without_the_users_folders(flow, tmp_path, porosities):
    home = tmp_path / HOME
    decks = [private_deck(home, *each) for each in porosities.items()]
    study = small_study(home, deck=decks[0], realizations=decks * (len(decks) > 1))
    study = study.changed(title=f"Of {decks[0]}", optimizer={"max_simulations": 2})
    result = run(study, home / "run", simulator="flow", workers=1)
    deck = export_run(home / "run", home / "out").relative_to(home / "out")
    assert main(["report", str(home / "run"), "--no-oil-maps", "--out", str(home / "out")]) == 0
    out = shutil.move(home / "out", tmp_path / "handed over")
    shutil.rmtree(home)
    assert naming(out, "secret", tmp_path.name) == []
    assert {file.name for file in naming(out, "SMALL.DATA, line")} == {"changes.txt", "report.html"}
    assert len(naming(out, PERMEABILITY)) == len(decks)
    assert list((out / deck).parent.glob("*.DATA")) == [out / deck]
    again = evaluate(load_study(out / "study.toml"))
    assert again.objective == pytest.approx(result.best_objective, rel=1e-6)
    on_flow = usual_objective(plain_flow(out / deck))
    assert on_flow == pytest.approx(again.objectives[0], rel=1e-4)


def test_a_restart_deck_names_its_own_copy_of_the_restart_file(flow, tmp_path):
    history = DECK.replace("SCHEDULE\n", "SCHEDULE\nRPTRST\n BASIC=2 /\n")
    plain_flow(write(tmp_path / "secret/BASE.DATA", history))
    text = (
        DECK.replace("EQUIL\n 2000 200 2500 0 /", f"RESTART\n '{tmp_path}/secret/BASE' 2 /")
        .replace("UNIFOUT\n", "UNIFOUT\nUNIFIN\n")
        .replace("SCHEDULE\n", "SCHEDULE\nSKIPREST\n")
    )
    study = small_study(tmp_path / "secret", text, wells=[])
    objective, out = evaluate(study, "flow").objective, export_study(study, tmp_path / "out").parent
    shutil.rmtree(tmp_path / "secret")
    assert naming(out, "secret") == [] and len(list(out.rglob("BASE.UNRST"))) == 1
    assert evaluate(load_study(out / "study.toml"), "flow").objective == pytest.approx(objective)


def test_a_deck_that_needs_no_simulator_needs_none_once_exported(tmp_path, monkeypatch):
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PATH", "")
    write(tmp_path / "home/config/settings.toml", 'flow = "path"\n')
    export_study(quick_study(), tmp_path / "out")
    moved = shutil.copytree(tmp_path / "out", tmp_path / "moved", copy_function=shutil.copyfile)
    assert evaluate(load_study(moved / "study.toml")).objective == evaluate(quick_study()).objective


def test_a_run_from_another_machine_loses_that_machines_folders(tmp_path):
    said = r"D:\Users\Åse secret\field\ROCK.INC, line 4: PORO: too high"
    *events, result = [
        replace(event, failure=said) if isinstance(event, Simulation) and event.failure else event
        for event in story(1, failing=(2,))
    ]
    events += [Notice("Read /mnt/secret work/A.DATA."), replace(result, warnings=(said,))]
    export_run(stored(events, tmp_path / "run"), out := tmp_path / "out")
    assert main(["report", str(tmp_path / "run"), "--no-oil-maps", "--out", str(out)]) == 0
    assert naming(out, "secret", str(events[0].study.deck.parent)) == []
    told = {file.name for file in naming(out, "ROCK.INC, line 4: PORO")}
    assert told == {"changes.txt", "history.csv", "report.html"}
