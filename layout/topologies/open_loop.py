"""Cross-coupled open loops, after Hong and Lancaster (1996): a quadruplet, or a triplet, in a row.

                ┌──┐┌──┐
                 3 ││ 4                        ┌─ ─┐
                └──┘└──┘                       └─2─┘
           ╷ ─┐ ┌──┐┌──┐ ┌─ ╷                ┌──┐ ┌──┐
           │1 │ │2    5│ │ 6│          P1 ═══┤1     3├═══ P2
           └─┬┘ └──┘└──┘ └┬─┘                └──┘ └──┘
    P1 ══════╝            ╚══════ P2

An even order has a quadruplet, with a zero on each side of the band. An odd order has a triplet, with one:
above the band if its two loops face each other with their openings, and below if with their backs. Each
`length` is a loop's centre line, which sets its height. `cross_gap` places the zeros.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.layout.lines.single import open_end_extension
from stripwright.layout.parts.model import Part, Seam, Strip
from stripwright.layout.parts.paths import path
from stripwright.layout.topologies import resonators
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.loops import Loop, overlaps
from stripwright.layout.topologies.options import Options
from stripwright.synth.networks.cross_coupled import at_zeros, cross_coupled
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.order import choose_order
from stripwright.synth.specification import Specification
from stripwright.synth.zeros import least_order_with_zeros

_ORDERS = range(3, 9)
_BOTTOM, _RIGHT, _TOP, _LEFT = range(4)
_IMPEDANCES = (1.3, 1.6, 2.0, 1.0)  # over the system's; narrow lines couple more, and leave room for the tap
_CORNERS = 2.2  # widths of centre line that the four mitres take away


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    zeros = () if spec.zeros == "auto" else spec.zeros
    if order not in _ORDERS:
        raise UnrealisableError(f"it is made with {_ORDERS[0]} to {_ORDERS[-1]} resonators")
    if zeros and (len(zeros) != 2 - order % 2 or (len(zeros) == 2 and not zeros[0] < spec.centre < zeros[1])):
        raise UnrealisableError(
            "it has one zero at an odd order, and one on each side of the band at an even order; "
            "change `zeros` or `order` to suit"
        )
    return cross_coupled(spec, order, options.resonator_impedance)


def least_order(spec: Specification, lumped: int) -> int:
    order = max(_ORDERS[0], least_order_with_zeros(replace(spec, zeros=spec.zeros or "auto"), spare=1.0))
    return order + (bool(spec.zeros) and spec.zeros != "auto" and (order + len(spec.zeros)) % 2)


def choices(frame: Frame) -> Iterator[Options]:
    highest = frame.impedance(1.42 * frame.fab.min_width)
    own = (
        frame.options.resonator_impedance or min(highest, ratio * frame.spec.impedance)
        for ratio in _IMPEDANCES
    )
    return (replace(frame.options, resonator_impedance=impedance) for impedance in dict.fromkeys(own))


def _opens_up(order: int, k: int, d: Dimensions) -> bool:
    """The outer loops take turns, so that their two kinds of coupling add. Begun so, strays tilt least."""
    return ((order - 1) // 2 - k) % 2 == ("cross_gap" in d)


def _loops(order: int, d: Dimensions) -> list[Loop]:
    """Those of the left half, from port 1. The lower row hangs from y = 0."""
    width, side, opening, row = d["width"], d["side"], d["opening"], (order - 1) // 2

    def height(k: int, across: float) -> float:
        return max(2.2 * width, (d[f"length{k}"] + opening) / 2 - across)

    loops: list[Loop] = []
    right = -(d.get("cross_gap") or d["back_gap"]) / 2 - width / 2
    for k in range(row, 0, -1):
        size = complex(side, height(k, side))
        where, place = (_TOP if _opens_up(order, k, d) else _BOTTOM), side / 2
        if k == row:
            where, place = (
                (_RIGHT, d.get("opening_place", size.imag / 2)) if "cross_gap" in d else (_TOP, side)
            )
        elif k == 1:
            place = 0.0 if where == _BOTTOM else side
        loops.insert(0, Loop.of(right - size, size, where, place, opening, width))
        right -= side + width + d.get(f"gap{k - 1}", 0.0)
    up = 1j * (width + d[f"gap{row}"])
    if order % 2:
        size = complex(d["top_side"], height(row + 1, d["top_side"]))
        return [
            *loops,
            Loop.of(
                up - size.real / 2, size, _TOP if "cross_gap" in d else _BOTTOM, size.real / 2, opening, width
            ),
        ]
    size = complex(side, height(row + 1, side))
    return [
        *loops,
        Loop.of(
            up - side - (d[f"gap{row + 1}"] + width) / 2,
            size,
            _LEFT,
            d.get("top_opening_place", size.imag / 2),
            opening,
            width,
        ),
    ]


def _tap_line(order: int, d: Dimensions) -> tuple[complex, complex, complex]:
    """The first loop's voltage null, the way from there to the tap, and the way that its feed leaves."""
    points = _loops(order, d)[0].points
    left, bottom, top = min(p.real for p in points), min(p.imag for p in points), 0.0
    if order <= 4 and "cross_gap" in d:
        return complex(left, bottom / 2), -1j, -1
    is_fed_from_below = order <= 4 or _opens_up(order, 1, d)
    return (
        complex(left + d["side"], bottom if is_fed_from_below else top),
        -1,
        -1j if is_fed_from_below else 1j,
    )


def knobs(frame: Frame, ideal: IdealNetwork) -> dict[str, Knob]:
    assert ideal.cross_coupled
    found = {"width": resonators.width_knob(frame, 1.42 * frame.fab.min_width), **feed_knobs(frame)}
    n, width, depth, least = frame.order, found["width"].start, frame.substrate.depth, frame.fab.min_gap
    beta, row, matrix = frame.beta(width), (frame.order - 1) // 2, ideal.cross_coupled.matrix
    opening = max(1.5 * least, 1.2 * depth)
    whole = math.pi / beta - 2.4 * open_end_extension(width, frame.substrate) + _CORNERS * width
    side = (whole + opening) / 4
    if side < opening + 3.2 * width:
        raise UnrealisableError(
            "at this frequency its loops would be too small for their lines; use a thinner substrate"
        )
    held = {
        "side": side,
        "opening": opening,
        "tap_width": min(frame.feed_width, max(width / 2, 1.5 * frame.fab.min_width)),
    }
    ratio = resonators.external_ratio(frame, width, ideal.external_q[0], math.pi / 2)
    tap, corner = resonators.tap_angle(ratio) / beta, (width + held["tap_width"]) / 2
    held |= {"top_side": min(1.45 * side, 2 * side - 3 * width - depth)} if n % 2 else {}
    found |= {name: Knob("offset", value, tuned=False) for name, value in held.items()}
    if frame.spec.zeros not in ((), "auto") and not n % 2:
        # Stray couplings move both zeros the same way. Where the loops open sets those, and so undoes it.
        clear = opening / 2 + 1.2 * width
        found |= dict.fromkeys(
            ("opening_place", "top_opening_place"),
            Knob("offset", min(1.15 * clear, side / 2), clear, side - clear),
        )
    cross = "back_gap" if n % 2 and ideal.target.notches[0] < frame.spec.centre else "cross_gap"
    for k in range(1, row + 2):
        tuning = (ideal.sections[k - 1].at_hz + ideal.sections[-k].at_hz) / 2
        is_cornered = (k == 1 and n > 4) or (k == row and cross == "back_gap")
        own = whole - is_cornered * _CORNERS * width / 4
        found[f"length{k}"] = resonators.length_knob(own * frame.spec.centre / tuning)
    gaps = [f"gap{k}" for k in range(1, n // 2 + 1)]
    loops = _loops(
        n, {name: knob.start for name, knob in found.items()} | dict.fromkeys([*gaps, cross], depth)
    )
    pairs = [*zip(loops, [*loops[1:], loops[-1].mirrored()], strict=True)][: n // 2]
    wanted = [(matrix[k, k + 1] + matrix[n - k, n + 1 - k]) / 2 for k in range(1, n // 2 + 1)]
    for name, pair, coupling in zip(
        [*gaps, cross],
        [*pairs, (loops[row - 1], loops[row - 1].mirrored())],
        [*wanted, matrix[row, n + 1 - row]],
        strict=True,
    ):
        weights = overlaps(*pair, 1.01 * (depth + width))
        found[name] = resonators.gap_knob(
            frame, width, abs(coupling) * frame.spec.fractional_bandwidth, *weights
        )
    is_beside_null = n <= 4 and cross == "cross_gap"
    low, high = (tap / 3, side / 2 - 1.1 * corner) if is_beside_null else (corner, side - 1.2 * corner)
    return found | {"tap": Knob("offset", tap, low, high)}


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    loops, width = _loops(frame.order, d), d["width"]
    loops += [loop.mirrored() for loop in loops[: frame.order // 2][::-1]]
    yield from (strip for loop in loops for strip in loop.strips(width))
    origin, along, out = _tap_line(frame.order, d)
    tap, line = origin + along * d["tap"], d["feed_width"]
    neck = tap + out * (width / 2 + frame.substrate.depth)
    yield from (Strip(tap, neck, d["tap_width"]), Strip(-tap.conjugate(), -neck.conjugate(), d["tap_width"]))
    corner = neck + out * (line / 2 + 2 * frame.substrate.depth)
    # A feed from above or below turns, and runs on past the loop's side.
    way = (
        [neck]
        if out == -1
        else [neck, corner, complex(min(origin.real - d["side"], corner.real - line), corner.imag)]
    )
    for side, own in ((-1, way), (1, [-point.conjugate() for point in way])):
        yield from (Seam(own[0]), *path(own, line), *feed(own[-1], side, d))


def needless(frame: Frame) -> str:
    free = replace(frame.spec, order=None)
    if frame.spec.zeros or (free.reject and least_order(free, 0) < choose_order(free).order):
        return ""
    return "no rejection lies so near the band that zeros would save a resonator"


TOPOLOGY = Topology(
    name="open-loop",
    also_called="open loops, square loop, square open-loop, cross-coupled, quasi-elliptic, split ring",
    realises={"bandpass": ("chebyshev",)},
    suits="2 to 10 % wide, with zeros for a steep skirt, and no vias",
    options=("resonator_impedance",),
    network=network,
    choices=choices,
    knobs=knobs,
    place=place,
    least_order=least_order,
    order_step=2,  # so that a pair of zeros stays a pair
    shaping=at_zeros,
    needless=needless,
    has_zeros=True,
)
