"""A microstrip's resistance and inductance from DC upwards, by cutting both conductors into filaments."""

from itertools import pairwise

import numpy as np

MU0 = 4e-7 * np.pi


def _cuts(low, high, count):
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def _cells(xs, ys):
    return [(x0, x1, y0, y1) for x0, x1 in pairwise(xs) for y0, y1 in pairwise(ys)]


def _integral(x, y):
    """Of ln(r), twice in x and twice in y."""
    x, y = np.abs(x) + 1e-30, np.abs(y) + 1e-30
    angles = (x**3 * y * np.arctan(y / x) + x * y**3 * np.arctan(x / y)) / 6
    return (6 * x**2 * y**2 - x**4 - y**4) * np.log(x**2 + y**2) / 48 + angles - 25 * x**2 * y**2 / 48


def line_impedance(width, height, copper, frequencies, conductivity=5.8e7, ground=40):
    """Ohms a metre, over a ground so many heights wide. Weeks and others, IBM J. Res. Dev. 23 (1979)."""
    side = np.sinh(np.linspace(-3, 3, 41)) / np.sinh(3) * (width + ground * height) / 2
    strip = _cells(_cuts(-width / 2, width / 2, 24), _cuts(height, height + copper, 5))
    x0, x1, y0, y1 = np.array([*strip, *_cells(side, _cuts(-copper, 0, 4))]).T / height
    area, middle = (x1 - x0) * (y1 - y0), (x0 + x1) / 2 + 0.5j * (y0 + y1)
    sides = [
        [(s * t, a[:, None] - b) for s, a in ((1, high), (-1, low)) for t, b in ((1, high), (-1, low))]
        for low, high in ((x0, x1), (y0, y1))
    ]
    exact = sum(s * t * _integral(dx, dy) for s, dx in sides[0] for t, dy in sides[1]) / np.outer(area, area)
    apart, size = np.abs(middle[:, None] - middle), np.hypot(x1 - x0, y1 - y0)
    logs = np.where(apart > 3 * (size[:, None] + size), np.log(apart + 1e-30), exact)
    owners = np.eye(2)[(np.arange(len(area)) >= len(strip)).astype(int)]
    found = []
    for f in frequencies:
        ohms = np.diag(1 / (conductivity * area * height**2)) - 1j * f * MU0 * logs
        found.append(np.array([1, -1]) @ np.linalg.solve(owners.T @ np.linalg.solve(ohms, owners), [1, -1]))
    return np.array(found)
