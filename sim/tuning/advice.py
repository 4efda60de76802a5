"""Why a tuned filter still misses, and what would work."""

import math
from collections.abc import Iterator

import numpy as np

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import hz, mm
from stripwright.layout.topologies.registry import alternatives
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.requirements import is_only_too_large
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.tuning.by_circuit import tuned
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.first_cuts import TOO_LARGE
from stripwright.synth.attenuation import ideal_loss

_SPOILING_RADIATION = 0.5  # dB at mid-band
_LEAKED = 8.0  # dB by which the lines alone would meet a rejection


def limit_advice(candidate: Candidate, is_tuned: bool) -> Iterator[str]:
    """Names each dimension that a fabrication limit holds back, with the size that it needs."""
    cut, needed = candidate.cut, candidate.dimensions
    held = cut.held_by_process(candidate.dimensions)
    if is_tuned and held and candidate.mismatch:
        try:
            freed = tuned(cut.without_process_limits(), cut.dimensions, Margin())
        except UnrealisableError:
            return
        # The process is the cause only if a finer one would do.
        needed = cut.dimensions if freed.mismatch else freed.dimensions
    others = [feed for feed in cut.layout.topology.feeds if feed != cut.layout.frame.options.feed]
    for name in held:
        knob = cut.knobs[name]
        if needed[name] < 0.9999 * knob.low:
            feed = f"`feed: {others[0]}`, " if name == "feed_gap" and others else ""
            substrate = (
                "a thicker substrate" if knob.kind == "gap" else "a thicker substrate or a lower permittivity"
            )
            yield (
                f"{name} needs about {mm(needed[name])}, under the fabrication limit of {mm(knob.low)}; "
                f"a process that holds that would work, and so may {feed}{substrate}"
            )


def radiates(verdict: Verdict) -> bool:
    return verdict.figures.loss_causes.get("radiation", 0.0) > _SPOILING_RADIATION


def is_spoilt_by_radiation(candidate: Candidate, verdict: Verdict) -> bool:
    return bool(candidate.mismatch) and radiates(verdict)


def _by_circuit(candidate: Candidate, frequency: float) -> float:
    return float(candidate.layout.sweep(candidate.dimensions, np.array([frequency])).insertion_loss[0])


def response_advice(candidate: Candidate, verdict: Verdict, is_compared: bool) -> Iterator[str]:
    layout = candidate.layout
    others = "" if is_compared else f". {alternatives(layout.frame.spec, layout.topology.name)}"
    spec, spurious = layout.frame.spec, verdict.figures.spurious
    missed = [each for each in verdict.requirements if each.margin < 0]
    if not missed:
        return
    if spec.channels and not candidate.is_hopeless and not is_only_too_large(verdict.requirements):
        yield (
            "the channels could not be tuned to meet this together. Ask for less return loss or isolation, "
            "move them apart, or give a channel another `topology` or a higher `order`"
        )
        return
    if candidate.mismatch and candidate.overshoot <= TOO_LARGE:
        cause = "with the fixed dimensions" if layout.frame.fixed else "on this substrate and process"
        if is_spoilt_by_radiation(candidate, verdict):
            radiated = verdict.figures.loss_causes["radiation"]
            cause += f", where {radiated:.1f} dB is radiated (a thinner board radiates less)"
        yield (
            f"no {layout.topology.name} layout was found that gives this passband {cause}; "
            f"it suits {layout.topology.suits}{others}"
        )
        return
    if any(each.kind == "size" for each in missed):
        sides = (
            math.ceil(1.02 * max(each.asked, each.predicted) * 2) / 2 if not each.met else each.asked
            for each in verdict.requirements
            if each.kind == "size"
        )
        yield (
            f"it does not fit; `max_size: [{', '.join(f'{side:g} mm' for side in sides)}]` would hold it, "
            f"and a laminate of higher permittivity makes it smaller{others}"
        )
    if candidate.is_hopeless:
        return
    if any(each.kind == "group_delay" for each in missed):
        yield (
            "the group delay varies too much, and a flatter one needs a wider band than this layout and the "
            "rejection leave; allow more, ask for less rejection, "
            "or try `approximation: butterworth` or `bessel`"
        )
    if any(each.kind == "flatness" for each in missed):
        yield (
            "loss rounds the band's edges, and a flatter S21 needs a wider band than this layout and "
            "the rejection leave; allow more, ask for less rejection, "
            "or use a laminate or a finish of lower loss"
        )
    for each in (each for each in missed if each.limit.is_stop):
        is_skirt = (
            spec.response == "bandpass" and abs(each.at / spec.centre - 1) < 3 * spec.fractional_bandwidth
        )
        is_ideal_enough = float(ideal_loss(spec, candidate.order, each.at)) >= abs(each.asked)
        if spurious and each.at > max(spec.passband[-1], 0.85 * spurious[0]):
            near = hz(spurious[0], 3)
            yield f"the {each.name} meets a spurious passband at {near}, which no order removes{others}"
        elif (
            verdict.model == "em"
            and not is_skirt
            and _by_circuit(candidate, each.at) > abs(each.asked) + _LEAKED
        ):
            yield (
                f"the {each.name} is missed through radiation, which passes the lines by; "
                "a thinner substrate leaks less, and so does a narrow `enclosure`"
            )
        elif layout.frame.fixed and is_ideal_enough:
            yield f"the {each.name} is missed with {', '.join(layout.frame.fixed)} fixed; free or change that"
        elif spec.order is not None:
            yield f"order {spec.order} cannot give the {each.name}; raise `order`, or leave it out"
        elif candidate.order_limit == "patience":
            way_out = "name the topology to try higher ones" if is_compared else "give a higher `order`"
            yield f"order {candidate.order} misses the {each.name}; {way_out}"
        elif candidate.order_limit == "loss":
            yield f"the {each.name} needs a higher order, which would lose too much; ask less of either"
        else:
            cause = (
                "lines that are not neighbours couple, which flattens this skirt"
                if is_skirt
                else "the lines' own stop band is shallower there than a lumped filter's"
            )
            higher = (
                "no layout of a higher order gives the passband"
                if candidate.order_limit == "layout"
                else "a higher order gains too little"
            )
            yield f"order {candidate.order} misses the {each.name}, and {higher}: {cause}{others}"
