"""Wells and groups that a deck exempts from group control, and so from a capacity."""

from trustwell.deck.group_tree import parents_in, parents_of, with_ancestors
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.schedule.group_records import (
    MODE_ITEM,
    OBEYS_ITEM,
    obeys,
    read_group_control,
)
from trustwell.deck.well_records import Entry
from trustwell.deck.well_targets import targets_over_time
from trustwell.deck.wells import Roster, known_keywords, matches, well_groups

PRODUCTION = "PRODUCTION"


def restored_exemptions(deck: Deck, until: Keyword) -> list[Entry]:
    """Those of a restart file that still hold, said again so that they can be lifted."""
    roster, exempt = Roster(deck), dict[str, bool]()
    for keyword, _, conditional in known_keywords(deck) if deck.restored else ():
        if keyword is until:
            break
        roster.follow(keyword)
        for record in keyword.records if keyword.name == "WGRUPCON" and not conditional else ():
            exempt |= dict.fromkeys(roster.covered_by(record.text(1, "")), keyword in deck.restored)
    return [("WGRUPCON", [[name, "NO"]]) for name, is_exempt in exempt.items() if is_exempt]


def all_obeying(deck: Deck, original: Deck, held: set[str]) -> Deck:
    """A well or group that is exempt from limits above it would escape the capacity too.

    `held` names what the capacities limit: PRODUCTION, or an injected phase.
    Where the deck has no such limits, to lift the exemption changes nothing else.
    """
    if not deck.find(*OBEYS_ITEM):
        return deck
    parents, roster = parents_in(k for k, _, _ in known_keywords(deck)), Roster(deck)
    limited = [r for k, _, _ in known_keywords(original) if k.name in MODE_ITEM for r in k.records]
    changes = {}
    for keyword in deck.section("SCHEDULE"):
        roster.follow(keyword)
        heirs = {}
        for index, record in enumerate(keyword.records if keyword.name in OBEYS_ITEM else ()):
            pattern, item = record.text(1, ""), OBEYS_ITEM[keyword.name]
            if obeys(record) or pattern == "FIELD":
                continue
            if keyword.name == "WGRUPCON":
                wells = roster.covered_by(pattern)
                streams = {
                    each.injects or PRODUCTION
                    for well in wells
                    for each in targets_over_time(deck).get(well, ())
                }
                above = {group for well in wells for _, group in well_groups(deck).get(well, ())}
            else:
                streams = {read_group_control(record).stream}
                above = parents_of(pattern, parents)
            if streams := streams & held:
                _refuse_if_limited(record, streams, with_ancestors(above, parents), limited)
                heirs[index] = [record.with_items({item: "YES"})]
        changes[keyword] = [keyword.with_records(heirs)]
    return deck.replaced(changes)


def _refuse_if_limited(
    exemption: Record, streams: set[str], above: set[str], limited: list[Record]
) -> None:
    for record in limited:
        if read_group_control(record).stream in streams and any(
            matches(record.text(1, ""), g) for g in above
        ):
            raise exemption.error(
                f"{exemption.text(1)} is exempt from the limits of {record.text(1)}, and would be"
                " from [capacity] too. Make it available for group control"
            )
