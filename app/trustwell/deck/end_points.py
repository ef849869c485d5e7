"""The arrays that scale the end points of saturation tables."""

from trustwell.deck.gaps.gap import places_setting
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.shapes import ARRAY_OPERATIONS

END_POINTS = frozenset(
    (
        *("SWL", "SWCR", "SWU", "SGL", "SGCR", "SGU", "SOWCR", "SOGCR"),
        *("KRW", "KRWR", "KRO", "KRORW", "KRORG", "KRG", "KRGR", "PCW", "PCG", "SWATINIT"),
    )
)


def scales_end_points(deck: Deck) -> bool:
    """Flow needs no ENDSCALE beside most end points, unless only operations set them."""
    places = places_setting(deck, *END_POINTS - {"KRO", "PCW", "PCG"})
    return deck.declares("ENDSCALE") or any(p.keyword.name not in ARRAY_OPERATIONS for p in places)


def computed_end_points(deck: Deck) -> dict[str, Record]:
    """Those that an operation may have made from a table's own.

    Without FILLEPS, Flow writes such cells to the INIT file as if they were still defaulted.
    """
    operations = deck.find(*(name for name in ARRAY_OPERATIONS if not name.startswith("EQUAL")))
    targets = (
        (record.word(2 if keyword.name.startswith("COPY") else 1, ""), record)
        for keyword in operations
        for record in keyword.records
    )
    return {name: record for name, record in targets if name in END_POINTS - {"SWATINIT"}}
