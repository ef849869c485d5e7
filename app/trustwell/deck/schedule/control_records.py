"""The records that give a well its rates and pressures: WCONPROD and its kin, and WELTARG."""

import re
from dataclasses import dataclass
from typing import Literal

from trustwell.deck.record import Record, per_record

Role = Literal["producer", "injector"]

LIMIT_ITEMS = {
    "WCONPROD": {"ORAT": 4, "WRAT": 5, "GRAT": 6, "LRAT": 7, "RESV": 8, "BHP": 9, "THP": 10},
    "WCONHIST": {"ORAT": 4, "WRAT": 5, "GRAT": 6, "THP": 9, "BHP": 10},
    "WCONINJE": {"RATE": 5, "RESV": 6, "BHP": 7, "THP": 8},
    "WCONINJH": {"RATE": 4, "BHP": 5, "THP": 6},
}
"""By control mode. Those of WCONHIST and WCONINJH are observed values."""
OTHER_ITEMS = {
    "WCONPROD": {"status": 2, "mode": 3, "table": 11, "lift": 12},
    "WCONHIST": {"status": 2, "mode": 3, "table": 7, "lift": 8},
    "WCONINJE": {"phase": 2, "status": 3, "mode": 4, "table": 9},
    "WCONINJH": {"phase": 2, "status": 3, "table": 7, "mode": 12},
}
TARGET_ITEMS = {"mode": 2, "value": 3}
PRODUCER_CONTROLS = ("WCONPROD", "WCONHIST")
INJECTOR_CONTROLS = ("WCONINJE", "WCONINJH", "WCONINJP", "WCONINJ")
"""The last two are not decoded, but for their phase and status."""
CONTROLS = (*PRODUCER_CONTROLS, *INJECTOR_CONTROLS)
OBSERVED_RATES = ("WCONHIST", "WCONINJH")
SURFACE_RATES = {"WATER": "WRAT", "GAS": "GRAT", "OIL": "ORAT"}
"""What WELTARG calls an injector's RATE."""
USER_DEFINED = re.compile(r"[A-Z]U\w*", re.IGNORECASE)


@dataclass(frozen=True)
class ControlRecord:
    """What is defaulted or user-defined is missing, empty or None."""

    role: Role
    is_observed: bool
    status: str
    mode: str
    values: dict[str, float]
    injects: str | None
    table: int | None
    lift: float | None


@dataclass(frozen=True)
class TargetRecord:
    """WELTARG's new value, or WTMULT's factor."""

    mode: str
    value: float | None


@per_record
def read_control(record: Record) -> ControlRecord:
    name, items = record.keyword, OTHER_ITEMS[record.keyword]
    values = {mode: given_number(record, item) for mode, item in LIMIT_ITEMS[name].items()}
    injects = injected_phase(record) if "phase" in items else None
    return ControlRecord(
        role="injector" if injects else "producer",
        is_observed=name in OBSERVED_RATES,
        status=status_in(record),
        mode=record.word(items["mode"], "RATE" if name == "WCONINJH" else ""),
        values={mode: value for mode, value in values.items() if value is not None},
        injects=injects,
        table=record.integer(items["table"]),
        lift=given_number(record, items["lift"]) if "lift" in items else None,
    )


def read_target(record: Record) -> TargetRecord:
    return TargetRecord(
        record.word(TARGET_ITEMS["mode"], ""), given_number(record, TARGET_ITEMS["value"])
    )


def status_item(keyword: str) -> int:
    """Of any of the CONTROLS, or of WELOPEN."""
    return OTHER_ITEMS["WCONINJE" if keyword in INJECTOR_CONTROLS else "WCONPROD"]["status"]


def status_in(record: Record) -> str:
    return record.word(status_item(record.keyword), "OPEN")


def injected_phase(record: Record) -> str:
    return phase_named(record.word(OTHER_ITEMS["WCONINJE"]["phase"], "WATER"))


def read_history_mode(whistctl: Record) -> str:
    """The mode that overrides those of later WCONHIST records, if any."""
    mode = whistctl.word(1, "NONE")
    return mode if mode in LIMIT_ITEMS["WCONPROD"] else ""


def read_efficiency(record: Record) -> float:
    """Of WEFAC or GEFAC."""
    share = given_number(record, 2)
    return 1.0 if share is None else share


def phase_named(word: str) -> str:
    return "WATER" if word == "WAT" else word


def given_number(record: Record, item: int) -> float | None:
    """None where it is defaulted, or a user-defined quantity."""
    text = record.text(item)
    return None if text is None or USER_DEFINED.fullmatch(text) else record.number(item)
