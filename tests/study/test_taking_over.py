"""Study wells in generated schedules, against plain Flow on the same schedule typed by hand."""

import random

import pytest

from tests.small_field import DECK, RESERVOIR, STEPS, plain_flow, small_study, with_schedule, write
from trustwell import InputError, evaluate, export_study
from trustwell.study.validation import parse_study

HEAD = RESERVOIR.replace("2 2 1 2 /", "4 4 2 4 6* 2 2 /\nACTDIMS\n 9 50 80 4 /")
HEAD += "FWIT\nWOPT\n/\nSCHEDULE\n"
START = """\
WELSPECS
 'I1' 'G' 1 1 1* 'WATER' /
 'P1' 'G' {i} {j} 2005 'OIL' /
 'P2' 'G' 8 1 1* 'OIL' /
/
COMPDAT
 'I1' 1 1 1 2 'OPEN' 2* 0.2 /
 'P1' {i} {j} 1 1 'OPEN' 2* 0.2 1* 2 /
 'P2' 8 1 1 2 'OPEN' 2* 0.2 /
/
WCONPROD
 'P1' 'OPEN' 'BHP' 3* 300 1* 170 /
 'P2' 'OPEN' 'BHP' 5* 180 /
/
WCONINJE
 'I1' 'WATER' 'OPEN' 'BHP' 2* 230 /
/
WLIST
 '*OLD' 'NEW' 'P1' 'P2' /
/
TSTEP
 30 /
COMPDAT
 'P1' 2* 2 2 'OPEN' 2* 0.2 1* 5 /
/
"""
EVENTS = (
    "WELOPEN\n {well} 'SHUT' /\n/\nTSTEP\n 30 /\nWELOPEN\n {well} 'OPEN' /\n/\n",
    "WELOPEN\n {well} 'SHUT' 0 0 {k} /\n/\nTSTEP\n 30 /\nWELOPEN\n {well} 'OPEN' 0 0 0 /\n/\n",
    "WELOPEN\n 'P1' 'SHUT' 3* 2 2 /\n/\n",
    "WELTARG\n 'P1' 'LRAT' {rate} /\n/\n",
    "WECON\n {well} {rate} 4* 'WELL' /\n/\n",
    "WEFAC\n {well} 0.{k} /\n/\n",
    "WPIMULT\n 'P1' 0.2 {i} {j} {k} /\n/\n",
    "COMPDAT\n 'P1' {i} {j} {k} {k} 'OPEN' 2* 0.2 1* -1 /\n/\n",
    "ACTIONX\n 'A{n}' 1 /\n WOPT 'P*' > {total} /\n/\nWELOPEN\n '?' 'SHUT' /\n/\nENDACTIO\n",
    "ACTIONX\n 'A{n}' 1 /\n FOPT > {total} /\n/\nWELOPEN\n 'P1' 'SHUT' {i} {j} 2 /\n/\nENDACTIO\n",
)
NEW_BY_HAND = """\
WELSPECS
 'P3' 'STUDY' 3 7 1* 'OIL' /
/
COMPDAT
 'P3' 3 7 1 2 'OPEN' 2* 0.2 /
/
WCONPROD
 'P3' 'OPEN' 'BHP' 5* 175 /
/
"""
P1 = {"name": "P1", "role": "producer", "path": [[375, 375]]}


def generated(seed, i=8, j=8, typed_on_day_30=""):
    draw = random.Random(seed)
    text = HEAD + START.format(i=i, j=j).replace(" 30 /\n", " 30 /\n" + typed_on_day_30)
    for n, event in enumerate(draw.sample(EVENTS, 5)):
        well, k = draw.choice(["'P1'", "'P*'", "'P*'", "'*OLD'"]), draw.choice([1, 2])
        rate, total = draw.randrange(40, 120), draw.randrange(15_000, 40_000)
        text += event.format(well=well, k=k, rate=rate, total=total, n=n, i=i, j=j)
        text += "TSTEP\n 30 /\n"
    return text


def assert_like_plain_flow(folder, text, wells, by_hand):
    expected = plain_flow(write(folder / "hand/A.DATA", by_hand))
    study = small_study(folder, text, wells=wells)
    exported = plain_flow(export_study(study, folder / "out"))
    assert expected.last_value("FOPT") > 1000
    for key in ("FOPT", "FWIT", "WOPT:P1"):
        assert exported.last_value(key) == pytest.approx(expected.last_value(key), rel=1e-3)


@pytest.mark.usefixtures("flow")
@pytest.mark.parametrize("seed", range(4))
class TestAGeneratedSchedule:
    def test_is_unchanged_by_a_study_without_wells(self, tmp_path, seed):
        assert_like_plain_flow(tmp_path, generated(seed), [], generated(seed))

    def test_is_unchanged_by_taking_over_a_well_on_its_own_path(self, tmp_path, seed):
        wells = [{**P1, "bhp": 170} if seed % 2 else P1]
        assert_like_plain_flow(tmp_path, generated(seed), wells, generated(seed))

    def test_follows_a_moved_well_to_its_new_cells(self, tmp_path, seed):
        wells = [{**P1, "path": [[275, 325]]} | ({} if seed % 2 else {"bhp": 170})]
        assert_like_plain_flow(tmp_path, generated(seed), wells, generated(seed, 6, 7))

    def test_reaches_a_new_well_as_if_typed_on_its_opening_day(self, tmp_path, seed):
        wells = [{**P1, "name": "P3", "path": [[125, 325]], "bhp": 175, "opens": 30}]
        by_hand = generated(seed, typed_on_day_30=NEW_BY_HAND)
        assert_like_plain_flow(tmp_path, generated(seed), wells, by_hand)


PLAIN = HEAD + START.format(i=8, j=8) + "{}TSTEP\n 2*30 /\n{}TSTEP\n 2*30 /\n"
P1_CONTROLS = " 'P1' 'OPEN' 'BHP' 3* 300 1* 170 /\n"
CHOKE = "ACTIONX\n 'A' 1 /\n WOPT 'P*' > 1 /\n/\nWELTARG\n '?' 'BHP' 190 /\n/\nENDACTIO\n"
STOP = "ACTIONX\n 'A' 1 /\n FOPT > 1 /\n/\nWELOPEN\n 'P1' 'SHUT' /\n/\nENDACTIO\n"
TAKEN = {
    "later opening": (
        {**P1, "bhp": 160, "opens": 90},
        PLAIN.format("", ""),
        PLAIN.format("", "WCONPROD\n 'P1' 'OPEN' 'BHP' 3* 300 1* 160 /\n/\n").replace(
            P1_CONTROLS, ""
        ),
    ),
    "other role": (
        {**P1, "role": "injector", "water_rate": 50},
        PLAIN.format("", ""),
        PLAIN.format("", "")
        .replace(P1_CONTROLS, "")
        .replace("WCONINJE\n", "WCONINJE\n 'P1' 'WATER' 'OPEN' 'RATE' 50 /\n"),
    ),
    "shut by an action": (
        {**P1, "bhp": 170, "controls": [{"day": 90, "bhp": 150}]},
        PLAIN.format(STOP, ""),
        PLAIN.format(STOP, ""),
    ),
    "shut by the study": (
        {**P1, "controls": [{"day": 30, "shut": True}]},
        PLAIN.format("", f"WCONPROD\n{P1_CONTROLS}/\n"),
        PLAIN.format("WELOPEN\n 'P1' 'SHUT' /\n/\n", ""),
    ),
    "new, beside an action's ?": (
        {**P1, "name": "P3", "path": [[125, 325]], "bhp": 175},
        PLAIN.format(CHOKE, ""),
        PLAIN.format(CHOKE.replace(" '?'", " 'P1' 'BHP' 190 /\n 'P2'"), "").replace(
            "WLIST", NEW_BY_HAND + "WLIST"
        ),
    ),
}


@pytest.mark.usefixtures("flow")
@pytest.mark.parametrize("kind", TAKEN)
def test_the_studys_controls_give_what_the_deck_edited_by_hand_gives(tmp_path, kind):
    well, text, by_hand = TAKEN[kind]
    assert_like_plain_flow(tmp_path, text, [well], by_hand)


@pytest.mark.usefixtures("flow")
@pytest.mark.parametrize("simulator", ["flow", "builtin"])
@pytest.mark.parametrize("lacking", [("COMPDAT",), ("WELSPECS", "COMPDAT")])
def test_a_study_well_takes_the_controls_that_wait_for_it(tmp_path, simulator, lacking):
    lines = {"WELSPECS": " 'P1' 'G' 8 8 1* 'OIL' /\n", "COMPDAT": " 'P1' 8 8 1 2 'OPEN' 2* 0.2 /\n"}
    text = DECK
    for keyword in lacking:
        text = text.replace(lines[keyword], "")
    whole = evaluate(small_study(tmp_path / "whole", wells=[]), simulator)
    taken = evaluate(small_study(tmp_path / "taken", text, wells=[P1]), simulator)
    assert taken.objective == pytest.approx(whole.objective, rel=1e-4)


@pytest.mark.usefixtures("flow")
def test_a_long_name_of_the_decks_serves_in_the_objective(tmp_path):
    text, goal = DECK.replace("'P1'", "'PRODUCER_01'"), {"weights": {"WOPT:PRODUCER_01": 1}}
    wells = [{**P1, "name": "PRODUCER_01"}]
    result = evaluate(small_study(tmp_path, text, wells=wells, objective=goal), "flow")
    assert result.objective == pytest.approx(result.totals["FOPT"])


@pytest.mark.usefixtures("flow")
@pytest.mark.parametrize(
    ("text", "well", "cause"),
    [
        (DECK, {**P1, "name": "PRODUCER1", "bhp": 100}, "1 to 8"),
        (DECK, {**P1, "path": [[462191, 5934104]], "optimize": True}, "map coordinates"),
        (with_schedule("WCONPROD\n P7 OPEN BHP 5* 9 /\n/\n" + STEPS), None, "study well of that"),
        (
            "RUNSPEC\nOld\n= NDIVIX NDIVIY NDIVIZ\n 5 5 3 /\n T T F F /\nGRID\n",
            None,
            "fixed format",
        ),
    ],
    ids=["name", "map", "controls alone", "RUNSPEC"],
)
def test_a_refusal_names_its_cause(tmp_path, text, well, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(small_study(tmp_path, text, wells=[well] if well else []), "flow")


def test_an_unknown_key_set_to_true_is_blamed_on_its_name():
    with pytest.raises(InputError, match=r"unknown key 'wells\.0\.optimise'.*'optimize'"):
        parse_study({"deck": "A.DATA", "wells": [{**P1, "optimise": True}]})
