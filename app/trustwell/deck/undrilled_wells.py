"""Takes wells that are never drilled out of a schedule."""

from collections.abc import Collection

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.wells import Roster, deck_wells, is_pattern, well_records_of

_NAME_WELLS_WITHIN = ("ACTIONX", "UDQ", "WLIST")


def without_wells(deck: Deck, names: Collection[str], group: str) -> Deck:
    """A well that a list, an action or a UDQ names stays, without connections or controls.

    It is specified in `group` if the deck does not specify it.
    """
    if not names:
        return deck
    records = (record for keyword in deck.find(*_NAME_WELLS_WITHIN) for record in keyword.records)
    mentioned = {item.strip() for record in records for item in record.items if item}
    unspecified = [w.name for w in deck_wells(deck) if w.name in names and not w.is_specified]
    roster, changes = Roster(deck), dict[Keyword, list[Keyword]]()
    roster.names.update(dict.fromkeys(unspecified))
    for keyword in deck.section("SCHEDULE"):
        roster.follow(keyword)
        gone = set(names) - mentioned if keyword.name == "WELSPECS" else set(names)
        if heirs := _heirs(keyword, gone, roster):
            is_of_one_well = len(well_records_of(keyword)) < len(keyword.records)
            is_emptied = len(heirs) == len(keyword.records) and not any(heirs.values())
            edited = (
                keyword.silenced() if is_of_one_well or is_emptied else keyword.with_records(heirs)
            )
            changes[keyword] = [edited]
    heads: list[list[Item]] = [[n, group, 1, 1, None, "OIL"] for n in unspecified if n in mentioned]
    if heads:
        header = deck.header("SCHEDULE")
        changes[header] = [header, header.neighbour("WELSPECS", heads)]
    return deck.replaced(changes)


def _heirs(keyword: Keyword, gone: set[str], roster: Roster) -> dict[int, list[list[Item]]]:
    """A pattern stays while it covers another well, and may then reach a new one too."""
    heirs: dict[int, list[list[Item]]] = {}
    for index, record in enumerate(well_records_of(keyword)):
        pattern = record.text(1, "")
        covered = [] if pattern == "?" else roster.covered_by(pattern)
        if covered and gone.issuperset(covered):
            heirs[index] = []
        elif is_pattern(pattern) and keyword.name == "COMPDAT" and not gone.isdisjoint(covered):
            heirs[index] = [record.with_items({1: name}) for name in covered if name not in gone]
    return heirs
