import numpy as np
import pytest

from decks.generate import EXAMPLES, include_text
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.reservoir.files import read_reservoir
from trustwell.simulators.initial_files import current_files
from trustwell.simulators.opening import write_initial_files
from trustwell.study.case import open_case
from trustwell.study.examples import examples
from trustwell.study.study_file import load_study

each_deck = pytest.mark.parametrize("deck", EXAMPLES, ids=lambda deck: deck.stem)


@each_deck
def test_the_rock_is_what_the_seeded_generator_gives(deck):
    assert deck.with_name("ROCK.INC").read_text() == include_text(EXAMPLES[deck]())


@each_deck
def test_the_shipped_files_are_those_that_flow_writes_for_the_deck_today(deck, flow, tmp_path):
    assert current_files(normalise(read_deck(deck))), "run `python decks/generate.py`"
    write_initial_files(deck, tmp_path)
    shipped, fresh = (
        read_reservoir(*(case.with_suffix(suffix) for suffix in (".EGRID", ".INIT", ".UNRST")))
        for case in (deck, tmp_path / deck.name)
    )
    for name in ("PORV", "DEPTH", "PERMX", "PERMZ", "TRANX", "TRANY", "TRANZ"):
        np.testing.assert_allclose(shipped.properties[name], fresh.properties[name], rtol=1e-4)
    for name, values in fresh.initial.items():
        np.testing.assert_allclose(shipped.initial[name], values, rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize("name", [example.name for example in examples()])
def test_each_example_opens_where_no_simulator_is_installed(name, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path))
    (tmp_path / "config").mkdir()
    (tmp_path / "config" / "settings.toml").write_text('flow = "path"')
    case = open_case(load_study(name))
    case.check()
    assert "PRESSURE" in case.model.reservoir.initial
    assert all(len(well.connections) for well in case.scenario().wells)
