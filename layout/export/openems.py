"""The board as a model for openEMS, an independent solver, with a script that runs it.

Copper is thin and perfect, so a finish changes nothing. The loss tangent and a chip part's inductance hold at
mid-sweep only.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from importlib import resources
from itertools import pairwise
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.base.constants import C0, EPS0
from stripwright.base.errors import InputError
from stripwright.base.printing import hz, mm
from stripwright.layout.board.boxing import reaching_walls
from stripwright.layout.board.model import GRID, Board, Chip, Port
from stripwright.layout.board.polygons import islands, slit_ring
from stripwright.layout.export.openems_grid import FEED_CELLS, default_cell, grid
from stripwright.layout.export.openems_stack import for_grid, levels
from stripwright.layout.export.openems_via import post_rows
from stripwright.layout.lines.single import microstrip
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Stack

_PERIODS = 400  # the longest run, at mid-sweep; it ends sooner once the energy has fallen by 50 dB
_PULSE, _CROSSINGS = 9 / np.pi, 10  # its length times its bandwidth; and of the model, by light
_WINDOW_BESIDE, _WINDOW_HEIGHT = 3, 5  # of a feed's way through a wall, in depths of the ground
_Point = tuple[float, float, float]


def _node(tag: str, *children: Element, **attributes: object) -> Element:
    element = Element(tag, {k: f"{v:.9g}" if isinstance(v, float) else str(v) for k, v in attributes.items()})
    element.extend(children)
    return element


def _between(tag: str, a: _Point, b: _Point, priority: int = 10, **attributes: object) -> Element:
    ends = (_node(name, X=x, Y=y, Z=z) for name, (x, y, z) in (("P1", a), ("P2", b)))
    return _node(tag, *ends, Priority=priority, **attributes)


def _box(
    axis: int,
    along: tuple[float, float],
    across: tuple[float, float],
    z: tuple[float, float],
    priority: int = 10,
) -> Element:
    """A list of one box, given along and across `axis`."""
    a, b = zip(*((along, across) if axis == 0 else (across, along)), z, strict=True)
    return _node("Primitives", _between("Box", a, b, priority))


def _frame(at: complex, axis: int) -> tuple[float, float]:
    return (at.imag, at.real) if axis else (at.real, at.imag)


def _metal(board: Board, copper: tuple[shapely.Polygon, ...], lines: list[Floats], cell: float) -> Element:
    stack, shapes = board.substrate.stack, []
    height, reach = stack.depth, lines[2][-1] if stack.is_buried else stack.depth
    # Where two edges face each other on one line, a cell's midpoint lies on both; keep it outside.
    for island in islands(shapely.buffer(copper, -0.02 * cell, join_style="mitre")):
        vertices = (_node("Vertex", X1=x, X2=y) for x, y in slit_ring(island) * GRID)
        shapes.append(_node("Polygon", *vertices, Priority=10, Elevation=height, NormDir=2))
    for via in board.artwork.vias:
        spare = cell / 1000  # so that rounding leaves no node outside
        for x, low, high in post_rows(lines[0], lines[1], via.at, via.drill):
            shapes.append(_between("Box", (x - spare, low - spare, 0), (x + spare, high + spare, reach)))
    shapes += _walls(board, lines)
    return _node("Metal", _node("Primitives", *shapes), Name="copper")


def _walls(board: Board, lines: list[Floats]) -> Iterator[Element]:
    """Those that a feed leaves through, by a window. The others are the model's own boundary."""
    depth, top = board.substrate.depth, lines[2][-1]

    def on_grid(axis: int, at: float) -> float:
        return float(lines[axis][np.abs(lines[axis] - at).argmin()])

    for facing in dict.fromkeys(port.facing for port in board.ports if board.walls):
        axis, ports = int(facing.real == 0), [port for port in board.ports if port.facing == facing]
        plane = (on_grid(axis, _frame(ports[0].at, axis)[0]),) * 2
        sills = sorted(
            on_grid(1 - axis, _frame(port.at, axis)[1] + way * (port.width / 2 + _WINDOW_BESIDE * depth))
            for port in ports
            for way in (-1, 1)
        )
        for number, span in enumerate(pairwise([lines[1 - axis][0], *sills, lines[1 - axis][-1]])):
            yield from _box(axis, plane, span, (on_grid(2, _WINDOW_HEIGHT * depth) * (number % 2), top))


def _materials(substrate: Substrate, lines: list[Floats], frequency: float) -> Iterator[Element]:
    for number, (layer, bottom, top) in enumerate(levels(substrate)):
        er = np.array([layer.anisotropy, layer.anisotropy, 1])[: 1 if layer.anisotropy == 1 else 3] * layer.er
        kappa = 2 * np.pi * frequency * EPS0 * er * layer.loss_tangent
        epsilons, kappas = (",".join(f"{value:.9g}" for value in values) for values in (er, kappa))
        slab = _box(0, (lines[0][0], lines[0][-1]), (lines[1][0], lines[1][-1]), (bottom, top), 0)
        figures = _node("Property", Epsilon=epsilons, Kappa=kappas)
        yield _node("Material", figures, slab, Name=f"slab{number or ''}", Isotropy=int(len(er) == 1))


def _lumped(number: int, chip: Chip, middle: float) -> dict[str, float]:
    """The element that has the part's reactance at mid-sweep, or a resistor's resistance."""
    if chip.kind == "resistor":
        return {"R": chip.ohm}
    below_resonance = 1 - (2 * np.pi * middle) ** 2 * chip.henry * chip.farad
    if below_resonance <= 0:
        raise InputError(
            f"capacitor {number} is above its own resonance at {hz(middle)}, which the openEMS model "
            "cannot hold; centre the sweep on the passband"
        )
    return {"C": chip.farad / below_resonance}


def _chip(number: int, board: Board, lines: list[Floats], middle: float) -> tuple[list[Element], Element]:
    """With the source that drives it. openEMS has no coil, so beside one every part is a port."""
    chip, height = board.chips[number - 1], (board.substrate.depth,) * 2
    axis = "xy".index(chip.axis)
    at, side = _frame(chip.at, axis)
    row = int(np.searchsorted(lines[axis], at))
    (a, b), across = lines[axis][row - 1 : row + 1], (side - chip.width / 2, side + chip.width / 2)
    slit = _box(axis, (0.9 * a + 0.1 * b, 0.1 * a + 0.9 * b), across, height, 20)
    value = {"R": board.impedance} if board.has_coils else _lumped(number, chip, middle)
    parts = [
        _node("Material", _node("Property", Epsilon=1), slit, Name=f"slit{number}"),
        _node(
            "LumpedElement",
            _box(axis, (a, b), across, height),
            Name=f"c{number}",
            Direction=axis,
            Caps=0,
            **value,
        ),
    ]
    if board.has_coils:
        line = lines[1 - axis][np.abs(lines[1 - axis] - side).argmin()]
        loop = (_round(lines[1 - axis], *across), _round(lines[2], *height))
        parts += [
            _node(
                "ProbeBox", _box(axis, (a, b), (line, line), height), Name=f"vp{number}", Type=0, Weight=-1
            ),
            _node(
                "ProbeBox",
                _box(axis, ((a + b) / 2,) * 2, *loop),
                Name=f"ip{number}",
                Type=1,
                Weight=1,
                NormDir=axis,
            ),
        ]
    return parts, _node(
        "Excitation",
        _box(axis, (a, b), across, height),
        Name="drive",
        Type=0,
        Excite=("-1,0,0", "0,-1,0")[axis],
    )


def _round(lines: Floats, low: float, high: float) -> tuple[float, float]:
    """The middles of the cells just outside a span."""
    middles = (lines[1:] + lines[:-1]) / 2
    return middles[middles < low].max(), middles[middles > high].min()


def _feed(
    number: int, port: Port, lines: list[Floats], stack: Stack, cell: float
) -> tuple[list[Element], list[Element], float]:
    """A line out to the boundary with its probes, the sources that can drive it, and the probes' distance."""
    height = stack.depth
    axis, sign = int(port.facing.real == 0), round(port.facing.real + port.facing.imag)
    (at, side), inward = _frame(port.at, axis), lines[axis][::-sign]
    across = (side - port.width / 2, side + port.width / 2)
    probe, source = inward[FEED_CELLS], inward[FEED_CELLS // 2]
    middle = lines[1 - axis][np.abs(lines[1 - axis] - side).argmin()]
    parts = [
        _node(
            "Metal", _box(axis, (at - sign * cell, inward[0]), across, (height, height)), Name=f"feed{number}"
        ),
        _node(
            "ProbeBox",
            _box(axis, (probe, probe), (middle, middle), (0, height)),
            Name=f"v{number}",
            Type=0,
            Weight=-1,
        ),
    ]
    for name, step in (("a", -1), ("b", 1)):
        u = (probe + inward[FEED_CELLS + step]) / 2
        loop = _box(
            axis, (u, u), (across[0] - cell, across[1] + cell), (height - cell / 2, height + cell / 2)
        )
        parts.append(_node("ProbeBox", loop, Name=f"i{number}{name}", Type=1, Weight=-sign, NormDir=axis))
    sheet = _box(axis, (source, source), across, (0, height))
    sources = [_node("Excitation", sheet, Name="drive", Type=0, Excite="0,0,-1")]
    if stack.closed:  # the same voltage to the lid, or the space between the planes is driven too
        sheet = _box(axis, (source, source), across, (height, lines[2][-1]))
        sources.append(
            _node("Excitation", sheet, Name="upward", Type=0, Excite=f"0,0,{height / stack.headroom:.9g}")
        )
    return parts, sources, abs(probe - at)


def _document(board: Board, parts: list[Element], lines: list[Floats], start: float, stop: float) -> bytes:
    middle = (start + stop) / 2
    spread = max((stop - start) / 2, 0.4 * middle)
    step = 1 / (C0 * np.sqrt(sum(np.diff(axis).min() ** -2 for axis in lines)))
    # With a resistor in each part's place nothing rings, and a static charge would keep the run from ending.
    damped = _PULSE / spread + _CROSSINGS * np.ptp(lines[0]) / C0
    walls = {f"{axis}{end}": "PEC" if board.walls else "MUR" for axis in "xy" for end in ("min", "max")}
    walls |= {"zmin": "PEC", "zmax": "PEC" if board.substrate.enclosure else "MUR"}
    for port in board.ports:
        walls[{-1: "xmin", 1: "xmax", -1j: "ymin", 1j: "ymax"}[port.facing]] = "PML_8"
    mesh = _node("RectilinearGrid", DeltaUnit=1, CoordSystem=0)
    for name, axis in zip("XYZ", lines, strict=True):
        ElementTree.SubElement(mesh, f"{name}Lines").text = ",".join(f"{at:.9g}" for at in axis)
    run = _node(
        "FDTD",
        _node("Excitation", Type=0, f0=middle, fc=spread),
        _node("BoundaryCond", **walls),
        NumberOfTimesteps=int((damped if board.has_coils else _PERIODS / middle) / step),
        endCriteria=1e-5,
        f_max=middle + spread,
    )
    root = _node(
        "openEMS", run, _node("ContinuousStructure", _node("Properties", *parts), mesh, CoordSystem=0)
    )
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n"


def openems_files(
    board: Board, start: float, stop: float, stem: str, cell: float | None = None
) -> dict[str, bytes]:
    """A model for each driven port, and STEM-openems.py with its settings. `cell` is the size at edges."""
    if len(board.ports) < 2:
        raise InputError(f"the openEMS model needs two ports or more, and this board has {len(board.ports)}")
    board.substrate.require_loss()
    middle = (start + stop) / 2
    height, cell = board.substrate.stack.nearest_ground, cell or default_cell(board)
    if not height / 200 <= cell <= height / 2:
        raise InputError(f"on this substrate the openEMS cell must be {mm(height / 200)} to {mm(height / 2)}")
    substrate = for_grid(board.substrate.at(middle), cell, board.ports[0].width)
    board = reaching_walls(replace(board, substrate=substrate))
    copper = islands(
        [
            *board.artwork.copper,
            *(chip.body().buffer(10 * GRID, join_style="mitre") for chip in board.chips),
        ]
    )
    lines = grid(board, copper, stop, cell)
    parts = [*_materials(substrate, lines, middle), _metal(board, copper, lines, cell)]
    chips = [_chip(number, board, lines, middle) for number in range(1, len(board.chips) + 1)]
    parts += [element for own, _ in chips for element in own]
    sources, ports, frequencies = {}, [], np.linspace(start, stop, 21)
    for number, port in enumerate(board.ports, 1):
        feed, sources[f"{stem}-openems-{number}.xml"], length = _feed(
            number, port, lines, substrate.stack, cell
        )
        parts += feed
        # The closed forms serve only to move the waves from the probes to the port.
        line = microstrip(port.width, substrate, middle)
        slowness = np.sqrt([microstrip(port.width, substrate, f).eeff for f in frequencies])
        radians = 2 * np.pi * frequencies / C0 * slowness * length
        ports.append({"ohms": line.z0, "nepers": line.dielectric_loss * length, "radians": radians.tolist()})
    settings: dict[str, object] = {"start": start, "stop": stop, "impedance": board.impedance, "cell": cell}
    if board.has_coils:
        sources |= {f"{stem}-openems-{k}.xml": [own] for k, (_, own) in enumerate(chips, len(ports) + 1)}
        settings["parts"] = [[1 / own.farad, *own.circuit[1:]] for own in board.chips]
    return {
        **{name: _document(board, [*parts, *source], lines, start, stop) for name, source in sources.items()},
        f"{stem}-openems.json": json.dumps(
            settings | {"models": list(sources), "ports": ports}, indent=1
        ).encode(),
        f"{stem}-openems.py": resources.files(__package__).joinpath("openems_run.py").read_bytes(),
    }
