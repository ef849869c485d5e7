import pickle
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.small_field import write
from trustwell import InputError, Study, Well, load_study, save_study

STUDY = """\
# Bjørn's first try
format = 1
deck = "decks/A.DATA"

[[wells]]
name = "I1"
role = "injector"
path = [[25, 25]]
water_rate = 100

[[wells]]
name = "P1"
role = "producer"  # the one to move
path = [[60, 310, 2003], [190, 240, 2016]]
bhp = 170
optimize = true

[objective]
weights = { FOPT = 1.0, "WWPT:P1@100" = -0.2 }

[optimizer]
initial_radius = 100
"""


def read(folder, text, *overrides):
    write(folder / "decks/A.DATA", "")
    return load_study(write(folder / "a.toml", text), overrides)


@pytest.mark.parametrize(
    "saved",
    [
        STUDY.encode("utf-8-sig"),
        STUDY.encode("utf-16"),
        STUDY.encode("cp1252"),
        STUDY.replace("\n", "\r\n"),
        STUDY.replace("\n", "\r"),
        STUDY.replace("\n", " \n\n"),
        STUDY.upper().replace("TRUE", "true"),
        STUDY.replace("FOPT", "fopt").replace('"decks/A.DATA"', "'Decks\\a.data'"),
        STUDY.replace(" = ", "\N{NO-BREAK SPACE}= ").replace("= 1\n", '= "1"\n'),
    ],
    ids=range(9),
)
def test_a_study_reads_the_same_however_it_was_saved(tmp_path, saved):
    assert read(tmp_path, saved) == read(tmp_path, STUDY)


def test_an_accent_may_be_written_after_its_letter(tmp_path):
    deck = write(tmp_path / "e\u0301.DATA", "")
    text = f'deck = "{deck.name}"\nundrilled = ["Pe\u0301"]\n'
    study = load_study(write(tmp_path / "a.toml", text))
    assert (study.deck, study.undrilled) == (deck, ("Pé",))


def test_comments_in_two_encodings_do_no_harm(tmp_path):
    mixed = "# Blå\n".encode() + STUDY.encode("cp1252")
    assert read(tmp_path, mixed) == read(tmp_path, STUDY)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("initial_radius", "inital_radius", 22, "did you mean 'initial_radius'"),
        ('role = "producer"', 'rol = "producer"', 13, "did you mean 'role'"),
        ("[optimizer]", "[optimiser]", 21, "did you mean 'optimizer'"),
        ("bhp = 170", "bhp = -1", 15, "greater than 0"),
        ("bhp = 170", "bhp = nan", 15, "finite"),
        ("bhp = 170", "bhp = true", 15, "true or false"),
        ("bhp = 170", "bhp = 170,5", 15, "not TOML"),
        ("bhp = 170", "bhp = 170\nBHP = 1", 15, "given twice"),
        ("bhp = 170", "opens = 'soon'", 15, "wells.1.opens"),
        ("[[25, 25]]", "[[25, 25, 3]]", 8, "a path is"),
        ('"P1"', '"P\'/\\nEND"', 12, "cannot stand in a deck"),
        ('"P1"', '"P*"', 12, "cannot stand in a deck"),
        ("water_rate", "oil_rate", 5, "an injector takes"),
        ("FOPT", "WOPT", 19, "WOPT:PROD1"),
        ("format = 1", "format = 2", 2, "upgrade"),
        ("decks/A", "C:\\decks\\A", 3, "single quotes"),
        ("= 100\n\n", "= " + "[" * 5000 + "\n\n", None, "nested too deeply"),
    ],
    ids=range(17),
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, old, new, line, cause):
    with pytest.raises(InputError) as caught:
        read(tmp_path, STUDY.replace(old, new))
    assert cause in caught.value.cause
    assert (caught.value.file.name, caught.value.line) == ("a.toml", line)


@settings(max_examples=150)
@given(st.integers(0, len(STUDY)), st.integers(0, 12), st.text("[]{}=\"'.,\n\\0-9ae# ", max_size=6))
def test_a_damaged_study_is_read_or_refused_and_what_is_read_can_be_saved(
    tmp_path_factory, at, cut, inserted
):
    folder = tmp_path_factory.mktemp("study")
    try:
        study = read(folder, STUDY[:at] + inserted + STUDY[at + cut :])
    except InputError as error:
        assert error.file == folder / "a.toml"
    else:
        save_study(study, folder / "a.toml")
        assert load_study(folder / "a.toml") == study


def test_every_key_survives_saving_elsewhere(tmp_path):
    study = read(
        tmp_path,
        STUDY,
        'title="<b>\\"x\\"\\n</b>"',
        "wells.p1.opens=2020-03-01",
        "wells.1.controls=[{day=90, oil_rate=5}, {day=99, shut=true}]",
        "objective.npv.oil_price=400.5",
        "constraints.no_go=[[[0, 0], [1, 0], [0, 1]]]",
        "optimizer.method=Classic",
    )
    assert (study.wells[1].opens, study.optimizer.method) == (date(2020, 3, 1), "classic")
    save_study(study, tmp_path / "other/b.toml")
    assert load_study(tmp_path / "other/b.toml") == study
    assert 'deck = "../decks/A.DATA"' in (tmp_path / "other/b.toml").read_text()


def test_saving_over_a_study_keeps_its_comments(tmp_path):
    study = read(tmp_path, STUDY, "wells.P1.bhp=150")
    save_study(study, tmp_path / "a.toml")
    text = (tmp_path / "a.toml").read_text(encoding="utf-8")
    assert "# Bjørn's first try" in text and "# the one to move" in text and "bhp = 150" in text


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("optimizer.sead=1", "'seed'"),
        ("seed", "section.key=value"),
        ("wells.X.bhp=1", "no section"),
    ],
)
def test_a_bad_override_is_blamed_on_the_flag(tmp_path, override, cause):
    with pytest.raises(InputError, match=f"--set: .*{cause}"):
        read(tmp_path, STUDY, override)


@pytest.mark.parametrize(("given", "read"), [(None, 0.0), (0.0, 0.0), (-1.5, -1.5)])
def test_a_skin_reads_as_a_number_and_stays_set_or_unset_in_every_copy(given, read, tmp_path):
    skin = {} if given is None else {"skin": given}
    well = Well(name="P1", role="producer", path=[[1, 2]], **skin)
    study = Study(deck=tmp_path / "A.DATA", wells=[well])
    save_study(study, tmp_path / "study.toml")
    copies = [
        study,
        study.with_paths({"P1": ((3, 4),)}),
        load_study(tmp_path / "study.toml"),
        load_study(tmp_path / "study.toml", ["wells.P1.bhp=100"]),
        Study.model_validate(study.model_dump(mode="json")),  # As a stored run holds it.
        pickle.loads(pickle.dumps(study)),
    ]
    assert {(each.wells[0].skin, each.wells[0].given_skin) for each in copies} == {(read, given)}
    assert well.changed(skin=0) != well.changed(skin=None)


def test_a_subclass_of_well_has_an_unset_skin_too():
    class Labelled(Well):
        label: str = ""

    well = Labelled(name="P1", role="producer", path=[[1, 2]])
    assert (well.skin, well.given_skin) == (0.0, None)
