"""An exported deck runs on plain Flow, anywhere, to the objective that was reported."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.small_field import DECK, NEW_WELL, plain_flow, small_study, usual_objective, write
from trustwell import InputError, Study, evaluate, export_run, export_study, load_study, run
from trustwell.simulators.opening import open_model
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")
PUBLIC_DECKS = {
    "egg/Egg_Model_ECL.DATA": 4,
    "fivespot/ECL_5SPOT.DATA": 20,
    "fivespot/FIVESPOT.DATA": 20,
    "horzwell/HORZWELL.DATA": 10,
    "spe1/SPE1CASE1.DATA": 90,
    "spe1/SPE1CASE2_2P.DATA": 90,
    "spe9/SPE9_CP.DATA": 2,
}


def moved_export(folder):
    deck = export_run(folder / "run", folder / "out")
    return Path(shutil.move(deck.parent, folder / "else where")) / deck.name


def rows(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def deviated_well(grid):
    low, high = grid.bounds
    shares = np.array([[0.33, 0.42, 0.2], [0.41, 0.47, 0.45], [0.56, 0.51, 0.6]])
    return {**NEW_WELL, "path": (low + shares * (high - low)).tolist()}


@pytest.mark.parametrize(("name", "days"), PUBLIC_DECKS.items())
def test_every_public_deck_takes_a_deviated_well_and_exports(reference, tmp_path, name, days):
    deck = reference / "data" / name
    reservoir = open_model(deck).reservoir
    well = deviated_well(reservoir.grid)
    # A pressure target, so that the objective depends on where the well is.
    well["bhp"] = 0.93 * float(reservoir.initial["PRESSURE"].min())
    study = Study(
        deck=deck,
        adapt_deck="horzwell" in name,
        wells=[well],
        schedule={"days": days, "max_step_days": days / 2},
        optimizer={"max_simulations": 3},
    )
    result = run(study, tmp_path / "run", workers=1)
    assert result.simulator == "builtin"
    summary = plain_flow(moved_export(tmp_path))
    assert summary.last_value("WOPT:NEW") > 0
    reported = result.verified_objective or result.best_objective
    assert usual_objective(summary) == pytest.approx(reported, rel=1e-3)


def test_case_3_of_the_thesis_ends_in_layer_3_near_the_ceiling(reference, tmp_path):
    study = load_study(reference / "cases/case3-horizontal.toml", ["optimizer.max_simulations=20"])
    result = run(study, tmp_path / "run", workers=1)
    assert result.best_objective > 199_000
    cells = open_case(study).scenario(result.paths).wells[0].connections
    assert cells.length[cells.ijk[:, 2] == 2].sum() > 0.5 * cells.length.sum()
    deck = moved_export(tmp_path)
    assert usual_objective(plain_flow(deck)) == pytest.approx(result.verified_objective, rel=1e-3)
    assert "QUIESC dropped" in deck.with_name("changes.txt").read_text()


def test_an_export_holds_the_users_text_the_wells_alone_their_paths_and_the_history(tmp_path):
    text = (
        DECK.replace("GRID\n", "GRID\n-- Særlig  viktig\n").replace("\n", "\r\n").encode("latin-1")
    )
    result = run(small_study(tmp_path, text, simulator="builtin"), tmp_path / "run")
    deck = moved_export(tmp_path)
    exported = iter(deck.read_bytes().replace(b"-- Trustwell removed: ", b"").splitlines())
    assert all(any(e.strip() == line.strip() for e in exported) for line in text.splitlines())
    assert deck.read_bytes().count(b"\n") == deck.read_bytes().count(b"\r\n")
    note = deck.with_name("changes.txt").read_text()
    for fact in ("not verified", "NEW is new", "8 report steps where there were 4", "FWPT"):
        assert fact in note
    history = rows(deck.with_name("history.csv"))
    assert len(history) == result.simulations
    assert float(history[0]["objective"]) == result.initial_objective
    assert max(float(row["objective"]) for row in history) == result.best_objective
    assert "NEW" in deck.with_name("trajectories.csv").read_text()

    shutil.copy(deck.with_name("wells.inc"), tmp_path / "deck")
    by_hand = DECK.replace("TSTEP\n 4*100", "INCLUDE\n wells.inc /\nTSTEP\n 8*50")
    by_hand = by_hand.replace("2 2 1 2 /", "3 30 2 3 /").replace("FOPT\n", "FOPT\nFWPT\n")
    summary = plain_flow(write(tmp_path / "deck/HAND.DATA", by_hand))
    assert usual_objective(summary) == pytest.approx(usual_objective(plain_flow(deck)), rel=1e-6)


def test_hostile_text_stays_text_in_the_deck_and_in_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nasty = "-x $(touch pwned); `touch pwned` ' \" <b>"
    write(tmp_path / nasty / "a $ --b.inc", "PORO\n 128*0.2 /\n")
    text = DECK.replace("PORO\n 128*0.2 /", "INCLUDE\n 'a $ --b.inc' /")
    deck = write(tmp_path / nasty / f"{nasty}.DATA", text)
    study = small_study(tmp_path, deck=deck, title="x\n/\nEND\n=cmd|' /C calc'!A0")
    exported = export_study(study, tmp_path / f"{nasty} out")
    clean = evaluate(small_study(tmp_path), "flow").objective
    assert evaluate(study, "flow").objective == clean
    assert usual_objective(plain_flow(exported)) == pytest.approx(clean, rel=1e-6)
    assert not list(tmp_path.rglob("pwned"))


@pytest.mark.parametrize(
    ("well", "start", "why"),
    [
        ({}, "the wells as drawn", ""),
        ({"box": [[200, 390], [10, 390]]}, "the starting wells, changed", "NEW starts from [[2"),
        ({"vary": {"bhp": [120, 150]}}, "the starting wells, changed", "so it starts from 150"),
    ],
)
def test_a_start_is_as_drawn_only_if_the_search_did_not_change_it(tmp_path, well, start, why):
    study = small_study(tmp_path, wells=[NEW_WELL | well], optimizer={"max_simulations": 2})
    run(study, tmp_path / "run", simulator="builtin", workers=1)
    text = moved_export(tmp_path).with_name("changes.txt").read_text()
    assert f"with {start}" in text and why in text and ("as drawn" in text) == (not why)


def test_an_export_never_replaces_a_file(tmp_path):
    with pytest.raises(InputError, match="new or empty folder"):
        export_study(small_study(tmp_path), tmp_path / "deck")
    assert (tmp_path / "deck/SMALL.DATA").read_text() == DECK
