"""Prices as people type them: a number, or `date = number; date = number`."""

from trustwell.gui.models.date_entry import editable_day, parse_day
from trustwell.gui.models.number_entry import editable, parse_number


def parse_price(text: str, decimal_comma: bool = False) -> float | dict[str, float]:
    if "=" not in text:
        return parse_number(text, decimal_comma)
    pairs = [part.split("=") for part in text.strip("{} ").split(";") if part.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("Write prices by date as 2030-01-01 = 440; 2033-01-01 = 380.")
    prices = {
        editable_day(parse_day(day, decimal_comma)): parse_number(price, decimal_comma)
        for day, price in pairs
    }
    if len(prices) < len(pairs):
        raise ValueError("A day is named twice.")
    return prices


def editable_price(price: float | dict[str, float]) -> str:
    if not isinstance(price, dict):
        return editable(price)
    return "; ".join(f"{day} = {editable(value)}" for day, value in price.items())
