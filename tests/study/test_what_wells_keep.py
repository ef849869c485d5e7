"""A deck's well keeps what the study does not replace, against the deck edited by hand."""

from datetime import date

import pytest

from tests.small_field import RESERVOIR, plain_flow, small_study, write
from trustwell import InputError, evaluate, export_study, load_study
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.well_targets import targets_of
from trustwell.search.search_space import SearchSpace
from trustwell.simulators.settings import Settings
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")
GAS = "PVDG\n 20 0.06 0.013\n 600 0.003 0.03 /\nSGOF\n 0 0 0.9 0\n 0.6 0.5 0 0\n 0.8 1 0 0 /\n"
HEAD = (
    RESERVOIR.replace("2 2 1 2 /", "6 2 4 6 6* 2 2 /")
    .replace("WATER\nMETRIC", "WATER\nGAS\nMETRIC")
    .replace("UNIFOUT", "UNIFIN\nUNIFOUT")
    .replace("SOLUTION\n", f"{GAS}SOLUTION\n")
    + "FWIT\nFGIT\nSCHEDULE\n"
)
WELLS = """\
GRUPTREE
 'G' 'EAST' /
/
WELSPECS
 'I1' 'G' 1 1 1* 'GAS' /
 'P1' 'G' 8 8 1* 'OIL' /
 'P2' 'G' 1 8 1* 'OIL' /
 'P3' 'G' 8 1 1* 'OIL' /
/
COMPDAT
 '*' 2* 1 2 'OPEN' 2* 0.2 /
/
"""


def produce(name, rate, bhp=150, status="OPEN"):
    return f"WCONPROD\n '{name}' '{status}' 'ORAT' {rate} 4* {bhp} /\n/\n"


def inject(name, phase, rate, bhp=300):
    return f"WCONINJE\n '{name}' '{phase}' 'OPEN' 'RATE' {rate} 1* {bhp} /\n/\n"


STEP = "TSTEP\n 2*20 /\n"
START = WELLS + inject("I1", "GAS", 20000) + produce("P1", 60) + produce("P2", 50)
START += produce("P3", 40, status="SHUT")
PAST = f"""{START}WLIST
 '*OILERS' 'NEW' 'P1' 'P2' /
/
GCONPROD
 'FIELD' 'ORAT' 400 3* 'RATE' /
/
RPTRST
 'BASIC=2' /
{STEP}"""


def restarted(base, head=HEAD):
    return head.replace("EQUIL\n 2000 200 2500 0 /", f"RESTART\n '{base}' 2 /")


@pytest.fixture(scope="module")
def head(tmp_path_factory):
    base = write(tmp_path_factory.mktemp("restart") / "base/BASE.DATA", HEAD + PAST)
    plain_flow(base)
    return restarted(base.with_suffix(""))


def study_of(folder, text, wells, **more):
    return small_study(folder, text, wells=wells, schedule={"max_step_days": 20}, **more)


def assert_same(totals, expected):
    for key in ("FOPT", "FWIT", "FGIT"):
        assert totals(key) == pytest.approx(expected(key), rel=2e-3, abs=1e-3), key


def test_wells_of_a_restart_file_keep_their_phase_limits_status_and_lists(tmp_path, head):
    wells = [
        {"name": "I1", "role": "injector", "bhp": 260},
        {"name": "P1", "role": "producer", "oil_rate": 900},
        {"name": "P3", "role": "producer", "oil_rate": 70},
    ]
    head += "COMPDAT\n 'P1' 2* 1 1 'SHUT' /\n/\n"
    study = study_of(tmp_path, head + STEP + produce("*OILERS", 20) + STEP, wells)
    by_hand = (
        "WELTARG\n 'I1' 'BHP' 260 /\n 'P1' 'ORAT' 900 /\n/\n" + STEP + produce("P2", 20) + STEP
    )
    expected = plain_flow(write(tmp_path / "hand/A.DATA", head + by_hand))
    assert_same(plain_flow(export_study(study, tmp_path / "out")).last_value, expected.last_value)
    changes = (tmp_path / "out/changes.txt").read_text()
    assert "P3 have no effect from day 40: the deck leaves it shut" in changes


def test_a_capacity_leaves_the_tighter_limit_that_the_restart_file_has(tmp_path, head):
    study = study_of(tmp_path, head + STEP, [], capacity={"oil_production": 500})
    assert "'FIELD' 'ORAT' 400 " in export_study(study, tmp_path / "out").read_text()


def test_a_capacity_holds_a_well_that_the_restart_file_exempts(tmp_path):
    def study_after(folder, well, past=""):
        past = f"{START}WGRUPCON\n '{well}' 'NO' /\n/\n{past}RPTRST\n 'BASIC=2' /\n{STEP}"
        plain_flow(write(folder / "base/BASE.DATA", HEAD + past))
        deck = restarted(folder / "base/BASE") + STEP
        return study_of(folder, deck, [], capacity={"oil_production": 30})

    result = evaluate(study_after(tmp_path / "free", "P1"), "flow", settings=Settings(flow="wheel"))
    assert result.totals["FOPT"] == pytest.approx(40 * 110 + 40 * 30, rel=0.01)
    limited = study_after(tmp_path / "limited", "P3", "GCONPROD\n 'G' 'ORAT' 200 3* 'RATE' /\n/\n")
    with pytest.raises(InputError, match="P3 is exempt from the limits of G"):
        export_study(limited, tmp_path / "out")


def test_a_restart_files_controls_are_where_a_freed_one_and_a_new_well_start(tmp_path, head):
    freed = {"name": "P1", "role": "producer", "vary": {"oil_rate": [0, 200]}}
    new = {"name": "NEW", "role": "producer", "path": [[225, 225]]}
    study = study_of(tmp_path, head + STEP, [freed, new])
    assert targets_of("I1", normalise(read_deck(study.deck)))[0].targets["gas_rate"] == 20000
    freed, new = open_case(study).wells
    assert (freed.oil_rate, new.group, new.bhp) == (60, "G", 150)


def test_separate_restart_files_go_along_to_flow_and_into_an_export(tmp_path):
    separate = HEAD.replace("UNIFIN\nUNIFOUT\n", "")
    first = separate.replace("SOLUTION\n", "SOLUTION\nRPTSOL\n 'RESTART=2' /\n")
    plain_flow(write(tmp_path / "base/BASE.DATA", first + PAST))
    study = study_of(tmp_path, restarted("../base/BASE", separate) + STEP, [])
    result = evaluate(study, "flow", settings=Settings(flow="wheel"))
    assert result.totals["FOPT"] == pytest.approx(80 * 110, rel=1e-3)
    export_study(study, tmp_path / "out")
    assert {f.name for f in (tmp_path / "out/include").iterdir()} == {"BASE.X0000", "BASE.X0002"}


TURNED = inject("P2", "WATER", 80)
CONVERSION = STEP + TURNED + 2 * STEP
P2, I1 = {"name": "P2", "role": "producer"}, {"name": "I1", "role": "injector"}
P3 = {"name": "P3", "role": "producer"}
TURNS = f"{STEP}{inject('I1', 'WATER', 90)}{STEP}{inject('I1', 'GAS', 20000)}{STEP}"
KEPT = {
    "a conversion, through periods": (
        {**P2, "bhp": 150, "vary": {"bhp": [120, 180]}, "vary_from": [0, 20, 60]},
        CONVERSION,
        CONVERSION,
    ),
    "a conversion, through a control": (
        {**P2, "controls": [{"day": 60, "oil_rate": 10}]},
        CONVERSION,
        CONVERSION,
    ),
    "a conversion and back": (
        {**P2, "controls": [{"day": 60, "oil_rate": 10}]},
        STEP + TURNED + STEP + produce("P2", 50) + STEP,
        STEP + TURNED + STEP + produce("P2", 10) + STEP,
    ),
    "a conversion, with a rate for the later role": (
        {**P2, "role": "injector", "water_rate": 30},
        CONVERSION,
        CONVERSION.replace(" 80 ", " 30 "),
    ),
    "a conversion, with the later role's rate freed": (
        {**P2, "role": "injector", "vary": {"water_rate": [0, 200]}},
        CONVERSION,
        CONVERSION,
    ),
    "a shut well, but for a conversion on a date": (
        {
            **P3,
            "role": "injector",
            "controls": [{"day": date(2020, 2, 10), "water_rate": 80, "bhp": 300}],
        },
        3 * STEP,
        STEP + inject("P3", "WATER", 80) + 2 * STEP,
    ),
    "a shut well": ({**P3, "controls": [{"day": 40, "oil_rate": 70}]}, 3 * STEP, 3 * STEP),
    "a shut well, until it is reopened": (
        {**P3, "controls": [{"day": 40, "oil_rate": 70, "reopen": True}]},
        STEP + produce("P3", 0, status="SHUT") + 2 * STEP,
        STEP + produce("P3", 70) + 2 * STEP,
    ),
    "turns of water, beside a gas rate": ({**I1, "gas_rate": 9000}, TURNS, None),
    "its turns, after a conversion that the study brings forward": (
        {**P2, "role": "injector", "controls": [{"day": 40, "water_rate": 20, "bhp": 300}]},
        2 * STEP + inject("P2", "GAS", 900) + STEP + TURNED + STEP,
        f"{STEP}{inject('P2', 'WATER', 20)}{STEP}{inject('P2', 'GAS', 900)}{STEP}"
        f"{inject('P2', 'WATER', 20)}{STEP}",
    ),
    "turns, through periods": (
        {**I1, "vary": {"water_rate": [0, 300], "gas_rate": [0, 5e4]}, "vary_from": [0, 60]},
        TURNS,
        TURNS,
    ),
}


@pytest.mark.parametrize("kind", KEPT)
def test_the_deck_keeps(tmp_path, kind):
    well, schedule, by_hand = KEPT[kind]
    by_hand = START + by_hand if by_hand else (START + schedule).replace("20000", "9000")
    expected = evaluate(study_of(tmp_path / "hand", HEAD + by_hand, []), "builtin").totals
    study = study_of(tmp_path, HEAD + START + schedule, [well])
    assert_same(evaluate(study, "builtin").totals.get, expected.get)
    export_study(study, tmp_path / "out")
    assert_same(
        evaluate(load_study(tmp_path / "out/study.toml"), "builtin").totals.get, expected.get
    )


def test_no_variable_is_spent_on_a_time_in_which_the_well_has_its_other_role(tmp_path):
    well, schedule, _ = KEPT["a conversion, through periods"]
    space = SearchSpace(open_case(study_of(tmp_path, HEAD + START + schedule, [well])))
    assert [each.label for each in space.variables] == ["P2 bhp from day 0", "P2 bhp from day 20"]


def test_dates_among_the_days_of_controls_must_increase(tmp_path):
    controls = [{"day": 60, "bhp": 140}, {"day": date(2020, 2, 1), "shut": True}]
    with pytest.raises(InputError, match="P2 has days that do not increase"):
        evaluate(study_of(tmp_path, HEAD + START + CONVERSION, [{**P2, "controls": controls}]))


def test_only_the_decks_wells_are_undrilled(tmp_path):
    new = {"name": "NEW", "role": "producer", "path": [[225, 225]], "optional": True}
    study = study_of(tmp_path, HEAD + START + STEP, [new, {**P2, "optional": True}])
    space = SearchSpace(open_case(study))
    assert study.with_decisions(space.decisions(space.problem.lower)).undrilled == ("P2",)
    with pytest.raises(InputError, match=r"the deck has no well P-1; did you mean P1\?"):
        evaluate(study.changed(undrilled=["P-1"]))


def test_a_wells_targets_follow_lists_and_later_changes(tmp_path):
    changes = (
        "WLIST\n '*A' 'NEW' 'P2' /\n/\nWELTARG\n '*A' 'BHP' 120 /\n/\nWTMULT\n 'P*' 'ORAT' 2 /\n/\n"
    )
    deck = read_deck(write(tmp_path / "A.DATA", HEAD + START + STEP + changes + STEP))
    assert targets_of("P2", deck)[-1].targets == {"oil_rate": 100, "bhp": 120}
