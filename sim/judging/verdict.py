"""Whether the copper, as written, meets its specification, and how far the model can be trusted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from stripwright.base.printing import hz, share
from stripwright.layout.board.host import without_host
from stripwright.layout.board.model import Board
from stripwright.layout.board.rules import violations
from stripwright.layout.lines.loss import metal_misses
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.box import BoxModes, box_advice
from stripwright.sim.judging.doubts import circuit_doubts
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.figures import Figures, figures, size_of
from stripwright.sim.judging.likeness import unlikeness
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.power import power_doubts
from stripwright.sim.judging.requirements import (
    Requirement,
    is_too_lossy,
    requirements,
    shortfall,
    size_requirements,
    yield_requirements,
)
from stripwright.sim.judging.wide_sweep import shown_top
from stripwright.sim.sweep import Sweep
from stripwright.synth.attenuation import describe, half_power_edges, ideal_loss
from stripwright.synth.coverage import highest_required, judged_rejections
from stripwright.synth.specification import Specification

ModelName = Literal["circuit", "em"]

_HIGH_LOSS = 3.0  # dB
_SHALLOW = 10.0  # dB
_TOO_GENTLE = 0.2  # of the ideal 3 dB width
_NEAR_RESONANCE = 0.1
_ZERO_OUT = 0.1  # of its distance from the centre
_LARGEST = 0.5  # metres
_LOSS_REMEDIES = {
    "copper": "a thicker substrate has a higher Q, and a lower order or a wider band loses less",
    "dielectric": "the laminate's Q is the limit: use one with a lower loss tangent, or a lower order",
    "finish": "a finish with no nickel or solder loses less, and so does copper under solder mask",
    "mask": "leave the solder mask off the lines",
    "capacitors": "smaller capacitors lose less, and a comb needs those with a longer `resonator_angle`",
    "coils": "larger `coils` have a higher Q, and a lower order or a wider band loses less",
    "heat": "a thicker substrate, a laminate of lower loss or a finish with no nickel loses less",
    "radiation": "a thinner substrate or a higher permittivity radiates less",
}
_PLATE_WAVE = (
    "under a lid with no walls, a wave between the lid and the ground carries leakage round the filter, and "
    "rejection beyond about 30 dB depends on the launches; give the enclosure's length and width"
)
MODEL_NAMES = {"circuit": "circuit model", "em": "full-wave solver"}


@dataclass(frozen=True)
class Verdict:
    model: ModelName
    requirements: tuple[Requirement, ...]
    misses: tuple[str, ...]  # what else keeps it from being met, and the cause of a missed requirement
    warnings: tuple[str, ...]
    figures: Figures
    fallback: str = ""  # why the full-wave solver could not take a board that it was meant to judge
    yield_fraction: float | None = None  # of the boards within the tolerances, those that pass
    yield_remarks: tuple[str, ...] = ()  # its main cause, and what would raise it
    mesh_error: float | None = None  # in frequency, as a fraction: an estimate for the mesh that judged

    @property
    def met(self) -> bool:
        return not self.misses and all(each.met for each in self.requirements)

    @property
    def coupon(self) -> tuple[Requirement, ...]:
        """The requirements from launch to launch. Empty if the coupon was not solved."""
        is_solved = any(each.coupon for each in self.requirements)
        return tuple(each.coupon or each for each in self.requirements) * is_solved

    def with_yield(self, fraction: float | None, least: float | None) -> "Verdict":
        others = tuple(each for each in self.requirements if each.kind != "yield")
        return replace(
            self, yield_fraction=fraction, requirements=others + yield_requirements(least, fraction)
        )


def judge(
    layout: Layout | Drawn,
    dimensions: Dimensions,
    board: Board,
    model: ModelName,
    sweep: Sweep,
    wide: Sweep,
    margin: Margin,
    fallback: str = "",
) -> Verdict:
    frame = layout.frame
    if model == "em" and sweep.frequencies[-1] > shown_top(frame, wide) / 1.01:
        wide = sweep
    found, seen = requirements(frame.spec, sweep), figures(layout, dimensions, board, sweep, wide)
    # The ground of a larger board has been cut and joined for the solver.
    broken = violations(without_host(board)[0].artwork, frame.fab)
    misses = [str(replace(each, place=board.placement.seen(each.place))) for each in broken]
    has_skirts = frame.spec.filters == (frame.spec,) and not shortfall(found, of_match=True)
    is_held_back = frame.spec.reject and (
        isinstance(layout, Drawn) or (layout.topology.shaping and frame.spec.response != "bandpass")
    )
    if has_skirts and not is_held_back and _is_too_wide(margin.applied(frame.spec), seen):
        misses.append("the passband reaches far past the edges asked for, so this is not that filter")
    warnings = [
        text for pair in zip(frame.spec.filters, wide.channels, strict=False) for text in _open_ranges(*pair)
    ]
    if has_skirts and not frame.spec.reject:
        warnings += _weak_skirts(margin.applied(frame.spec), frame.order, seen, wide)
    if not frame.fab.finishes_on(frame.laminate):
        warnings.append(
            f"{frame.fab.name} is not known to make boards of {frame.laminate.name}; choose another `fab`"
        )
    warnings += _stray_zeros(frame.spec, sweep)
    for stress in filter(None, (own.stress for own in seen.channels or (seen,))):
        for is_miss, doubt in power_doubts(stress):
            (misses if is_miss else warnings).append(doubt)
    if isinstance(layout, Drawn) and layout.like:
        moved, most = unlikeness(layout.response, sweep)
        misses += [f"an edge of the band lies {share(moved, 1)} from where it was on {layout.like}"] * (
            moved > most
        )
    too_lossy = is_too_lossy(found)
    if (
        too_lossy
        and frame.spec.edge_loss >= (frame.spec.max_loss or math.inf)
        and not frame.spec.edges_at_3db
    ):
        misses.append(
            f"this response loses {frame.spec.edge_loss:.3g} dB at its edge by design; "
            "give a `ripple` under `max_loss`"
        )
    elif too_lossy or (seen.insertion_loss > _HIGH_LOSS and frame.spec.max_loss is None):
        (misses if too_lossy else warnings).extend(_loss_remedy(seen))
    if model == "circuit" and isinstance(layout, Layout):
        for fatal, doubt in circuit_doubts(layout, dimensions, can_solve=not fallback):
            (misses if fatal else warnings).append(doubt)
    if (
        model == "em"
        and any(each.limit.is_stop for each in found)
        and board.substrate.stack.has_plate_wave
        and not board.walls
    ):
        warnings.append(_PLATE_WAVE)
    if model == "em":
        warnings += metal_misses(frame.laminate, frame.spec.passband[-1])[-1:] * frame.laminate.stack.plated
    for advice in box_advice(board, highest_required(frame.spec)):
        (misses if is_leaking_box(found, seen.box) else warnings).append(advice)
    band = min((own.fractional_bandwidth or math.inf for own in frame.spec.filters), default=math.inf)
    if seen.dk_shift and seen.dk_shift > band / 5:
        warnings.append(
            f"the laminate's Dk tolerance moves the band by ±{seen.dk_shift / band:.0%} of its width; "
            "see the yield, and consider a tighter laminate"
        )
    if max(seen.size) > _LARGEST:
        warnings.append(
            f"the board is {max(seen.size):.2f} m long, more than a usual panel; "
            "a higher permittivity shrinks it, and `topology: lumped` makes it of coils and capacitors"
        )
    found += size_requirements(frame.form.max_size, size_of(layout, dimensions, board))
    return Verdict(model, found, tuple(misses), tuple(warnings), seen, fallback)


def is_leaking_box(found: tuple[Requirement, ...], box: BoxModes | None) -> bool:
    """A resonance is blamed for a miss that lies close by."""
    poles = [each.frequency for each in (*box.within, box.first_above)] if box else []
    return any(not each.met and abs(each.at / pole - 1) < _NEAR_RESONANCE for each in found for pole in poles)


def _is_too_wide(aim: Specification, seen: Figures) -> bool:
    """With no rejection to hold it back, a passband that is far too wide would meet every requirement."""
    low, high, width = seen.ripple_edges[0], seen.ripple_edges[-1], aim.passband[-1] - aim.passband[0]
    if aim.response == "bandstop":
        return not low or not high or high - low < width / 1.5
    low, high = low or 0.0, high or math.inf
    return {
        "lowpass": high > 1.3 * aim.centre,
        "highpass": low < aim.centre / 1.3,
        "bandpass": high - low > 1.5 * width,
    }[aim.response]


def _weak_skirts(aim: Specification, order: int, seen: Figures, wide: Sweep) -> Iterator[str]:
    """With no rejection asked, a filter that hardly filters would be met in silence."""
    f, way_out = wide.frequencies, "if that matters, give a `reject` and leave the order free"
    if aim.response == "lowpass" and (depth := wide.insertion_loss[f < 3 * aim.centre].max()) < _SHALLOW:
        yield f"up to three times the edge, the stop band is no deeper than {depth:.1f} dB; {way_out}"
    if aim.response == "bandpass":
        ideal = half_power_edges(aim, f, ideal_loss(aim, order, f))
        real_width, ideal_width = (
            high - low if low and high else math.nan for low, high in (seen.half_power_edges, ideal)
        )
        if (excess := real_width / ideal_width - 1) > _TOO_GENTLE:
            yield f"at 3 dB the band is {excess:.0%} wider than an ideal filter's of order {order}; {way_out}"


def _stray_zeros(spec: Specification, sweep: Sweep) -> Iterator[str]:
    """One gap places a pair of zeros, and stray couplings move them."""
    f, loss = sweep.frequencies, sweep.insertion_loss
    found = f[1:-1][(loss[1:-1] > loss[:-2]) & (loss[1:-1] > loss[2:]) & (loss[1:-1] > _SHALLOW)]
    for zero in () if spec.zeros == "auto" else spec.zeros:
        nearest = min(found.tolist(), key=lambda at: abs(at - zero), default=0.0)
        if abs(nearest - zero) > _ZERO_OUT * abs(zero - spec.centre):
            where = (
                f"lies at {hz(nearest)}" if abs(nearest - zero) < abs(zero - spec.centre) else "is filled in"
            )
            yield f"the zero that was asked for at {hz(zero)} {where}; a `reject` there would be held to"


def _open_ranges(spec: Specification, wide: Sweep) -> Iterator[str]:
    """Lines pass again at some frequency, so a rejection with no upper end is judged only so far."""
    for asked, judged in zip(spec.reject, judged_rejections(spec), strict=True):
        if math.isinf(asked.stop):
            leaks = wide.frequencies[(wide.frequencies > judged.start) & (wide.insertion_loss < asked.by)]
            if len(leaks) and leaks[0] <= judged.stop:
                continue  # the miss says enough
            beyond = (
                f"it fails from {hz(leaks[0], 3)}"
                if len(leaks)
                else f"it holds to {hz(wide.frequencies[-1], 3)}"
            )
            yield f"`{describe(asked)}` was judged only up to {hz(judged.stop)}, and {beyond}"


def _loss_remedy(seen: Figures) -> Iterator[str]:
    cause = next(iter(seen.loss_causes), "")
    if cause in _LOSS_REMEDIES:
        lost = f"{seen.insertion_loss:.1f} dB is lost at mid-band"
        yield f"{lost}, most of it to {cause}; {_LOSS_REMEDIES[cause]}"
