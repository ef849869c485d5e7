"""The frame of every page that Trustwell writes, by which it also knows its own."""

import re
from collections.abc import Iterable
from html import escape, unescape
from importlib.resources import files
from pathlib import Path

from trustwell.export.private_paths import scrubber
from trustwell.reporting import markup
from trustwell.text import check_replaceable, write_text
from trustwell.version import __version__

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_HEAD = (
    '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
    f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
)
_TEXT = re.compile(r"(?<=>)[^<]+")
_FOOT = re.compile(r'<p class="note">Made with Trustwell \S+</p></body></html>\s*\Z')


def check_page(path: Path) -> None:
    """Refuses to replace anything but a page of any release, or one that is still empty."""

    def is_ours(text: str) -> bool:
        if not text:
            return path.resolve().suffix == ".html"
        return text.replace("\r", "").startswith(_HEAD) and bool(_FOOT.search(text))

    check_replaceable(path, "a report of Trustwell's", is_ours)


def write_page(path: Path, title: str, body: str, about: Iterable[Path]) -> Path:
    """`about` are the user's files that the text may name. No folder's name reaches the page."""
    scrub = scrubber(about)

    def scrubbed(text: re.Match[str]) -> str:
        plain = unescape(text[0])
        return text[0] if (short := scrub(plain)) == plain else escape(short)

    title, body = scrub(title), _TEXT.sub(scrubbed, body)
    style = (files(__package__) / "html_report.css").read_text(encoding="utf-8")
    page = (
        f'{_HEAD}<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{style}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n{body}\n"
        f"{markup.paragraph(f'Made with Trustwell {__version__}.', 'note')}</body></html>\n"
    )
    check_page(path)
    write_text(path, page)
    return path
