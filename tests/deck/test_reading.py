import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.small_field import DECK, RESERVOIR, write
from trustwell.deck import reader
from trustwell.deck.lexer import lex
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.timeline import end_day
from trustwell.deck.wells import deck_wells
from trustwell.deck.writer import render, write_deck
from trustwell.errors import InputError

HEAD = "RUNSPEC\nDIMENS\n 2 2 1 /\n"
FRAGMENTS = [
    *("RUNSPEC", "TITLE", "INCLUDE", "SKIP", "ENDSKIP", "END", "COMPDAT", "poro", "RPTSOL", "WOPR"),
    *("\n", "\n", "\n", "\r\n", " ", "\t", "/", "--", "'", '"', ",", "3*", "2*0.2", "-1", "\xe5"),
]


def names(deck):
    return [keyword.name for keyword in deck.keywords if keyword.name]


def data(deck):
    return [
        (k.name, [record.items for record in k.records])
        for k in normalise(deck).keywords
        if k.name not in ("", "TITLE", "INCLUDE")
    ]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=40).map("".join) | st.text(max_size=60))
def test_any_text_comes_back_from_the_lexer_unchanged_with_true_line_numbers(text):
    at = 0
    for piece in lex(text):
        assert text.startswith(piece.text, at)
        assert piece.line == text.count("\n", 0, at) + 1 or at == len(text)
        at += len(piece.text)
    assert at == len(text)


def test_public_decks_are_written_back_byte_for_byte(reference):
    decks = [path for path in reference.glob("data/*/*.DATA") if b"RUNSPEC" in path.read_bytes()]
    assert len(decks) >= 7
    for path in decks:
        for name, content in render(read_deck(path), path.name).items():
            original = (path.parent / name).read_bytes()
            assert content == original.replace(b"'$ECLINC/", b"'include/"), name


@pytest.mark.parametrize(
    "saved",
    [
        DECK.lower().replace("p1", "P1").replace("i1", "I1").replace("'g'", "'G'").encode(),
        DECK.replace("\n", "\r\n").encode(),
        DECK.replace("\n", "\r").encode(),
        DECK.replace("\n", "\n\n").encode(),
        DECK.replace(" ", "\t").encode(),
        DECK.encode("utf-8-sig"),
        DECK.encode("utf-16"),
        DECK.encode("utf-16-le"),
        ("-- Øst/Vest, 'half a quote\n" + DECK).encode("latin-1"),
        DECK.replace(" 8 8 1 2 ", ",8, 8,1,2,").encode(),
        DECK.replace(" /\n", "/-- glued\n").encode(),
        DECK.replace(" /\n", " / text after the slash / END\n").encode(),
        DECK.replace("GRID\n", "GRID ======\n").replace("PORO\n", "PORO of the sand\n").encode(),
        DECK.replace("UNIFOUT\n", "UNIFOUT\n/\n").replace("PROPS\n", "/\nPROPS\n").encode(),
        DECK.replace("'P1'", "'P1      '").encode(),
        DECK.replace("/\n/\nWCONPROD", "/\nWCONPROD").replace("4*100 /", "4*100").encode(),
        DECK.replace("GRID\n", "GRID\nSKIP\nPORO\n oops\nENDSKIP\n").encode(),
        (DECK + "TSTEP\n 5 /\nINCLUDE\n nowhere /\n").encode(),
        DECK.replace("Small field", "END of the / story").encode(),
        DECK.replace("'", "").encode(),
    ],
    ids=range(20),
)
def test_a_deck_reads_the_same_however_it_was_saved(tmp_path, saved):
    clean = read_deck(write(tmp_path / "A.DATA", DECK))
    assert data(read_deck(write(tmp_path / "B.DATA", saved))) == data(clean)


def test_repeats_defaults_and_fortran_exponents_are_expanded(tmp_path):
    deck = read_deck(write(tmp_path / "A.DATA", HEAD + "EQUIL\n 2*0.2 3* 2*'A B' 1D2 /\n"))
    record = deck.last("EQUIL").record
    assert record.items == ("0.2", "0.2", None, None, None, "A B", "A B", "1D2")
    assert (record.number(8), record.number(4, 7), record.line) == (100, 7, 5)


def test_report_mnemonics_and_array_names_are_not_taken_for_keywords(tmp_path):
    text = (
        HEAD + "RPTSOL\nPRESSURE\nSWAT\n/\nEQUALS\nPORO\n 0.2 /\n/\nSUMMARY\nWOPR\nOIL\n/\nFOPT\n"
    )
    deck = read_deck(write(tmp_path / "A.DATA", text))
    assert names(deck)[2:] == ["RPTSOL", "EQUALS", "SUMMARY", "WOPR", "FOPT"]


@pytest.mark.parametrize(
    ("written", "file"),
    [
        ("rest.inc", "model/rest.inc"),
        ("sub/rest.inc", "model/sub/rest.inc"),
        ("'sub\\rest.inc'", "model/sub/rest.inc"),
        ("'SUB/Rest.INC'", "model/sub/rest.inc"),
        ("'../up.inc'", "up.inc"),
        ("'$MINE/rest.inc'", "shared files/rest.inc"),
        ("'blå bær.inc'", "model/blå bær.inc"),
    ],
)
def test_an_included_section_is_found_and_travels_with_the_deck(tmp_path, written, file):
    head, rest = DECK.split("PROPS\n")
    write(tmp_path / file, "PROPS\nINCLUDE\n 'nested.inc' /\n")
    write(tmp_path / "model/nested.inc", rest)
    head = head.replace("OIL\n", "PATHS\n 'MINE' '../shared files' /\n/\nOIL\n")
    deck = read_deck(write(tmp_path / "model/A.DATA", f"{head}INCLUDE\n {written} /\n"))
    assert [well.name for well in deck_wells(deck)] == ["P1", "I1"]
    write_deck(deck, tmp_path / "out/deep/A.DATA")
    moved = read_deck(tmp_path / "out/deep/A.DATA")
    assert all(file.is_relative_to(tmp_path / "out/deep") for file in moved.files)
    assert data(moved) == data(deck)


def test_grid_and_import_files_travel_with_the_deck(tmp_path):
    write(tmp_path / "A.EGRID", b"\0grid")
    write(tmp_path / "poro.bin", b"\0poro")
    text = HEAD + "GRID\nGDFILE\n 'A' /\nIMPORT\n poro.bin /\n"
    files = render(read_deck(write(tmp_path / "A.DATA", text)), "A.DATA")
    assert (files["include/A.EGRID"], files["include/poro.BIN"]) == (b"\0grid", b"\0poro")
    assert b"'include/A.EGRID' /" in files["A.DATA"]


@pytest.mark.parametrize(
    ("tail", "line", "cause"),
    [
        ("INCLUDE\n 'gone.inc' /\n", 4, "cannot find 'gone.inc'"),
        ("INCLUDE\n 'A.DATA' /\n", 4, "includes itself"),
        ("INCLUDE\n '$WHERE/a' /\n", 4, "PATHS does not define $WHERE"),
        ("INCLUDE\n/\n", 4, "no file is named"),
        ("INCLUDE\n '/dev/zero' /\n", None, "not a file"),
        ("GRID\nPORO\n 0.1\n 99999999999*0.2 /\n", 7, "repeat count"),
        ("GRID\nPORO\n 0,21 0,22 0,2 0,2 /\n", 6, "decimal commas"),
        ("SCHEDULE\nTSTEP\n 90000000*1 /\n", 6, "more items than the limit"),
        ("SCHEDULE\nTSTEP\n 10 1O /\n", 6, "item 2 should be a number, not '1O'"),
        ("SCHEDULE\nTSTEP 10 /\n", 5, "the line after the keyword"),
        ("SCHEDULE\nDATES\n 31 FEB 2020 /\n/\n", 6, "31 FEB 2020 is no date"),
        ("SCHEDULE\nDATES\n 1 JAN 1950 /\n/\n", 5, "time does not go forward"),
        ("SCHEDULE\nPYACTION\n A /\n 'a.py' /\n", 5, "Python code"),
        ("SCHEDULE\nWELSPECS\n A G 1 1 /\n/\nCOMPDAT\n A 9 9 1 1 /\n/\n", 9, "outside the grid"),
        ("DUALPORO\n", 4, "fractures"),
        ("FIELD\nMETRIC\n", 5, "also says FIELD"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, tail, line, cause):
    with pytest.raises(InputError) as caught:
        deck = normalise(read_deck(write(tmp_path / "A.DATA", HEAD + tail)))
        end_day(deck), deck_wells(deck)
    assert cause in caught.value.cause
    assert caught.value.line == line
    assert line is None or caught.value.file.name == "A.DATA"


def test_limits_on_depth_files_size_and_cells_are_stated(tmp_path, monkeypatch):
    for n in range(50):
        write(tmp_path / f"{n}.inc", f"INCLUDE\n {n + 1}.inc /\n" * 2)
    write(tmp_path / "50.inc", "")
    with pytest.raises(InputError, match="deeper than the limit of 40"):
        read_deck(write(tmp_path / "A.DATA", HEAD + "INCLUDE\n 0.inc /\n"))
    monkeypatch.setattr(reader, "MAX_FILES", 300)
    with pytest.raises(InputError, match="more files than the limit"):
        read_deck(write(tmp_path / "A.DATA", HEAD + "INCLUDE\n 20.inc /\n"))
    with pytest.raises(InputError, match="more cells than the limit of 100,000,000"):
        read_deck(write(tmp_path / "A.DATA", RESERVOIR.replace("8 8 2", "9000 9000 9")))
    with (tmp_path / "A.DATA").open("wb") as sparse:
        sparse.truncate(reader.MAX_DECK_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 8,192 MiB"):
        read_deck(tmp_path / "A.DATA")
