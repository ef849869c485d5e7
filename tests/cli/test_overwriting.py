"""No command replaces a file that it did not write."""

import pytest

from tests.reporting.example_run import quick_study, stored, story
from tests.small_field import DECK, write
from trustwell import InputError, export_study, load_study, save_study
from trustwell.cli import main

NOTES = "<!DOCTYPE html>\n<p>My notes on the page that says Made with Trustwell 1.2.</p>\n"
REPORT_OF_1_2 = """\
<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
style-src 'unsafe-inline'; img-src data:">
<title>Earlier</title></head>
<body><h1>Earlier</h1>
<p class="note">Made with Trustwell 1.2.0.</p></body></html>
"""
SWEEP = ["sweep", "study.toml", "--vary", "seed=1", "--out"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored(story(1), tmp_path / "run")
    save_study(quick_study(2), "study.toml")
    write(tmp_path / "FIELD.DATA", DECK)
    write(tmp_path / "notes.html", NOTES)
    write(tmp_path / "pipeline.toml", 'deck = "FIELD.DATA"\nqueue = "long"\n')
    (tmp_path / "link.html").symlink_to("FIELD.DATA")
    (tmp_path / "broken.html").symlink_to("nowhere")


def contents(folder):
    return {
        p: p.readlink() if p.is_symlink() else p.is_file() and p.read_bytes()
        for p in folder.rglob("*")
    }


OTHERS = [
    *("FIELD.DATA", "run/run.sqlite", "run/run.json", "run/run.lock", "notes.html"),
    *("pipeline.toml", "link.html", "broken.html", "new/../FIELD.DATA"),
]


@pytest.mark.parametrize("name", [*OTHERS, "study.toml"])
def test_a_report_replaces_no_other_file(name, tmp_path, capsys):
    (tmp_path / "run/run.lock").touch()
    before = contents(tmp_path)
    assert main(["report", "run", "--out", name]) == 2
    assert f"{name}: this exists already" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_a_report_replaces_an_earlier_one_and_keeps_a_link_to_it(tmp_path):
    page = write(tmp_path / "earlier.html", REPORT_OF_1_2)
    (tmp_path / "latest.html").symlink_to(page)
    for name in ("latest.html", "earlier.html"):
        assert main(["report", "run", "--no-oil-maps", "--out", name]) == 0
        assert "A story" in page.read_text() and (tmp_path / "latest.html").is_symlink()


@pytest.mark.parametrize("name", OTHERS)
def test_a_study_is_saved_over_no_other_file(name, tmp_path):
    (tmp_path / "run/run.lock").touch()
    before = contents(tmp_path)
    with pytest.raises(InputError, match="is not a study"):
        save_study(quick_study(), name)
    assert contents(tmp_path) == before


def test_an_empty_temporary_file_takes_a_study_or_a_report(tmp_path):
    save_study(quick_study(), write(tmp_path / "empty.toml", ""))
    assert load_study("empty.toml") == quick_study()
    page = write(tmp_path / "empty.html", "")
    assert main(["report", "run", "--no-oil-maps", "--out", page.name]) == 0


@pytest.mark.parametrize("name", ["sweep.html", "sweep.csv", "convergence.csv"])
def test_a_sweep_refuses_before_it_runs_if_its_files_are_someone_elses(name, tmp_path, capsys):
    write(tmp_path / "out" / name, NOTES)
    before = contents(tmp_path)
    assert main([*SWEEP, "out"]) == 2 and f"{name}: this exists" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_a_full_folder_is_known_by_way_of_one_that_is_not_there(tmp_path):
    write(tmp_path / "meadow/MEADOW.DATA", DECK)
    before = contents(tmp_path)
    assert main(["examples", "--out", "new/.."]) == 2
    with pytest.raises(InputError, match="new or empty folder"):
        export_study(quick_study(), "new/../meadow")
    assert contents(tmp_path) == before
