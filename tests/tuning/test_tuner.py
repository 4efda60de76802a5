from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import find_peaks

from stripwright.base.errors import StripwrightError
from stripwright.engine.comparison import best_design
from stripwright.engine.drafting import Method
from stripwright.sim.judging.requirements import shortfall
from stripwright.spec.reader import job_from_mapping
from support.building import BARE, BASIC, designed, edges, loss, said, usual
from support.designs import EXAMPLES, example_design

pytestmark = pytest.mark.usefixtures("no_yield")

SEMI_LUMPED = ("stepped-impedance", "open-stub")


def lossless(design):
    """A dense sweep of 10 log(1 + |S11/S21|²), which takes none of the verdict's frequencies."""
    spec = design.job.specification
    low, high = spec.passband[0], spec.passband[-1]
    f = np.linspace(
        *((1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low) if low < high else (1e6, 1.5 * high)), 1200
    )
    s = design.layout.circuit(f, lossless=True)(design.dimensions)
    return f, 10 * np.log10(1 + np.abs(s[:, 0, 0] / s[:, 1, 0]) ** 2)


def assert_edges_just_outside(design, f, attenuation, level):
    spec = design.job.specification
    low, high = edges(f, attenuation, level, spec.centre / (2 if spec.response == "lowpass" else 1))
    width = spec.passband[-1] - spec.passband[0] or spec.passband[-1]
    assert 0 <= high - spec.passband[-1] < 0.04 * width
    if spec.response == "bandpass":
        assert 0 <= spec.passband[0] - low < 0.04 * width


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_met(name):
    design = example_design(name, "circuit")
    assert design.met, str(design)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*BASIC, "hairpin", "open-stub"])
@pytest.mark.parametrize(("order", "ripple"), [(3, 0.5), (4, 0.1), (7, 0.05)])
def test_the_ripple_is_equal_with_every_reflection_zero_and_the_edges_in_place(name, order, ripple):
    design = designed(usual(name, order=order, ripple=ripple))
    f, attenuation = lossless(design)
    turns = (find_peaks(sign * attenuation, prominence=ripple / 10)[0] for sign in (1, -1))
    peaks, zeros = (attenuation[k[f[k] < 1.005 * design.job.specification.passband[-1]]] for k in turns)
    # A low-pass has half its zeros at negative frequencies, and one or two at DC.
    is_low = name in SEMI_LUMPED
    assert design.met, said(design)
    assert len(zeros) == ((order - 1) // 2 if is_low else order)
    assert zeros.max() < ripple / 10
    assert 0.6 * ripple < peaks.min() <= peaks.max() <= ripple
    assert peaks.min() > 0.9 * peaks.max()
    assert_edges_just_outside(design, f, attenuation, ripple)


@pytest.mark.parametrize("name", BASIC)
def test_a_butterworth_is_flat_and_has_half_power_at_its_edges(name):
    design = designed(usual(name, approximation="butterworth"))
    f, attenuation = lossless(design)
    middle = 0 if name in SEMI_LUMPED else 2.45e9
    assert design.met
    assert (
        attenuation[np.abs(f - middle) < 0.3 * (design.job.specification.passband[-1] - middle)].max() < 0.05
    )
    assert_edges_just_outside(design, f, attenuation, 10 * np.log10(2))


@pytest.mark.parametrize("name", BASIC)
def test_edges_may_be_given_at_3_db(name):
    design = designed(usual(name, edges="3 dB", ripple=0.1))
    assert design.met
    assert_edges_just_outside(design, *lossless(design), 10 * np.log10(2))


@pytest.mark.parametrize("name", BASIC)
def test_return_loss_alone_holds_at_both_ports_with_loss(name):
    design = designed(usual(name, return_loss=22))
    band = design.job.specification.passband
    s = design.layout.circuit(np.linspace(band[0] if band[1:] else 1e7, band[-1], 500))(design.dimensions)
    assert design.met
    assert 22 <= min(loss(s[:, 0, 0]).min(), loss(s[:, 1, 1]).min()) < 28


def test_a_bessel_low_pass_has_a_flatter_delay_than_a_butterworth():
    spread, f = {}, np.linspace(1e8, 2e9, 100)
    for approximation in ("bessel", "butterworth"):
        design = designed(usual("stepped-impedance", order=5, approximation=approximation))
        delay = np.diff(np.unwrap(np.angle(design.layout.circuit(f)(design.dimensions)[:, 1, 0])))
        spread[approximation] = np.ptp(delay)
        assert design.met
    assert spread["bessel"] < spread["butterworth"] / 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        usual("interdigital", order=2),
        usual(
            "comb",
            order=2,
            ripple=0.05,
            center="2.57 GHz",
            bandwidth="5.7 %",
            substrate="ro3003-20mil",
            options={"feed": "tapped", "resonator_angle": 45, "resonator_impedance": 50},
        ),
        usual("coupled-line", order=15, bandwidth="15 %", substrate="rt5880-0.787mm"),
        usual("stepped-impedance", order=15),
        usual("comb", substrate={"er": 3.66, "height": "0.508 mm", "copper": "0 um", "Df": 0}),
        usual("interdigital", center="10 GHz", substrate="alumina-15mil", fab="thin-film"),
        usual("stepped-impedance", passband="20 GHz", substrate="fused-silica-5mil", fab="thin-film"),
        usual("hairpin", center="5 GHz", substrate="silicon-525um", fab="thin-film"),
        usual("coupled-line", substrate="ro4003c-60mil", fab="milled"),
        usual("hairpin", substrate="rt6010-0.635mm", fab="fine-milled"),
        usual("comb", substrate="jlc7628"),
        usual("open-stub", substrate="oshpark-4layer"),
        usual("interdigital", substrate="ro3003-20mil", options={"feed": "coupled"}),
        usual("comb", substrate="ro4003c-60mil", bandwidth="4 %", options={"feed": "coupled"}),
        usual("shorted-stub", "highpass", approximation="butterworth"),
        usual("open-stub", "bandstop", edges="3 dB"),
        usual(
            "open-stub",
            "bandstop",
            order=8,
            ripple=0.2,
            passband=["3.84 GHz", "8.66 GHz"],
            substrate={"er": 3.55, "height": "0.635 mm", "Df": 0, "roughness": 0, "finish": "bare"},
        ),
    ],
    ids=lambda keys: f"{keys['topology']}-{keys['order']}-{keys['substrate']}"[:40],
)
def test_an_unusual_but_fair_specification_is_met(keys):
    design = designed(keys)
    assert design.met, str(design)


def test_tuning_is_deterministic():
    keys = usual("comb")
    assert (
        best_design(job_from_mapping(keys), Method("circuit", "usual")).dimensions
        == designed(keys).dimensions
    )


@pytest.mark.parametrize(
    "keys",
    [
        usual("comb", options={"feed": "tapped", "resonator_angle": 45, "resonator_impedance": 50}),
        usual(
            "coupled-line", fixed={"gap1": "1.5 mm"}, options={"feed": "tapped", "resonator_impedance": 50}
        ),
        usual("stepped-impedance", order=5, ripple=0.5, options={"z_high": 65, "z_low": 38}),
        usual("stepped-impedance", fixed={"length2": "1 mm"}, options={"z_high": 100, "z_low": 25}),
    ],
)
def test_tuning_never_ends_worse_than_the_first_cut(keys):
    first = designed(keys, "none")
    tuned, untuned = (
        [shortfall(own.verdict.requirements, of_match) for of_match in (True, False)]
        for own in (designed(keys), first)
    )
    assert tuned <= untuned


def test_a_free_order_rises_until_the_rejection_is_met_and_a_given_one_stays():
    free = example_design("textbook-butterworth", "circuit")
    lumped = int(np.ceil(np.log10(10**3.5 - 1) / (2 * np.log10(6 / 2.5))))
    held = best_design(
        replace(free.job, specification=replace(free.job.specification, order=lumped)),
        Method("circuit", "usual"),
    )
    assert free.met and free.order > lumped
    assert f"raised from {lumped}" in said(free)
    assert not held.met and held.order == lumped
    assert "`order`" in said(held)


@pytest.mark.slow
def test_the_order_is_not_raised_past_the_loss_allowed_and_the_verdict_says_so():
    keys = usual("interdigital", order=None, reject=[{"at": "2.28 GHz", "by": 24}])
    free, held = designed(keys), designed(keys | {"max_loss": 3})
    assert free.met and free.order > held.order
    assert not held.met and "would lose too much" in said(held)


@pytest.mark.slow
def test_a_long_butterworth_has_steeper_skirts_than_a_shorter_one_and_stays_flat():
    substrate = {"er": 2.2, "height": "1.27 mm", "Df": 0, "roughness": 0, "finish": "bare"}
    keys = usual("interdigital", approximation="butterworth", bandwidth="4.8 %", substrate=substrate)
    lower_skirts = []
    for order in (7, 9):
        f, attenuation = lossless(designed(keys | {"order": order}))
        assert attenuation[np.abs(f / 2.45e9 - 1) < 0.014].max() < 0.15
        lower_skirts.append(np.interp(2.35e9, f, attenuation))
    assert lower_skirts[1] > lower_skirts[0] + 2


def test_the_order_is_not_raised_against_a_spurious_passband():
    reject = [{"at": "2 GHz", "by": 25}, {"from": "4.5 GHz", "to": "5.5 GHz", "by": 40}]
    design = designed(usual("coupled-line", order=None, max_loss=3, reject=reject, fab=BARE))
    assert [each.kind for each in design.verdict.requirements if not each.met] == ["reject"]
    assert "spurious" in said(design)


@pytest.mark.parametrize(
    ("name", "dimension", "text", "value"),
    [
        ("coupled-line", "width", "0.8 mm", 0.8e-3),
        ("hairpin", "slot", "2 mm", 2e-3),
        ("comb", "c1", "1.5 pF", 1.5e-12),
        ("stepped-impedance", "width_high", "0.3 mm", 0.3e-3),
    ],
)
def test_the_rest_is_tuned_round_a_fixed_dimension(name, dimension, text, value):
    design = designed(usual(name, fixed={dimension: text}))
    assert design.met, said(design)
    assert design.dimensions[dimension] == pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "fixed", "named"),
    [
        ("coupled-line", {"gap9": "0.4 mm"}, "gap9.*gap1"),
        ("comb", {"c1": "1 mm"}, "c1"),
        ("comb", {"c1": "1 nF"}, "c1"),
        ("hairpin", {"tap": "40 mm"}, "tap"),
    ],
)
def test_a_fixed_dimension_that_cannot_be_is_refused_by_name(name, fixed, named):
    with pytest.raises(StripwrightError, match=named):
        designed(usual(name, fixed=fixed))


@pytest.mark.slow
def test_a_fixed_dimension_that_costs_a_rejection_is_blamed():
    keys = usual("coupled-line", reject=[{"at": "2 GHz", "by": 27}])
    design = designed(keys | {"fixed": {"gap1": "0.25 mm"}})
    assert designed(keys | {"fixed": {"gap1": "0.45 mm"}}).met and not design.met
    assert "fixed" in said(design) or "gap1" in said(design)


@pytest.mark.parametrize("name", ["hairpin", "interdigital"])
def test_a_lossy_band_is_widened_until_its_corners_have_the_return_loss(name):
    keys = usual(name, order=5, return_loss="20 dB", substrate="fr4-0.8mm")
    design = designed(keys)
    assert design.met and "widened" in said(design), said(design)
    s = design.layout.circuit(np.linspace(*design.job.specification.passband, 301))(design.dimensions)
    assert loss(s[:, 0, 0]).min() >= 20
    assert "widened" not in said(designed(keys | {"substrate": "rt5880-0.787mm", "order": 3}))
