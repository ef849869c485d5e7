"""Refuses a well's group where a simulator would: a group holds wells or groups, never both."""

from trustwell.deck.model import Deck
from trustwell.deck.schedule.group_records import read_gruptree
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import deck_groups, has_wells_in_field, known_keywords, well_groups
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import opening_day
from trustwell.study.well_defaults import group_of


def group_fault(study: Study, well: Well, deck: Deck, end: float) -> str:
    """What is wrong with the group that the study gives it, if anything."""
    if (group := group_of(well, deck)) is None:
        return ""
    if children := _children(deck, group, opening_day(well, deck) or 0.0, end):
        of_wells = {name for joined in well_groups(deck).values() for _, name in joined}
        choice = ", ".join(sorted(of_wells & set(children) or of_wells or children)[:6])
        return (
            f"cannot join {group}, which holds groups and so takes no wells; choose one of {choice}"
        )
    in_field = has_wells_in_field(deck) or any(group_of(w, deck) == "FIELD" for w in study.wells)
    if in_field and group != "FIELD" and group not in deck_groups(deck):
        return f"cannot join a new group {group}: FIELD holds wells, and so takes no groups"
    return ""


def _children(deck: Deck, group: str, first: float, end: float) -> list[str]:
    """The groups that it holds at any time between those days."""
    parents, found = dict.fromkeys(deck_groups(deck) - {"FIELD"}, "FIELD"), set[str]()
    for keyword, day, _ in known_keywords(deck):
        if keyword.name == "GRUPTREE" and day < end - SAME_DAY:
            if day > first + SAME_DAY:
                found.update(child for child, parent in parents.items() if parent == group)
            parents.update(map(read_gruptree, keyword.records))
    return sorted(found.union(child for child, parent in parents.items() if parent == group))
