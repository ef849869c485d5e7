"""What the engine does not model is refused by name, never passed over."""

from dataclasses import replace

import pytest

from tests.small_field import DECK, write
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.scenario import Scenario
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule.periods import read_schedule
from trustwell.errors import InputError, UnsupportedError
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.opening import open_model

OPTIONS = [
    ("WECON\n P1 2* 0.9 2* PLUG", "PLUG as item 7"),
    ("WECON\n P1 10 5* YES", "YES as item 8"),
    ("WECON\n P1 10 6* I1", "I1 as item 9"),
    ("WECON\n P1 9* 0.95", "item 11"),
    ("GCONPROD\n FIELD ORAT 100 50 2* WELL", "the procedure WELL"),
    ("GCONPROD\n FIELD PRBL", "PRBL as item 2"),
    ("GCONPROD\n FIELD LRAT 100", "a control mode without its target"),
    ("GCONPROD\n FIELD FLD 7* FORM", "FORM as item 10"),
    ("GCONINJE\n FIELD OIL RATE 100", "OIL as item 2"),
    ("GCONINJE\n FIELD WATER FLD 6* VOID", "VOID as item 10"),
    ("GEFAC\n FIELD 0.5", "efficiency of the whole field"),
    ("GEFAC\n '*' 0.5", "efficiency of the whole field"),
    ("WGRUPCON\n P1 YES 1 RES", "RES as item 4"),
    ("WGRUPCON\n P1 YES 1 OIL 2", "2 as item 5"),
    ("VFPINJ\n 1 2000 WAT THP FIELD", "FIELD as item 5"),
    ("VFPPROD\n 1 2000 TM WCT GOR", "TM as item 3"),
]


@pytest.fixture(scope="module")
def model(flow, tmp_path_factory):
    return open_model(write(tmp_path_factory.mktemp("small") / "SMALL.DATA", DECK))


@pytest.fixture
def check(model, tmp_path):
    """Checks the small field's deck with one change, on the reservoir of the unchanged one."""

    def check(old, new):
        assert DECK.count(old) == 1
        deck = write(tmp_path / "CHANGED.DATA", DECK.replace(old, new.replace("@", old)))
        BuiltinSimulator(replace(model, deck=normalise(read_deck(deck)))).check(Scenario())

    return check


@pytest.mark.parametrize(
    ("section", "text"),
    [
        ("RUNSPEC", "ENDSCALE\n DIRECT /"),
        ("RUNSPEC", "SATOPTS\n HYSTER /"),
        ("RUNSPEC", "POLYMER"),
        ("RUNSPEC", "NOGRAV"),
        ("RUNSPEC", "DUALPORO"),
        ("RUNSPEC", "EQLOPTS\n QUIESC /"),
        ("GRID", "AQUNUM\n 1 1 1 1 1E6 1E3 0.2 100 /\n/"),
        ("GRID", "JFUNC\n WATER 30 /"),
        ("GRID", "CARFIN\n L 2 3 2 3 1 1 4 4 1 /"),
        ("PROPS", "TOLCRIT\n 0.1 /"),
        ("PROPS", "RSCONST\n 20 50 /"),
        ("SOLUTION", "AQUFLUX\n 1 0.01 /\n/"),
        ("SCHEDULE", "GCONSALE\n G 100 /\n/"),
        ("SCHEDULE", "GUIDERAT\n 0 OIL 1 1 /"),
        ("SCHEDULE", "MULTX\n 128*0.5 /"),
        ("SCHEDULE", "GECON\n G 10 /\n/"),
        ("SCHEDULE", "WTEST\n P1 30 P /\n/"),
        ("SCHEDULE", "WELPI\n P1 5 /\n/"),
        ("SCHEDULE", "CECON\n P1 4* 0.9 /\n/"),
        ("SCHEDULE", "UDQ\n ASSIGN FU_A 1 /\n/"),
    ],
)
def test_a_keyword_is_declined_with_its_line(check, section, text):
    with pytest.raises(UnsupportedError, match=f": {text.split()[0]}: ") as caught:
        check(f"{section}\n", f"@{text}\n")
    assert caught.value.line == DECK.splitlines().index(section) + 2


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("'BHP' 5* 170", "'CRAT' 5* 170", "CRAT as item 3"),
        ("'BHP' 5* 170", "'BHP' 5* WU_BHP", "user-defined value WU_BHP"),
        ("'I1' 'WATER'", "'I1' 'GAS'", "injection of GAS, which RUNSPEC lacks"),
        *(("TSTEP", f"{text} /\n/\n@", cause) for text, cause in OPTIONS),
        ("'BHP' 5* 170", "'ORAT' 5* 170", "without a control mode and its target"),
        ("'P1' 'OPEN'", "'P1' 'AUTO'", "AUTO as item 2"),
        ("'I1' 'WATER'", "'I1' 'OIL'", "OIL as item 2"),
        ("8 8 1* 'OIL'", "@ 4* 2", "2 as item 11"),
        ("8 8 1* 'OIL'", "@ 5* 'AVG'", "AVG as item 12"),
        ("8 8 1 2 'OPEN' 2*", "8 8 1 2 'OPEN' 2 1*", "saturation table"),
        ("8 8 1 2 'OPEN' 2* 0.2", "@ 1* -9", "negative skin"),
        ("8 8 1 2 'OPEN' 2* 0.2", "@ 3* 'FX'", "FX as item 13"),
        ("TSTEP", "WELTARG\n P1 GUID 20 /\n/\n@", "GUID as item 2"),
        ("TSTEP", "WELTARG\n I1 THP 20 /\n/\n@", "WELTARG: .*THP limit on this injector"),
        ("TSTEP", "WELTARG\n 'Z*' BHP 150 /\n/\n@", "WELTARG: .*matches no well"),
        ("TSTEP", "WELOPEN\n '*LIST' SHUT /\n/\n@", "WELOPEN: .*matches no well"),
        ("PVTW\n", "@ 1* 1.01 4E-5 0.5 0 /\n--", "a default for item 1"),
        ("600 1.16", "600 1.26", "grows with pressure"),
        ("0.6 0.27 0.1", "0.6 0.27 0.5", "not monotonic"),
        ("0.2 0 0.9", "0.2 0.01 0.9", "always mobile"),
        ("OIL\nWATER", "OIL", "fewer than two phases"),
    ],
)
def test_an_item_is_declined(check, old, new, cause):
    with pytest.raises(UnsupportedError, match=cause):
        check(old, new)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("'P1' 'OPEN'", "'P2' 'OPEN'", "no WELSPECS has named the well P2"),
        ("8 8 1 2", "8 8 1 3", "outside the grid"),
        ("'RATE' 400", "'RATE' -400", "item 5 must be a number that is not negative"),
        ("0.4 0.07 0.4 0", "0.1 0.07 0.4 0", "first column must increase"),
        ("200 1.20 2.0", "200 1.20", "rows of 3 numbers"),
        ("TSTEP", "WEFAC\n P1 1.5 /\n/\n@", "efficiency"),
        ("'BHP' 5* 170", "@ 20 1", "a THP limit needs a table, and no VFPPROD is 1"),
        ("TSTEP", "GCONPROD\n NONE ORAT 5 /\n/\n@", "has named the group NONE"),
        ("TSTEP", "GRUPTREE\n X Y /\n Y X /\n/\n@", "would lie below itself"),
        ("TSTEP", "COMPLUMP\n P1 /\n/\n@", "completion number"),
        ("TSTEP", "VFPINJ\n 1 9 WAT /\n 1 2 /\n 5 6 /\n 1 7 8 /\n@", "lacks some of its pressures"),
        ("TSTEP", "VFPINJ\n 1 9 WAT /\n 2 1 /\n 5 /\n 1 7 8 /\n@", "axis must increase"),
    ],
)
def test_a_fault_in_the_deck_is_an_error_with_its_line(check, old, new, cause):
    with pytest.raises(InputError, match=rf"CHANGED.DATA, line \d+: .*{cause}") as caught:
        check(old, new)
    assert not isinstance(caught.value, UnsupportedError)


def tolerantly(model, folder, text):
    deck = write(folder / "CHANGED.DATA", DECK.replace("TSTEP", f"{text}TSTEP"))
    omissions = Omissions(tolerated=True)
    schedule = read_schedule(normalise(read_deck(deck)), model.reservoir, omissions=omissions)
    return schedule, omissions.notes


@pytest.mark.parametrize(("text", "cause"), OPTIONS)
def test_an_option_can_be_left_out_and_listed(model, tmp_path, text, cause):
    schedule, (note,) = tolerantly(model, tmp_path, f"{text} /\n/\n")
    assert note.startswith("CHANGED.DATA, line ")
    assert cause in note
    assert {well.sign for well in schedule.periods[0].wells} == {1, -1}


def test_actions_segments_and_user_values_can_be_left_out_and_listed(model, tmp_path):
    text = (
        "UDQ\n ASSIGN WU_LOW 5 /\n/\nWELTARG\n P1 ORAT WU_LOW /\n/\n"
        "ACTIONX\n STOP 1 /\n WWCT P1 > 0.5 /\n/\nWELOPEN\n '?' SHUT /\n/\n"
        "WELSPECS\n LATE G 2 2 1* OIL /\n/\nENDACTIO\nWEFAC\n LATE 0.5 /\n/\n"
        "WELSEGS\n P1 2000 0 1* INC /\n 2 2 1 1 5 5 0.2 1E-4 /\n/\nWTEST\n P1 30 P /\n/\n"
    )
    schedule, notes = tolerantly(model, tmp_path, text)
    assert schedule.repeats(read_schedule(model.deck, model.reservoir))
    listed = {note.split(": ")[1] for note in notes}
    assert listed == {"UDQ", "WELTARG", "ACTIONX", "WEFAC", "WELSEGS", "WTEST"}


@pytest.mark.parametrize("vector", ["FGPT", "FVPT", "GOPT:G", "WTHP:P1"])
def test_a_vector_that_is_not_computed_is_declined(model, vector):
    with pytest.raises(UnsupportedError, match=vector):
        BuiltinSimulator(model).check(Scenario(vectors=(vector,)))


@pytest.mark.parametrize("name", ["TRANZ", "SATNUM"])
def test_an_init_file_that_lacks_an_array_is_declined(model, tmp_path, name):
    text = DECK.replace("SOLUTION", "REGIONS\nSATNUM\n 128*2 /\nSOLUTION")
    text = text.replace("1 1 20 20", "2 1 20 20").replace("1 1 0 0 /", "1 1 0 0 /\n/")
    deck = normalise(read_deck(write(tmp_path / "CHANGED.DATA", text)))
    properties = {key: values for key, values in model.reservoir.properties.items() if key != name}
    reservoir = replace(model.reservoir, properties=properties)
    with pytest.raises(UnsupportedError, match=f"needs {name}"):
        BuiltinSimulator(replace(model, deck=deck, reservoir=reservoir))
