"""Random sets of wells on a real field, and sets close to a good one."""

import numpy as np

from trustwell.errors import InfeasibleError


def random_path(reservoir, random, weights, lengths=(200, 1500)):
    """From a cell drawn by these weights, in any direction, to any depth in the reservoir."""
    grid = reservoir.grid
    while True:
        heel = grid.centres([random.choice(grid.active_cells, p=weights / weights.sum())])[0]
        angle, length = random.uniform(0, 2 * np.pi), random.uniform(*lengths)
        x, y = heel[:2] + length / reservoir.units.metres * np.array([np.cos(angle), np.sin(angle)])
        if depths := grid.depth_range(x, y):
            return tuple(heel.tolist()), (x, y, random.uniform(*depths))


def random_layout(case, random, anywhere=False):
    """Producers start in the oil and injectors in any layer of its columns; or all `anywhere`."""
    reservoir = case.model.reservoir
    oil = reservoir.mobile_oil()
    column = reservoir.grid.active_cells % np.prod(reservoir.grid.dimensions[:2])
    below_oil = np.bincount(column, oil)[column] > 0
    weights = {"producer": oil, "injector": below_oil * 1.0}
    return {
        well.name: random_path(reservoir, random, oil * 0 + 1 if anywhere else weights[well.role])
        for well in case.study.wells
    }


def nearby(paths, random, sideways=100.0, down=3.0):
    def moved(point):
        return tuple((point + random.normal(0, [sideways, sideways, down])).tolist())

    return {name: tuple(map(moved, path)) for name, path in paths.items()}


def feasible(case, draw):
    while True:
        paths = draw()
        try:
            case.check_apart(case.scenario(paths))
        except InfeasibleError:
            continue
        return paths


def good_layout(case, random, value, tries):
    """Keeps what gains, drawing one well anew or moving it a little."""
    best = feasible(case, lambda: random_layout(case, random))
    most = value(best)
    for number in range(tries):
        name, is_local = random.choice(list(best)), number > tries / 2

        def draw(name=name, is_local=is_local, best=best):
            others = nearby(best, random, 200.0, 6.0) if is_local else random_layout(case, random)
            return best | {name: others[name]}

        paths = feasible(case, draw)
        if (found := value(paths)) > most:
            best, most = paths, found
    return best
