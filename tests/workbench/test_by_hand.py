import numpy as np
import pytest

from stripwright.engine.by_hand import ByHand
from stripwright.sim.judging.solved import Solved
from support.building import designed, usual


@pytest.mark.parametrize(("share", "solves"), [(0.0, 1), (0.01, 1), (0.3, 2)])
def test_a_slider_gives_the_solvers_response_and_solves_again_when_it_must(share, solves, monkeypatch):
    design = designed(usual("interdigital", center="5 GHz", order=2), "em")
    again, calls = Solved.again, []
    monkeypatch.setattr(Solved, "again", lambda *given: calls.append(given) or again(*given))
    name = next(name for name in design.dimensions if name.startswith("length"))
    board, sweep = ByHand(design).moved({name: design.dimensions[name] * (1 + share)} if share else {})
    solved = again(board, design.meshings).sampled(sweep.frequencies)
    assert np.abs(sweep.s - solved.s).max() < 0.01 and len(calls) == solves
