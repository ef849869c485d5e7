"""Wells, platforms and perforations from the configuration of the well_trajectory job."""

import re
from pathlib import Path
from typing import Any

from trustwell.errors import InputError
from trustwell.study.importers.config_node import Node
from trustwell.study.importers.everest.forward_model import ForwardModel
from trustwell.study.importers.everest.guide_points import GuidePoints
from trustwell.text import read_text

Table = dict[str, Any]

_EVERESTS_RADIUS, _EVERESTS_DOGLEG = 0.15, 4.0
_FORMATION = re.compile(r"(?:'.*'|\S+)\s+(\d{1,9})(?:\s*-\s*(\d{1,9}))?(?:\s.*)?")


def read_platforms(trajectory: Node, guides: GuidePoints) -> list[Table]:
    """One that moves may be named only by the controls."""
    platforms, nodes = [], trajectory.children("platforms")
    named = {node.text("name") for node in nodes}
    others = (name for name in guides.platforms() if name not in named)
    for node in (*nodes, *(Node([("name", name)], trajectory.file, 1) for name in others)):
        depth = node.number("z", 0)
        position = [guides.of_platform(node, key) for key in "xy"]
        kick_off = guides.of_platform(node, "k", depth)
        platforms.append(
            {"name": node.text("name"), "position": position, "kick_off": kick_off, "depth": depth}
        )
    return platforms


def read_well(node: Node, guides: GuidePoints) -> Table:
    name, phase = node.text("name"), node.choice("phase", ("OIL", "WATER", "GAS"))
    return {
        "name": name,
        # Everest's own jobs take a well of water or gas for an injector.
        "role": "producer" if phase == "OIL" else "injector",
        **({"injects": "gas"} if phase == "GAS" else {}),
        "path": guides.path(name),
        "platform": node.text("platform", "") or None,
        "group": node.text("group", "") or None,
        "radius": node.number("radius", _EVERESTS_RADIUS),
        "skin": node.number("skin", 0),
        "dogleg": node.number("dogleg", _EVERESTS_DOGLEG),
        **guides.freedom(name),
        **guides.limits(name),
    }


def read_perforations(trajectory: Node, model: ForwardModel, left: list[str]) -> dict[str, Table]:
    """Each well's `perforate`."""
    connections, found = trajectory.child("connections", required=False), {}
    connections.skip("type", "formations_file", "date")
    for node in connections.children("perforations"):
        well, perforate = node.text("well"), Table()
        for kind in ("static", "dynamic"):
            for limit in node.children(kind):
                limit.skip("date")
                ends = (("min", "-inf"), ("max", "inf"))
                perforate[limit.text("key")] = [
                    limit.number(key) if limit.has(key) else float(none) for key, none in ends
                ]
        if node.has("dynamic") and node.entries("dynamic"):
            left.append(f"{well} is perforated by the state on its opening day, not on `date`.")
        if node.has("formations") and (chosen := node.numbers("formations")):
            known = _formations(model.file(connections.text("formations_file"), trajectory.file))
            if not set(chosen) <= set(range(len(known))):
                raise node.error("formations", f"should be numbers from 0 to {len(known) - 1}")
            spans = sorted(known[int(index)] for index in chosen)
            perforate["layers"] = first, last = spans[0][0], max(end for _, end in spans)
            if sum(end - start + 1 for start, end in set(spans)) < last - first + 1:
                left.append(
                    f"{well} is also open between its formations: layers {first} to {last}."
                )
        found[well] = perforate
    return found


def _formations(file: Path) -> list[tuple[int, int]]:
    """First and last layer of each, from lines such as 'Upper' 1 - 12."""
    spans = []
    for number, line in enumerate(read_text(file).split("\n"), 1):
        if text := re.sub(r"(^|\s)--.*", "", line).strip():
            if not (found := _FORMATION.fullmatch(text)):
                raise InputError("a formation reads 'name' first - last", file, number)
            spans.append((int(found[1]), int(found[2] or found[1])))
    return spans
