"""What a schedule would do in silence that its user would not expect."""

from collections.abc import Collection

from trustwell.deck.model import Deck
from trustwell.deck.wells import Roster, dated_keywords, deck_wells, is_pattern, well_records_of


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
