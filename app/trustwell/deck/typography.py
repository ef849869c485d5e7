"""The spaces and quotes that a word processor or a web page leaves in a deck."""

import re

# Each in UTF-8, then as the escaped byte of Windows' western code page.
_SPACE = "[\xa0\u2000-\u200b\u202f\ufeff\udca0]"
_QUOTE = "[‘’“”\udc91-\udc94]"
_IN_DATA = re.compile(
    rf"""--.*|'[^']*'|"[^"]*"|(?P<space>{_SPACE})|{_QUOTE}(?P<quoted>[^']*?){_QUOTE}"""
)
_SUSPECT = re.compile(f"{_SPACE}|{_QUOTE}")


def without_typography(text: str) -> str:
    """With plain spaces and straight quotes, outside comments and quoted names."""
    if text.isascii():
        return text
    lines = text.split("\n")
    return "\n".join(_IN_DATA.sub(_plain, s) if _SUSPECT.search(s) else s for s in lines)


def _plain(match: re.Match[str]) -> str:
    if match["space"]:
        return " "
    return match[0] if match["quoted"] is None else f"'{match['quoted']}'"
