"""Dates as people type them: as in a study file, or as in a deck."""

import re
from datetime import date

from trustwell.deck.model import month_number
from trustwell.gui.models.number_entry import editable, parse_number

_AS_IN_A_DECK = re.compile(r"(\d{1,2})[\s'\"-]+([A-Z]{3,9}|\d{1,2})[\s'\"-]+(\d{4})\s*/?")


def parse_day(text: str, decimal_comma: bool = False) -> date | float:
    """A date, or days from the deck's start."""
    text = text.strip()
    try:
        if found := _AS_IN_A_DECK.fullmatch(text.upper()):
            return date(int(found[3]), month_number(found[2][:3]), int(found[1]))
        if "-" in text:
            return date.fromisoformat(text)
    except ValueError:
        pass
    else:
        if re.fullmatch(r"[\d\s.,]*\d[\d\s.,]*", text):
            return parse_number(text, decimal_comma)
    raise ValueError("Write a date as 2031-06-30 or 30 JUN 2031, or a number of days.")


def editable_day(day: date | float) -> str:
    return str(day) if isinstance(day, date) else editable(day)
