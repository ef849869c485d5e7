"""What a command gives back, and how it speaks while it works."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trustwell.runs.events import Notice


@dataclass(frozen=True)
class Report:
    """`data` is printed with --json, `text` otherwise."""

    data: dict[str, Any]
    text: str
    status: int = 0


def notice_line(notice: "Notice") -> str:
    return f"Warning: {notice.text}" if notice.warning else notice.text


def print_notice(notice: "Notice") -> None:
    print(notice_line(notice), file=sys.stderr, flush=True)


def figure(value: float | None) -> str:
    if value is None:
        return "none"
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:,.5g}"


def aligned(rows: list[tuple[str, str]]) -> str:
    width = max((len(label) for label, _ in rows), default=0)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in rows)


def columns(rows: Sequence[Sequence[str]]) -> str:
    """Words in the first column, and figures set to the right in the others."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ([name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in rows)
    return "\n".join("  ".join(line).rstrip() for line in lines)
