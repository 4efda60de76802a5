"""Wilkinson dividers: equal or unequal, of any number of sections, and trees of them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.synth.components.matches import stepped
from stripwright.synth.components.wired import Link, band_of, minimax, network_of, quarter
from stripwright.synth.networks.network import IdealNetwork, Section
from stripwright.synth.specification import Specification


@lru_cache(maxsize=64)
def wilkinson(spec: Specification, order: int) -> IdealNetwork:
    """From the common port, each section is its two arms and its resistor. Any transformers follow.

    Pozar, section 7.3; and for several sections, Cohn (1968).
    """
    assert spec.component
    z0, ways, k = spec.impedance, spec.component.ways or 2, 10 ** (-(spec.component.split or 0.0) / 20)
    arms, nodes = stepped(spec, order, z0 * (1 + k**2), z0 * k), count(ways + 1)
    resistors = _resistors(spec, [own / (z0 * k) for own in arms]) * z0 * (k + 1 / k)
    outputs = [stepped(spec, (order + 1) // 2, z0 * own, z0) if k != 1 else [] for own in (k, 1 / k)]

    def tree(root: int, ports: range) -> Iterator[Link]:
        halves = ports[: len(ports) // 2], ports[len(ports) // 2 :]
        ends = [own[0] if len(own) == 1 else next(nodes) for own in halves]
        chains = [[root, *(next(nodes) for _ in range(order + len(outputs[0]) - 1)), end] for end in ends]
        for n, (ohms, resistor) in enumerate(zip(arms, resistors.tolist(), strict=True)):
            yield quarter(spec, ohms), (*chains[0][n : n + 2],)
            yield quarter(spec, ohms / k**2), (*chains[1][n : n + 2],)
            yield (
                Section("resistor", 0.0, spec.arithmetic_centre, resistor),
                (chains[0][n + 1], chains[1][n + 1]),
            )
        for chain, lines in zip(chains, outputs, strict=True):
            yield from ((quarter(spec, own), (*chain[n : n + 2],)) for n, own in enumerate(lines, order))
        yield from (
            link for end, own in zip(ends, halves, strict=True) if len(own) > 1 for link in tree(end, own)
        )

    return network_of(spec, tree(0, range(1, ways + 1)))


def _resistors(spec: Specification, arms: list[float]) -> Floats:
    """Half of each, over the arm's load: those that match the odd mode."""
    tangent = 1j * np.tan(np.pi / 2 * band_of(spec) / spec.arithmetic_centre)

    def reflection(x: Floats) -> Complexes:
        ohms = np.zeros_like(tangent)
        for line, resistor in zip(arms, np.exp(x), strict=True):
            ohms = 1 / ((line + ohms * tangent) / (line * (ohms + line * tangent)) + 1 / resistor)
        return (ohms - 1) / (ohms + 1)

    start = np.log(np.arange(1.0, len(arms) + 1))
    return np.exp(minimax(reflection, [start], start - 1.5, start + 1.5) if len(arms) > 1 else start)
