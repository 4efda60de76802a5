"""A round via on the rectilinear grid of a finite-difference solver.

Such a solver shorts the vertical field at the grid nodes that lie inside a barrel. Those nodes make a thinner
post than the barrel, by up to a cell, which can lower a shorted resonator by over 1 %. So the nodes are
chosen to have the barrel's inductance instead, by solving Laplace's equation on that same grid.
"""

import numpy as np

from stripwright.base.arrays import Floats

_WINDOW, _SPARE_LINES = 1.5, 3  # drills from the centre, and lines beyond: there the field is a round post's


def post_rows(xs: Floats, ys: Floats, at: complex, drill: float) -> list[tuple[float, float, float]]:
    """The nodes to short, as rows of x, least y and greatest y."""
    xs, ys = _near(xs, at.real, drill), _near(ys, at.imag, drill)
    nodes = (xs[:, None] + 1j * ys).ravel()
    laplacian = np.kron(_stiffness(xs), np.diag(_widths(ys))) + np.kron(np.diag(_widths(xs)), _stiffness(ys))
    rim = np.isin(nodes.real, xs[[0, -1]]) | np.isin(nodes.imag, ys[[0, -1]])
    # Round a true barrel at zero, the potential ln(distance / radius) draws a flux of 2π.
    exact = np.log(np.abs(nodes[rim] - at) / (drill / 2))
    green = np.linalg.inv(laplacian[np.ix_(~rim, ~rim)])
    without_post, inner = -green @ laplacian[np.ix_(~rim, rim)] @ exact, nodes[~rim]
    # Opposite nodes join the post together, which keeps it centred.
    offsets = np.round((inner - at) / drill, 4)
    keys = np.column_stack([np.round(np.abs(offsets), 3), np.round(np.angle(offsets**2), 2)])
    turn = np.unique(keys, axis=0, return_inverse=True)[1].ravel()

    def flux_error(post: np.ndarray) -> float:
        return abs(float(np.linalg.solve(green[np.ix_(post, post)], without_post[post]).sum()) - 2 * np.pi)

    last = turn[np.abs(offsets) < 1].max(initial=0)
    post = inner[min((turn <= count for count in range(last + 1)), key=flux_error)]
    return [(x, *np.sort(post.imag[post.real == x])[[0, -1]]) for x in np.unique(post.real)]


def _near(lines: Floats, centre: float, drill: float) -> Floats:
    first, last = np.searchsorted(lines, [centre - _WINDOW * drill, centre + _WINDOW * drill])
    return lines[max(0, first - _SPARE_LINES) : last + _SPARE_LINES]


def _stiffness(lines: Floats) -> Floats:
    difference = np.diff(np.eye(len(lines)), axis=0)
    return difference.T @ (difference / np.diff(lines)[:, None])


def _widths(lines: Floats) -> Floats:
    return np.convolve(np.diff(lines), [0.5, 0.5])
