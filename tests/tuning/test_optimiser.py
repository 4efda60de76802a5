"""The optimiser on models that have a known best, and what the search makes of its results."""

import re

import numpy as np
import pytest
from scipy.signal import cheb1ap

import stripwright as library
from stripwright.sim.tuning.cost import Cost, Priority
from stripwright.sim.tuning.optimiser import Optimiser
from stripwright.synth.limits import Limit
from support.building import BAND, designed, usual


def ladder(frequencies, _):
    """Series and shunt elements in turn, between ports of 1 Ω, at angular frequencies."""

    def s(x):
        chain = np.eye(2, dtype=complex)
        for k, value in enumerate(np.exp(x)):
            step = np.tile(np.eye(2, dtype=complex), (len(frequencies), 1, 1))
            step[:, k % 2, 1 - k % 2] = 1j * frequencies * value
            chain = chain @ step
        (a, b), (c, d) = chain.transpose(1, 2, 0)
        return np.array([[a + b - c - d, 2 + 0 * a], [2 + 0 * a, d + b - c - a]]).transpose(2, 0, 1) / (
            a + b + c + d
        ).reshape(-1, 1, 1)

    return lambda x: (s(x), lambda: np.array([(s(x + step) - s(x)) / 1e-6 for step in 1e-6 * np.eye(len(x))]))


@pytest.mark.parametrize("seed", range(5))
def test_the_deepest_rejection_for_a_ripple_is_chebyshevs(seed):
    ripple = Limit("ripple", "ripple", "mismatch", 0.1, bands=((0.0, 1.0),))
    stop = Limit("reject", "rejection", "loss", 60.0, True, ((2.0, 2.0),))
    demands = [(ripple, Priority(30.0, 0.0, 400.0)), (stop, Priority(3.0, 0.0, 10.0, 100.0))]
    start = np.log([0.8, 1.3, 1.6, 1.3, 0.8]) + np.random.default_rng(seed).uniform(-0.15, 0.15, 5)
    cost = Cost(demands, np.sin(np.linspace(0.02, np.pi / 2, 80)), None, [])
    found = Optimiser(cost, ladder).best(start, (np.full(5, -3.0), np.full(5, 3.0)), 60)
    _, poles, gain = cheb1ap(5, 0.1)
    s21 = ladder(np.array([2.0]), False)(found.x)[0][0, 1, 0]
    assert abs(s21) == pytest.approx(abs(gain / np.prod(2j - poles)), rel=0.03)
    assert np.exp(found.x) == pytest.approx([1.1468, 1.3712, 1.9750, 1.3712, 1.1468], rel=0.03)  # Matthaei's


def test_a_greatest_size_holds_the_optimiser_back():
    stop = Limit("reject", "rejection", "loss", 60.0, True, ((2.0, 2.0),))
    optimiser = Optimiser(
        Cost([(stop, Priority(1.0, 0.0, 10.0))], np.ones(1), None, []), ladder, lambda x: np.exp(x).sum() / 5
    )
    found = optimiser.best(np.zeros(3), (np.full(3, -3.0), np.full(3, 3.0)), 30)
    assert 0.99 < found.fullness <= 1


@pytest.mark.slow
def test_minimise_chooses_the_smallest_or_the_least_lossy(no_yield):
    keys = BAND | {"order": 3, "substrate": "ro4003c-32mil"}
    small, low = (library.compare(keys, minimise=what, tune="circuit") for what in ("size", "loss"))
    areas = [np.prod(each.verdict.figures.size) for each in small.designs if each.met]
    losses = [each.verdict.figures.insertion_loss for each in low.designs if each.met]
    assert areas == sorted(areas) and losses == sorted(losses) and len(areas) > 2
    assert small.reason.endswith("is the smallest.") and low.reason.endswith("loses least.")
    plain = designed(keys | {"topology": low.designs[0].topology})
    assert losses[0] <= plain.verdict.figures.insertion_loss


def test_what_is_far_too_large_is_said_without_the_solver(no_yield):
    keys = {
        "response": "lowpass",
        "passband": "148 MHz",
        "reject": "288-1000 MHz:45 dB",
        "max_size": "80 x 50 mm",
        "avoid": "parts",
    }
    steps = []
    design = library.build(keys, substrate="fr4-1.6mm", progress=steps.append)
    assert not design.met and "it does not fit; `max_size: [" in " ".join(design.verdict.misses)
    assert not any("sweep" in step for step in steps)
    assert {each.kind for each in design.verdict.requirements if not each.met} == {"size"}


@pytest.mark.parametrize(
    ("keys", "is_met"),
    [
        (usual("interdigital", reject="2.15 GHz:25 dB"), False),
        (usual("hairpin", max_loss=2.5, substrate="fr4-0.4mm"), False),
        (usual("hairpin", center="1.27 GHz", bandwidth="4 %", substrate="ro4003c-32mil"), True),
    ],
    ids=["order", "loss", "yield"],
)
def test_each_cure_that_is_named_gives_the_figures_that_it_states(with_cures, keys, is_met):
    design = library.build(keys, tune="circuit")
    named = re.findall(r"With `(.+?)` it is met and yields (\d+) %, with (\S+) dB", "\n".join(design.notes))
    assert design.met == is_met and 1 <= len(named) <= 2
    for line, percent, lost in named:
        key, value = re.split(": | ", line.removeprefix("--"))
        cured = library.build(keys, tune="circuit", **{key: value}).verdict
        assert cured.met and 100 * cured.yield_fraction == pytest.approx(int(percent), abs=1)
        assert cured.figures.insertion_loss == pytest.approx(float(lost), abs=0.02)
        assert not is_met or cured.yield_fraction > design.verdict.yield_fraction


@pytest.mark.slow
@pytest.mark.parametrize(
    ("channels", "limits"),
    [
        (["0.96 GHz", "1.7-1.9 GHz", "3.4-3.7 GHz"], {"return_loss": 12, "isolation": 25}),
        (["1.2 GHz", "2.4-2.5 GHz"], {"return_loss": 14, "isolation": 20}),
    ],
)
def test_a_multiplexer_with_a_low_pass_is_met(no_yield, channels, limits):
    own = [{"response": "bandpass" if "-" in band else "lowpass", "passband": band} for band in channels]
    design = designed({"response": "multiplexer", "channels": own, "substrate": "ro4003c-32mil"} | limits)
    assert design.met, str(design)


@pytest.mark.slow
def test_a_quadruplets_zeros_lie_where_they_were_asked(no_yield):
    keys = {"response": "bandpass", "passband": "2.35-2.55 GHz", "order": 4, "zeros": "2.25 GHz, 2.67 GHz"}
    design = designed(keys | {"topology": "open-loop", "substrate": "ro4003c-32mil"}, "em")
    network = library.simulate(design, np.linspace(2.1e9, 2.9e9, 401), refine=1.3)
    below, above = (network[band] for band in ("2.1-2.35ghz", "2.55-2.9ghz"))
    zeros = [own.f[own.s_mag[:, 1, 0].argmin()] for own in (below, above)]
    assert design.met and zeros == pytest.approx([2.25e9, 2.67e9], abs=0.02e9)
