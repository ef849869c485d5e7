from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.small_field import DECK, STEPS, WELLS, with_schedule, write
from trustwell.deck.adapt import adapted, adapted_if_agreed
from trustwell.deck.edit import apply_scenario
from trustwell.deck.reader import read_deck
from trustwell.deck.scenario import CompletedWell, Control, Scenario
from trustwell.deck.timeline import step_ends
from trustwell.deck.wells import dated_keywords, deck_wells
from trustwell.deck.writer import render, write_deck
from trustwell.errors import AdaptationNeededError, UnsupportedError
from trustwell.reservoir.connections import Connections

ONES = np.ones(3)
CONNECTIONS = Connections(
    cells=np.array([18, 19, 83]),
    ijk=np.array([[2, 2, 0], [3, 2, 0], [3, 2, 1]]),
    factor=ONES,
    kh=ONES,
    length=ONES,
    direction=np.array([0, 0, 2]),
    depth=ONES,
    capped=ONES < 0,
)
MOVED = CompletedWell("P1", "producer", CONNECTIONS, 0.1)
NEW = replace(MOVED, name="P9", controls=(Control(bhp=150),))
NEW_CELLS = ((2, 2, 0), (3, 2, 0), (3, 2, 1))


def edited(folder, text, **scenario):
    """Read back from disk, so that what is checked is what a simulator would get."""
    deck = apply_scenario(read_deck(write(folder / "A.DATA", text)), Scenario(**scenario))
    write_deck(deck, folder / "out" / "A.DATA")
    return replace(read_deck(folder / "out" / "A.DATA"), notes=deck.notes)


def said(deck, name):
    dated = dated_keywords(deck)
    return [(day, *r.items) for k, day, _ in dated if k.name == name for r in k.records]


def days(deck):
    return [day for _, ends in step_ends(deck) for day in ends]


@given(
    st.floats(0.5, 900),
    st.none() | st.floats(1, 300),
    st.sampled_from(["TSTEP\n 3*31 0.5 /\nEND\n", "DATES\n 1 FEB 2020 /\n 1 JAN 2021 /\n/", ""]),
)
def test_steps_end_on_the_day_asked_keep_the_decks_own_and_respect_the_cap(
    tmp_path_factory, end, cap, steps
):
    folder = tmp_path_factory.mktemp("steps")
    new = days(edited(folder, with_schedule(WELLS + steps), days=end, max_step_days=cap))
    assert new[-1] == pytest.approx(end, abs=1e-5)
    assert all(0 < b - a <= (cap or 900) + 1e-5 for a, b in pairwise([0, *new]))
    for day in (day for day in days(read_deck(folder / "A.DATA")) if day < end):
        assert min(abs(day - other) for other in new) < 1e-5


def test_every_line_of_the_users_stays_in_the_edited_deck(tmp_path):
    deck = edited(tmp_path, DECK, wells=(MOVED, NEW), days=250, max_step_days=30)
    text = render(deck, "A.DATA")["A.DATA"].decode().replace("-- Trustwell removed: ", "")
    lines = iter(text.splitlines())
    assert all(line in lines for line in DECK.splitlines())


def test_a_moved_well_keeps_its_controls_and_its_cells_follow_their_counterparts(tmp_path):
    later = """TSTEP\n 10 /
COMPDAT\n '*' 2* 1 1 'SHUT' /\n/
WPIMULT\n 'P1' 2 8 8 1 /\n 'P1' 3 /\n/
COMPLUMP\n 'P*' 8 8 1 2 1 /\n/
WELOPEN\n 'P1' 'SHUT' 8 8 2 /\n 'P1' 'STOP' /\n/
"""
    deck = edited(tmp_path, with_schedule(WELLS + later + STEPS), wells=(MOVED,))
    assert deck_wells(deck)[0].ijk == NEW_CELLS
    assert [row[1:7] for row in said(deck, "COMPDAT") if row[0] and row[1] == "P1"] == [
        ("P1", "3", "3", "1", "1", "SHUT"),
        ("P1", "4", "3", "1", "1", "SHUT"),
    ]
    assert [row[2:] for row in said(deck, "WPIMULT")] == [
        ("2", "3", "3", "1"),
        ("2", "4", "3", "1"),
        ("3",),
    ]
    assert said(deck, "WELOPEN") == [(10, "P1", "SHUT", "4", "3", "2"), (10, "P1", "STOP")]
    assert len(said(deck, "COMPLUMP")) == 3
    assert said(deck, "COMPORD") == [(0, "P1", "INPUT")]
    assert said(deck, "WCONPROD")[0][-1] == "170"
    assert len(deck.notes) == 4 and all("counterparts on a new path" in note for note in deck.notes)


def test_the_decks_wildcards_and_lists_do_not_reach_a_well_that_the_study_controls(tmp_path):
    later = """TSTEP\n 10 /
WLIST\n '*ALL' 'NEW' 'P*' /\n/
WCONPROD\n 'P*' 'OPEN' 'BHP' 5* 100 /\n/
WELTARG\n '*ALL' 'BHP' 90 /\n/
"""
    deck = edited(tmp_path, with_schedule(WELLS + later + STEPS), wells=(NEW,))
    assert [(row[0], row[1], row[-1]) for row in said(deck, "WCONPROD")] == [
        (0, "P9", "150"),
        (0, "P1", "170"),
        (10, "P1", "100"),
    ]
    assert said(deck, "WELTARG") == [(10, "P1", "BHP", "90")]


@pytest.mark.parametrize(
    ("name", "record"),
    [
        ("WINJDAM", "'LINEAR' 10 0.3 2* {}"),
        ("WINJCLN", "0.5 {}"),
        ("CPIFACT", "2 {}"),
        ("WSCCLEAN", "0.5 {}"),
        ("COMPINJK", "{} 2 0.5"),
        ("COMPFLSH", "{} 2 0.5"),
        ("COMPVE", "{} 2"),
        ("WSEED", "{} 1 0 0"),
    ],
)
def test_no_record_is_left_naming_a_moved_wells_old_cell(tmp_path, name, record):
    keyword = f"{name}\n 'P1' {record.format('8 8 2')} /\n/\n"
    deck = edited(tmp_path, with_schedule(WELLS + keyword + STEPS), wells=(MOVED,))
    rows = [" ".join(item or "" for item in row[1:]) for row in said(deck, name)]
    assert ["4 3 2" in row for row in rows] == ([] if name in ("COMPVE", "WSEED") else [True])
    assert [name in note for note in deck.notes] == [True]


def test_the_studys_target_replaces_the_decks_and_leaves_its_limits_and_status(tmp_path):
    later = "TSTEP\n 10 /\nWCONINJE\n 'I1' 'WATER' 'SHUT' 'BHP' 2* 300 /\n/\n"
    injector = replace(MOVED, name="I1", role="injector", controls=(Control(water_rate=50),))
    deck = edited(tmp_path, with_schedule(WELLS + later + STEPS), wells=(injector,))
    assert said(deck, "WCONINJE") == [
        (0, "I1", "WATER", "OPEN", "RATE", "50", None, "400"),
        (10, "I1", "WATER", "SHUT", "RATE", "50", None, "300"),
    ]
    assert "keeps BHP 400" in deck.notes[0]


def test_the_studys_wells_join_the_first_compord_of_their_day(tmp_path):
    text = DECK.replace("COMPDAT", "COMPORD\n 'I1' 'DEPTH' /\n/\nCOMPDAT")
    [compord] = edited(tmp_path, text, wells=(MOVED, NEW)).find("COMPORD")
    orders = dict(record.items for record in compord.records)
    assert orders == {"I1": "DEPTH", "P1": "INPUT", "P9": "INPUT"}


def test_an_infill_well_opens_within_a_step_and_changes_its_controls_later(tmp_path):
    controls = (Control(130, oil_rate=50), Control(250, shut=True))
    infill = replace(NEW, opening_day=130, controls=controls, group="NORTH")
    deck = edited(tmp_path, DECK, wells=(infill,))
    assert days(deck) == [100, 130, 200, 250, 300, 400]
    assert said(deck, "WELSPECS")[-1][:3] == (130, "P9", "NORTH")
    assert said(deck, "WCONPROD")[-1] == (130, "P9", "OPEN", "ORAT", "50")
    assert said(deck, "WELOPEN") == [(250, "P9", "SHUT")]
    assert deck.last("WELLDIMS").record.items == ("3", "3", "2", "3")


def test_a_schedule_file_included_twice_is_edited_once_for_each_use(tmp_path):
    write(tmp_path / "month.inc", "TSTEP\n 30 /\n")
    text = with_schedule(WELLS + "INCLUDE\n month.inc /\n" * 2)
    deck = edited(tmp_path, text, wells=(replace(NEW, opening_day=45),))
    assert days(deck) == [30, 45, 60]


def test_a_multi_segment_well_is_refused_by_name(tmp_path):
    text = with_schedule(WELLS + "COMPSEGS\n 'P1' /\n 8 8 1 1 0 10 /\n/\n" + STEPS)
    with pytest.raises(UnsupportedError, match="COMPSEGS: P1 is a multi-segment well"):
        edited(tmp_path, text, wells=(MOVED,))


def test_options_that_flow_lacks_are_dropped_only_by_agreement_and_listed(reference):
    deck = read_deck(reference / "data/horzwell/HORZWELL.DATA")
    with pytest.raises(
        AdaptationNeededError, match=r"(?s)adapt_deck.*OPTIONS.*QUIESC.*MOBILE.*EQUIL"
    ):
        adapted_if_agreed(deck, agreed=False)
    changed, lines = adapted_if_agreed(deck, agreed=True)
    assert len(lines) == 4
    assert changed.last("EQUIL").record.integer(9) == -10
    assert adapted(changed)[1] == ()
