"""Words for a simulation that is under way."""

from datetime import datetime, timedelta

from trustwell.reporting.names_and_units import simulator_name
from trustwell.runs.events import Progress


def at_work(progress: Progress, start: datetime | None) -> str:
    """The model, and the date that it has reached: "OPM Flow, at 2003-04-01 (41%)"."""
    if progress.rung == "screening":
        return "the screening model"
    name = simulator_name(progress.rung)
    if not progress.end_day:
        return name
    day = f"{start + timedelta(progress.day):%Y-%m-%d}" if start else f"day {progress.day:,.0f}"
    return f"{name}, at {day} ({progress.day / progress.end_day:.0%})"


def clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"
