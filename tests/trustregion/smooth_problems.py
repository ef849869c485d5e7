"""Least-squares problems of Moré, Garbow and Hillstrom (1981), with their starts and minima."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Smooth:
    name: str
    residuals: Callable
    start: tuple
    least: float = 0.0

    def __call__(self, x):
        with np.errstate(all="ignore"):
            return float(np.sum(np.square(self.residuals(np.asarray(x, dtype=float)))))

    def is_solved_by(self, value, tolerance):
        """Moré and Wild's test."""
        return value <= self.least + tolerance * (self(self.start) - self.least)


def rosenbrock(x):
    return np.r_[10 * (x[1::2] - x[::2] ** 2), 1 - x[::2]]


def freudenstein_roth(x):
    return x[0] + np.array(
        [-13 + ((5 - x[1]) * x[1] - 2) * x[1], -29 + ((x[1] + 1) * x[1] - 14) * x[1]]
    )


def beale(x):
    return np.array([1.5, 2.25, 2.625]) - x[0] * (1 - x[1] ** np.arange(1, 4))


def jennrich_sampson(x):
    i = np.arange(1, 11)
    return 2 + 2 * i - np.exp(i * x[0]) - np.exp(i * x[1])


def helical_valley(x):
    turn = np.arctan(x[1] / (x[0] or 1e-300)) / (2 * np.pi) + 0.5 * (x[0] < 0)
    return [10 * (x[2] - 10 * turn), 10 * (np.hypot(x[0], x[1]) - 1), x[2]]


def bard(x):
    y = np.array([14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439]) / 100
    u = np.arange(1, 16)
    return y - x[0] - u / ((16 - u) * x[1] + np.minimum(u, 16 - u) * x[2])


def box(x):
    t = np.arange(1, 11) / 10
    return np.exp(-t * x[0]) - np.exp(-t * x[1]) - x[2] * (np.exp(-t) - np.exp(-10 * t))


def powell_singular(x):
    a, b, c, d = x.reshape(-1, 4).T
    return np.r_[a + 10 * b, 5**0.5 * (c - d), (b - 2 * c) ** 2, 10**0.5 * (a - d) ** 2]


def wood(x):
    a, b, c, d = x
    valleys = [10 * (b - a**2), 1 - a, 90**0.5 * (d - c**2), 1 - c]
    return [*valleys, 10**0.5 * (b + d - 2), (b - d) / 10**0.5]


def brown_dennis(x):
    t = np.arange(1, 21) / 5
    return (x[0] + t * x[1] - np.exp(t)) ** 2 + (x[2] + x[3] * np.sin(t) - np.cos(t)) ** 2


def watson(x):
    powers = (np.arange(1, 30)[:, None] / 29) ** np.arange(len(x))
    slope = powers[:, :-1] @ (np.arange(1, len(x)) * x[1:])
    return np.r_[slope - (powers @ x) ** 2 - 1, x[0], x[1] - x[0] ** 2 - 1]


def penalty(x):
    return np.r_[1e-5**0.5 * (x - 1), x @ x - 0.25]


def variably_dimensioned(x):
    total = np.arange(1, len(x) + 1) @ (x - 1)
    return np.r_[x - 1, total, total**2]


def brown_almost_linear(x):
    return np.r_[x[:-1] + x.sum() - len(x) - 1, x.prod() - 1]


def boundary_value(x):
    h, padded = 1 / (len(x) + 1), np.r_[0, x, 0]
    return 2 * x - padded[:-2] - padded[2:] + h**2 * (x + h * np.arange(1, len(x) + 1) + 1) ** 3 / 2


def broyden_tridiagonal(x):
    padded = np.r_[0, x, 0]
    return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1


def chebyquad(x):
    means = np.polynomial.chebyshev.chebvander(2 * x - 1, len(x)).mean(axis=0)[1:]
    return means + np.array([0 if i % 2 else 1 / (i * i - 1) for i in range(1, len(x) + 1)])


PROBLEMS = [
    Smooth("Rosenbrock", rosenbrock, (-1.2, 1)),
    Smooth("Freudenstein and Roth", freudenstein_roth, (0.5, -2), 48.98425368),
    Smooth("Beale", beale, (1, 1)),
    Smooth("Jennrich and Sampson", jennrich_sampson, (0.3, 0.4), 124.3621824),
    Smooth("helical valley", helical_valley, (-1, 0, 0)),
    Smooth("Bard", bard, (1, 1, 1), 8.214877e-3),
    Smooth("Box", box, (0, 10, 20)),
    Smooth("Powell singular", powell_singular, (3, -1, 0, 1)),
    Smooth("Wood", wood, (-3, -1, -3, -1)),
    Smooth("Brown and Dennis", brown_dennis, (25, 5, -5, -1), 85822.2),
    Smooth("Watson", watson, (0,) * 6, 2.28767e-3),
    Smooth("extended Rosenbrock", rosenbrock, (-1.2, 1) * 3),
    Smooth("Chebyquad", chebyquad, tuple(np.arange(1, 7) / 7)),
    Smooth("extended Powell", powell_singular, (3, -1, 0, 1) * 2),
    Smooth("variably dimensioned", variably_dimensioned, tuple(1 - np.arange(1, 9) / 8)),
    Smooth("boundary value", boundary_value, tuple(t * (t - 1) for t in np.arange(1, 9) / 9)),
    Smooth("penalty I", penalty, tuple(range(1, 11)), 7.08765e-5),
    Smooth("Brown almost linear", brown_almost_linear, (0.5,) * 10),
    Smooth("Broyden tridiagonal", broyden_tridiagonal, (-1,) * 10),
]
