"""What Flow's printed output says: of a failure, and of what may make a result differ."""

import re
from collections.abc import Iterator
from pathlib import Path

from trustwell.deck.gaps.gap import is_unset
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.spelling import printed

REJECTION = "Flow rejects the deck"
"""Begins the cause of a failure that lies in the deck's text, wherever the wells are."""
MAX_OTHER_WARNINGS = 8

_LOADING = re.compile(
    r"Unrecoverable errors while loading input:\s*(.*?)(?:^Failed to create|\Z)",
    re.DOTALL | re.MULTILINE,
)
_ERROR = re.compile(r"^\s*(?:Error|Internal error|\w+Error):(.*(?:\n.+){0,4})", re.MULTILINE)
_NOISE = re.compile(r"Internal error:|Problem with keyword\s+In <memory string> line 0")
_IGNORED = re.compile(
    r"^  (\w+): (?:keyword not supported|invalid value .* for item (\d+))", re.MULTILINE
)
# Printing, memory and solver settings: Flow has its own, and the reservoir is the same.
_HARMLESS = re.compile(
    r"RPT\w*|\w+DIMS?|(NO)?(ECHO|WARN(EP)?)|NSTACK|MESSAGES?|MESSOPTS|MSGFILE|DEBUG|EPSD\w+|MEMORY"
    r"|NUMRES|MONITOR|NOINSPEC|NORSSPEC|NEWTRAN|GRIDFILE|FILLEPS|EXTRAPMS|PARALLEL|PARAOPTS|CPR"
    r"|TUNING\w*|WBP\d?|AITS\w*|BIGMODEL|EXCEL|FIPOWG|FULLIMP|OUTSOL|SAVE|SOLVDIRS|UNIF\w+|ZIPP\w+"
    r"|WSEGITER|GDORIENT|RUNSUM|SEPARATE|ZIPPY2|W?WPAVE|WPOTCALC|WRFTPLT|DATUMRX?|COORDSYS"
    r"|TRACERS?|NETWORK|UDQPARAM|FIELDSEP|HWELLS"
)
# Items that are sizes, tolerances, names, or of models that a black-oil deck does not have.
_HARMLESS_ITEMS = {
    **dict.fromkeys(("FAULTS", "MULTFLT", "THPRESFT"), (1,)),
    "ENDSCALE": (3, 4),
    "EQUIL": (10, 11),
    "AQUCON": (12, 13),
    "AQUCT": (12,),
    "AQUFETP": (8, 9),
    "NETBALAN": (4, 5, 6, 7, 8),
    "WCONHIST": (11, 12),
    "EHYSTR": (3, 7),  # Where they matter, they are among the gaps.
    "ROCKCOMP": (3,),
}
# Flow 2022.10 says that it ignores these, and does not; or, for the last two, not always to any
# effect, which the gaps decide.
_HONOURED = ("EQUALREG", "GRIDUNIT", "PCG", "PCW", "ROCKTAB", "WTMULT", "NONNC", "ROCKOPTS")
_FIRST_STEP = re.compile(r"^(Report step|Starting time step) ", re.MULTILINE)
_WARNING = re.compile(
    r"^Warning: (.*(?:\n(?! *\d+ (?:Read|Load)ing |Processing ).+)*)", re.MULTILINE
)
# Said of output, of defaults that ECLIPSE takes too, and of what has a warning of its own.
_NO_NEWS = re.compile(
    r"Unsupported keywords|missing \w+DIMS|summary|unhandled|Message limit|RPT[A-Z]+|mnemonic"
    r"|TUNING|ESMRY|FIP region|OpenMP|threads|section where it is invalid|of a valid deck"
    r"|network node keyword|Request for missing",
    re.IGNORECASE,
)
_PLACE = re.compile(r"\b[Ii]n (?:file:? )?\S+,? (?:at )?line:? \d+\.?")
_SHUT = re.compile(
    r"[Ww]ell (\S+) will be shut because it (?:cannot get converged|fails to converge)"
    r"|Problematic well\(s\) were shut: (.*?)(?:\(retrying|$)",
    re.MULTILINE,
)
_UNSOLVED = re.compile(
    r"well (\S+) gets (?:SHUT|STOPPED) during iteration(?!\s+well \1 gets REVIVED)"
)
_EXIT_STATUS = re.compile(r"Simulation exit with status: (-?\d+)")


def failure(status: int, log: str) -> str:
    if loading := _LOADING.search(log):
        return f"{REJECTION}: {_one_line(loading[1])}"
    error = _ERROR.search(log)
    words = _one_line(error[1] if error else " ".join(log.strip().splitlines()[-2:]))
    return f"Flow failed with exit status {status}{f': {words}' if words else ''}"


def exit_status(log: str) -> int | None:
    """That of the EXIT with which an action ended the simulation."""
    if "EXIT was triggered" not in log:
        return None
    return int(match[1]) if (match := _EXIT_STATUS.search(log)) else 0


def read_log(path: Path) -> str:
    return printed(path.read_bytes()).replace("\r\n", "\n")


def reading_warnings(log: str, flow: str) -> tuple[str, ...]:
    """From before the first time step. Without lines, which are those of our copy of the deck."""
    log = _FIRST_STEP.split(log, maxsplit=1)[0]
    kinds: dict[str, str] = {}
    for text in _WARNING.findall(log):
        if not _NO_NEWS.search(text := _one_line(_PLACE.sub("", text))):
            kinds.setdefault(re.sub(r"[-+.\d]+", "", text), f"{flow} warns: {text}")
    warnings = list(kinds.values())[:MAX_OTHER_WARNINGS]
    if len(kinds) > MAX_OTHER_WARNINGS:
        warnings.append(f"{flow} has further warnings about the deck; run it there to read them.")
    return tuple(dict.fromkeys(warnings))


def shut_wells(log: str) -> Iterator[str]:
    names = (name for one, several in _SHUT.findall(log) for name in (one or several).split())
    for name in dict.fromkeys(name.strip(",") for name in names):
        yield (
            f"Flow shut the well {name} because it failed to converge, so the figures lack its"
            " flow from then on. Check its limits, or try a smaller schedule.max_step_days."
        )
    for name in dict.fromkeys(_UNSOLVED.findall(log)):
        yield (
            f"Flow shut the well {name} for some or all of the time, as it failed to converge or"
            " could not flow within its limits."
        )


def ignored_in(log: str, deck: Deck) -> list[tuple[Keyword | Record, int]]:
    """What Flow says that it ignores, if that may change a result: where, and which item or 0."""
    found: list[tuple[Keyword | Record, int]] = []
    for name, number in dict.fromkeys(_IGNORED.findall(_FIRST_STEP.split(log, maxsplit=1)[0])):
        item, keywords = int(number or 0), deck.find(name)
        if _HARMLESS.fullmatch(name) or item in _HARMLESS_ITEMS.get(name, ()):
            continue
        if item:  # It also complains of defaults, and of a 0 that turns an option off.
            found += [(r, item) for k in keywords for r in k.records if not is_unset(r, item)][:1]
        elif name not in _HONOURED:
            found += [(keyword, 0) for keyword in keywords if keyword.section != "SUMMARY"][:1]
    return found


def ignoring(flow: str, where: Keyword | Record, item: int) -> str:
    what = where.name if isinstance(where, Keyword) else f"{where.keyword} item {item}"
    return f"{flow} ignores {what}, so figures may differ from ECLIPSE's."


def _one_line(text: str) -> str:
    return " ".join(_NOISE.sub("", text).split())[:600]
