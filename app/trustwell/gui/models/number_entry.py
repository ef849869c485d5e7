"""Numbers as people type and read them."""

import math
import re

_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_number(text: str, decimal_comma: bool = False) -> float:
    """A point or a comma marks decimals. Where a comma could as well group thousands, refuse."""
    plain = "".join(text.split()).replace("−", "-")
    if not decimal_comma and _MAY_BE_THOUSANDS.fullmatch(plain):
        raise ValueError(f"Write {plain.replace(',', '')} or {plain.replace(',', '.')}.")
    try:
        number = float(plain.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"“{text}” is not a number." if plain else "Enter a number.")
    return number


def editable(number: float) -> str:
    return f"{number:.10g}"


def readable(number: float) -> str:
    """Four significant digits, or the whole number with its thousands set off."""
    if 9999.5 <= abs(number) < 1e12:
        return f"{number:,.0f}"
    return f"{number:.4g}"


def rounded(number: float, digits: int = 2) -> float:
    """To so many significant digits."""
    return float(f"{number:.{digits}g}")
