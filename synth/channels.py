"""What each channel of a multiplexer must do by itself."""

from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import hz
from stripwright.synth.coverage import judged_passbands
from stripwright.synth.specification import Rejection, Specification
from stripwright.synth.zeros import needed_order

# Alone, a filter that reflects doubles the voltage at its input. Beside a matched channel it does not.
# A wide channel spends that gain on the match, since no arm is an open circuit all over it.
_JUNCTION_DB = 4.0
_USUAL, _STEEPEST = 5, 15


def alone(spec: Specification) -> tuple[Specification, ...]:
    """Each channel, with the isolation as a rejection of the others' passbands."""
    is_narrow = all(own.response == "bandpass" for own in spec.channels)
    by = max(3.5, (spec.isolation or 0.0) - _JUNCTION_DB * is_narrow)
    found = []
    for own in spec.channels:
        others = (band for other in spec.channels if other is not own for band in judged_passbands(other))
        found.append(replace(own, reject=(*own.reject, *(Rejection(low, high, by) for low, high in others))))
    return tuple(found)


def lumped_order(spec: Specification) -> int:
    """Of a filter, or of a multiplexer's steepest channel. A component's topology knows its own."""
    if spec.component:
        return spec.order or 1
    return max(channel_orders(spec)) if spec.channels else needed_order(spec)


def swept_order(spec: Specification) -> int:
    """That of drawn copper is not known. Its passband is swept as finely as this order needs."""
    is_open = not (spec.order or spec.reject or spec.channels)
    return _USUAL if is_open else max(_USUAL, lumped_order(spec))


def channel_orders(spec: Specification, most: int = _STEEPEST) -> list[int]:
    """Of the lumped filters."""
    orders = []
    for number, own in enumerate(alone(spec), 1):
        try:
            orders.append(needed_order(own))
        except UnrealisableError:
            orders.append(most + 1)
        if orders[-1] > most and not own.order:
            edges = (edge for other in spec.channels for edge in other.passband if edge not in own.passband)
            gap = min(abs(edge - near) for edge in edges for near in own.passband)
            raise UnrealisableError(
                f"channel {number} would need an order above {most} for {spec.isolation:g} dB of isolation, "
                f"with only {hz(gap, 3)} between it and the next. "
                "Ask for less, or move the channels apart."
            )
    return orders
