"""Whether a search began with the wells as drawn."""

from trustwell.runs.events import Event, Notice
from trustwell.runs.history import History

REPAIRED = "changed to meet the limits"


def is_repair(event: Event) -> bool:
    """Whether it tells of a place or a control that the search had to change before it began."""
    return isinstance(event, Notice) and event.warning and " starts from " in event.text


def start_in_words(history: History) -> str:
    if any(map(is_repair, history.notices)):
        return f"the starting wells, {REPAIRED}"
    return "the wells as drawn"
