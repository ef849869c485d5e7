"""Pieces of HTML that both a browser and Qt's rich text show. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

from trustwell.runs.events import Notice

Row = tuple[str, ...]


def paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if text else ""


def table(rows: Sequence[Sequence[str]], words: int = 1) -> str:
    """The first row is the header. Columns after the first `words` are set to the right."""
    if not rows:
        return ""

    def line(row: Sequence[str], tag: str) -> str:
        cells = (
            f'<{tag} align="{"left" if index < words else "right"}">{escape(text)}</{tag}>'
            for index, text in enumerate(row)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = "\n".join(line(row, "td") for row in rows[1:])
    return (
        f'<table cellspacing="0" width="100%"><thead>{line(rows[0], "th")}</thead>\n{body}</table>'
    )


def notices(items: Iterable[Notice]) -> str:
    return "".join(
        paragraph(f"Warning: {item.text}", "warning")
        if item.warning
        else paragraph(item.text, "note")
        for item in items
    )
