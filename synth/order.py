"""The order that a specification's rejection needs."""

import math
from dataclasses import dataclass

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.synth.approximations import period_ratio
from stripwright.synth.attenuation import describe
from stripwright.synth.bisection import threshold
from stripwright.synth.prototype import DEEPEST_FLOOR, asked_floor, prototype
from stripwright.synth.specification import HALF_POWER_DB, MAX_ORDER, Rejection, Specification, ripple_factor
from stripwright.synth.transformation import frequencies_at, normalised, passbands

ROUNDING_DB = 1e-6


@dataclass(frozen=True)
class Demand:
    """One rejection, as the low-pass prototype sees it."""

    rejection: Rejection
    frequency: float  # its point nearest the passband
    omega: float  # |Ω| there
    stop_edges: tuple[float, ...]  # the frequencies with that |Ω|: for a band, the symmetrised pair
    fractional: float  # the order that just meets it; infinite if none does
    reached: float  # its least attenuation in dB at the chosen order

    @property
    def met(self) -> bool:
        return self.reached >= self.rejection.by - ROUNDING_DB


@dataclass(frozen=True)
class OrderChoice:
    order: int
    given: bool
    demands: tuple[Demand, ...]

    @property
    def decided_by(self) -> Demand | None:
        """The rejection that needs the highest order."""
        return max(self.demands, key=lambda demand: (demand.fractional, -demand.omega), default=None)

    @property
    def fractional(self) -> float | None:
        return self.decided_by.fractional if self.decided_by else None


def choose_order(spec: Specification, equal_terminations: bool = False) -> OrderChoice:
    """The given order, or else the lowest whose ladder meets every rejection."""
    if spec.order is None and not spec.reject:
        raise InputError(
            "nothing sets the order; give `order: 5`, say, or a rejection such as "
            "`reject: [{at: 3 GHz, by: 30 dB}]`"
        )
    needs = [_fractional_order(spec, rejection) for rejection in spec.reject]

    def choice(order: int) -> OrderChoice:
        shape = prototype(spec, order, equal_terminations).shape
        demands = []
        for rejection, need in zip(spec.reject, needs, strict=True):
            frequency, nearest, farthest = _span(spec, rejection)
            edges = frequencies_at(spec, nearest) if math.isfinite(nearest) else (frequency,)
            reached = shape.least_loss(nearest, farthest)
            demands.append(Demand(rejection, frequency, nearest, edges, need, reached))
        return OrderChoice(order, spec.order is not None, tuple(demands))

    if spec.order is not None:
        return choice(spec.order)
    lowest = max(1, math.ceil(min(max(needs), MAX_ORDER + 1) - 1e-9))
    for order in range(lowest, MAX_ORDER + 1):
        found = choice(order)
        if all(demand.met for demand in found.demands):
            return found
    raise UnrealisableError(_out_of_reach(spec, spec.reject[needs.index(max(needs))], max(needs)))


def _out_of_reach(spec: Specification, rejection: Rejection, need: float) -> str:
    if need <= MAX_ORDER and spec.has_notches:
        cause = "every order that is steep enough needs a negative element"
    elif MAX_ORDER < need < math.inf:
        cause = f"it needs order {math.ceil(need)}"
    else:
        cause = "its skirt is too gentle at every order"
    steeper = {"elliptic": "", "chebyshev": " An elliptic filter is steeper."}.get(
        spec.approximation, " Chebyshev and elliptic filters are steeper."
    )
    return (
        f"no {spec.approximation} ladder up to order {MAX_ORDER} gives {describe(rejection)}: {cause}. "
        f"Ask for less, move it away from the passband, or allow more ripple.{steeper}"
    )


def _span(spec: Specification, rejection: Rejection) -> tuple[float, float, float]:
    """The rejection's frequency nearest the passband, and its least and greatest |Ω|."""
    if any(rejection.start <= high and rejection.stop >= low for low, high in passbands(spec)):
        raise InputError(
            f"the rejection of {describe(rejection)} reaches into the passband of this {spec.response}; "
            "move it into the stop band"
        )
    if rejection.by > DEEPEST_FLOOR:
        raise InputError(f"no filter gives {describe(rejection)}; ask for at most {DEEPEST_FLOOR:g} dB")
    ends = sorted((abs(float(normalised(spec, end))), end) for end in (rejection.start, rejection.stop))
    spans_centre = rejection.start <= spec.centre <= rejection.stop
    return ends[0][1], ends[0][0], math.inf if spans_centre else ends[1][0]


def _fractional_order(spec: Specification, rejection: Rejection) -> float:
    omega = _span(spec, rejection)[1]
    edge = 1.0 if spec.edges_at_3db else spec.epsilon
    stop = ripple_factor(rejection.by)
    if stop <= edge or math.isinf(omega):
        return 0.0
    if spec.approximation == "butterworth":
        return math.log(stop / edge) / math.log(omega)
    if spec.approximation == "chebyshev" and spec.edges_at_3db:
        to_stop, to_edge = (math.acosh(max(1, factor / spec.epsilon)) for factor in (stop, 1))
        return threshold(lambda n: math.cosh(to_stop / n) <= omega * math.cosh(to_edge / n), 0.1, 1e6)
    sets_floor = spec.has_notches and rejection.by == asked_floor(spec)
    if spec.approximation == "chebyshev" or (sets_floor and spec.approximation == "inverse-chebyshev"):
        return math.acosh(stop / edge) / math.acosh(omega)
    if sets_floor and not spec.edges_at_3db:
        return period_ratio(edge / stop) / period_ratio(1 / omega)
    return _interpolated_order(spec, omega, rejection.by)


def _interpolated_order(spec: Specification, omega: float, wanted: float) -> float:
    """Where no formula exists: linear in dB between the last order that fails and the first that holds."""
    before = HALF_POWER_DB if spec.edges_at_3db else spec.edge_loss
    for order in range(1, MAX_ORDER + 1):
        loss = float(prototype(spec, order).shape.loss(omega))
        if loss >= wanted:
            return order - (loss - wanted) / (loss - before)
        before = loss
    return math.inf
