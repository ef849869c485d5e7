import json
import re
from dataclasses import replace

import pytest

from tests.reporting.example_run import quick_study, stored, story
from tests.reporting.html_reading import Reading
from tests.small_field import DECK, plain_flow, small_study, usual_objective, write
from trustwell.cli import main
from trustwell.reporting.html_report import write_report
from trustwell.runs.events import Notice, Simulation
from trustwell.runs.history import History
from trustwell.runs.runner import run

FINE_STEPS = DECK.replace("4*100", "80*5").replace("FOPT", "FOPT\nFWPT")
HOSTILE = "\"'></title></pre><script>alert(1)</script><img src=x onerror=alert(1)>&amp;"


@pytest.fixture
def report(tmp_path):
    return lambda events: Reading(write_report(History(events), tmp_path / "r.html", False))


def with_study(events, **changes):
    return [replace(events[0], study=events[0].study.changed(**changes)), *events[1:]]


def test_the_page_gives_both_simulators_figures_the_wells_and_every_iteration(report):
    page = report(story(iterations=2))
    flow = ["2,320,000", "2,900,000", "+580,000 (+25.00%)"]
    assert page.row("Objective (Sm³), OPM Flow")[1:] == flow
    # Two steps, each a fifth of the way from (290, 410) to (900, 900).
    assert page.row("PROD1 heel")[1:] == ["290.0, 410.0, 2010.0", "509.6, 586.4, 2010.0", "281.7"]
    assert page.row("2")[:5] == ["2", "150", "dogleg", "0.5", "satisfactory"]
    assert "maximize FOPT − 0.2 × FWPT" in page.text and "Warning: Halving the" in page.text


def test_the_page_needs_no_other_file_and_no_script(report):
    page = report(story())
    addresses = [value for name, value in page.attributes if name in ("href", "src", "xlink:href")]
    assert addresses and all(address.startswith("data:image/png") for address in addresses)
    assert not page.tags & {"script", "link", "iframe", "object"}
    assert "url(" not in page.text and "@import" not in page.text


def test_hostile_text_stays_text(report, tmp_path):
    def renamed(event):
        if isinstance(event, Simulation):
            failure = event.failure and HOSTILE
            return replace(event, failure=failure, paths=event.paths | {HOSTILE: ((5.0, 5.0),)})
        return event

    events = story(title=HOSTILE, realizations=2, failing=(3,))
    deck = tmp_path / "<img src=x onerror=alert(1)>.DATA"
    events = with_study(events, deck=deck, realizations=[deck, deck])
    page = report([*map(renamed, events), Notice(HOSTILE), Notice(f"{HOSTILE}!", warning=True)])
    assert not page.tags & {"script", "img"} and "onerror" not in dict(page.attributes)
    assert page.text.count(HOSTILE) >= 6 and page.row("1: ")[0] == f"1: {deck.name}"


def test_each_realization_has_its_row_and_a_loss_is_not_hidden(report):
    events = story(realizations=3)
    history, page = History(events), report(events)
    assert "gain in 2 of 3 realizations" in page.text
    initial, best = (f"{each.objectives[2]:,.0f}" for each in (history.initial, history.best))
    assert page.row("3: ")[1:3] == [initial, best] and page.row("3: ")[3].startswith("−")


def test_where_less_is_better_a_fall_is_the_gain(report):
    page = report(with_study(story(realizations=3), objective={"sense": "minimize"}))
    assert "less is better" in page.text and "gain in 1 of 3 realizations" in page.text


@pytest.mark.parametrize(
    ("events", "said"),
    [
        (lambda: story()[:1], "has spent 0 simulations"),
        (lambda: story(ended=False), "has not ended; its search has spent 25"),
        (
            lambda: [*story()[:-1], replace(story()[-1], verified_objective=None)],
            "Not verified on OPM",
        ),
        (lambda: story(failing=(1, 2), ended=False), "2 failed simulations"),
        (lambda: with_study(story(), deck="/gone/FIELD.DATA"), "The reservoir is not drawn"),
    ],
)
def test_a_run_that_lacks_something_is_still_reported(report, events, said):
    page = report(events())
    assert said in page.text and "nan" not in str(page.attributes)


def test_the_command_reports_a_real_run_with_maps_of_the_oil_left(tmp_path, capsys):
    result = run(quick_study(4), tmp_path / "run")
    assert main(["report", str(tmp_path / "run"), "--oil-maps", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"report": str(tmp_path / "run/report.html")}
    page = Reading(tmp_path / "run" / "report.html")
    assert page.row("Objective")[2] == f"{result.best_objective:,.0f}"
    assert "Best − initial" in page.text


def test_a_layered_deck_is_shown_from_the_side_and_with_its_own_wells(flow, tmp_path):
    study = small_study(tmp_path, simulator="builtin", optimizer={"max_simulations": 2})
    run(study, tmp_path / "run")
    assert main(["report", str(tmp_path / "run"), "--oil-maps"]) == 0
    page = Reading(tmp_path / "run" / "report.html")
    assert "Along NEW: oil at the start" in page.text
    own = re.search(r"wells (?:the field )?gives ([\d,]+)", page.text)[1]
    assert float(own.replace(",", "")) == pytest.approx(
        usual_objective(plain_flow(write(tmp_path / "own" / "OWN.DATA", FINE_STEPS))), rel=0.02
    )
    assert {"P1", "I1"} <= set(page.text.split())


def test_nothing_is_drawn_or_simulated_from_a_deck_that_has_changed(flow, tmp_path):
    study = small_study(tmp_path, optimizer={"max_simulations": 2})
    run(study, tmp_path / "run", workers=1)
    # It has the same cells, and changes no objective by enough to be noticed.
    write(study.deck, DECK.replace("128*0.2", "128*0.2001"))
    assert main(["report", str(tmp_path / "run"), "--oil-maps"]) == 0
    page = Reading(tmp_path / "run" / "report.html")
    for part in ("The surveys are left out.", "The maps are left out."):
        assert f"{part} SMALL.DATA: the deck has changed since the run began" in page.text
    assert "image" not in page.tags and "Survey of" not in page.text and page.row("NEW heel")


@pytest.mark.parametrize(("out", "written"), [("a/b.htm", "a/b.htm"), ("new", "new/report.html")])
def test_out_names_a_page_or_a_folder(tmp_path, out, written):
    folder = stored(story(1), tmp_path / "run")
    assert main(["report", str(folder), "--no-oil-maps", "--out", str(tmp_path / out)]) == 0
    text = Reading(tmp_path / written).text
    assert "A story" in text and "Oil left" not in text


def test_a_folder_without_a_run_is_bad_input(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert str(tmp_path) in capsys.readouterr().err and not any(tmp_path.iterdir())
