"""Our reading of decks against OPM's parser."""

import pytest

from tests.conftest import missing
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.shapes import SECTIONS, Shape, known_shapes, shape_of
from trustwell.deck.writer import render, write_deck

VECTORS = """
    FOPT FU_X TCPU NEWTON STEPTYPE WNEWTON WOPR WAPI WPIL WMCTL WU_X WTPRWT1 WGMIR GOPR GMWPL GPR
    WOPRL WOPTL WOFRL WOGRL WOITL WWPRL WWPTL WWFRL WWIRL WWITL WWCTL WWGRL WGPRL WGPTL WGFRL WGIRL
    WGITL WGORL WGLRL WLFRL WLPTL WVFRL WVIRL WVITL WVPTL WXMF WYMF WZMF WAMF WCGMR WCOMR
    RPR ROIP ROIPL ROE RCFT RPR__ABC ROFT ROFTL ROFTG RGFT RGFTL RWFT ROFT+ RWFT- ROFR RGFR-
    ROFT_ABC BPR BSOIL COPR COPRL CWIT SOFR SPR SWCT AAQR AAQT ANQR ALQR"""
# With one table these end like a list; with more they do not.
TABLES_OF_RECORDS = """
    PCG32D PCW32D PLYADSS PLYVSCST PVTG PVTGW PVTGWO PVTO PVTSOL ROCK2D ROCK2DTR RWGSALT VFPINJ
    VFPPROD"""
NOT_DATA = (*SECTIONS, "END", "ENDINC", "SKIP", "SKIP100", "SKIP300", "ENDSKIP", "INCLUDE", "PATHS")


@pytest.fixture(scope="module")
def opm():
    try:
        from opm.io import parser
    except ImportError:
        missing("the opm package is not installed")
    return parser


@pytest.fixture(scope="module")
def shape_in_opm(opm):
    parser = opm.Parser()
    strict = opm.ParseContext(
        [("PARSE_*", opm.action.throw), ("PARSE_MISSING_DIMS_KEYWORD", opm.action.ignore)]
    )

    def records(name, text):
        try:
            deck = parser.parse_string(f"{name}\n{text}ECHO\n", strict)
        except (RuntimeError, ValueError, IndexError):
            return None
        return len(deck[0]) if len(deck) == 2 else None

    def shape(name):
        """None if it cannot be parsed without other keywords or real values."""
        if records(name, " 1* /\n" * 7 + "/\n") == 7:
            return Shape.LIST
        if records(name, " 1* /\n") == 1:
            return Shape.ONE
        return Shape.NONE if records(name, "") == 0 else None

    return shape


def test_every_keyword_ends_where_opm_ends_it(opm, shape_in_opm):
    names = {*known_shapes(), *(n for n in dir(opm.Builtin) if n.isupper() and n.isalnum())}
    theirs = {name: shape_in_opm(name) for name in sorted(names) if name not in NOT_DATA}
    del theirs["WCONINJ"]  # OPM knows only its name.
    # Tables end at the next keyword, so they are right for any count of records but a list's.
    wrong = {
        name: (ours, shape)
        for name, shape in theirs.items()
        if shape not in (None, ours := shape_of(name, ""))
        and (ours is not Shape.TABLES or (shape is Shape.LIST and name not in TABLES_OF_RECORDS))
    }
    assert not wrong, str(wrong)
    assert sum(shape is not None for shape in theirs.values()) > 0.8 * len(theirs)


def test_every_kind_of_summary_vector_ends_where_opm_ends_it(shape_in_opm):
    ours = {name: shape_of(name, "SUMMARY") for name in VECTORS.split()}
    expected = {name: Shape.NONE if s is Shape.TABLES else s for name, s in ours.items()}
    assert {name: shape_in_opm(name) for name in ours} == expected


def test_opm_parses_every_public_deck_alike_after_a_round_trip(opm, reference, tmp_path):
    def parsed(path):
        lenient = opm.ParseContext([("PARSE_*", opm.action.ignore)])
        return list(opm.Parser().parse(str(path), lenient))

    def data(keyword):
        if keyword.name in ("GDFILE", "IMPORT"):
            return keyword.name  # The file moves.
        try:
            return keyword.get_raw_array().tobytes()
        except (RuntimeError, ValueError, IndexError):
            return str(keyword).upper().replace("'", " ").split()

    def is_as_given(file, content):
        return file.is_file() and file.read_bytes() == content

    paths = [p for p in sorted(reference.glob("data/**/*.DATA")) if b"RUNSPEC" in p.read_bytes()]
    # Realizations are one deck with other numbers in its arrays.
    paths = {path.read_bytes(): path for path in paths}.values()
    assert len(paths) >= 10
    for number, path in enumerate(paths):
        deck, copy = normalise(read_deck(path)), tmp_path / str(number) / path.name
        if all(is_as_given(path.parent / n, text) for n, text in render(deck, path.name).items()):
            continue  # The same bytes need no parser.
        write_deck(deck, copy)
        before, after = parsed(path), parsed(copy)
        assert [k.name for k in after] == [k.name for k in before], path
        changed = [a.name for a, b in zip(before, after, strict=True) if data(a) != data(b)]
        assert changed == [], path
