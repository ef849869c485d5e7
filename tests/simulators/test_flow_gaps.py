"""What a Flow gets wrong goes to another, is rewritten, or waits for `adapt_deck`.

The expected values are plain Flow's, on a deck that says the same in words that it honours.
"""

import pytest

from tests.engine.decks import keyword
from tests.small_field import DECK, plain_flow, small_study, write
from trustwell import Settings, evaluate, export_study, run
from trustwell.deck.adapt import passed_over
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.errors import AdaptationNeededError, UnsupportedError
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")
BASE = DECK.replace("4*100", "20*20").replace("FOPT\n", "FOPT\nFWPT\nFWIT\n")
SCALED = BASE.replace("UNIFOUT", "UNIFOUT\nENDSCALE\n/")
ON_BHP = BASE.replace("'RATE' 400 1* 400", "'BHP' 2* 260")
NEAR_WATER = BASE.replace("2000 200 2500", "2000 200 2030")
CAPILLARY = SCALED.replace("0.2 0 0.9 0", "0.2 0 0.9 1").replace("200 2500", "200 2030")
WITH_NNC = BASE.replace("PROPS", keyword("NNC", "1 1 1 8 7 1 50") + "PROPS")
DEEP_DATUM = BASE.replace("8 8 1* 'OIL'", "8 8 2200 'OIL'")
TWO_ROCKS = (
    BASE.replace(" 1 1 20 20 /", " 1 2 20 20 /\nEQLDIMS\n 2 /")
    .replace("0.5 0 /", "0.5 0 /\n/")
    .replace("2.2 /", "2.2 /\n/")
    .replace("1020 1 /", "1020 1 /\n/")
    .replace("200 4e-5 /", "200 4e-5 /\n 200 1e-3 /")
    .replace("2500 0 /", "2500 0 /\n 2000 200 2500 0 /")
    .replace("SOLUTION", "REGIONS\nPVTNUM\n 64*1 64*2 /\nEQLNUM\n 64*1 64*2 /\nSOLUTION")
)
GAS_WATER = (
    BASE[: BASE.index("PVDO")].replace("OIL\n", "GAS\nAQUDIMS\n 4* 1 50 /\n")
    + "PVDG\n 30 0.04 0.014\n 120 0.009 0.017\n 300 0.004 0.026 /\nROCK\n 200 4e-5 /\n"
    + "DENSITY\n 820 1020 1 /\nSWFN\n 0.2 0 0.5\n 0.6 0.2 0.1\n 1 1 0 /\n"
    + "SGFN\n 0 0 0\n 0.15 0 0\n 0.8 0.9 0 /\nSOLUTION\nEQUIL\n 2000 200 2040 0 /\n"
    + "SUMMARY\nFGPT\nFWPT\nSCHEDULE\n"
    + keyword("WELSPECS", "P1 G 8 8 1* GAS")
    + keyword("COMPDAT", "P1 8 8 1 2 OPEN 2* 0.2")
    + keyword("WCONPROD", "P1 OPEN GRAT 2* 4e5 2* 60")
    + "TSTEP\n 20*20 /\nEND\n"
)
AQUIFER = keyword("AQUFETP", "1 2010 200 1e9 1e-4 20") + keyword("AQUANCON", "1 1 1 1 8 1 2 I-")


def later(text, deck=BASE):
    return deck.replace("20*20 /", f"5*20 /\n{text}TSTEP\n 15*20 /")


def before(section, text, deck=BASE):
    return deck.replace(f"\n{section}\n", f"\n{text}{section}\n", 1)


def with_oil(text):
    oil = "PVDO\n 10 1.1 1\n 500 1 1 /\nSOF3\n 0 0 0\n 0.8 1 1 /\n"
    return before("ROCK", oil, text.replace("GAS\n", "OIL\nGAS\n", 1)).replace(
        "40 0 /", "40 0 2040 /"
    )


def study_of(folder, text, **changes):
    return small_study(folder, text, wells=[], schedule={"max_step_days": 20}, **changes)


def choose(kind, tmp_path, monkeypatch):
    """Also for making the initial files."""
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path / "home"))
    setting = 'flow_command = "flow"' if kind == "command" else f'flow = "{kind}"'
    write(tmp_path / "home/config/settings.toml", setting)


def assert_like(totals, summary, rel=0.005):
    keys = [key for key in ("FOPT", "FGPT", "FWPT", "FWIT") if key in summary]
    expected = {key: summary.last_value(key) for key in keys}
    liquid = sum(value for key, value in expected.items() if key != "FGPT")
    assert {key: totals[key] for key in keys} == pytest.approx(
        expected, rel=rel, abs=rel * liquid + 50
    )


STOPPED = later(keyword("WELOPEN", "P1 STOP"))
LOWERED = before("PROPS", "EDIT\nDEPTH\n 64*2020 64*2030 /\n", NEAR_WATER)
WITH_AQUIFER = before("SUMMARY", AQUIFER, GAS_WATER)
SCALED_GAS = before("SOLUTION", "KRG\n 128*0.02 /\n", before("UNIFOUT", "ENDSCALE\n/\n", GAS_WATER))
THREE_POINTS = before("SOLUTION", "SCALECRS\n YES /\nSWL\n 128*0.1 /\nSWCR\n 128*0.3 /\n", SCALED)
IN_FEET = ON_BHP.replace("METRIC", "FIELD").replace("820 1020 1", "51 64 0.06")
REOPENED = later(keyword("WCONPROD", "P1 OPEN BHP 5* 170"), ON_BHP.replace("5* 170", "5* 290"))
SHARED = later(
    keyword("WCONHIST", "P1 OPEN LRAT 900"),
    before(
        "TSTEP",
        keyword("WELSPECS", "P2 G 2 2 1* OIL")
        + keyword("COMPDAT", "P2 2 2 1 2 OPEN 2* 0.2")
        + keyword("WCONPROD", "P2 OPEN BHP 5* 170")
        + keyword("GCONPROD", "FIELD LRAT 3* 400"),
        ON_BHP.replace(" 2 2 1 2 /", " 3 2 1 3 /"),
    ),
)
REWRITTEN = {
    "STOP": ("wheel", STOPPED, STOPPED),
    "STOP in WCONINJE": ("wheel", *[later(keyword("WCONINJE", "I* WATER STOP RATE 400"))] * 2),
    "DEPTH": ("wheel", LOWERED, NEAR_WATER.replace("64*2000", "64*2015")),
    "DEPTH of the centres": ("path", LOWERED.replace("2020 64*2030", "2005 64*2015"), NEAR_WATER),
    "an aquifer": ("path", WITH_AQUIFER, with_oil(WITH_AQUIFER)),
    "an aquifer on the wheel": ("wheel", WITH_AQUIFER, with_oil(WITH_AQUIFER)),
    "KRG": ("path", SCALED_GAS, with_oil(SCALED_GAS)),
    "three points": ("wheel", THREE_POINTS, THREE_POINTS),
    "WELTARG": (
        "wheel",
        later(keyword("WELTARG", "I1 WRAT 100"), ON_BHP),
        later(keyword("WCONINJE", "I1 WATER OPEN RATE 100 1* 260"), ON_BHP),
    ),
    "WELTARG in field units": (
        "wheel",
        later(keyword("WELTARG", "P1 ORAT 5"), IN_FEET),
        later(keyword("WCONPROD", "P1 OPEN ORAT 5 4* 170"), IN_FEET),
    ),
    "WCONHIST in field units": (
        "wheel",
        later(keyword("WCONHIST", "P1 OPEN LRAT 1* 5"), IN_FEET),
        later(keyword("WCONHIST", "P1 OPEN LRAT 0 5"), IN_FEET),
    ),
    "a dry well on WRAT": (
        "wheel",
        ON_BHP.replace("'BHP' 5* 170", "'WRAT' 1* 50 3* 170"),
        ON_BHP.replace("'BHP' 5* 170", "'BHP' 1* 50 3* 170"),
    ),
    "a liquid limit of 0 on a dry well": (
        "wheel",
        ON_BHP.replace("'BHP' 5* 170", "'BHP' 3* 0 1* 170"),
        ON_BHP.replace("'BHP' 5* 170", "'LRAT' 3* 0 1* 170"),
    ),
    "a stopped well reopened": (
        "wheel",
        REOPENED.replace("8 8 1* 'OIL'", "8 8 1* 'OIL' 2* STOP"),
        REOPENED,
    ),
    "WHISTCTL": (
        "wheel",
        later("WHISTCTL\n LRAT /\n" + keyword("WCONHIST", "P1 OPEN ORAT 100 80"), ON_BHP),
        later(keyword("WCONHIST", "P1 OPEN LRAT 100 80"), ON_BHP),
    ),
    "potentials in a history": ("wheel", SHARED, SHARED.replace("FOPT\n", "FOPT\nFOPP\n")),
    "WELSPECS": ("path", later(keyword("WELSPECS", "P1 G 8 8 1* OIL"), DEEP_DATUM), DEEP_DATUM),
    "ROCK": ("command", TWO_ROCKS, before("ROCK", "ROCKOPTS\n /\n", TWO_ROCKS)),
    "PCW": (
        "command",
        before("SOLUTION", keyword("EQUALS", "PCW 4"), CAPILLARY),
        before("SOLUTION", "PCW\n 128*4 /\n", CAPILLARY),
    ),
    "NONNC": ("path", before("UNIFOUT", "NONNC\n"), BASE),
}


@pytest.mark.parametrize("name", REWRITTEN)
def test_a_gap_is_rewritten_to_the_same_meaning(tmp_path, monkeypatch, name):
    kind, text, same = REWRITTEN[name]
    choose(kind, tmp_path, monkeypatch)
    result = evaluate(study_of(tmp_path, text), "flow")
    assert_like(result.totals, plain_flow(write(tmp_path / "plain/A.DATA", same)))
    assert all(note.startswith(("The Flow in use", "This is a gas field")) for note in result.notes)


@pytest.mark.parametrize("name", ["DEPTH", "an aquifer", "WELTARG", "WELSPECS", "ROCK"])
def test_plain_flow_on_the_export_gives_the_right_result(tmp_path, name):
    _, text, same = REWRITTEN[name]
    exported = plain_flow(export_study(study_of(tmp_path, text), tmp_path / "out"))
    totals = {key: exported.last_value(key) for key in exported.keys("F??T")}
    assert_like(totals, plain_flow(write(tmp_path / "plain/A.DATA", same)))
    assert "rewritten to the same meaning" in (tmp_path / "out/changes.txt").read_text()


@pytest.mark.parametrize("name", ["DEPTH", "PCW"])
def test_the_engine_starts_from_the_rewritten_deck_in_the_grid_as_written(tmp_path, name):
    _, text, same = REWRITTEN[name]
    study = study_of(tmp_path, text)
    summary = plain_flow(write(tmp_path / "plain/A.DATA", same.replace("20*20", "200*2")))
    assert_like(evaluate(study, "builtin").totals, summary, rel=0.01)
    assert open_model(study.deck).reservoir.grid.bounds[:, 2].tolist() == [2000, 2020]


def test_a_well_that_the_wheel_stops_still_crossflows(tmp_path):
    """The injector floods the upper layer, and only P1 leads to the lower one and to P2."""
    wells = keyword("WELSPECS", "P2 G 1 8 1* OIL") + keyword("COMPDAT", "P2 1 8 2 2 OPEN 2* 0.2")
    wells += keyword("WCONPROD", "P2 OPEN BHP 5* 170") + keyword("WELOPEN", "I1 SHUT 2* 2")
    text = before("TSTEP", wells, STOPPED).replace("'PERMZ' 0.1", "'PERMZ' 0")
    text = text.replace(" 2 2 1 2 /", " 3 2 1 3 /")
    result = evaluate(study_of(tmp_path, text), "flow", 4, settings=Settings(flow="wheel"))
    assert_like(result.totals, plain_flow(write(tmp_path / "plain/A.DATA", text)))
    assert result.totals["FWIT"] > 80_000  # With P1 shut, it ends at 33,000.
    assert result.snapshots[0].days[-4:] == pytest.approx([100, 200, 300, 400])


VFP = "VFPINJ\n 1 2000 WAT THP METRIC BHP /\n 1 2000 /\n 10 100 /\n 1 210 190 /\n 2 300 280 /\n"
ON_THP = later(VFP + keyword("WCONINJE", "I1 WATER OPEN RATE 400 1* 400 50 1"))
WORKOVER = before("TSTEP", keyword("WECON", "P1 2* 0.005 2* +CON"))
TILTED = before("PROPS", "EDIT\nDEPTH\n 64*2005 64*2040 /\n", NEAR_WATER)
NO_NNC = before("UNIFOUT", "NONNC\n", WITH_NNC)
NON_DARCY = BASE.replace("8 8 1 2 'OPEN' 2* 0.2", "8 8 1 2 'OPEN' 2* 0.2 2* 1e-4")
REFUSED = {
    "WELDRAW": ("auto", later(keyword("WELDRAW", "P1 5")), BASE),
    "WECON": ("wheel", WORKOVER, WORKOVER.replace("+CON", "CON")),
    "DEPTH": ("auto", TILTED, NEAR_WATER),
    "NONNC": ("path", NO_NNC, WITH_NNC),
    "WCONINJE": ("command", ON_THP, BASE),
    "COMPDAT": ("path", NON_DARCY, BASE),
}


@pytest.mark.parametrize("name", REFUSED)
def test_any_other_gap_is_refused_with_its_line_until_agreed(tmp_path, monkeypatch, name):
    kind, text, adapted = REFUSED[name]
    choose(kind, tmp_path, monkeypatch)
    line = text[: text.rindex(f"\n{name}\n")].count("\n") + 2
    with pytest.raises(
        AdaptationNeededError, match=rf"SMALL.DATA, line ({line}|{line + 1}): {name}"
    ):
        evaluate(study_of(tmp_path, text), "flow")
    result = evaluate(study_of(tmp_path, text, adapt_deck=True), "flow")
    assert_like(result.totals, plain_flow(write(tmp_path / "plain/A.DATA", adapted)))
    assert any(name in note for note in result.notes)


def test_the_engine_takes_its_start_from_a_flow_that_honours_the_deck(tmp_path, monkeypatch):
    choose("path", tmp_path, monkeypatch)
    for text, name in ((TILTED, "DEPTH"), (NO_NNC, "NONNC")):
        with pytest.raises(AdaptationNeededError, match=name):
            evaluate(study := study_of(tmp_path, text), "builtin")
    choose("auto", tmp_path, monkeypatch)
    summary = plain_flow(write(tmp_path / "plain/A.DATA", BASE.replace("20*20", "200*2")))
    assert_like(evaluate(study, "builtin").totals, summary, rel=0.01)


def test_what_only_the_engine_honours_is_refused_before_a_search_that_flow_would_verify(tmp_path):
    events, study = [], small_study(tmp_path, WORKOVER)
    assert evaluate(study).simulator == "builtin"
    with pytest.raises(AdaptationNeededError, match=r'(?s)\+CON.*simulator = "builtin"'):
        run(study, tmp_path / "run", on_event=events.append)
    assert events == []


def test_a_deck_that_flow_rejects_is_searched_and_said_beforehand_to_go_unverified(tmp_path):
    text = DECK.replace("8 8 1* 'OIL'", "8 8 1* 'OIL' 10* 1")
    events, study = [], small_study(tmp_path, text, optimizer={"max_simulations": 2})
    result = run(study, tmp_path / "run", settings=Settings(flow="wheel"), on_event=events.append)
    told = next(n for n, event in enumerate(events) if "No Flow can verify" in str(event))
    assert "Simulation" not in {type(event).__name__ for event in events[:told]}
    assert result.verifier is None


def test_a_block_that_flow_would_run_unconditionally_is_refused_even_if_agreed(tmp_path):
    text = later("ACTIONW\n A P1 WWCT > 0.9 /\n" + keyword("WELOPEN", "P1 SHUT") + "ENDACTIO\n")
    with pytest.raises(UnsupportedError, match=r"line \d+: ACTIONW"):
        evaluate(study_of(tmp_path, text, adapt_deck=True), "flow")


@pytest.mark.parametrize(
    ("text", "on_old", "on_new"),
    [(BASE, 0, 0), (STOPPED, 0, 1), (NO_NNC, 1, 0), (WORKOVER, 1, 1), (LOWERED, 1, 1)],
    ids=["none", "STOP", "NONNC", "+CON", "DEPTH"],
)
def test_each_release_has_its_own_gaps(tmp_path, text, on_old, on_new):
    deck = normalise(read_deck(write(tmp_path / "A.DATA", text)))
    assert [len(passed_over(deck, each)) for each in ("2022.10", "2026.04")] == [on_old, on_new]
