"""A Wilkinson divider of one or more sections, or a tree of them.

              ┌─┐   ┌─┐  P2
            ┌─┘ └─┬─┘ └─╥
    P1 ═════┤    R1    R2
            └─┐ ┌─┴─┐ ┌─╨
              └─┘   └─┘  P3

Each arm has one U-turn where there is room. Those to port 3 have a `lower_width` if the split is unequal, and
then `out` lines transform both sides to the system's impedance. A `link` joins two levels of a tree.
"""

from collections.abc import Iterator
from dataclasses import replace

from stripwright.layout.board.chips import Package
from stripwright.layout.board.model import AsSold, Chip
from stripwright.layout.parts.assembly import copper_reach
from stripwright.layout.parts.model import Part, Seam, Strip, placed
from stripwright.layout.topologies.components import HAIR, component, flush, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.layout.topologies.loading import package_of, resistors
from stripwright.synth.components.dividers import wilkinson
from stripwright.synth.networks.network import IdealNetwork

_WIDER, _APART = (
    1.25,
    4,
)  # by which tuning may widen an arm; and depths between two lines that must not couple


def _package(frame: Frame) -> Package:
    return package_of(frame, smallest_from=12e9)


def _turns(frame: Frame) -> int:
    return 1 if frame.options.line_turns is None else frame.options.line_turns


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    assert frame.spec.component
    found, chip, n, own = feed_knobs(frame), _package(frame), frame.order, frame.spec.component
    sides, feed_width = ("", "lower_")[: 1 + bool(own.split)], frame.feed_width
    widths = {
        f"{side}width{k + 1}": width_knob(frame, network.sections[3 * k + j].z0 or 0.0, True, _WIDER)
        for k in range(n)
        for j, side in enumerate(sides)
    }
    widest = max(knob.high for knob in widths.values())
    half = max((feed_width + widths["width1"].start) / 2, chip.span / 2 + max(widest / 2, chip.land)) + HAIR
    found |= widths | {"spacing": Knob("offset", 2 * half, tuned=False)}
    for k in range(1, n + 1):
        width = max(widths[f"{side}width{k}"].start for side in sides)
        least = (
            (widest + feed_width) / 2 + frame.fab.min_gap if k in (1, n) else chip.width + frame.fab.min_gap
        )
        more = (width - half) * (k == 1)
        found |= length_knobs(
            frame, f"length{k}", network.sections[3 * k - 3], width, more, least, _turns(frame)
        )
        if f"length{k}_slot" in found:
            knob = found[f"length{k}"]
            found[f"length{k}"] = replace(knob, low=knob.low + feed_width / 2 * (k == n))
        stock = resistors(frame, ohms := network.sections[3 * k - 1].z0 or 0.0)
        found[f"r{k}"] = Knob("resistor", ohms, min(stock[0], ohms), max(stock[-1], ohms), stock=stock)
    outputs = network.sections[3 * n :] if own.split else ()
    for number, section in enumerate(outputs):
        name = f"{sides[number // (len(outputs) // 2)]}out{number % (len(outputs) // 2) + 1}"
        found[f"{name}_width"] = knob = width_knob(frame, section.z0 or 0.0, widest=_WIDER)
        found |= length_knobs(frame, f"{name}_length", section, knob.start, 0.0, widest, None)
    for level in range(1, (own.ways or 2).bit_length() - 1):
        least = feed_width + 2 * frame.substrate.depth + widest
        found[f"link{level}"] = Knob("offset", 1.5 * least, least, least + 3 / frame.beta(feed_width))
    return found


def _stage(frame: Frame, d: Dimensions) -> tuple[list[Part], float]:
    """From the origin to the last resistor, and where that is along x."""
    chip, half, x, parts = _package(frame), d["spacing"] / 2, 0.0, list[Part]()
    for k in range(1, frame.order + 1):
        widths = {1j: d[f"width{k}"], -1j: d.get(f"lower_width{k}", d[f"width{k}"])}
        for side, width in widths.items():
            # The narrower arm's turns take less room, which its straight end makes up.
            last = 2 * _turns(frame) * (max(widths.values()) - width) + d["feed_width"] / 2 * (
                k == frame.order
            )
            arm = line(x + side * half, 1, side, f"length{k}", width, _turns(frame), d, (0.0, last))
            parts += [*[Strip(0j, side * half, width)] * (k == 1), *arm]
        x = arm[-1].end.real
        parts += [Strip(x + side * half, x + side * chip.span / 2, chip.width) for side in widths]
        sizes = chip.span, chip.width, float("inf"), chip.henry, d[f"r{k}"], chip.name, chip.land
        parts.append(Chip(complex(x), "y", *sizes, "resistor", sold=AsSold(tolerance=0.01)))
    return parts, x


def _tree(frame: Frame, d: Dimensions, ways: int) -> list[Part]:
    """Its outputs leave along x, from the top down."""
    (parts, x), width, apart = _stage(frame, d), d["feed_width"], _APART * frame.substrate.depth
    link = d.get(f"link{ways.bit_length() - 2}", 0.0)
    onward = [Strip(0j, complex(link / 2), width)] if link else [*feed(0j, 1, d, width / 2)]
    # Behind a seam, the circuit model solves a branch once for all that are like it.
    branch = (
        [
            Seam(complex(link / 2)),
            Strip(complex(link / 2), complex(link), width),
            *placed(_tree(frame, d, ways // 2), link),
        ]
        if link
        else []
    )
    reach = max(copper_reach([*onward, *branch])[1j] + apart / 2, d["spacing"] / 2 + 1.5 * width)
    for side in (1j, -1j):
        parts += [
            Strip(x + side * d["spacing"] / 2, x + side * reach, width),
            *placed(onward, x + side * reach),
        ]
    return [*parts, *placed(branch, x + 1j * reach), *placed(branch, x - 1j * reach)]


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    assert frame.spec.component
    ways, parts = frame.spec.component.ways or 2, [*feed(0j, -1, d, d["width1"] / 2)]
    if ways > 2:
        yield from flush([*parts, *_tree(frame, d, ways)], d)
        return
    stage, x = _stage(frame, d)
    parts += stage
    for side, prefix in ((1j, ""), (-1j, "lower_")):
        at = x + side * d["spacing"] / 2
        for name in (
            own.removesuffix("_width")
            for own in sorted(d)
            if own.startswith(f"{prefix}out") and own.endswith("_width")
        ):
            parts.append(Strip(at, at := at + side * d[f"{name}_length"], d[f"{name}_width"]))
        parts += feed(at, side, d)
    yield from flush(parts, d)


TOPOLOGY = component(
    lambda spec, order, options: wilkinson(spec, order),
    range(1, 8),
    name="wilkinson",
    also_called="Wilkinson divider",
    realises={"divider": ("chebyshev", "butterworth")},
    suits="a divider or combiner whose outputs are isolated",
    options=("line_turns",),
    knobs=knobs,
    place=place,
)
