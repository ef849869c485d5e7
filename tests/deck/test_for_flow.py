"""Decks that ECLIPSE takes and one Flow or the other refuses."""

import re
import subprocess

import pytest

from tests.small_field import DECK, plain_flow, small_study, write
from trustwell import Settings, evaluate, export_study
from trustwell.deck.gaps.refused_keywords import refused_keywords
from trustwell.errors import AdaptationNeededError, InputError
from trustwell.simulators.flow_installations import find_flow
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")
WHEEL = Settings(flow="wheel")
HARMLESS = (
    DECK.replace("UNIFOUT", "UNIFOUT\nIMPLICIT\nCART\nNOMONITO\nRSSPEC\nNOCASC\nFORMFEED\n 1 /")
    .replace("GRID\n", "COLUMNS\n 1 130 /\nGRID\nOLDTRAN\nPINCHOUT\n")
    .replace("TSTEP\n 4*100 /", "WELDEBUG\n 'P1' 1 /\n/\nTSTEP\n 100 /\nTIME\n 200 300 400 /")
)


@pytest.fixture
def wheel_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path))
    write(tmp_path / "config/settings.toml", 'flow = "wheel"')


def with_satnum(values, actnum="0 127*1"):
    text = DECK.replace("PORO\n", f"ACTNUM\n {actnum} /\nPORO\n").replace(
        "'I1' 1 1 1", "'I1' 1 1 2"
    )
    return text.replace("SOLUTION", f"REGIONS\nSATNUM\n {values} /\nSOLUTION")


def test_every_harmless_keyword_is_one_that_the_wheel_refuses(tmp_path):
    from opm.io.parser import Parser

    def written(name):
        for ending in ("", "/\n", "/\n/\n"):
            try:
                if len(parser.parse_string(f"{name}\n{ending}OIL\n")) == 2:
                    return f"{name}\n{ending}"
            except (RuntimeError, ValueError):
                pass
        raise AssertionError(name)

    parser, names = Parser(), refused_keywords("harmless")
    write(tmp_path / "A.DATA", "RUNSPEC\n" + "".join(map(written, sorted(names))))
    command = [*find_flow(WHEEL).command, "A.DATA"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert set(re.findall(r"(\w+): keyword not supported", log.partition("Error")[2])) == names


def test_harmless_keywords_change_nothing_on_the_wheel(tmp_path, wheel_alone):
    def result(name, text):
        study = small_study(tmp_path / name, text, wells=[], schedule={"max_step_days": 100})
        return evaluate(study, "flow")

    # The steps that stand for TIME are a 200th of the 400 days.
    typed = DECK.replace("4*100", "100 150*2")
    ours, clean = result("harmless", HARMLESS), result("clean", typed)
    assert (ours.totals, ours.notes) == (clean.totals, clean.notes)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("IMPES", DECK.replace("UNIFOUT", "UNIFOUT\nIMPES")),
        ("WELDRAW", DECK.replace("TSTEP", "WELDRAW\n 'P1' 5 /\n/\nTSTEP")),
        ("COLUMNS", DECK.replace("GRID\n", "COLUMNS\n 1 30 /\nGRID\n")),
    ],
    ids=["initialisation", "schedule", "margins"],
)
def test_other_refused_keywords_are_dropped_only_if_agreed(tmp_path, wheel_alone, name, text):
    with pytest.raises(AdaptationNeededError, match=rf"line \d+: {name}: dropped"):
        evaluate(small_study(tmp_path, text), "flow")
    adapted = evaluate(small_study(tmp_path, text, adapt_deck=True), "flow")
    assert any(f"{name}: dropped" in note for note in adapted.notes)
    assert adapted.totals == evaluate(small_study(tmp_path, DECK), "flow").totals


def test_region_0_in_inactive_cells_runs_and_exports_for_the_old_flow(tmp_path):
    study = small_study(tmp_path, with_satnum("0 127*1"), wells=[], schedule={"max_step_days": 100})
    plain = plain_flow(write(tmp_path / "plain/A.DATA", with_satnum("128*1"))).last_value("FOPT")
    assert evaluate(study, "flow").totals["FOPT"] == pytest.approx(plain, rel=1e-6)
    assert plain_flow(export_study(study, tmp_path / "out")).last_value("FOPT") == plain
    assert "to the same effect: SATNUM" in (tmp_path / "out/changes.txt").read_text()


def test_region_0_in_an_active_cell_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line \d+: SATNUM: it is 0 in the active cell 2 1 1"):
        open_model(write(tmp_path / "A.DATA", with_satnum("2*0 126*1")))


@pytest.mark.parametrize(("top", "datum"), [(-20, 5), (-900, -500), (-400, 2000)])
def test_the_wheels_gas_stays_out_of_a_reservoir_above_sea_level(tmp_path, top, datum):
    pressure = 200 + (datum - top) / 15
    text = DECK.replace("64*2000", f"64*{top}").replace("2000 200 2500", f"{datum} {pressure} 2500")
    study = small_study(tmp_path, text, wells=[], schedule={"max_step_days": 10})
    native, wheel = (evaluate(study, "flow", settings=Settings(flow=k)) for k in ("path", "wheel"))
    assert wheel.totals["FOPT"] == pytest.approx(native.totals["FOPT"], rel=0.003)
