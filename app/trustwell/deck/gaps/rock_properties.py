"""What Flow 2022.10 misreads in PROPS."""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at, places_setting
from trustwell.deck.keyword import MARK
from trustwell.deck.model import Deck

_PASCALS = {"METRIC": 1e5, "FIELD": 6894.757293168, "LAB": 101_325.0}
_WITH_A_PRESSURE = ("EQUALS", "ADD", "MINVALUE", "MAXVALUE", "EQUALREG", "ADDREG")
_IN_PASCALS = f"{MARK}: in pascals\n"


def rock_tables_by_region(deck: Deck) -> Iterator[Place]:
    for keyword in () if deck.has("ROCKOPTS") else deck.find("ROCK"):
        tables = {(r.word(1), r.word(2)) for r in keyword.records} - {(None, None)}
        if len(tables) > 1:
            yield Place(keyword)


def with_rock_regions_named(deck: Deck) -> Deck:
    """ROCKOPTS with its default, which is all that Flow needs to look at the regions."""
    rock = deck.find("ROCK")[0]
    return deck.replaced({rock: [rock.neighbour("ROCKOPTS", [[None, None, "PVTNUM"]]), rock]})


def capillary_operations(deck: Deck) -> Iterator[Place]:
    for place in places_setting(deck, "PCW", "PCG", "IPCW", "IPCG"):
        if place.keyword.name in _WITH_A_PRESSURE and _IN_PASCALS not in place.keyword.text:
            yield Place(place.keyword, place.index, "taken as pascals", {})


def with_pascals(deck: Deck) -> Deck:
    factor, places = _PASCALS[deck.units.name], []
    for place in capillary_operations(deck):
        pressure = place.keyword.records[place.index or 0].number(2, 0.0)
        places.append(Place(place.keyword, place.index, items={2: factor * pressure}))
    converted = changed_at(deck, places)
    changed = set(converted.keywords) - set(deck.keywords)
    ends = {keyword: (len(keyword.text),) * 2 for keyword in changed}
    return converted.replaced(
        {k: [k.spliced({end: f"\n{_IN_PASCALS}"})] for k, end in ends.items()}
    )
