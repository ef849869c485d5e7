"""What the engine lacks is declined by name, but for screening left out and listed."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
import resfo

from tests.engine.black_oil import fluid_decks as decks
from tests.engine.decks import keyword, steps, vouch_for_files
from tests.small_field import DECK, plain_flow, write
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.scenario import Scenario
from trustwell.errors import InputError, UnsupportedError
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")
TEXT = decks.deck(
    f"{decks.ALL}\nENDSCALE\n/\n",
    decks.LIVE + decks.SWOF + decks.SGOF + decks.equals(SWCR=0.2),
    schedule=decks.wells("LRAT 2* 6000 30 1* 120") + steps(600, 2),
)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return open_model(write(tmp_path_factory.mktemp("deck") / "CASE.DATA", TEXT))


def screen(model, **scenario):
    return BuiltinSimulator(model, "screening").simulate(Scenario(**scenario), Event())


def assert_only_screened(model, name):
    """Screening goes first, as what it leaves out must not then pass at another accuracy."""
    outcome = screen(model)
    assert [w for w in outcome.warnings if name in w and ", line " in w], outcome.warnings
    with pytest.raises(InputError, match=name):
        BuiltinSimulator(model).check(Scenario())
    return outcome


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("RUNSPEC\n", "@SATOPTS\n HYSTER /\n", "SATOPTS"),
        ("RUNSPEC\n", "@POLYMER\n", "POLYMER"),
        ("RUNSPEC\n", "@THERMAL\n", "THERMAL"),
        ("ENDSCALE\n/", "ENDSCALE\n DIRECT /", "DIRECT"),
        ("GRID\n", "@JFUNC\n WATER 30 /\n", "JFUNC"),
        ("PROPS\n", "@ENPTVD\n 2000 8* 2100 8* /\n", "ENPTVD"),
        ("PROPS\n", "@" + keyword("EQUALS", "SWLPC 0.1"), "SWLPC"),
        ("REGIONS\n", keyword("COPY", "SWCR SWCRX-") + "@", "SWCRX-"),
        ("REGIONS\n", "@" + keyword("EQUALS", "KRNUMX 1"), "KRNUMX"),
        ("PROPS\n", "@IMPORT\n POINTS.BIN /\n", "SGLPC"),
        ("PROPS\n", "@" + decks.equals(KRW=0.5), "KRW"),
        ("SOLUTION\n", "@" + keyword("AQUFETP", "1 2000 250 1E9 1E-4 5") * 2, "defined twice"),
        (decks.PVTW, "PVTW\n 1* 1.02 4E-5 0.5 /\n", "default for item 1"),
        (decks.PVTW, "", "PVTW"),
        (decks.PVTO, "", "PVTO"),
        (decks.PVDG, "", "PVDG"),
        (decks.DENSITY, "", "DENSITY"),
        (decks.SGOF, "", "SGOF"),
        ("0.4 0.25 0.06", "0.4 0.25 0.36", "not monotonic"),
        ("RUNSPEC\n", "@ROCKCOMP\n/\n", "ROCKTAB"),
    ],
    ids=lambda text: text.split()[0] if text else "none",
)
def test_what_a_deck_holds_is_declined_or_listed(model, tmp_path, old, new, name):
    resfo.write(tmp_path / "POINTS.BIN", [("SGLPC   ", np.zeros(decks.CELLS, np.float32))])
    deck = write(tmp_path / "CHANGED.DATA", TEXT.replace(old, new.replace("@", old), 1))
    outcome = assert_only_screened(replace(model, deck=normalise(read_deck(deck))), name)
    assert outcome.curves.at("FOPT") == pytest.approx(screen(model).curves.at("FOPT"), rel=0.6)


@pytest.mark.parametrize("name", ["RS", "SGAS", "SWAT", "SWCR", "TRANX", "TRANNNC", "DEPTH"])
def test_files_beside_a_deck_that_lack_an_array_are_declined_or_made_up_for(model, tmp_path, name):
    """A later step of the restart file does not make up for the first."""
    deck = write(tmp_path / "deck" / "CASE.DATA", TEXT.replace("BASIC=0", "BASIC=2"))
    plain_flow(deck)
    for path in (deck.with_suffix(".INIT"), deck.with_suffix(".UNRST")):
        arrays = resfo.read(path)
        first = [at for at, (key, _) in enumerate(arrays) if key.strip() == name][:1]
        resfo.write(path, [pair for at, pair in enumerate(arrays) if at not in first])
    vouch_for_files(deck)
    with pytest.raises(UnsupportedError, match=f"needs {name}"):
        BuiltinSimulator(open_model(deck))
    outcome = screen(open_model(deck))
    assert any("estimated" in warning for warning in outcome.warnings)
    assert outcome.curves.at("FOPT") == pytest.approx(screen(model).curves.at("FOPT"), rel=0.6)


def test_a_deck_without_an_initial_state_is_filled_by_its_contacts(model):
    bare = replace(model, reservoir=replace(model.reservoir, initial={}, initial_extras={}))
    ours, known = assert_only_screened(bare, "PRESSURE").curves, screen(model).curves
    for key in ("FPR", "FOIP", "FGIP"):
        assert ours.at(key, 1) == pytest.approx(known.at(key, 1), rel=0.02)


def test_a_vector_that_is_not_computed_is_zero_and_listed(model):
    outcome = screen(model, vectors=("FVPT",))
    assert outcome.curves.at("FVPT") == 0
    assert any("FVPT" in warning for warning in outcome.warnings)


def test_lab_units_count_hours(tmp_path):
    text = DECK.replace("METRIC", "LAB").replace("820 1020 1", "0.82 1.02 0.001")
    deck = write(tmp_path / "deck" / "LAB.DATA", text.replace("4*100", "200*2"))
    summary = plain_flow(deck)
    curves = assert_only_screened(open_model(deck), "LAB").curves
    assert curves.days[-1] == pytest.approx(400 / 24)
    assert curves.at("FOPT") == pytest.approx(summary.last_value("FOPT"), rel=0.05)


def test_a_restart_deck_begins_on_its_day(tmp_path):
    base = DECK.replace("SCHEDULE\n", "SCHEDULE\nRPTRST\n BASIC=2 /\n").replace("4*100", "40*10")
    summary = plain_flow(write(tmp_path / "deck" / "BASE.DATA", base))
    text = base.replace("EQUIL\n 2000 200 2500 0 /", "RESTART\n BASE 20 /")
    text = text.replace("SCHEDULE\n", "SCHEDULE\nSKIPREST\n").replace("UNIFOUT", "UNIFOUT\nUNIFIN")
    model = open_model(write(tmp_path / "deck" / "LATER.DATA", text))
    curves = assert_only_screened(model, "RESTART").curves
    before = np.interp(200, summary.days, summary.numpy_vector("FOPT"))
    assert 200 < curves.days[0] < curves.days[-1] == pytest.approx(400)
    assert curves.at("FOPT") == pytest.approx(summary.last_value("FOPT") - before, rel=0.05)


@pytest.mark.parametrize(("phase", "total"), [("OIL", "FOPT"), ("WATER", "FWPT"), ("GAS", "FGPT")])
def test_a_single_phase_expands_down_to_the_limit(model, tmp_path, phase, total):
    """By formula: what the pores hold at 250 bar, less what they hold at 200."""
    props = decks.PVTW + decks.DENSITY + decks.PVDO + decks.PVDG
    text = decks.deck(phase, props, schedule=decks.wells("BHP 5* 200", "") + steps(900, 2))
    deck = normalise(read_deck(write(tmp_path / "ONE.DATA", text)))
    full = np.full(decks.CELLS, 1.0)
    initial = {"PRESSURE": 250 * full, "SWAT": full * (phase == "WATER"), "SGAS": 0 * full}
    one = replace(model, deck=deck, reservoir=replace(model.reservoir, initial=initial))
    slopes = {"OIL": (1 / 1.2 - 1 / 1.23) / 230, "WATER": 4e-5 / 1.02}
    slope = slopes.get(phase, (1 / 0.0045 - 1 / 0.0068) / 90)
    curves = assert_only_screened(one, "fewer than two phases").curves
    assert curves.at(total) == pytest.approx(50 * slope * model.reservoir.pore_volume, rel=0.15)


def test_the_history_of_drogon_is_screened_in_spite_of_its_segments(reference):
    (deck,) = (reference / "data/drogon/realization-0").rglob("HISTORY.DATA")
    outcome = assert_only_screened(open_model(deck), "WELSEGS")
    assert outcome.curves.at("FOPT") > 0
