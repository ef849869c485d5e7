"""The spaces and quotes that a word processor or a web page leaves in a deck."""

import re

# One character per byte: each in UTF-8, then in Windows' western code page.
_ALONE = r"(?<![\xc2-\xf4])(?<![\xe0-\xf4][\x80-\xbf])"
_SPACE = rf"\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xef\xbb\xbf|{_ALONE}\xa0"
_QUOTE = rf"(?:\xe2\x80[\x98\x99\x9c\x9d]|{_ALONE}[\x91-\x94])"
_IN_DATA = re.compile(
    rf"""--.*|'[^']*'|"[^"]*"|(?P<space>{_SPACE})|{_QUOTE}(?P<quoted>[^']*?){_QUOTE}"""
)
_SUSPECT = re.compile(r"[\x80\x91-\x94\xa0\xbb]")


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
