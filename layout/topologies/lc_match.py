"""A match of coils and capacitors. The order is their number, and `lc_board.py` lays them out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stripwright.base.errors import UnrealisableError
from stripwright.layout.topologies.components import component
from stripwright.layout.topologies.contract import Frame
from stripwright.layout.topologies.lc_board import lc_knobs, lc_place
from stripwright.layout.topologies.lc_choices import lc_choices
from stripwright.layout.topologies.lumped import needs_no_parts
from stripwright.layout.topologies.options import Options
from stripwright.synth.components.matches import ladder, load_of
from stripwright.synth.components.wired import band_of
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.networks.response import network_response
from stripwright.synth.specification import Position, Specification


def _firsts(spec: Specification, order: int, options: Options) -> list[Position]:
    """The better match first."""

    def reflection(first: Position) -> float:
        s = network_response(ladder(spec, order, first), f := band_of(spec))
        return round(float(np.abs(load_of(spec).terminating(f, s, spec.impedance)[:, 0, 0]).max()), 2)

    both: tuple[Position, ...] = ("series", "shunt")
    return [options.first] if options.first else sorted(both, key=reflection)


def network(spec: Specification, order: int, options: Options) -> IdealNetwork:
    return ladder(spec, order, _firsts(spec, order, options)[0])


def choices(frame: Frame) -> Iterator[Options]:
    firsts, refusals = _firsts(frame.spec, frame.order, frame.options), []
    for options in (replace(frame.options, first=own, paired=bool(frame.options.paired)) for own in firsts):
        try:
            yield next(lc_choices(frame, options, network(frame.spec, frame.order, options).ladders))
        except UnrealisableError as error:
            refusals.append(error)
    if len(refusals) == len(firsts):
        raise refusals[0]


TOPOLOGY = component(
    network,
    range(2, 7),
    name="lc-match",
    also_called="L network, L section, L match, pi network",
    realises={"match": ("chebyshev",)},
    suits="a match of coils and capacitors, from 1 MHz to 3 GHz",
    options=("first", "capacitor_package", "coils", "paired"),
    choices=choices,
    knobs=lc_knobs,
    place=lambda frame, d: lc_place(frame, network(frame.spec, frame.order, frame.options), d),
    needless=needs_no_parts,
    is_lumped=True,
)
