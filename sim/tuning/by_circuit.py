"""Tunes one layout by the circuit model: to the ideal response, then to its limits, and then for yield."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from stripwright.base.arrays import Complexes, Floats
from stripwright.base.errors import UnrealisableError
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.sweep import Response, with_leaks_resolved
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tuning.candidate import Candidate
from stripwright.sim.tuning.demands import Aim, demands, passing_frequencies
from stripwright.sim.tuning.first_cuts import TOO_LARGE, FirstCut
from stripwright.sim.tuning.ideal_fit import IdealFit, fitted
from stripwright.sim.tuning.optimiser import Model, Optimiser
from stripwright.sim.tuning.shapes import LaidOut
from stripwright.sim.tuning.stocked import stocked
from stripwright.sim.tuning.variables import Variables, held_in_stock, rounded, starting_at
from stripwright.synth.attenuation import half_power_edges
from stripwright.synth.coverage import band_scale, required_frequencies, skirt_range
from stripwright.synth.specification import Specification

BatchOf = Callable[[Layout, Dimensions], Batch | None]  # None where the tolerances would ruin the copper
_NUDGE, _STEPS = 1e-4, 25
_STRETCHES = np.linspace(-1.5, 0.5, 17)  # of the bandwidth
_WITHIN_REACH_DB, _WITHIN_REACH = 4.0, 5.0  # of rejection, and times the ripple, that small steps may make up
_ENOUGH_YIELD, _WORTH_AGAIN = 0.995, 0.1
_LENGTHS, _FOR_LENGTH = 24, 0.05  # that are tried for a phasing line, and what its longest costs


def judged(cut: FirstCut, dimensions: Dimensions) -> Candidate:
    layout, frame, written = cut.layout, cut.layout.frame, rounded(dimensions)
    sweep = layout.sweep(written, required_frequencies(frame.spec, frame.order))
    sweep = with_leaks_resolved(frame.spec, sweep, lambda f: layout.sweep(written, f))
    return Candidate(cut, written, sweep, requirements(frame.spec, sweep))


def tuned(cut: FirstCut, start: Dimensions, margin: Margin) -> Candidate:
    """Never worse than its first cut, where that is within the fabrication limits."""
    spec, topology = cut.layout.frame.spec, cut.layout.topology
    aim = margin.applied(spec)
    if topology.is_lumped:
        return optimised(judged(cut, {name: knob.start for name, knob in cut.knobs.items()}))
    if topology.shaping:
        best = judged(cut, _roughly_in_place(cut, aim, start))
    else:
        fit = ideal_fit(cut, aim, start)
        best = replace(judged(cut, fit.dimensions), margin=margin, has_shape=fit.miss < 0.95)
    if best.overshoot <= TOO_LARGE and (topology.shaping or _is_within_reach(best)):
        found = optimised(best)
        # Short of meeting more, the ideal response is the better one to have.
        best = found if topology.shaping or _misses(found) < _misses(best) else best
    if best.mismatch and cut.excess == 1:
        return min(best, judged(cut, cut.dimensions), key=lambda each: each.shortfall)
    return best


def _is_within_reach(own: Candidate) -> bool:
    missed = [each for each in own.requirements if not each.met and each.kind != "mid_band_loss"]
    if own.is_hopeless or not (missed or own.overshoot > 1):
        return False
    # The limits of a flat band are too loose to stand in for its shape.
    is_rippled = own.layout.frame.spec.approximation in ("chebyshev", "elliptic")
    is_far = own.lacks_rejection > _WITHIN_REACH_DB and not any(each.limit.is_spread for each in missed)
    return not is_far and own.mismatch < _WITHIN_REACH and (own.has_shape or is_rippled)


def _misses(own: Candidate) -> tuple[int, int]:
    """How many it misses of the passband's limits, and of all."""
    missed = [each.limit for each in own.requirements if not each.met]
    return sum(each.is_match or each.is_spread for each in missed), len(missed) + (own.overshoot > 1)


def optimised(start: Candidate, batch: Batch | None = None) -> Candidate:
    """Parts that only load lines keep the values that the fit to the ideal response was made with."""
    cut, dimensions, layout = start.cut, start.dimensions, start.layout
    spec, topology = layout.frame.spec, layout.topology
    wanted = demands(layout, spec, bool(batch), by_circuit=True)
    cost = Aim(spec, start.order, wanted, batch).cost(start.requirements)
    knobs = cut.knobs if topology.shaping or topology.is_lumped else held_in_stock(cut.knobs)
    variables = Variables(starting_at(knobs, dimensions), cut.network(spec).target)
    optimiser = Optimiser(
        cost, _model(layout, variables, dimensions), LaidOut(layout, variables).fullness_near
    )
    x = variables.of(dimensions)
    if topology.is_lumped and optimiser.is_far_off(optimiser.at(x)):  # strays lower the whole band
        starts = (variables.stretched(x, own) for own in variables.band * _STRETCHES)
        x = min(starts, key=lambda own: cost.mismatch(optimiser.at(own).readings))
    found = stocked(optimiser, x, variables.bounds, variables.stock, _STEPS)
    return with_margin(judged(cut, variables.dimensions(found.x)), bool(batch))


def with_margin(own: Candidate, is_centred: bool) -> Candidate:
    """Where its limits or its yield may call for a wider band, the band that it has is the one aimed at."""
    spec = own.layout.frame.spec
    if spec.component:
        return replace(own, is_centred=is_centred)
    if not is_centred and all(
        each.kind in ("ripple", "mid_band_loss", "reject") for each in own.requirements
    ):
        return own
    f = np.linspace(*skirt_range(spec), 241)
    sweep = own.solved.sampled(f) if own.solved else own.layout.sweep(own.dimensions, f)
    return replace(own, margin=Margin.seen_in(spec, sweep), is_centred=is_centred)


def centred(usual: Candidate, batch_of: BatchOf) -> Candidate:
    """For the most yield. A wider band feels the tolerances otherwise, so a large gain is tried again."""
    best = usual if usual.batch else replace(usual, batch=batch_of(usual.layout, usual.dimensions))
    for _ in range(2):
        if best.mismatch or not best.batch or best.estimated_yield >= _ENOUGH_YIELD or best.is_hopeless:
            break
        found = optimised(best, best.batch)
        if not found.is_met or not found.costs_nothing(usual):
            break
        found = replace(found, batch=batch_of(found.layout, found.dimensions), order_limit=best.order_limit)
        gain = found.estimated_yield - best.estimated_yield
        best = found if gain > 0 or not best.is_met else best
        if gain < _WORTH_AGAIN:
            break
    return replace(
        best, is_centred=best.margin != Margin() or (best.is_centred and not best.layout.frame.spec.filters)
    )


def _model(layout: Layout, variables: Variables, home: Dimensions) -> Model:
    def model(frequencies: Floats, lossless: bool) -> Response:
        if layout.topology.is_lumped and variables.are_parts:
            chips, embedding = layout.restocked(home), layout.embedding(home, frequencies, lossless)
            return embedding.following(lambda x: chips(variables.dimensions(x)), len(variables.names))
        circuit = layout.circuit(frequencies, lossless=lossless)

        def response(x: Floats) -> tuple[Complexes, Callable[[], Complexes]]:
            s = circuit(variables.dimensions(x))

            def slope(step: Floats) -> Complexes:
                try:
                    return (circuit(variables.dimensions(x + step)) - s) / step.sum()
                except UnrealisableError:
                    return 0 * s

            nudges = np.where(x + _NUDGE < variables.bounds[1], _NUDGE, -_NUDGE)
            return s, lambda: np.array([slope(step) for step in np.diag(nudges)])

        return response

    return model


def ideal_fit(cut: FirstCut, aim: Specification, start: Dimensions) -> IdealFit:
    """Edges stated at 3 dB depend on the real skirts, so the aim is corrected until they are in place."""
    inside = {name: min(max(knob.start, knob.low), knob.high) for name, knob in cut.knobs.items()}
    symmetric, corrected, model, near = cut.layout.is_symmetric(inside), aim, cut.layout.characteristic, False
    for _ in range(4):
        target = cut.network(corrected).target
        fit = fitted(starting_at(cut.knobs, start), model, target, symmetric=symmetric, near=near)
        if not aim.edges_at_3db or fit.miss > 0.2:
            break
        start, near, sweep = fit.dimensions, True, np.linspace(*skirt_range(aim), 400)
        edges = half_power_edges(aim, sweep, 10 * np.log10(1 + np.abs(model(sweep)(start)) ** 2))
        errors = np.array(
            [(edge or wanted) / wanted for edge, wanted in zip(edges, aim.passband, strict=True)]
        )
        if np.abs(errors - 1).max() < 1e-3 * band_scale(aim):
            break
        corrected = replace(corrected, passband=tuple((corrected.passband / errors).tolist()))
    return fit


def _roughly_in_place(cut: FirstCut, aim: Specification, start: Dimensions) -> Dimensions:
    """For lines that cannot follow the ideal response: what small steps would not find."""
    layout = cut.layout
    if aim.response == "bandstop":  # a narrow notch
        f = aim.centre * np.geomspace(0.9, 1.1, 40 + int(0.8 / aim.fractional_bandwidth))
        stopped = 1 - np.abs(layout.circuit(f, lossless=True)(start)[:, 1, 0]) ** 2
        factor = np.average(f, weights=stopped**4) / aim.centre
        lengths = (name for name, knob in cut.knobs.items() if knob.kind == "length")
        start = {**start, **{name: start[name] * factor for name in lengths}, **layout.frame.fixed}
    if (network := cut.network(aim)).couplings:  # resonators come into tune best by their ripples
        knobs, target = starting_at(cut.knobs, start), replace(network.target, notches=())
        return fitted(knobs, layout.characteristic, target, symmetric=True).dimensions
    composition = layout.topology.composition
    return _phased(cut, aim, start, composition.phasing(aim) if composition else ())


def _phased(cut: FirstCut, aim: Specification, start: Dimensions, names: Sequence[str]) -> Dimensions:
    """With each of these lines at the best of all its lengths."""
    passed, best = cut.layout.characteristic(passing_frequencies(aim, 1)), dict(start)
    lines = {name: knob for name, knob in cut.knobs.items() if name in names and knob.tuned}

    def cost(dimensions: Dimensions) -> float:
        mismatch = np.log1p(np.abs(passed(dimensions) / aim.epsilon) ** 2).mean()
        return float(mismatch + _FOR_LENGTH * sum(dimensions[name] / own.high for name, own in lines.items()))

    for name, knob in [*lines.items()] * 2:
        lengths = np.linspace(1.05 * knob.low, 0.95 * knob.high, _LENGTHS).tolist()
        best = min((best | {name: length} for length in lengths), key=cost)
    return best
