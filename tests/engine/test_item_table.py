"""The engine's table of items against the definitions in OPM's parser."""

import pytest

from tests.conftest import missing
from trustwell.engine import keywords
from trustwell.engine.item_table import item_uses, table_parts

# The parser acts on these itself, and so does not hand them on.
DIRECTIVES = {
    "END",
    "ENDINC",
    "ENDSKIP",
    "SKIP",
    "SKIP100",
    "SKIP300",
    "INCLUDE",
    "PATHS",
    "IMPORT",
}
WHOLE = [*table_parts()["modelled"].split(), *table_parts()["no effect"].split()]
COUNTS = {name: int(count or 1) for name, _, count in (word.partition(":") for word in WHOLE)}


@pytest.fixture(scope="module")
def items_in_opm():
    try:
        from opm.io import parser
    except ImportError:
        missing("the opm package is not installed")
    reader, lenient = parser.Parser(), parser.ParseContext([("*", parser.action.ignore)])

    def items(name):
        records = " 1* /\n" * 3 if name == "TUNING" else " 1* /\n/\n"
        *_, keyword = reader.parse_string(f"{name}\n{records}", lenient)
        return [item.name() for record in keyword for item in record]

    return items


def test_every_accepted_keyword_is_declared_once():
    accepted = keywords._ANYWHERE.union(*keywords.ALLOWED.values(), *keywords.BLACK_OIL.values())
    assert sorted([*COUNTS, *item_uses()]) == sorted(accepted)
    assert len(COUNTS) == len(WHOLE)


def test_the_items_are_opms_in_its_order(items_in_opm):
    ours = {name: [use.name for use in uses] for name, uses in item_uses().items()}
    ours = {name: items for name, items in ours.items() if name not in DIRECTIVES}
    assert ours == {name: items_in_opm(name) for name in ours}


def test_a_keyword_declared_as_a_whole_has_no_items_beyond_those_counted(items_in_opm):
    ours = {name: count for name, count in COUNTS.items() if name not in DIRECTIVES}
    assert ours == {name: max(len(items_in_opm(name)), 1) for name in ours}
