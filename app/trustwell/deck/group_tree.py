"""Which groups are ever above which, on any day of a schedule."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from trustwell.deck.keyword import Keyword
from trustwell.deck.schedule.group_records import read_gruptree
from trustwell.deck.wells import matches

Parents = Mapping[str, set[str]]


def parents_in(keywords: Iterable[Keyword]) -> Parents:
    parents = defaultdict[str, set[str]](set)
    for record in (r for k in keywords if k.name == "GRUPTREE" for r in k.records):
        child, parent = read_gruptree(record)
        parents[child].add(parent)
    return parents


def parents_of(pattern: str, parents: Parents) -> set[str]:
    return {parent for child in parents if matches(pattern, child) for parent in parents[child]}


def with_ancestors(groups: set[str], parents: Parents) -> set[str]:
    """FIELD is always among them."""
    grown = groups.union(["FIELD"], *(parents.get(group, ()) for group in groups))
    return groups if grown == groups else with_ancestors(grown, parents)
