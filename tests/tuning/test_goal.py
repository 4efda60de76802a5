import random

import numpy as np
import pytest

from stripwright.layout.topologies.options import Options
from stripwright.layout.topologies.registry import ideal_network
from stripwright.sim.tuning.goal import goal_for
from stripwright.synth.specification import Specification


@pytest.mark.parametrize("topology", ["hairpin", "interdigital", "coupled-line", "shorted-stub"])
@pytest.mark.parametrize("order", [2, 3, 4, 8, 11, 14])
def test_a_chebyshev_band_is_held_once_at_each_of_its_alternating_extrema(topology, order):
    chance = random.Random(order)
    for _ in range(10):
        low = chance.uniform(1e9, 20e9)
        ratio = chance.uniform(1.5, 2.5) if topology == "shorted-stub" else chance.uniform(1.02, 1.25)
        spec = Specification("bandpass", "chebyshev", (low, ratio * low), 0.1, order=order)
        goal = goal_for(ideal_network(topology, spec, order, Options()).target, symmetric=True)
        wanted = goal.wanted.real[np.argsort(goal.frequencies)]
        assert wanted * wanted[0] == pytest.approx((-1.0) ** np.arange(order + 1), abs=1e-3)
