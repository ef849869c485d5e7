"""Reading a schedule record's items, of which the engine may decline some."""

import re
from dataclasses import replace

from trustwell.deck.record import Record
from trustwell.engine.keywords import Omissions

_USER_DEFINED = re.compile(r"[A-Z]U\w*", re.IGNORECASE)
_MAY_BE_USER_DEFINED = {
    "WCONPROD": (*range(4, 11), 12),
    "WCONINJE": range(5, 9),
    "WCONHIST": (4, 5, 6, 8, 9, 10),
    "WCONINJH": (4, 5, 6),
    "WELTARG": (3,),
    "WECON": range(2, 7),
    "WEFAC": (2,),
    "GEFAC": (2,),
    "GCONPROD": (3, 4, 5, 6, 14),
    "GCONINJE": range(4, 8),
}


def without_user_values(record: Record, omissions: Omissions) -> Record:
    """With a default wherever a UDQ stands for a number."""
    for item in _MAY_BE_USER_DEFINED.get(record.keyword, ()):
        if _USER_DEFINED.fullmatch(name := record.text(item, "")):
            omissions.decline(record, f"the user-defined value {name} (item {item})")
            record = replace(record, items=(*record.items[: item - 1], None, *record.items[item:]))
    return record


def choice(omissions: Omissions, record: Record, item: int, *words: str) -> str:
    """The item, which must be one of the words. The first is the default, and the stand-in."""
    word = record.word(item, words[0])
    if word in words:
        return word
    omissions.decline(record, f"{word} as item {item}")
    return words[0]


def absent(omissions: Omissions, record: Record, subject: str, *items: int) -> None:
    for item in items:
        if record.number(item, 0.0):
            omissions.decline(record, f"{subject} (item {item})")


def limit(record: Record, item: int, default: float = -1.0) -> float:
    value = record.number(item, default)
    if value < 0:
        raise record.error(f"item {item} must be a number that is not negative")
    return value


def given_limits(record: Record, items: dict[str, int]) -> dict[str, float]:
    return {name: limit(record, item) for name, item in items.items() if record.text(item)}


def is_yes(omissions: Omissions, record: Record, item: int) -> bool:
    return choice(omissions, record, item, "YES", "Y", "NO", "N").startswith("Y")


def efficiency(record: Record) -> float:
    share = record.number(2, 1.0)
    if not 0 < share <= 1:
        raise record.error("the efficiency must be over 0 and at most 1")
    return share
