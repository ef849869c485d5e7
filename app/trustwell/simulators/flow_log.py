"""What Flow's printed output says of a failure, and of the keywords that it passed over."""

import re
from pathlib import Path

REJECTION = "Flow rejects the deck"
"""Begins the cause of a failure that lies in the deck's text, wherever the wells are."""

_LOADING = re.compile(
    r"Unrecoverable errors while loading input:\s*(.*?)(?:^Failed to create|\Z)",
    re.DOTALL | re.MULTILINE,
)
_ERROR = re.compile(r"^\s*(?:Error|Internal error|\w+Error):(.*(?:\n.+){0,4})", re.MULTILINE)
_NOISE = re.compile(r"Internal error:|Problem with keyword\s+In <memory string> line 0")
_IGNORED = re.compile(r"  (\w+): (?:keyword not supported|invalid value .* for (item \d+))")
# Printing, memory and solver settings: Flow has its own, and the reservoir is the same.
_HARMLESS = re.compile(
    r"RPT\w*|\w+DIMS?|(NO)?(ECHO|WARN)|NSTACK|MESSAGES?|MSGFILE|DEBUG|MEMORY|NUMRES|MONITOR|NOMONITO"
    r"|NOINSPEC|NORSSPEC|OLDTRAN|NEWTRAN|GRIDFILE|FILLEPS|EXTRAPMS|PARALLEL|IMPLICIT|TUNING\w*"
)


def failure(status: int, log: str) -> str:
    if loading := _LOADING.search(log):
        return f"{REJECTION}: {_one_line(loading[1])}"
    error = _ERROR.search(log)
    words = _one_line(error[1] if error else " ".join(log.strip().splitlines()[-2:]))
    return f"Flow failed with exit status {status}{f': {words}' if words else ''}"


def passed_over(log_file: Path) -> tuple[str, ...]:
    """Flow only warns of most keywords that it lacks, and simulates without them."""
    with log_file.open(errors="replace") as log:
        found = [match for line in log if (match := _IGNORED.match(line))]
    names = (" ".join(filter(None, m.groups())) for m in found if not _HARMLESS.fullmatch(m[1]))
    listing = ", ".join(dict.fromkeys(names))
    note = f"This version of Flow ignores {listing}, so its figures may differ from ECLIPSE's."
    return (note,) if listing else ()


def _one_line(text: str) -> str:
    return " ".join(_NOISE.sub("", text).split())[:600]
