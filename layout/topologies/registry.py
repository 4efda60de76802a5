"""Finds the topologies: every module of this package that defines `TOPOLOGY`."""

import copyreg
import importlib
import pkgutil
from dataclasses import fields
from functools import cache

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.layout import topologies
from stripwright.layout.topologies.contract import Topology
from stripwright.layout.topologies.options import Options
from stripwright.synth.networks.network import IdealNetwork
from stripwright.synth.specification import Specification


@cache
def all_topologies() -> dict[str, Topology]:
    found = pkgutil.iter_modules(topologies.__path__)
    modules = [importlib.import_module(f"{topologies.__name__}.{module.name}") for module in found]
    return {module.TOPOLOGY.name: module.TOPOLOGY for module in modules if hasattr(module, "TOPOLOGY")}


def _named(name: str) -> Topology:
    return all_topologies()[name]


# A topology holds functions that have no name, so it travels to another process by its own.
copyreg.pickle(Topology, lambda topology: (_named, (topology.name,)))


def names() -> tuple[str, ...]:
    return tuple(all_topologies())


def candidates(spec: Specification) -> tuple[Topology, ...]:
    """Every topology that realises the response with its approximation and its zeros."""
    return tuple(
        each
        for each in all_topologies().values()
        if spec.approximation in each.realises.get(spec.response, ())
        and (each.has_zeros or not spec.zeros)
        and each.phase in (None, spec.component and spec.component.phase)
    )


def alternatives(spec: Specification, but: str = "") -> str:
    """The way out of a topology that does not serve."""
    others = [f"{each.name} ({each.suits})" for each in candidates(spec) if each.name != but]
    if others:
        return "Topologies to try: " + "; ".join(others) + "."
    return why_not_printed(spec) or "No other topology realises it."


def why_not_printed(spec: Specification) -> str:
    """Empty if a printed topology realises it."""
    printed = [each for each in all_topologies().values() if not each.is_lumped]
    if any(each in printed for each in candidates(spec)):
        return ""
    known = dict.fromkeys(name for each in printed for name in each.realises.get(spec.response, ()))
    return (
        f"A {spec.response} in microstrip takes `approximation:` {' or '.join(known)}; "
        f"`stripwright synth` gives the {spec.approximation} LC ladder."
    )


def topology_for(name: str, spec: Specification, options: Options) -> Topology:
    """The named topology, once it is known to serve this specification and to read these options."""
    if name not in all_topologies():
        raise InputError(f"unknown topology '{name}'; use one of {', '.join(names())}")
    topology = all_topologies()[name]
    if spec.zeros and not topology.has_zeros:
        raise UnrealisableError(f"{name} has no cross coupling to make `zeros`. {alternatives(spec, name)}")
    if topology not in candidates(spec):
        asked = (
            f"this {spec.response}"
            if spec.component
            else f"the {spec.approximation} {spec.response} response"
        )
        raise UnrealisableError(f"{name} cannot realise {asked}. {alternatives(spec, name)}")
    if spec.component and spec.order and spec.order not in topology.orders:
        raise UnrealisableError(
            f"the order of {name} is one of {', '.join(map(str, topology.orders))}; or leave it out"
        )
    read = (*topology.options, "feed_length", *["feed"] * bool(topology.feeds))
    for option in fields(options):
        if getattr(options, option.name) not in (None, "microstrip") and option.name not in read:
            raise InputError(
                f"the option {option.name} does not apply to {name}, which takes {', '.join(read)}"
            )
    if options.feed not in (None, *topology.feeds):
        raise InputError(f"{name} has no {options.feed} feed; use {' or '.join(topology.feeds)}")
    return topology


def ideal_network(name: str, spec: Specification, order: int, options: Options) -> IdealNetwork:
    if options.medium == "bars" and name == "interdigital":
        options = Options(resonator_impedance=options.resonator_impedance)
    return topology_for(name, spec, options).network(spec, order, options)
