"""Events as JSON, and curves and maps as compressed arrays, for the run's database."""

import json
import zlib
from dataclasses import fields
from typing import Any

import numpy as np

from trustwell.runs.events import (
    Coordinate,
    Event,
    Iteration,
    ModelUse,
    Notice,
    Result,
    Simulation,
    Started,
    Unseen,
)
from trustwell.simulators.protocol import Curves
from trustwell.study.decisions import WellDecision
from trustwell.study.schema import Study

STORED_POINTS = 200
_KINDS: dict[str, Any] = {
    "started": Started,
    "simulation": Simulation,
    "iteration": Iteration,
    "notice": Notice,
    "result": Result,
}


def thinned(curves: Curves) -> Curves:
    """Enough points to draw, the first and last among them, in the precision that is stored."""
    count = len(curves.days)
    kept = np.unique(np.linspace(0, count - 1, min(count, STORED_POINTS)).round().astype(int))
    table = np.array([curves.days, *curves.vectors.values()])[:, kept]
    return _from_table(list(curves.vectors), table.astype("<f4"))


def encode(event: Event) -> tuple[str, str, bytes | None]:
    """The event's kind, its JSON, and its curves and maps."""
    kind = next(name for name, kind in _KINDS.items() if isinstance(event, kind))
    data = {field.name: getattr(event, field.name) for field in fields(event)}
    data.pop("estimate", None)  # It follows from the study and the simulator.
    if decisions := data.pop("decisions", None):
        data["decisions"] = {name: each.as_json() for name, each in decisions.items()}
    arrays = None
    if isinstance(event, Started):
        data["study"] = event.study.model_dump(mode="json")
        data["variables"] = [vars(variable) for variable in event.variables]
    elif isinstance(event, Result):
        data["models"] = [vars(use) for use in event.models]
        data["unseen"] = event.unseen and vars(event.unseen)
    elif isinstance(event, Simulation):
        data["curves"] = [{"points": len(c.days), "vectors": list(c.vectors)} for c in event.curves]
        tables = (np.array([c.days, *c.vectors.values()], "<f4").tobytes() for c in event.curves)
        data["end_maps"] = {key: len(values) for key, values in event.end_maps.items()}
        maps = (values.astype("<f4").tobytes() for values in event.end_maps.values())
        arrays = zlib.compress(b"".join([*tables, *maps]), 1)
    return kind, json.dumps(data), arrays


def decode(kind: str, text: str, arrays: bytes | None) -> Event:
    data = json.loads(text)
    if "decisions" in data:
        data["decisions"] = {n: WellDecision.from_json(d) for n, d in data["decisions"].items()}
    if kind == "started":
        data["study"] = Study.model_validate(data["study"])
        data["variables"] = [Coordinate(**variable) for variable in data["variables"]]
    elif kind == "result":
        data["models"] = [ModelUse(**use) for use in data.get("models", ())]
        data["unseen"] = Unseen(**_with_tuples(data["unseen"])) if data.get("unseen") else None
    elif kind == "simulation":
        values, layouts = np.frombuffer(zlib.decompress(arrays or b""), "<f4"), data["curves"]
        data["curves"] = []
        for layout in layouts:
            size = (len(layout["vectors"]) + 1) * layout["points"]
            table, values = values[:size].reshape(-1, layout["points"]), values[size:]
            data["curves"].append(_from_table(layout["vectors"], table))
        for key, size in data.get("end_maps", {}).items():
            data["end_maps"][key], values = values[:size], values[size:]
    event: Event = _KINDS[kind](**_with_tuples(data))
    return event


def packed(simulation: Simulation) -> bytes:
    _, text, arrays = encode(simulation)
    return text.encode() + b"\n" + (arrays or b"")


def unpacked(data: bytes) -> Simulation:
    text, _, arrays = data.partition(b"\n")
    simulation = decode("simulation", text.decode(), arrays)
    assert isinstance(simulation, Simulation)
    return simulation


def _from_table(keys: list[str], table: Any) -> Curves:
    return Curves(table[0], dict(zip(keys, table[1:], strict=True)))


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value
