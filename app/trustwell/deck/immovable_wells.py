"""The deck's wells whose paths a study cannot change."""

from trustwell.deck.model import Deck, per_deck
from trustwell.deck.wells import well_records_of

IMMOVABLE = {
    "WELSEGS": "a multi-segment well",
    "COMPSEGS": "a multi-segment well",
    "WFRICTN": "a well with friction",
    "WELTRAJ": "a well given by WELTRAJ",
    "WELSPECL": "a well in a local grid",
}


@per_deck
def immovable_wells(deck: Deck) -> dict[str, str]:
    """What kind of well each is, by its name in upper case."""
    return {
        record.text(1, "").strip().upper(): IMMOVABLE[keyword.name]
        for keyword in deck.find(*IMMOVABLE)
        for record in well_records_of(keyword)
    }
