"""A band-pass or high-pass and then a low-pass, as one piece of copper, for a stop band that reaches far.

    P1 ═══[ band-pass ]═══[ low-pass ]═══ P2

The first stage's dimensions begin with `band_`, and the second's with `lowpass_`. `link` is the line between
them, beyond the first's own feed. The order is the first stage's.
"""

from collections.abc import Iterator
from dataclasses import replace

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout.parts.model import Part, Seam, placed
from stripwright.layout.topologies import stages
from stripwright.layout.topologies.contract import Composition, Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.options import Options, Stage
from stripwright.synth.coverage import judged_rejections
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Rejection, Specification, loss_of

_WIDE, _HIGH_PASS = 0.28, 2.2  # the bandwidth from which stubs serve, and the edges' ratio for a high-pass
# Times the centre: where half-wave resonators begin to leak, and where they pass again.
_LEAKS, _PASSES = 1.6, 1.82
_SPARE_DB = 4.0  # since the two stages resonate with each other, and leak more than their sum
_NOTHING_FAR = "no rejection lies so far above the band that it needs a low-pass"


def _is_high_pass(spec: Specification, first: Stage) -> bool:
    return first.topology == "shorted-stub" and spec.passband[1] > _HIGH_PASS * spec.passband[0]


def ways(spec: Specification, options: Options) -> Iterator[tuple[Stage, ...]]:
    if len(options.stages or ()) > 2:
        raise InputError("a cascade has two `stages`: a band-pass, and then a low-pass")
    first, second, *_ = (*(options.stages or ()), Stage(), Stage())
    usual = (
        ("shorted-stub", "coupled-line")
        if spec.fractional_bandwidth > _WIDE
        else ("hairpin", "coupled-line", "interdigital")
    )
    for name in [first.topology] if first.topology else ["open-loop"] if spec.zeros else usual:
        own = replace(first, topology=name)
        if _is_high_pass(spec, own) and not own.options.resonator_angle:
            angle = min(45.0, 180 / (1 + 1.06 * spec.passband[1] / spec.passband[0]))
            own = replace(own, options=replace(own.options, resonator_angle=round(angle, 1)))
        yield own, replace(second, topology=second.topology or "radial-stub")


def _split(spec: Specification) -> float:
    return spec.passband[1] if spec.fractional_bandwidth > _WIDE else _LEAKS * spec.centre


def shares(spec: Specification, way: tuple[Stage, ...]) -> tuple[Specification, ...]:
    """A wide band leaves all its upper rejection to the low-pass, and a narrow one what lies far out."""
    (low, high), is_wide = spec.passband, spec.fractional_bandwidth > _WIDE
    split = _split(spec)
    near = tuple(replace(each, stop=min(each.stop, split)) for each in spec.reject if each.start < split)
    far = []
    for each in (each for each in judged_rejections(spec) if each.stop > split):
        full = max(each.start, high if is_wide else _PASSES * spec.centre)
        far += [Rejection(full, each.stop, each.by + _SPARE_DB * (not is_wide))] * (full <= each.stop)
        far += [Rejection(max(each.start, split), min(full, each.stop), each.by / 2)] * (each.start < full)
    if not far:
        raise UnrealisableError(_NOTHING_FAR)

    def part(share: float) -> Specification:
        ripple = loss_of(share * spec.epsilon)
        return replace(spec, ripple=ripple, return_loss=None, max_loss=None, ripple_is_default=False)

    band = replace(part(0.7 if is_wide else 0.9), reject=near, order=spec.order or (None if near else 3))
    if _is_high_pass(spec, way[0]):
        band = replace(band, response="highpass", passband=(low,))
    edge = high * (1.0 if is_wide else 1.02)
    lowpass = replace(part(0.7 if is_wide else 0.5), reject=tuple(far), order=None, zeros=())
    return band, replace(
        lowpass, response="lowpass", passband=(edge,), edges_at_3db=is_wide and spec.edges_at_3db
    )


_MADE_OF = Composition(("band_", "lowpass_"), ways, shares)


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    band, lowpass = stages.stage_networks(_MADE_OF, spec, options)
    low, high = band.target.passbands[0][0], min(band.target.passbands[0][1], lowpass.target.passbands[0][1])
    target = replace(band.target, passbands=((low, high),))
    sections, notes = band.sections + lowpass.sections, band.notes + lowpass.notes
    return IdealNetwork(sections, spec.impedance, target, notes=notes, stages=(band, lowpass))


def knobs(frame: Frame, ideal: IdealNetwork) -> dict[str, Knob]:
    found, depth = stages.stage_knobs(_MADE_OF, frame, ideal), frame.substrate.depth
    return found | {"link": Knob("offset", 3 * depth, depth, 3 * depth + 1.5 / frame.beta(frame.feed_width))}


def place(frame: Frame, d: Dimensions) -> list[Part]:
    band, lowpass = stages.members(_MADE_OF, frame)
    first, seam = stages.opened(band.parts(d), 1)
    second, start = stages.opened(lowpass.parts(d), 0, d["link"] - d["feed_length"])
    return [*first, Seam(seam), *placed(second, seam - start)]


TOPOLOGY = Topology(
    name="cascade",
    also_called="cascaded, two-stage, with low-pass",
    realises={"bandpass": ("chebyshev",)},
    suits="a band-pass with a low-pass, for a stop band through its harmonics",
    options=("stages",),
    network=network,
    choices=lambda frame: stages.stage_choices(_MADE_OF, frame),
    knobs=knobs,
    place=place,
    shaping=lambda spec, order: (),
    needless=lambda frame: (
        _NOTHING_FAR * all(each.stop <= _split(frame.spec) for each in judged_rejections(frame.spec))
    ),
    has_zeros=True,
    composition=_MADE_OF,
)
