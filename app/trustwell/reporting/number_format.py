"""Numbers as a run shows them."""

import math

MISSING = "–"
_MOST_NAMED = 3
_NEAR_ZERO = 0.1
"""A value is near zero beside one that is ten times its size."""


def figure(value: float | None, digits: int = 6, signed: bool = False) -> str:
    """A number with grouped thousands, and decimals only as far as `digits` needs them."""
    if value is None or not math.isfinite(value):
        return MISSING
    sign = "+" if signed and value else ""
    whole = min(10 ** (digits - 1), 1000) <= abs(value) < 1e15
    text = f"{value:{sign},.0f}" if whole else f"{value + 0.0:{sign}.{digits}g}"
    if "e" in text:
        text = f"{value:{sign}.{min(digits, 3)}g}"
    return text.replace("-", "−")


def percentage(initial: float | None, best: float | None, decimals: int = 2) -> str:
    """The change as a share of `initial`; empty if that is near zero or below it."""
    if initial is None or best is None or initial <= _NEAR_ZERO * abs(best):
        return ""
    return f"{best / initial - 1:+z.{decimals}%}".replace("-", "−")


def change(initial: float | None, best: float | None) -> str:
    """The difference, and its share of the initial value where that means something."""
    if initial is None or best is None:
        return MISSING
    if math.isclose(initial, best):
        return "0"
    difference, share = figure(best - initial, 4, signed=True), percentage(initial, best)
    return f"{difference} ({share})" if share else difference


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: list[str]) -> str:
    """A, B and C; of many, only the first few."""
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], counted(len(names) - _MOST_NAMED, "other")]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def duration(seconds: float, decimals: int = 1) -> str:
    if seconds < 0.95:
        return f"{1000 * seconds:.0f} ms"
    if seconds < 90:
        return f"{seconds:.{decimals if seconds < 10 else 0}f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
