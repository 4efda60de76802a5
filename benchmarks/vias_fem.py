"""Holds the full-wave solver's vias against curved finite elements (pip install ngsolve).

    python benchmarks/vias_fem.py [CASE...] [--orders 2 3] [--levels 3] [--refine 1 1.3 2]

Each case is one resonator, or a pair side by side, of thin perfect copper under an open sky. Both methods
give its natural frequencies. The elements follow the round barrel exactly, shrink geometrically towards the
copper's edges, and end in a perfectly matched layer. Our solver's frequencies are the poles of S11 at a
line that ends too far away to load them. Order 4 needs over 8 GB, unless it has only 2 levels.
"""

import argparse
import time
from dataclasses import dataclass, replace

import numpy as np
from fullwave_common import boards
from scipy.interpolate import AAA

from stripwright.base.constants import C0
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Substrate

_WAVENUMBER = 2 * np.pi / C0 * 1e-3  # a millimetre, of one hertz


@dataclass(frozen=True)
class Case:
    """Millimetres. The strip runs along x from -`tail` to `length`, with its via at 0."""

    er: float
    height: float
    width: float
    length: float
    drill: float  # 0 for a half-wave resonator, which shows the error that is not the via's
    gap: float = 0.0  # to a second, equal resonator
    tail: float = 0.4

    @property
    def guess(self) -> float:
        waves = 4 * (self.length + self.height) if self.drill else 2 * (self.length + self.height)
        return C0 * 1e3 / waves / (0.72 * self.er + 0.28) ** 0.5

    @property
    def middle(self) -> float:
        """Of the strip, from the plane of symmetry."""
        return (self.gap + self.width) / 2 if self.gap else 0.0


_THIN, _THICK = Case(3.66, 0.254, 0.8, 4.3, 0.4), Case(4.4, 1.6, 2.0, 12.0, 0.4)
CASES = {
    "thin": _THIN,
    "thin-pair": replace(_THIN, gap=0.2),
    "thin-no-via": replace(_THIN, length=8.6, drill=0.0),
    "thick": _THICK,
    "thick-pair": replace(_THICK, gap=0.8),
    "thick-no-via": replace(_THICK, length=26.0, drill=0.0),
    "thick-large-via": replace(_THICK, drill=1.0, tail=0.75),
}


def by_finite_elements(case: Case, odd: bool, order: int, levels: int) -> tuple[float, int]:
    """The frequency and the number of unknowns. Half is meshed, against an electric wall if `odd`."""
    import ngsolve as ng
    from netgen import occ

    h, wave = case.height, C0 * 1e3 / case.guess
    room, layer = wave / 8, wave / 8
    inner = (-room, -1e3, -1e3), (case.length + room, case.middle + room, room)
    low, high = (-room - layer, 0, 0), tuple(side + layer for side in inner[1])

    def region(name: str, bottom: float, top: float) -> list:
        whole = occ.Box((*low[:2], bottom), (*high[:2], top))
        near = occ.Box((-room, 0, 0), inner[1])
        return [(whole * near).mat(name), (whole - near).mat(name)]

    side = max(0.0, case.middle - case.width / 2)
    corners = (-case.tail, side, 0), (case.length, case.middle + case.width / 2, h)
    under, (slab, far_slab) = occ.Box(*corners), region("slab", 0, h)
    slab -= under
    if case.drill:
        under -= occ.Cylinder((0, case.middle, -h), occ.Z, case.drill / 2, 3 * h)
        for face in under.faces:
            if abs(face.center.x) < case.drill / 4 and abs(face.center.y - case.middle) < case.drill / 2:
                face.name, face.maxh = "metal", case.drill / 2
    cap = occ.Box((*corners[0][:2], h), (*corners[1][:2], 2 * h))
    air, far_air = region("air", h, high[2])
    shape = occ.Glue(
        [under.mat("slab"), slab.mat("slab"), far_slab, cap.mat("air"), (air - cap).mat("air"), far_air]
    )

    def on_strip(at: occ.gp_Pnt) -> bool:
        within = (
            corners[0][0] - 1e-6 < at.x < corners[1][0] + 1e-6 and side - 1e-6 < at.y < corners[1][1] + 1e-6
        )
        return within and abs(at.z - h) < 1e-6

    for face in shape.faces:
        if on_strip(face.center) or face.center.z < 1e-6 or (odd and face.center.y < 1e-6):
            face.name = "metal"
    for edge in shape.edges:
        if on_strip(edge.center) and edge.center.y > 1e-6:
            edge.hpref, edge.maxh = 1, 1.5 * min(h, case.width, 2 * case.gap or h)
    for vertex in shape.vertices:
        if on_strip(vertex.p):
            vertex.hpref = 1
    mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(maxh=wave / 10, grading=0.7))
    mesh.RefineHP(levels, 0.2)
    mesh.Curve(max(3, order))

    # The matched layer stretches each coordinate into the complex plane, beyond the inner box.
    beyond = -room - ng.x, ng.x - inner[1][0], ng.y - inner[1][1], ng.z - inner[1][2]
    left, right, sy, sz = (ng.IfPos(depth, 1.5 - 3j, 1) for depth in beyond)
    sx = left * right
    stretch = sy * sz / sx, sx * sz / sy, sx * sy / sz
    space = ng.HCurl(mesh, order=order, complex=True, dirichlet="metal")
    (u, v), er = space.TnT(), mesh.MaterialCF({"slab": case.er}, default=1)
    stiffness = sum(ng.curl(u)[k] * ng.curl(v)[k] / stretch[k] for k in range(3))
    mass, shift = er * sum(u[k] * v[k] * stretch[k] for k in range(3)), (_WAVENUMBER * case.guess) ** 2
    with ng.TaskManager():
        shifted = ng.BilinearForm((stiffness - shift * mass) * ng.dx, symmetric=True).Assemble().mat
        weights = ng.BilinearForm(mass * ng.dx, symmetric=True).Assemble().mat
        inverse = shifted.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        # Inverse iteration, from a field under the strip's open end.
        under_tip = ng.exp(-((ng.x - case.length) ** 2 + (ng.y - case.middle) ** 2) / case.width**2)
        load = ng.LinearForm(under_tip * v[2] * ng.dx("slab")).Assemble().vec
        field = load.CreateVector()
        for _ in range(25):
            field.data = inverse * load
            field.data /= field.Norm()
            load.data = weights * field
        squared = shift + field.InnerProduct(shifted * field, False) / field.InnerProduct(load, False)
    return float(np.sqrt(squared).real / _WAVENUMBER), space.ndof


def by_stripwright(case: Case, refine: float, near: list[float]) -> list[float]:
    """The natural frequency nearest to each of `near`."""
    middles = [case.middle, -case.middle] if case.gap else [0.0]
    strips = [(-case.tail, y - case.width / 2, case.length, y + case.width / 2) for y in middles]
    start, y, half = case.length + 4 * case.height, 2 * case.middle, case.height / 4
    probe = (start, y - half, start + 2 * case.height, y + half)
    board = boards.board(
        [*strips, probe],
        [(complex(probe[2], y), 2 * half, 1)],
        Substrate(case.er, case.height * 1e-3, 0.0),
        [(1j * y, case.drill) for y in middles if case.drill],
    )
    frequencies = np.linspace(0.9 * min(near), 1.1 * max(near), 2001)
    s = solve(board, frequencies, refine).untrimmed(frequencies, lossless=False)
    fit = AAA(frequencies / near[0], s[:, 0, 0], rtol=1e-8)
    poles = fit.poles()[np.abs(fit.residues()) > 1e-9] * near[0]
    return [float(poles[np.abs(poles - each).argmin()].real) for each in near]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(CASES), metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--orders", type=int, nargs="+", default=[2, 3])
    parser.add_argument("--levels", type=int, default=3, help="of refinement towards the edges, each by 5")
    parser.add_argument("--refine", type=float, nargs="*", default=[1, 1.3, 2])
    arguments = parser.parse_args()
    for name in arguments.names:
        case, exact = CASES[name], []
        for order in arguments.orders:
            began = time.perf_counter()
            runs = [
                by_finite_elements(case, odd, order, arguments.levels)
                for odd in (False, True)[: 1 + bool(case.gap)]
            ]
            exact = [frequency for frequency, _ in runs]
            found = " ".join(f"{each / 1e9:.5f}" for each in exact)
            cost = f"{runs[0][1]} unknowns, {time.perf_counter() - began:.0f} s"
            print(f"{name}, order {order}: {found} GHz, {cost}", flush=True)
        for refine in arguments.refine:
            ours = by_stripwright(case, refine, exact)
            errors = " ".join(f"{100 * (a / b - 1):+.3f} %" for a, b in zip(ours, exact, strict=True))
            coupling = f", coupling {100 * (np.ptp(ours) / np.ptp(exact) - 1):+.1f} %" if case.gap else ""
            print(f"  ours at refine {refine:g}: {errors}{coupling}", flush=True)


if __name__ == "__main__":
    main()
