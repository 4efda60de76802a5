"""Holds the full-wave solver against curved finite elements (pip install ngsolve).

    python benchmarks/finite_elements.py [CASE...] [--orders 2 3] [--levels 3] [--refine 1 1.3 2]

Each case is one resonator, or a pair side by side, of thin perfect copper under an open sky. Both methods
give its natural frequencies. The elements follow barrels and arcs exactly, shrink geometrically towards the
copper's edges, and end in a perfectly matched layer. A chip is a sheet from pad to pad, along which the field
is even. Our solver's frequencies are the poles of S11 at a line that ends too far away to load them.
Order 4 needs over 8 GB, unless it has only 2 levels.
"""

import argparse
import time
from dataclasses import dataclass, replace

import numpy as np
import shapely
from fullwave_common import boards
from scipy.interpolate import AAA

from stripwright.base.constants import C0, EPS0
from stripwright.layout.board.model import Chip
from stripwright.sim.fullwave.solve import solve
from stripwright.substrates.model import Substrate

_WAVENUMBER = 2 * np.pi / C0 * 1e-3  # a millimetre, of one hertz
_FACETS = 48  # of half an arc
_BODY = 0.5  # a chip's length and width

Outline = list[complex | tuple[complex]]  # a point in a tuple lies on an arc between its neighbours


@dataclass(frozen=True)
class Case:
    """Millimetres. It is symmetric about y = 0, and only what lies above that is given."""

    er: float
    height: float
    guess: float  # hertz
    outlines: list[Outline]
    vias: tuple[tuple[complex, float], ...] = ()  # with their drills
    chip: tuple[float, float] | None = None  # its middle on the x axis, and its farads
    gap: float = 0.0  # between the two of a pair, which have an odd mode too

    @property
    def polygons(self) -> list[shapely.Polygon]:
        return [shapely.Polygon([(at.real, at.imag) for at in _faceted(own)]) for own in self.outlines]


def _faceted(outline: Outline) -> list[complex]:
    found: list[complex] = []
    for k, at in enumerate(outline):
        if not isinstance(at, tuple):
            found.append(at)
            continue
        a, (b,), c = found[-1], at, outline[(k + 1) % len(outline)]
        ratio = (c - a) / (b - a)
        centre = a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
        turn = np.angle((b - centre) / (a - centre)) + np.angle((c - centre) / (b - centre))
        found += list(centre + (a - centre) * np.exp(1j * turn * np.arange(1, _FACETS) / _FACETS))
    return found


def rectangle(left: float, right: float, top: float, bottom: float = 0.0) -> Outline:
    return [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]


def strip(
    er: float, height: float, width: float, length: float, drill: float, gap: float = 0.0, tail: float = 0.4
) -> Case:
    """Without a via it is a half-wave resonator, which shows the error that is not the via's."""
    guess = C0 * 1e3 / (4 if drill else 2) / (length + height) / (0.72 * er + 0.28) ** 0.5
    middle = (gap + width) / 2 if gap else 0.0
    outline = rectangle(-tail, length, middle + width / 2, gap / 2)
    return Case(er, height, guess, [outline], ((1j * middle, drill),) * bool(drill), gap=gap)


def fan(guess: float, line: float, radius: float, degrees: float, width: float = 0.4) -> Case:
    """A radial stub at the end of a shorted line."""
    half = np.radians(degrees) / 2
    centre = line - width / 2 / np.tan(half)
    arc = [centre + radius * np.exp(1j * half * share) for share in (0, 0.5, 1)]
    stem = [complex(line, width / 2), complex(0.5, width / 2), 0.5 + 0.4j, -0.4 + 0.4j]
    return Case(3.55, 0.813, guess, [[-0.4 + 0j, arc[0], (arc[1],), arc[2], *stem]], ((0j, 0.4),))


def comb(guess: float, length: float, farad: float) -> Case:
    outlines = [rectangle(-0.4, length, 0.55), rectangle(length + _BODY, length + 1.8, 0.4)]
    return Case(
        3.66, 0.508, guess, outlines, ((0j, 0.4), (length + 1.4 + 0j, 0.4)), (length + _BODY / 2, farad)
    )


_TEE = [-0.4 + 0j, 9.8 + 0j, 9.8 + 7j, 8 + 7j, 8 + 0.9j, -0.4 + 0.9j]
CASES = {
    "thin": strip(3.66, 0.254, 0.8, 4.3, 0.4),
    "thin-pair": strip(3.66, 0.254, 0.8, 4.3, 0.4, 0.2),
    "thin-no-via": strip(3.66, 0.254, 0.8, 8.6, 0.0),
    "thick": strip(4.4, 1.6, 2.0, 12.0, 0.4),
    "thick-pair": strip(4.4, 1.6, 2.0, 12.0, 0.4, 0.8),
    "thick-no-via": strip(4.4, 1.6, 2.0, 26.0, 0.0),
    "thick-large-via": strip(4.4, 1.6, 2.0, 12.0, 1.0, tail=0.75),
    "radial": fan(1.8e9, 6.0, 7.0, 70),
    "radial-wide": fan(1.6e9, 2.0, 8.0, 120),
    "disc": Case(3.55, 0.813, 5.7e9, [[-8 + 0j, 8 + 0j, (8j,)]]),
    "tee": Case(3.55, 0.813, 2.1e9, [_TEE], ((0j, 0.4),)),
    "chip": comb(2.6e9, 6.0, 1.2e-12),
    "chip-small": comb(5.0e9, 4.0, 0.3e-12),
}


def by_finite_elements(case: Case, odd: bool, order: int, levels: int) -> tuple[float, int]:
    """The frequency and the number of unknowns. Half is meshed, against an electric wall if `odd`."""
    import ngsolve as ng
    from netgen import occ

    h, wave = case.height, C0 * 1e3 / case.guess
    copper = shapely.union_all(case.polygons)
    left, _, right, top = copper.bounds
    room, layer = wave / 8, wave / 8
    inner = (left - room, 0, 0), (right + room, top + room, room)
    high = tuple(side + layer for side in inner[1])

    def region(name: str, bottom: float, top: float) -> list:
        whole, near = occ.Box((inner[0][0] - layer, 0, bottom), (*high[:2], top)), occ.Box(*inner)
        return [(whole * near).mat(name), (whole - near).mat(name)]

    def prism(outline: Outline, bottom: float) -> occ.TopoDS_Shape:
        at = [occ.Pnt(np.ravel(own)[0].real, np.ravel(own)[0].imag, bottom) for own in [*outline, outline[0]]]
        edges = [
            occ.ArcOfCircle(*at[k - 1 : k + 2]) if isinstance(own, tuple) else occ.Segment(*at[k : k + 2])
            for k, own in enumerate(outline)
            if not isinstance(outline[(k + 1) % len(outline)], tuple)
        ]
        return occ.Face(occ.Wire(edges)).Extrude(h * occ.Z)

    body = [rectangle(case.chip[0] - _BODY / 2, case.chip[0] + _BODY / 2, _BODY / 2)] if case.chip else []
    (slab, far_slab), (air, far_air), solids = region("slab", 0, h), region("air", h, high[2]), []
    for outline in [*case.outlines, *body]:
        under, cap = prism(outline, 0), prism(outline, h)
        slab, air = slab - under, air - cap
        for at, drill in case.vias:
            under -= occ.Cylinder((at.real, at.imag, -h), occ.Z, drill / 2, 3 * h)
            for face in under.faces:
                if (
                    abs(complex(face.center.x, face.center.y) - at) < drill / 2
                    and abs(face.center.z - h / 2) < 1e-6
                ):
                    face.name, face.maxh = "metal", drill / 2
        for face in under.faces:
            if abs(face.center.z - h) < 1e-6:
                face.name = "chip" if outline in body else "metal"
        solids += [under.mat("slab"), cap.mat("air")]
    shape = occ.Glue([*solids, slab.mat("slab"), far_slab, air.mat("air"), far_air])
    sheets = shapely.union_all(replace(case, outlines=[*case.outlines, *body]).polygons).buffer(0.01)

    def on_strip(at: occ.gp_Pnt) -> bool:
        return abs(at.z - h) < 1e-6 and sheets.contains(shapely.Point(at.x, at.y))

    for face in shape.faces:
        if face.center.z < 1e-6 or (odd and face.center.y < 1e-6):
            face.name = "metal"
    for edge in shape.edges:
        if on_strip(edge.center) and edge.center.y > 1e-6:
            edge.hpref, edge.maxh = 1, 1.5 * min(h, 2 * case.gap or h)
    for vertex in shape.vertices:
        if on_strip(vertex.p):
            vertex.hpref = 1
    mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(maxh=wave / 10, grading=0.7))
    mesh.RefineHP(levels, 0.2)
    mesh.Curve(max(3, order))

    # The matched layer stretches each coordinate into the complex plane, beyond the inner box.
    beyond = inner[0][0] - ng.x, ng.x - inner[1][0], ng.y - inner[1][1], ng.z - inner[1][2]
    to_left, to_right, sy, sz = (ng.IfPos(depth, 1.5 - 3j, 1) for depth in beyond)
    sx = to_left * to_right
    stretch = sy * sz / sx, sx * sz / sy, sx * sy / sz
    space = ng.HCurl(mesh, order=order, complex=True, dirichlet="metal|chip")
    (u, v), er = space.TnT(), mesh.MaterialCF({"slab": case.er}, default=1)
    stiffness = sum(ng.curl(u)[k] * ng.curl(v)[k] / stretch[k] for k in range(3))
    mass, shift = er * sum(u[k] * v[k] * stretch[k] for k in range(3)), (_WAVENUMBER * case.guess) ** 2
    sheet = case.chip[1] / EPS0 * 1e3 * u.Trace() * v.Trace() if case.chip else 0 * u.Trace() * v.Trace()
    with ng.TaskManager():
        shifted = (stiffness - shift * mass) * ng.dx - shift * sheet * ng.ds("chip")
        shifted = ng.BilinearForm(shifted, symmetric=True).Assemble().mat
        weights = ng.BilinearForm(mass * ng.dx + sheet * ng.ds("chip"), symmetric=True).Assemble().mat
        inverse = shifted.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        # The chip's voltage is one more unknown.
        volt = ng.GridFunction(space)
        if case.chip:
            volt.Set((1, 0, 0), definedon=mesh.Boundaries("chip"))
            volt.vec.data -= (inverse * (shifted * volt.vec)).Evaluate()
        energy = volt.vec.InnerProduct(shifted * volt.vec, False) or 1
        # Inverse iteration, from a field under the strip's open end.
        under_tip = ng.exp(-((ng.x - right) ** 2 + (ng.y - case.gap) ** 2) / (4 * h) ** 2)
        load = ng.LinearForm(under_tip * v[2] * ng.dx("slab")).Assemble().vec
        field = load.CreateVector()
        for _ in range(25):
            field.data = inverse * load + volt.vec.InnerProduct(load, False) / energy * volt.vec
            field.data /= field.Norm()
            load.data = weights * field
        squared = shift + field.InnerProduct(shifted * field, False) / field.InnerProduct(load, False)
    return float(np.sqrt(squared).real / _WAVENUMBER), space.ndof


def by_stripwright(case: Case, refine: float, near: list[float]) -> list[float]:
    """The natural frequency nearest to each of `near`."""
    half = shapely.union_all(case.polygons)
    _, _, right, top = half.bounds
    start, y, width = right + 4 * case.height, (top + case.gap / 2) * bool(case.gap), case.height / 2
    probe = (start, y - width / 2, start + 2 * case.height, y + width / 2)
    body = _BODY * 1e-3
    board = boards.board(
        [half, shapely.transform(half, lambda xy: xy * [1, -1]), probe],
        [(complex(probe[2], y), width, 1)],
        Substrate(case.er, case.height * 1e-3, 0.0),
        dict.fromkeys((own, drill) for at, drill in case.vias for own in (at, at.conjugate())),
        [Chip(case.chip[0] * 1e-3 + 0j, "x", body, body, case.chip[1])] if case.chip else [],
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
