"""Two or three filters that share port 1, each on an arm that turns it into an open circuit for the others.

                          P4
                      [channel 3]
                           ║
    P2 ═══[ channel 1 ]════╬════[ channel 2 ]═══ P3
                           ║
                           P1

A channel's dimensions begin with `ch1_`, `ch2_` or `ch3_`. Its arm has an `arm_length` and an `arm_width`,
and the common port a `match_length` and a `match_width`. The order is the highest of the channels'.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout.board.model import Port
from stripwright.layout.parts.assembly import copper_reach
from stripwright.layout.parts.model import Fan, Part, Seam, Strip, placed
from stripwright.layout.topologies import stages
from stripwright.layout.topologies.contract import Composition, Dimensions, Frame, Knob, Topology
from stripwright.layout.topologies.feeds import feed
from stripwright.layout.topologies.options import Options, Stage
from stripwright.synth.channels import alone
from stripwright.synth.coverage import judged_passbands, mid_band
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification, loss_of

_WIDE = 0.28  # the bandwidth from which stubs serve
_HALF_WAVE_LEAKS, _QUARTER_WAVE_LEAKS = 1.6, 2.5  # times the centre
_OWN_SHARE = 0.7  # of the reflection that is allowed; the junction has the rest
_CLEAR = 4  # substrate heights between a filter and any other line
_WAYS_OUT = (-1 + 0j, 1 + 0j, 1j)


def _topologies(own: Specification, spec: Specification) -> tuple[str, ...]:
    """For one channel, the best first. Beside a low-pass, no channel may short its input at DC."""
    has_lowpass = any(other.response == "lowpass" for other in spec.channels)
    top = max(each.stop for each in own.reject if math.isfinite(each.stop)) / own.centre
    if own.response == "lowpass":
        return "radial-stub", "stepped-impedance"
    if own.response == "highpass" or (own.fractional_bandwidth > _WIDE and top < 1 and has_lowpass):
        return ("capacitor-stub",) if has_lowpass else ("shorted-stub", "capacitor-stub")
    if own.zeros:
        return ("open-loop" if top < _HALF_WAVE_LEAKS else "cascade",)
    if own.fractional_bandwidth > _WIDE:
        return (
            ("coupled-line",)
            if has_lowpass
            else ("shorted-stub", "coupled-line")
            if top < 2
            else ("cascade",)
        )
    if top < _HALF_WAVE_LEAKS:
        return ("coupled-line", "hairpin") if has_lowpass else ("hairpin", "coupled-line")
    return ("interdigital", "cascade") if top < _QUARTER_WAVE_LEAKS and not has_lowpass else ("cascade",)


def ways(spec: Specification, options: Options) -> Iterator[tuple[Stage, ...]]:
    given = options.stages or (Stage(),) * len(spec.channels)
    if len(given) != len(spec.channels):
        raise InputError(
            "a multiplexer has one of `stages` for each channel; give each channel its own keys instead"
        )
    names = [_topologies(own, spec) for own in alone(spec)]
    yield from dict.fromkeys(
        tuple(_as(stage, own[rank], spec) for stage, own in zip(given, names, strict=True))
        for rank in (0, -1)
    )


def _as(stage: Stage, topology: str, spec: Specification) -> Stage:
    """Beside a low-pass, a tapped resonator would load its passband with twice the open line."""
    if stage.topology:
        return stage
    options = stage.options
    if any(own.response == "lowpass" for own in spec.channels):
        if topology == "coupled-line":
            options = replace(options, feed=options.feed or "coupled")
        elif topology == "cascade" and not options.stages and not any(own.zeros for own in spec.channels):
            options = replace(options, stages=(Stage("coupled-line", options=Options(feed="coupled")),))
    return replace(stage, topology=topology, options=options)


def shares(spec: Specification, way: tuple[Stage, ...]) -> tuple[Specification, ...]:
    found = []
    for own, stage in zip(alone(spec), way, strict=True):
        own = replace(
            own, ripple=loss_of(_OWN_SHARE * own.epsilon), return_loss=None, ripple_is_default=False
        )
        if stage.topology == "capacitor-stub" and own.response == "bandpass":
            own = replace(own, response="highpass", passband=own.passband[:1])
        found.append(own)
    return tuple(found)


def phasing(spec: Specification) -> tuple[str, ...]:
    """A low-pass's first line is in series with its arm, and gives way to it."""
    numbered = list(enumerate(spec.channels, 1))
    first = (f"ch{k}_length1" for k, own in numbered if own.response == "lowpass")
    return *first, *(f"arm_length{k}" for k, _ in numbered)


_MADE_OF = Composition(("ch1_", "ch2_", "ch3_"), ways, shares, phasing)


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    channels = stages.stage_networks(_MADE_OF, spec, options)
    inner = (
        (max(low, own.target.passbands[0][0]), min(high, own.target.passbands[0][1]))
        if asked.edges_at_3db
        else (low, high)
        for asked, own in zip(spec.channels, channels, strict=True)
        for low, high in judged_passbands(asked)
    )
    target = replace(channels[0].target, passbands=tuple(sorted(inner)), notches=())
    return IdealNetwork(
        tuple(each for own in channels for each in own.sections), spec.impedance, target, stages=channels
    )


def knobs(frame: Frame, ideal: IdealNetwork) -> dict[str, Knob]:
    if frame.form.in_line:
        raise UnrealisableError("its ports cannot all lie on one axis; leave out `ports: in-line`")
    found, least = stages.stage_knobs(_MADE_OF, frame, ideal), _CLEAR * frame.substrate.depth / 2
    line = found["feed_width"].start
    width = Knob("width", line, max(frame.fab.min_width, line / 4), 2.5 * line)
    for k, own in enumerate(frame.spec.channels, 1):
        lowest = min(other.centre for other in frame.spec.channels if other is not own)
        # An arm that is long at a low-pass's edge would short its passband, as an open stub.
        is_stub = any(other.response == "lowpass" for other in frame.spec.channels if other is not own)
        longest = 1.6 * least + (0.3 if is_stub else 1.1 * math.pi) / frame.beta(line, lowest)
        found |= {f"arm_length{k}": Knob("offset", 1.5 * least, least, longest), f"arm_width{k}": width}
    quarter = math.pi / 2 / frame.beta(line, max(map(mid_band, frame.spec.channels)))
    return found | {
        "match_length": Knob("offset", least + quarter / 2, least, least + 2 * quarter),
        "match_width": width,
    }


def place(frame: Frame, d: Dimensions) -> list[Part]:
    line, clear = d["feed_width"], _CLEAR * frame.substrate.depth
    junction: list[Part] = []
    channels: dict[int, list[Part]] = {}
    numbered = [*enumerate(stages.members(_MADE_OF, frame), 1)]
    # Each stands clear of those before it. A low-pass comes last, since it can use a long arm: another
    # channel's would short the low-pass's band.
    for k, member in sorted(numbered, key=lambda own: own[1].frame.spec.response == "lowpass"):
        own, start = stages.opened(member.parts(d), 0, clear / 2 - d["feed_length"])
        reach, out = copper_reach(placed(own, -start)), _WAYS_OUT[k - 1]
        is_flipped = (reach[1j] > 1.5 * reach[-1j]) == (out == 1)  # the first two hang towards port 1
        own = placed(placed(own, -start), 0j, out, is_flipped)
        beyond = _in_the_way(own, out, [part for other in channels.values() for part in other], clear)
        root = out * 1.25 * line
        end = root + out * (d[f"arm_length{k}"] + (beyond + clear / 2 if beyond > 0 else 0))
        junction += [Strip(0j, root, line), Strip(root, end, d[f"arm_width{k}"])]
        channels[k] = [Seam(end), *placed(own, end)]
    root, end = -1.25j * line, -1.25j * line - 1j * d["match_length"]
    junction += [Strip(0j, root, line), Strip(root, end, d["match_width"]), *feed(end, -1j, d)]
    return _fed_from_outside(
        [*junction, *(part for k, _ in numbered for part in channels[k])], d["feed_length"]
    )


def _in_the_way(own: list[Part], out: complex, others: list[Part], clear: float) -> float:
    """How far those of the `others` that lie across its width reach in the direction `out`."""
    span, left, right = copper_reach(own), 1j * out, -1j * out
    reaches = (copper_reach([part]) for part in others if isinstance(part, Strip | Fan))
    across = (each for each in reaches if min(each[left] + span[right], each[right] + span[left]) > -clear)
    return max((each[out] for each in across), default=0.0)


def _fed_from_outside(parts: list[Part], beyond: float) -> list[Part]:
    """With each feed long enough to stand out `beyond` all other copper."""
    for port in [part for part in parts if isinstance(part, Port)]:
        own = next(part for part in parts if isinstance(part, Strip) and part.end == port.at)
        short = (
            copper_reach([part for part in parts if part is not own])[port.facing]
            + beyond
            - (port.at / port.facing).real
        )
        end = port.at + port.facing * max(short, 0.0)
        parts = [
            replace(own, end=end) if part is own else replace(port, at=end) if part is port else part
            for part in parts
        ]
    return parts


TOPOLOGY = Topology(
    name="multiplexer",
    also_called="diplexer, triplexer",
    realises={"multiplexer": ("chebyshev",)},
    suits="two or three channels on one port",
    options=("stages",),
    network=network,
    choices=lambda frame: stages.stage_choices(_MADE_OF, frame),
    knobs=knobs,
    place=place,
    shaping=lambda spec, order: (),
    composition=_MADE_OF,
)
