"""A quadrature hybrid of two or more branches. The order is their number.

    P1 ═══╤═══════╤═══ P2
          │       │
    P4 ═══╧═══════╧═══ P3

Lengths run between centre lines.
"""

from collections.abc import Iterator

from stripwright.layout.parts.model import Part
from stripwright.layout.topologies.components import component, flush, length_knobs, line, width_knob
from stripwright.layout.topologies.contract import Dimensions, Frame, Knob, named, twin
from stripwright.layout.topologies.feeds import feed, feed_knobs
from stripwright.synth.components.couplers import MOST_BRANCHES, branch_line
from stripwright.synth.networks.network import IdealNetwork


def knobs(frame: Frame, network: IdealNetwork) -> dict[str, Knob]:
    n, options, gap = frame.order, frame.options, 2 * frame.fab.min_gap
    branches = [width_knob(frame, own.z0 or 0.0, bool(options.stub_turns)) for own in network.sections[:n]]
    main = width_knob(frame, network.sections[n].z0 or 0.0, bool(options.line_turns), 1.6)
    found = feed_knobs(frame) | named("branch_width", branches) | named("width", [main] * (n - 1))
    widest, across = max(own.start for own in branches), max(main.start, frame.feed_width)
    for k in range(1, n // 2 + 1):
        found |= length_knobs(
            frame, f"length{k}", network.sections[n], main.start, 0.0, widest + gap, options.line_turns
        )
    return found | length_knobs(
        frame, "branch_length", network.sections[0], widest, across / 2, across + gap, options.stub_turns
    )


def place(frame: Frame, d: Dimensions) -> Iterator[Part]:
    """Main lines fold inward, unless the branches are folded too. Those fold outward."""
    n, options, x, parts = frame.order, frame.options, 0.0, list[Part]()
    widths = [d[twin("branch_width", k, n)] for k in range(n)]
    main = max(d["feed_width"], *(d[twin("width", k, n - 1)] for k in range(n - 1)))
    turns = (options.stub_turns or 0) * ("branch_length_slot" in d)
    for k, width in enumerate(widths):
        ends = main / 2 + turns * (max(widths) - width)
        branch = line(complex(x), 1j, 1 if k else -1, "branch_length", width, turns, d, (ends, ends))
        parts, height = parts + branch, branch[-1].end.imag
        for start, inward in ((complex(x), 1j), (complex(x, height), -1j)) if k < n - 1 else ():
            own, side = d[twin("width", k, n - 1)], -inward if turns else inward
            parts += line(
                start, 1, side, twin("length", k, n - 1), own, options.line_turns, d, (max(widths) / 2,) * 2
            )
        x = parts[-1].end.real  # type: ignore[union-attr]
    for at, facing in ((complex(0, height), -1), (complex(x, height), 1), (complex(x), 1), (0j, -1)):
        parts += feed(at, facing, d, widths[0] / 2)
    yield from flush(parts, d)


TOPOLOGY = component(
    lambda spec, order, options: branch_line(spec, order),
    range(2, MOST_BRANCHES + 1),
    name="branch-line",
    also_called="branchline, branch-line hybrid, quadrature",
    realises={"hybrid": ("chebyshev",)},
    phase=90,
    suits="a hybrid of 90 deg, up to about 45 % wide",
    options=("line_turns", "stub_turns"),
    knobs=knobs,
    place=place,
)
