import os
import shutil

import numpy as np
import pytest
from resdata.summary import Summary

from tests.small_field import DECK, NEW_WELL, RESERVOIR, plain_flow, small_study, write
from trustwell import Settings, evaluate, load_study
from trustwell.errors import AdaptationNeededError, InputError, TrustwellError
from trustwell.simulators.opening import open_model
from trustwell.simulators.result_files import read_curves

pytestmark = pytest.mark.usefixtures("flow")
FAMILY_TWO = DECK[: DECK.index("SWOF")] + (
    "SWFN\n 0.2 0 0\n 0.4 0.07 0\n 0.6 0.27 0\n 0.8 0.6 0\n 1 1 0 /\n"
    "SOF2\n 0 0\n 0.2 0\n 0.4 0.1\n 0.6 0.4\n 0.8 0.9 /\n"
    + DECK[DECK.index("SOLUTION") :].replace(
        "EQUIL\n 2000 200 2500 0 /", "PRESSURE\n 128*200 /\nSWAT\n 128*0.25 /"
    )
)


@pytest.mark.parametrize("kind", ["path", "wheel"])
def test_either_flow_reproduces_case_1_of_the_thesis(reference, kind):
    study = load_study(reference / "cases/case1.toml")
    result = evaluate(study, "flow", settings=Settings(flow=kind))
    assert result.totals["FOPT"] == pytest.approx(205_904, rel=0.002)


def test_flow_reproduces_the_best_five_spot_of_the_thesis(reference):
    totals = evaluate(load_study(reference / "cases/fivespot-a-best.toml"), "flow").totals
    assert totals["FOPT"] == pytest.approx(3_132_627, rel=0.002)
    assert totals["FWPT"] == pytest.approx(1_826_596, rel=0.005)


@pytest.mark.parametrize("text", [DECK, FAMILY_TWO], ids=["SWOF", "SWFN"])
def test_the_wheel_with_its_inert_gas_agrees_with_a_native_two_phase_run(tmp_path, text):
    study = small_study(tmp_path, text, schedule={"max_step_days": 10})
    native, wheel = (evaluate(study, "flow", settings=Settings(flow=k)) for k in ("path", "wheel"))
    assert wheel.totals == pytest.approx(native.totals, rel=0.003)


@pytest.mark.parametrize(
    "text",
    [
        DECK.lower().replace("\n", "\r\n").encode("utf-16"),
        DECK.replace("'P1'", "'P1  '").replace(" 8 8 1 2 ", ",8, 8,1,2,").replace(" /\n", "/--é\n"),
        DECK.replace("/\n/\nWCONPROD", "/\nWCONPROD")
        .replace(" /\nEND\n", "")
        .replace("UNIFOUT", "UNIFOUT\n/"),
        DECK.replace("UNIFOUT", "FMTOUT\nNOSIM")
        .replace("SUMMARY\nFOPT\n", "")
        .replace("WELLDIMS\n 2 2 1 2 /\n", ""),
        DECK.replace("PORO\n", "SKIP\nnonsense\nENDSKIP\nPORO of the sand\n") + "more nonsense",
    ],
    ids=["case and encoding", "padding and commas", "slashes", "output options", "ignored text"],
)
@pytest.mark.parametrize("kind", ["path", "wheel"])
def test_a_deck_gives_the_same_result_however_it_was_written(tmp_path, text, kind):
    def objective(folder, text):
        study = small_study(tmp_path / folder, text)
        return evaluate(study, "flow", settings=Settings(flow=kind)).objective

    assert objective("på vei 'x'", text) == objective("clean", DECK)


@pytest.mark.parametrize(
    "spelt", ["IµÅ".encode(), b"I\xb5\xc5", "IµA\u030a".encode()], ids=range(3)
)
@pytest.mark.parametrize("simulator", ["flow", "builtin"])
def test_an_accented_well_is_controlled_and_named_as_any_other(tmp_path, spelt, simulator):
    def result(name, spelt):
        text = b"-- \xc3\xa6 \xe6\n" + DECK.encode().replace(b"'I1'", b"'%s '" % spelt)
        well = {"name": name, "role": "injector", "controls": [{"day": 100, "water_rate": 50}]}
        return evaluate(small_study(tmp_path / name, text, wells=[well]), simulator)

    plain, accented = result("IxA", b"IxA"), result("IµÅ", spelt)
    assert accented.totals == pytest.approx(plain.totals, rel=1e-4)
    assert accented.notes == tuple(note.replace("IxA", "IµÅ") for note in plain.notes)
    assert accented.curves[0].at("WWIR:IµÅ".upper()) == pytest.approx(50)


def test_flow_2022_is_not_believed_that_it_ignores_rocktab(tmp_path):
    table = "ROCKTAB\n 50 0.9 0.1\n 250 1 0.5 /\nSOLUTION"
    text = DECK.replace("UNIFOUT", "UNIFOUT\nROCKCOMP\n REVERS 1 /").replace("SOLUTION", table)
    tight, plain = (
        evaluate(small_study(tmp_path / name, deck), "flow", settings=Settings(flow="path"))
        for name, deck in (("tight", text), ("plain", DECK))
    )
    assert tight.totals["FOPT"] != pytest.approx(plain.totals["FOPT"], rel=0.02)
    assert not [note for note in tight.notes if "ROCK" in note]


def test_the_inert_gas_gives_no_warning_where_the_least_water_is_scaled(tmp_path):
    text = DECK.replace("UNIFOUT", "UNIFOUT\nENDSCALE\n/")
    text = text.replace("SOLUTION", "SWL\n 128*0.24 /\nSWCR\n 128*0.25 /\nSOLUTION")
    result = evaluate(small_study(tmp_path, text), "flow", settings=Settings(flow="wheel"))
    assert not [note for note in result.notes if "warns" in note]


def test_a_vertical_study_well_in_the_place_of_the_decks_gives_the_decks_result(tmp_path):
    same = {"name": "p1", "role": "producer", "path": [[375, 375]]}
    ours = evaluate(small_study(tmp_path, wells=[same], schedule={"max_step_days": 100}), "flow")
    theirs = plain_flow(write(tmp_path / "plain/A.DATA", DECK))
    assert ours.totals["FOPT"] == pytest.approx(theirs.last_value("FOPT"), rel=1e-4)


@pytest.mark.parametrize("ending", ["", "END\n"])
def test_a_deck_without_a_schedule_takes_the_studys_wells_and_days(tmp_path, ending):
    well = {**NEW_WELL, "oil_rate": 3}
    study = small_study(tmp_path, RESERVOIR + ending, wells=[well], schedule={"days": 4})
    assert evaluate(study, "flow").totals["FOPT"] == pytest.approx(12)


def test_snapshots_are_maps_of_the_flood_up_to_the_end(tmp_path):
    [snapshots] = evaluate(small_study(tmp_path), "flow", snapshots=4).snapshots
    assert snapshots.days == pytest.approx([100, 200, 300, 400])
    assert snapshots.maps["SOIL"].shape == (4, 128)
    assert (np.diff(snapshots.maps["SOIL"].mean(axis=1)) < 0).all()


def test_lab_units_count_hours_in_the_deck_and_days_in_the_study(tmp_path):
    text = DECK.replace("METRIC", "LAB").replace("820 1020 1", "0.82 1.02 0.001")
    well = {**NEW_WELL, "bhp": 1, "oil_rate": 2400, "radius": 1}
    result = evaluate(small_study(tmp_path, text, wells=[well], schedule={"days": 0.5}), "flow")
    assert result.curves[0].days[-1] == pytest.approx(0.5)
    assert result.curves[0].at("WOPT:NEW") == pytest.approx(1200, rel=1e-3)


def test_a_deck_with_options_that_flow_lacks_is_not_simulated_unasked(reference):
    study = load_study(reference / "cases/case3-horizontal.toml", ["adapt_deck=false"])
    with pytest.raises(AdaptationNeededError, match="QUIESC"):
        evaluate(study)


def test_opening_writes_nothing_beside_the_deck_and_notices_an_edit(tmp_path):
    deck = write(tmp_path / "A.DATA", DECK)
    assert open_model(deck).reservoir.pore_volume == pytest.approx(128 * 50 * 50 * 10 * 0.2)
    write(deck, DECK.replace("128*0.2", "128*0.1"))
    assert open_model(deck).reservoir.pore_volume == pytest.approx(128 * 50 * 50 * 10 * 0.1)
    assert list(tmp_path.iterdir()) == [deck]


def test_without_a_simulator_the_message_says_how_to_get_one(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path))
    write(tmp_path / "config/settings.toml", 'flow = "path"')
    with pytest.raises(TrustwellError, match="libopm-simulators-bin"):
        open_model(write(tmp_path / "A.DATA", DECK))


def test_a_fault_that_only_flow_sees_is_reported_in_the_users_file_and_line(tmp_path):
    write(tmp_path / "my rock.inc", "-- rock\n\nROCK\n 200 soft /\n")
    text = DECK.replace("ROCK\n 200 4e-5 /", "INCLUDE\n 'my rock.inc' /")
    with pytest.raises(InputError, match=r"(?s)ROCK.*my rock\.inc.* line 3.*soft"):
        open_model(write(tmp_path / "A.DATA", text))
    line = DECK[: DECK.index("DENSITY")].count("\n") + 1
    with pytest.raises(InputError, match=rf"(?s)B\.DATA.* line {line}\b.*heavy"):
        open_model(write(tmp_path / "B.DATA", DECK.replace("820 1020", "heavy 1020")))


@pytest.mark.parametrize("kind", ["path", "wheel"])
def test_a_schedule_that_flow_rejects_is_bad_input_with_its_line(tmp_path, kind):
    text = DECK.replace("TSTEP", "WELTARG\n 'NOPE' 'ORAT' 3 /\n/\nTSTEP")
    line = text[: text.index("WELTARG")].count("\n") + 1
    with pytest.raises(InputError, match=rf"WELTARG In \S+SMALL.DATA, line {line} .*NOPE"):
        evaluate(small_study(tmp_path, text), "flow", settings=Settings(flow=kind))


def test_eclipses_own_summary_is_read_as_resdata_reads_it(reference, tmp_path):
    case = reference / "data/horzwell/HORZWELL"
    curves = read_curves(case.with_suffix(".SMSPEC"), case.with_suffix(".UNSMRY"))
    assert curves.at("FOPT") == pytest.approx(187_866, abs=1)
    assert curves.vectors["WBHP:PROD"] == pytest.approx(
        Summary(str(case)).numpy_vector("WBHP:PROD")
    )
    cut = shutil.copyfile(case.with_suffix(".UNSMRY"), tmp_path / "CUT.UNSMRY")
    os.truncate(cut, 2001)
    with pytest.raises(InputError):
        read_curves(case.with_suffix(".SMSPEC"), cut)
