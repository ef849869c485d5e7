"""What a schedule would do in silence that its user would not expect."""

from collections.abc import Collection

from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_controls import status_in
from trustwell.deck.wells import (
    CONTROLS,
    OBSERVED_RATES,
    Roster,
    dated_keywords,
    deck_wells,
    is_pattern,
    well_records_of,
)


def continued_history(edited: Deck, original: Deck) -> list[str]:
    """Of the wells that are still on observed rates when the schedule goes past its own end."""
    end = end_day(original)
    if not edited.find(*OBSERVED_RATES) or end_day(edited) <= end + SAME_DAY:
        return []
    roster, latest = Roster(edited), dict[str, Record]()
    for keyword, day, conditional in dated_keywords(edited):
        roster.follow(keyword)
        if keyword.name in CONTROLS and not conditional and day <= end + SAME_DAY:
            for record in keyword.records:
                latest.update(dict.fromkeys(roster.covered_by(record.text(1, "")), record))
    held = {
        n: r for n, r in latest.items() if r.keyword in OBSERVED_RATES and status_in(r) == "OPEN"
    }
    if not held:
        return []
    keywords = " and ".join(sorted({record.keyword for record in held.values()}))
    return [
        f"{original.path}: past the deck's end on day {end:g}, {', '.join(held)} stay on their last"
        f" observed rates ({keywords}), and history is no forecast. End the deck with WCONPROD"
        " and WCONINJE, give those wells rates or a bhp in the study, or let `trustwell forecast`"
        " do that."
    ]


def unmatched_patterns(deck: Deck, original: Deck, study_wells: Collection[str]) -> list[str]:
    """Of records that reach no well. Controls for a well that nobody supplies are refused."""
    own = {well.name: well for well in deck_wells(original)}
    roster, notes = Roster(deck), dict[tuple[str, str], str]()
    roster.names.update(dict.fromkeys(study_wells))
    for keyword, _, conditional in dated_keywords(deck):
        roster.follow(keyword)
        for record in () if conditional or keyword.name == "COMPORD" else well_records_of(keyword):
            pattern = record.text(1, "")
            if is_pattern(pattern) and not roster.covered_by(pattern):
                cause = f"'{pattern}' matches no well, so the record does nothing."
                notes.setdefault((keyword.name, pattern), str(record.error(cause)))
            elif pattern in own and not own[pattern].is_specified and pattern not in study_wells:
                raise record.error(
                    f"no WELSPECS has named the well {pattern}; a study well of that name"
                    " would take its controls"
                )
    return list(notes.values())
