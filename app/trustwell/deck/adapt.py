"""The ECLIPSE options that Flow lacks. Dropping them can change results, so the user decides."""

from trustwell.deck.for_flow import is_harmless, refused_keywords
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.errors import AdaptationNeededError

_LACKING_OPTIONS = ("QUIESC", "MOBILE")
_ACCURACY = 9


def adapted(deck: Deck) -> tuple[Deck, tuple[str, ...]]:
    """The deck without all that Flow lacks, and a line for each change."""
    changed, lines = without_options(deck)
    names = refused_keywords("consequential")
    lacking = [k for k in changed.keywords if k.name in names and not is_harmless(k, deck)]
    changed = changed.replaced({keyword: [keyword.silenced()] for keyword in lacking})
    first = {keyword.name: keyword for keyword in reversed(lacking)}
    for keyword in reversed(first.values()):
        others = sum(other.name == keyword.name for other in lacking) - 1
        lines += (str(keyword.error("dropped" + f", here and {others} more" * bool(others))),)
    return changed, lines


def without_options(deck: Deck) -> tuple[Deck, tuple[str, ...]]:
    """Without what every Flow refuses. Whole keywords an older one only warns of."""
    changes: dict[Keyword, list[Keyword]] = {}
    lines: list[str] = []
    for keyword in deck.find("OPTIONS"):
        changes[keyword] = [keyword.silenced()]
        lines.append(str(keyword.error("dropped")))
    for keyword in deck.find("EQLOPTS"):
        words = [(item or "").strip().upper() for item in keyword.record.items]
        if dropped := [word for word in words if word in _LACKING_OPTIONS]:
            kept: list[Item] = [word for word in words if word and word not in dropped]
            changes[keyword] = [keyword.with_records({0: [kept]}) if kept else keyword.silenced()]
            lines += [str(keyword.error(f"{word} dropped")) for word in dropped]
    for keyword in deck.find("EQUIL"):
        records = {}
        for index, record in enumerate(keyword.records):
            if (layers := record.integer(_ACCURACY, 0)) > 0:
                records[index] = [record.with_items({_ACCURACY: -layers})]
                cause = f"item 9 changed from {layers} to -{layers}: level, not tilted, sub-cells"
                lines.append(str(record.error(cause)))
        changes[keyword] = [keyword.with_records(records)]
    return deck.replaced(changes), tuple(lines)


def adapted_if_agreed(deck: Deck, agreed: bool) -> tuple[Deck, tuple[str, ...]]:
    """Unagreed, keywords that only some Flows refuse stay in, for the chosen one to judge."""
    if agreed:
        return adapted(deck)
    if without_options(deck)[1]:
        raise adaptation_needed(deck)
    return deck, ()


def adaptation_needed(deck: Deck) -> AdaptationNeededError:
    listing = "".join(f"\n  {line}" for line in adapted(deck)[1])
    return AdaptationNeededError(
        "OPM Flow lacks some ECLIPSE options of this deck, and results may change without"
        f" them. With adapt_deck = true in the study, these changes are made:{listing}",
        deck.path,
    )
