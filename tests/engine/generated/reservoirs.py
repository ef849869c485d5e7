"""Small reservoirs, each from a seed: all of a deck up to its SCHEDULE."""

from dataclasses import dataclass
from random import Random

import numpy as np

from tests.engine.decks import array, keyword

SHAPE = 4, 4, 3
TOP = 2000
_IN_FIELD_UNITS = {
    **{"length": 3.28084, "pressure": 14.5038, "liquid": 6.28981, "gas": 0.0353147},
    **{"rs": 0.00561458, "rv": 178.108, "density": 0.062428, "factor": 0.433667},
}


@dataclass(frozen=True)
class Rock:
    seed: int

    @property
    def fluids(self):
        return ("dead", "live", "dead", "live", "gas cap", "dead", "wet gas")[self.seed % 7]

    @property
    def has_gas(self):
        return self.fluids != "dead"

    @property
    def units(self):
        return "FIELD" if self.seed % 4 == 3 else "METRIC"

    def unit(self, quantity):
        """What a metric number is multiplied by."""
        return _IN_FIELD_UNITS[quantity] if self.units == "FIELD" else 1.0

    def number(self, quantity, value):
        return f"{value * self.unit(quantity):.6g}"

    @property
    def text(self):
        random, (nx, ny, nz) = Random(self.seed), SHAPE
        scales, aquifer = random.random() < 0.2, random.choice(["", "", "AQUFETP", "AQUCT"])
        phases = {"dead": "", "wet gas": "GAS\nDISGAS\nVAPOIL\n"}.get(self.fluids, "GAS\nDISGAS\n")
        return "".join(
            [
                f"RUNSPEC\nDIMENS\n {nx} {ny} {nz} /\nOIL\nWATER\n{phases}{self.units}\n",
                "TABDIMS\n 1 1 30 30 /\nEQLDIMS\n/\nWELLDIMS\n 10 20 10 10 6* 4 4 /\n",
                "VFPPDIMS\n 9 9 9 9 9 9 /\nVFPIDIMS\n 9 9 9 /\nSTART\n 1 JAN 2020 /\nUNIFOUT\n",
                "ENDSCALE\n/\n" * scales + "AQUDIMS\n 2* 1 36 1 20 /\n" * bool(aquifer),
                self._grid(random),
                self._props(random),
                array("SWCR", [random.uniform(0.2, 0.28) for _ in range(nx * ny * nz)]) * scales,
                self._solution(aquifer),
                "SUMMARY\nFOPT\nFWPT\nFWIT\nSCHEDULE\n",
            ]
        )

    def _grid(self, random):
        (nx, ny, nz), metre = SHAPE, self.unit("length")
        layers = np.repeat([random.uniform(40, 300) for _ in range(nz)], nx * ny)
        permeability = layers * [random.lognormvariate(0, 0.4) for _ in layers]
        tops = TOP + random.choice([0, 2, 4]) * np.tile(np.arange(nx), ny)
        sizes = {"DX": 150, "DY": random.choice([120, 150]), "DZ": 10}
        return "".join(
            [
                "GRID\nINIT\n",
                *(f"{name}\n {layers.size}*{size * metre:g} /\n" for name, size in sizes.items()),
                array("TOPS", tops * metre),
                array("PORO", [random.uniform(0.17, 0.25) for _ in layers]),
                array("NTG", [random.uniform(0.7, 1) for _ in layers]) * (random.random() < 0.3),
                array("PERMX", permeability),
                array("PERMY", permeability * random.choice([1, 0.5])),
                array("PERMZ", permeability * random.choice([0.01, 0.1])),
            ]
        )

    def _props(self, random):
        bar, pc = self.unit("pressure"), random.choice([0, 0, 1]) * self.unit("pressure")
        water = [(0.2, 0, 0.9, 1), (0.35, 0.04, 0.45, 0.4), (0.5, 0.14, 0.17, 0.2)]
        water += [(0.65, 0.32, 0.03, 0.1), (0.8, 0.55, 0, 0.04), (1, 1, 0, 0)]
        text = f"PROPS\nPVTW\n {200 * bar:g} 1.02 {4e-5 / bar:g} 0.5 0 /\n"
        text += f"ROCK\n {200 * bar:g} {6e-5 / bar:g} /\n"
        text += array("DENSITY", np.array([820, 1030, 0.9]) * self.unit("density"))
        text += array("SWOF", np.array(water) * [1, 1, 1, pc])
        if not self.has_gas:
            table = np.array([(1, 1.23, 1.8), (200, 1.2, 2), (800, 1.13, 2.6)]) * [bar, 1, 1]
            line = f"PVCDO\n {200 * bar:g} 1.2 {1.2e-4 / bar:g} 2 0 /\n"
            return text + random.choice([array("PVDO", table), line])
        gas = [(0, 0, 0.9, 0), (0.05, 0, 0.7, 0), (0.2, 0.06, 0.3, 0), (0.4, 0.25, 0.06, 0)]
        text += array("SGOF", [*gas, (0.65, 0.6, 0, 0), (0.8, 0.9, 0, 0)]) + "PVTO\n"
        for rs, p, b, mu in [(0.5, 1, 1.03, 2.6), (50, 100, 1.16, 1.7), (100, 200, 1.28, 1.2)]:
            text += f" {self.number('rs', rs)} {p * bar:g} {b} {mu} /\n"
        text += f" {self.number('rs', 200)} {400 * bar:g} 1.5 0.8 {800 * bar:g} 1.42 1.1 /\n/\n"
        rows = [(1, 1.2, 0.011), (10, 0.12, 0.012), (50, 0.023, 0.014), (100, 0.011, 0.016)]
        rows += [(200, 0.0055, 0.021), (400, 0.0033, 0.032), (800, 0.0025, 0.048)]
        rows = np.array(rows) * [bar, self.unit("rv"), 1]
        if self.fluids != "wet gas":
            return text + array("PVDG", rows)
        text += "PVTG\n"
        for p, b, mu in rows:
            rv = self.number("rv", 1e-5 + 3e-7 * p / bar)
            text += f" {p:g} {rv} {b:g} {mu:g} 0 {b * 1.002:g} {mu * 0.98:g} /\n"
        return text + "/\n"

    def _solution(self, aquifer):
        metre, bar = self.unit("length"), self.unit("pressure")
        has_cap = self.fluids in ("gas cap", "wet gas")
        goc, owc = (TOP + (10 if has_cap else -100)) * metre, (TOP + 32) * metre
        datum = goc if has_cap else TOP * metre
        text = f"SOLUTION\nEQUIL\n {datum:g} {220 * bar:g} {owc:g} 0 {goc:g} 0"
        text += f" {int(self.fluids == 'live')} 0 0 /\n"
        if self.fluids == "live":
            rs = self.number("rs", 85)
            text += f"RSVD\n {1000 * metre:g} {rs}\n {3000 * metre:g} {rs} /\n"
        depth, squeeze = f"{(TOP + 30) * metre:g}", f"{1e-4 / bar:g}"
        if aquifer == "AQUFETP":
            volume, index = self.number("liquid", 2e7), 3 * self.unit("liquid") / bar
            text += keyword(aquifer, f"1 {depth} 1* {volume} {squeeze} {index:g} 1")
        elif aquifer:
            sizes = f"{400 * metre:g} {10 * metre:g}"
            text += keyword(aquifer, f"1 {depth} 1* 30 0.2 {squeeze} {sizes} 90 1 1")
        return text + keyword("AQUANCON", "1 4 4 1 4 3 3 I+") * bool(aquifer)
