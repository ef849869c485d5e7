"""The units of a survey, and how files spell them."""

import math
import re

METRES = {"m": 1.0, "ft": 0.3048, "usft": 1200 / 3937, "cm": 0.01}
DEGREES = {"deg": 1.0, "rad": math.degrees(1), "gon": 0.9}

_SPELLINGS = {
    "m": "m meter meters metre metres mtr",
    "ft": "f ft feet foot ift intlft internationalfeet",
    "usft": "usft ftus usfeet usfoot feetus footus ussurveyfeet ussurveyfoot surveyfeet surveyfoot",
    "cm": "cm",
    "deg": "deg dega degs degree degrees",
    "rad": "rad radian radians",
    "gon": "gon grads",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
LENGTH_IN_TEXT = (
    r"(?:u\.?s\.? ?(?:survey )?f(?:ee|oo)?t|survey f(?:ee|oo)t|ft ?\(?us|f(?:ee|oo)?t"
    r"|met(?:er|re)s?|c?m)(?![a-z])"
)
"""A pattern, for text in lower case."""


def unit_of(word: str) -> str | None:
    return {"°": "deg", "'": "ft"}.get(word) or UNIT_WORDS.get(re.sub(r"[\W_]", "", word.lower()))


def is_same(one: str, other: str) -> bool:
    """A deck can only say FEET, for either foot."""
    return one.removeprefix("us") == other.removeprefix("us")
