"""Writes the examples' rock and geometry, and the simulator's files that let them open anywhere.

Run `python decks/generate.py` after changing this script or a deck. It needs OPM Flow.
"""

from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from trustwell.arrays import Floats

FOLDER = Path(__file__).parent


def heterogeneous_field(
    seed: int, nx: int, ny: int, median: float = 80.0, spread: float = 1.0
) -> tuple[Floats, Floats]:
    """Permeability in mD and porosity, each (ny, nx): log-normal rock cut by a winding channel.

    `spread` is the standard deviation of ln k outside the channel. Features scale with the grid.
    """
    random = np.random.default_rng(seed)

    def patches(width: float) -> Floats:
        noise = gaussian_filter(random.standard_normal((ny, nx)), (width * ny, 1.6 * width * nx))
        return (noise - noise.mean()) / noise.std()

    x, y = np.meshgrid((np.arange(nx) + 0.5) / nx, (np.arange(ny) + 0.5) / ny)
    level, tilt, phase = random.uniform((0.4, -0.5, 0.0), (0.7, 0.5, 2 * np.pi))
    bed = level + tilt * (x - 0.5) + 0.1 * np.sin(9 * x + phase)
    channel = np.exp(-(((y - bed) / 0.045) ** 2))
    background = spread * (0.9 * patches(0.05) + 0.44 * patches(0.012))
    log_ratio = background * (1 - 0.7 * channel) + 2.3 * channel
    return median * np.exp(log_ratio), np.clip(0.19 + 0.025 * log_ratio, 0.05, 0.33)


def meadow() -> dict[str, Floats]:
    permeability, porosity = heterogeneous_field(seed=14, nx=60, ny=60)
    return {"PERMX": permeability.round(1), "PORO": porosity.round(3)}


def ridge() -> dict[str, Floats]:
    """A low dome of 15 × 9 × 8 cells, in layers of better and poorer sand."""
    nx, ny = 15, 9
    thickness = np.array([20.0, 14.0, 10.0, 10.0, 10.0, 10.0, 14.0, 24.0])
    medians = [90.0, 60.0, 140.0, 220.0, 160.0, 70.0, 120.0, 90.0]
    x, y = np.meshgrid(np.linspace(0, 3000, nx + 1), np.linspace(0, 1800, ny + 1))
    top = 6000 + 14 * ((x - 1700) / 1500) ** 2 + 8 * ((y - 900) / 900) ** 2
    surfaces = top + np.concatenate([[0.0], thickness.cumsum()])[:, None, None]
    zcorn = surfaces.repeat(2, 0).repeat(2, 1).repeat(2, 2)[1:-1, 1:-1, 1:-1]
    coord = np.stack([x, y, np.full_like(x, 6000), x, y, np.full_like(x, 6140)], axis=-1)
    rock = np.array([heterogeneous_field(40 + k, nx, ny, m, 0.5) for k, m in enumerate(medians)])
    return {
        "COORD": coord,
        "ZCORN": zcorn.round(1),
        "PERMX": rock[:, 0].round(1),
        "PORO": rock[:, 1].round(3),
    }


def terrace() -> dict[str, Floats]:
    """An anticline of 25 × 18 × 5 cells, which two curved faults drop to the east in steps."""
    nx, ny = 25, 18
    thickness = np.array([8.0, 10.0, 5.0, 10.0, 11.0])
    medians = [170.0, 240.0, 35.0, 180.0, 110.0]
    along, y = np.meshgrid(np.linspace(0, 2800, nx + 1), np.linspace(0, 2000, ny + 1))
    x = along + 110 * np.sin(np.pi * along / 2800) * np.sin(y / 420 + along / 1100)
    fold = 52 * ((x - 1150) / 1400) ** 2 + 72 * ((y - 1000) / 1000) ** 2
    top = 1980 + fold + 3 * np.sin(x / 260) * np.cos(y / 310)
    surfaces = top + np.concatenate([[0.0], thickness.cumsum()])[:, None, None]
    zcorn = surfaces.repeat(2, 0).repeat(2, 1).repeat(2, 2)[1:-1, 1:-1, 1:-1]
    taper = 1 - 0.35 * ((y[:, :1].repeat(2, 0)[1:-1] - 1000) / 1000) ** 2
    for last_column, throw in ((10, 20.0), (16, 24.0)):
        zcorn[:, :, 2 * last_column :] += throw * taper
    coord = np.stack([x, y, np.full_like(x, 1950), x, y, np.full_like(x, 2250)], axis=-1)
    rock = np.array([heterogeneous_field(70 + k, nx, ny, m, 0.5) for k, m in enumerate(medians)])
    return {
        "COORD": coord.round(1),
        "ZCORN": zcorn.round(1),
        "PERMX": rock[:, 0].round(1),
        "PORO": rock[:, 1].round(3),
    }


def include_text(arrays: dict[str, Floats]) -> str:
    lines = ["-- Written by decks/generate.py."]
    for name, values in arrays.items():
        items = [f"{value:g}" for value in values.ravel()]
        lines += [name, *(" ".join(items[n : n + 12]) for n in range(0, len(items), 12)), "/"]
    return "\n".join(lines) + "\n"


EXAMPLES = {
    FOLDER / "meadow" / "MEADOW.DATA": meadow,
    FOLDER / "ridge" / "RIDGE.DATA": ridge,
    FOLDER / "terrace" / "TERRACE.DATA": terrace,
}


def main() -> None:
    for deck, arrays in EXAMPLES.items():
        deck.with_name("ROCK.INC").write_text(include_text(arrays()), newline="\n")
    from trustwell.simulators.opening import write_initial_files

    for deck in EXAMPLES:
        write_initial_files(deck, deck.parent)


if __name__ == "__main__":
    main()
