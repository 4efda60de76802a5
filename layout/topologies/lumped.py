"""An LC ladder of any response, or a multiplexer of them, as parts on a board. `lc_board.py` lays it out."""

import math
from collections.abc import Iterator
from dataclasses import replace

from stripwright.base.constants import C0
from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.printing import hz
from stripwright.layout.stock.catalogue import Stock
from stripwright.layout.topologies.contract import Frame, Topology
from stripwright.layout.topologies.form import PRINTED_IS_SMALL
from stripwright.layout.topologies.lc_board import lc_knobs, lc_place
from stripwright.layout.topologies.lc_choices import HIGHEST, LOWEST, lc_choices
from stripwright.layout.topologies.options import Options, Stage
from stripwright.synth.channels import channel_orders
from stripwright.synth.lc_networks import lc_ladder, lc_multiplexer
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.order import choose_order
from stripwright.synth.specification import Approximation, Position, Specification

_EVERY: tuple[Approximation, ...] = ("chebyshev", "butterworth", "elliptic", "inverse-chebyshev", "bessel")
_NARROWEST = 0.08
_ROOM_FOR_LINES = 1 / 3  # wavelengths: a quarter wave with its feeds


def _fewer_coils(spec: Specification) -> Position:
    return "series" if spec.response == "highpass" else "shunt"


def _orders(spec: Specification, order: int) -> tuple[int, ...]:
    """The free channels rise together."""
    least = channel_orders(spec)
    return tuple(
        own.order or n + max(0, order - max(least)) for own, n in zip(spec.channels, least, strict=True)
    )


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    if spec.channels:
        given = tuple(own.order for own in options.stages or () if own.order)
        return lc_multiplexer(spec, given if len(given) == len(spec.channels) else _orders(spec, order))
    return lc_ladder(spec, order, options.first or _fewer_coils(spec))


def choices(frame: Frame) -> Iterator[Options]:
    spec, options, refusals = frame.spec, frame.options, []
    ways = [replace(options, first=options.first or own) for own in (_fewer_coils(spec), "series", "shunt")]
    if spec.channels:
        if any(
            own.topology not in (None, "lumped") or own.options != Options() for own in options.stages or ()
        ):
            raise InputError(
                "the channels of a `lumped` multiplexer take no topology or options of their own"
            )
        ways = [replace(options, stages=tuple(Stage("lumped", own) for own in _orders(spec, frame.order)))]
    for own in (unique := dict.fromkeys(ways)):
        try:
            yield from lc_choices(frame, own, network(spec, frame.order, own).ladders)
        except UnrealisableError as error:
            refusals.append(error)
    if len(refusals) == len(unique):
        raise refusals[0]


def needs_no_parts(frame: Frame) -> str:
    """Why a free choice need not try any filter of parts."""
    spec, form = frame.spec, frame.form
    if form.avoid:
        return f"it needs {form.avoid[0]}, which `avoid` rules out"
    if not LOWEST <= spec.passband[0] <= spec.passband[-1] <= HIGHEST:
        return f"filters of parts are made from {hz(LOWEST)} to {hz(HIGHEST)}"
    wavelength = C0 / spec.passband[0] / math.sqrt(frame.substrate.er)
    is_cramped = max(form.max_size or [math.inf]) < _ROOM_FOR_LINES * wavelength
    if spec.passband[0] > PRINTED_IS_SMALL and not (
        is_cramped or form.minimise == "size" or form.stock != Stock()
    ):
        return f"above {hz(PRINTED_IS_SMALL)} parts are tried only by name, or where lines have no room"
    return ""


def needless(frame: Frame) -> str:
    is_narrow = frame.spec.response == "bandpass" and frame.spec.fractional_bandwidth < _NARROWEST
    return needs_no_parts(frame) or "so narrow a ladder needs extreme values; coupled-lc has none" * is_narrow


TOPOLOGY = Topology(
    name="lumped",
    also_called="LC, LC ladder, ladder, lumped element, discrete",
    realises={
        **dict.fromkeys(("lowpass", "highpass", "bandpass", "bandstop"), _EVERY),
        "multiplexer": ("chebyshev",),
    },
    suits="coils and capacitors, from 1 MHz to 3 GHz",
    options=("first", "capacitor_package", "coils", "paired"),
    network=network,
    choices=choices,
    knobs=lc_knobs,
    place=lambda frame, d: lc_place(frame, network(frame.spec, frame.order, frame.options), d),
    least_order=lambda spec, lumped: lumped if spec.channels else choose_order(spec, True).order,
    needless=needless,
    is_lumped=True,
)
