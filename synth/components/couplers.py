"""Hybrids, directional couplers and the bias tee, of ideal lines."""

import math
from itertools import pairwise

import numpy as np

from stripwright.synth.components.wired import Link, band_of, network_of, quarter
from stripwright.synth.networks.network import IdealNetwork, Section
from stripwright.synth.specification import Specification

_ROOT_2 = math.sqrt(2)
# By the number of branches: the admittances of the main lines, and of the branches (Reed and Wheeler, 1956).
_BRANCHES = {
    2: (_ROOT_2, (1.0, 1.0)),
    3: (_ROOT_2, (_ROOT_2 - 1, _ROOT_2, _ROOT_2 - 1)),
    4: (1.0, (0.2346, 0.5412, 0.5412, 0.2346)),
}
MOST_BRANCHES = max(_BRANCHES)
_BLOCKING = 0.02  # the capacitor's reactance, over the system's impedance


def branch_line(spec: Specification, order: int) -> IdealNetwork:
    """The branches come first, and then the main lines in pairs. Pozar, section 7.5."""
    main, branches = _BRANCHES[order]
    upper, lower = [0, *range(4, order + 2), 1], [3, *range(order + 2, 2 * order), 2]
    links: list[Link] = [
        (quarter(spec, spec.impedance / y), nodes)
        for y, *own in zip(branches, upper, lower, strict=True)
        for nodes in [tuple(own)]
    ]
    pairs = zip(pairwise(upper), pairwise(lower), strict=True)
    return network_of(
        spec, links + [(quarter(spec, spec.impedance / main), nodes) for pair in pairs for nodes in pair]
    )


def rat_race(spec: Specification) -> IdealNetwork:
    """Pozar, section 7.8."""
    arcs = {(0, 2): 1, (0, 1): 1, (2, 3): 1, (1, 3): 3}
    return network_of(
        spec, ((quarter(spec, _ROOT_2 * spec.impedance, count=n), nodes) for nodes, n in arcs.items())
    )


def coupled_lines(spec: Specification, order: int) -> IdealNetwork:
    """Of an odd number of sections, by the theory of weak coupling. Pozar, section 7.6."""
    assert spec.component and spec.component.coupling
    angles = np.pi / 2 * band_of(spec) / spec.arithmetic_centre
    terms = np.sin(angles) * np.cos(np.outer(np.arange(order) * 2 - order + 1, angles))
    shares = np.linalg.lstsq(terms.T, np.ones(len(angles)), rcond=1e-12)[0] if order > 1 else np.ones(1)
    factors = np.clip(shares * 10 ** (-spec.component.coupling / 20), 1e-4, 0.95).tolist()
    main, other = [0, *range(4, order + 3), 1], [2, *range(order + 3, 2 * order + 2), 3]
    links: list[Link] = []
    for factor, one, two in zip(factors, pairwise(main), pairwise(other), strict=True):
        ratio = math.sqrt((1 + factor) / (1 - factor))
        own = Section(
            "coupled", 90.0, spec.arithmetic_centre, None, spec.impedance * ratio, spec.impedance / ratio
        )
        links.append((own, one + two))
    return network_of(spec, links)


def bias_tee(spec: Specification, order: int, choke: float) -> IdealNetwork:
    """Quarter-wave chokes of that impedance, each shorted by a stub as low as a radial one."""
    centre = spec.arithmetic_centre
    links: list[Link] = [
        (
            Section(
                "series-capacitor", 0.0, centre, farad=1 / (2 * math.pi * centre * _BLOCKING * spec.impedance)
            ),
            (0, 1),
        )
    ]
    nodes = [1, *range(3, order + 3), 2]
    for k, pair in enumerate(pairwise(nodes)):
        links += [
            (quarter(spec, choke), pair),
            *[(quarter(spec, 0.4 * spec.impedance, "open-stub"), pair[1:])] * (k < order),
        ]
    return network_of(spec, links)
