"""Finds the line of a key in a TOML text, which tomllib does not tell."""

import re
from collections import Counter

_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.\- ]+?)\s*\]\]?\s*(#.*)?$")
_ASSIGNMENT = re.compile(r"""\s*["']?([\w.:@-]+)["']?\s*=""")


def line_of(key: str, text: str) -> int | None:
    """The line of a key such as `wells.1.bhp` or, failing that, of the nearest table around it."""
    lines: dict[str, int] = {}
    rows: Counter[str] = Counter()
    table = ""
    for number, line in enumerate(text.lower().split("\n"), 1):
        if header := _HEADER.match(line):
            table = ""
            *parents, last = header[2].replace(" ", "").split(".")
            for parent in parents:
                table += f".{parent}"
                table += f".{rows[table] - 1}" if rows[table] else ""
            table += f".{last}"
            lines.setdefault(table, number)
            if header[1] == "[[":
                rows[table] += 1
                table += f".{rows[table] - 1}"
                lines[table] = number
        elif assignment := _ASSIGNMENT.match(line):
            lines.setdefault(f"{table}.{assignment[1]}", number)
    wanted = f".{key.lower()}"
    while wanted and wanted not in lines:
        wanted = wanted.rpartition(".")[0]
    return lines.get(wanted)
