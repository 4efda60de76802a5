"""A design with parts as a SPICE subcircuit."""

import math
import re
from collections.abc import Iterator

import numpy as np

from stripwright.base.printing import hz
from stripwright.engine.design import BuiltFilter
from stripwright.layout.export.text import ascii_text
from stripwright.sim.circuit.strays import Branch, branches_of
from stripwright.synth.coverage import in_passband

_POINTS, _NARROW = 40, 0.3


def has_subcircuit(design: BuiltFilter) -> bool:
    """Over a wide band, printed resonators are not a few coils and capacitors."""
    if not design.board.chips or not design.circuit:
        return False
    topology, spec = design.lines.topology, design.spec
    is_narrow = spec.response == "bandpass" and spec.fractional_bandwidth < _NARROW
    return topology.is_lumped or (is_narrow and not topology.composition)


def subcircuit_text(design: BuiltFilter) -> str:
    layout, board, sweep = design.lines, design.board, design.sweep
    places = np.flatnonzero(in_passband(design.spec, sweep.frequencies))
    places = np.unique([*places[:: 1 + len(places) // _POINTS], places[-1]])
    parts = layout.parts(design.equivalent)
    f, name = sweep.frequencies[places], re.sub(r"\W+", "_", ascii_text(design.name)).strip("_") or "filter"
    branches, miss = branches_of(parts, layout.frame.laminate, board.impedance, f, sweep.s[places])
    nodes = [f"p{k}" for k in range(1, len(board.ports) + 1)]
    head = [
        f"* {ascii_text(design.name)}: the parts, their strays and the copper. Node 0 is the ground.",
        f"* In the passband, up to {hz(f[-1])}, S21 is within {math.ceil(miss * 100) / 100:.2f} dB "
        "of the design's.",
        "* It is for AC analysis. It leaves out the coupling between coils, and the leak past the filter.",
        f".subckt {name} {' '.join(nodes)}",
    ]
    nodes += [*(f"{own.lower()}{end}" for own in board.references for end in "ab"), "0"]
    lines, last = [], None
    for number, own in enumerate(branches, 1):
        reference = board.references[own.part] if own.part >= 0 else ""
        lines += [f"* {reference or 'The copper'}"] * (own.part != last)
        lines += _elements(own, [nodes[k] for k in own.nodes], number, reference * (own.part != last))
        last = own.part
    return "\n".join([*head, *lines, f".ends {name}", ""])


def _elements(branch: Branch, ends: list[str], number: int, reference: str) -> Iterator[str]:
    """The one that is the part itself has its `reference`."""
    values = {"R": branch.ohm, "L": branch.henry, "C": branch.farad}
    values = {letter: value for letter, value in values.items() if value and math.isfinite(value)}
    nodes = [ends[0], *(f"x{number}_{k}" for k in range(1, len(values) + bool(branch.skin[0]))), ends[1]]
    for letter, value in zip("RL", branch.skin, strict=True) if branch.skin[0] else ():
        yield f"{letter}k{number} {nodes[-2]} {nodes[-1]} {value:.7g}"
    for k, (letter, value) in enumerate(values.items()):
        name = reference if reference[:1] == letter else f"{letter}s{number}"
        yield f"{name} {nodes[k]} {nodes[k + 1]} {value:.7g}"
