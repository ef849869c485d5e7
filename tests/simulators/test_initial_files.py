"""Which grid files are trusted: beside a deck, in the cache and in memory."""

import os
import shutil
import struct

import pytest

from tests.small_field import DECK, plain_flow, small_study, write
from trustwell import evaluate
from trustwell.errors import AdaptationNeededError, TrustwellError
from trustwell.simulators.opening import open_model, open_reservoir, write_initial_files

pytestmark = pytest.mark.usefixtures("flow")
BULK = 128 * 50 * 50 * 10
WRITING = DECK.replace("GRID\n", "GRID\nINIT\n").replace("SUMMARY", "RPTSOL\n RESTART=2 /\nSUMMARY")


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path / "home"))
    write(tmp_path / "home/config/settings.toml", 'flow = "path"')


def with_rock(folder, porosity=0.2):
    write(folder / "ROCK.INC", f"PORO\n 128*{porosity} /\n")
    return write(folder / "A.DATA", WRITING.replace("PORO\n 128*0.2 /", "INCLUDE\n ROCK.INC /"))


def swap_rock(deck, porosity):
    """For a file of the same size and time."""
    old, new = (
        deck.with_name("ROCK.INC"),
        write(deck.with_name("NEW"), f"PORO\n 128*{porosity} /\n"),
    )
    os.utime(new, ns=(old.stat().st_atime_ns, old.stat().st_mtime_ns))
    new.replace(old)


def porosity_of(deck):
    return round(open_model(deck).reservoir.pore_volume / BULK, 4)


def test_an_include_that_is_moved_into_place_is_noticed_whatever_lies_beside_the_deck(tmp_path):
    plain_flow(deck := with_rock(tmp_path / "in"))
    assert porosity_of(deck) == 0.2
    swap_rock(deck, 0.1)
    assert porosity_of(deck) == 0.1
    assert open_reservoir(deck.with_suffix(".EGRID")).pore_volume == pytest.approx(0.2 * BULK)


@pytest.mark.parametrize("change", [lambda d: swap_rock(d, 0.1), lambda d: os.utime(d, (2e9, 2e9))])
def test_without_a_simulator_the_users_files_serve_until_the_deck_changes(
    tmp_path, monkeypatch, change
):
    plain_flow(deck := with_rock(tmp_path / "in"))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert porosity_of(deck) == 0.2 and "PRESSURE" in open_model(deck).reservoir.initial
    change(deck)
    with pytest.raises(TrustwellError, match="no current EGRID"):
        open_model(deck)


def test_the_users_files_lack_what_their_flow_passed_over(tmp_path, monkeypatch):
    study = small_study(tmp_path, WRITING.replace("PROPS", "EDIT\nDEPTH\n 128*2450 /\nPROPS"))
    plain_flow(study.deck)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(AdaptationNeededError, match="DEPTH"):
        evaluate(study, "builtin")


def test_stamped_files_that_are_replaced_are_not_used(tmp_path):
    deck, other = with_rock(tmp_path / "in"), with_rock(tmp_path / "other", 0.1)
    for each in (deck, other):
        write_initial_files(each, each.parent)
    shutil.copy2(other.with_suffix(".INIT"), deck.parent)
    assert porosity_of(deck) == 0.2


def with_other_pore_volumes(content):
    """It still reads as an INIT file."""
    return content.replace(struct.pack(">f", 5000), struct.pack(">f", 2500))


@pytest.mark.parametrize(
    ("name", "damaged"),
    [
        ("CASE.INIT", with_other_pore_volumes),
        ("CASE.UNRST", lambda content: b""),
        ("CASE.fingerprint", lambda content: b"\xff" + content),
    ],
)
def test_a_damaged_cache_is_made_again(tmp_path, name, damaged):
    first = open_model(with_rock(tmp_path / "first")).reservoir
    [file] = (tmp_path / "home").rglob(name)
    spoilt = damaged(file.read_bytes())
    assert spoilt != file.read_bytes()
    file.write_bytes(spoilt)
    again = open_model(with_rock(tmp_path / "again")).reservoir
    assert again.pore_volume == pytest.approx(0.2 * BULK)
    assert (again.initial["PRESSURE"] == first.initial["PRESSURE"]).all()
    assert file.read_bytes() != spoilt
