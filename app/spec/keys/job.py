"""The keys of a specification file and their other names."""

import re

from stripwright.base.errors import InputError
from stripwright.base.fields import (
    FORMAT_FIELD,
    NAME,
    TEXT,
    Field,
    Kind,
    bound,
    choice,
    key_spellings,
    label,
    mapping_schema,
    read_fields,
    text_of,
)
from stripwright.base.node import Node
from stripwright.base.numerals import plain
from stripwright.base.spelling import fold
from stripwright.spec.keys.band import BANDWIDTH, FREQUENCY, PASSBAND, decibels
from stripwright.spec.keys.component import COMPONENT_FIELDS
from stripwright.spec.keys.form import FORM_FIELDS, items_of
from stripwright.spec.keys.names import APPROXIMATIONS, RESPONSES
from stripwright.spec.keys.options import IMPEDANCE, OPTION_FIELDS, ORDER, TOPOLOGY, read_fixed
from stripwright.spec.keys.parts import PART_FIELDS
from stripwright.spec.keys.reject import REJECT
from stripwright.spec.keys.require import REQUIRE
from stripwright.spec.keys.service import SERVICE_FIELDS
from stripwright.substrates.keys import FAB_FIELDS, SUBSTRATE_FIELDS
from stripwright.substrates.stack_keys import ENCLOSURE, ENCLOSURE_FIELDS, length_kind

_EDGES = choice({"ripple": "ripple edge, equal ripple", "3 dB": "half power"})


def _read_edges(node: Node, key: str) -> str:
    if re.fullmatch(r"-? ?3([.,]0\d*)? ?-?(db)?", plain(text_of(node, key))):
        return "3 dB"
    return _EDGES.read(node, key)


def _read_zeros(node: Node, key: str) -> tuple[float, ...] | str:
    if isinstance(node.value, str) and fold(node.value) in ("auto", "automatic", "none"):
        return () if fold(node.value) == "none" else "auto"
    return tuple(sorted(FREQUENCY.read(each, key) for each in items_of(node)))


POUR_FIELDS = {
    "gap": Field(length_kind("1.5 mm", "10 um", "100 mm"), "From the filter's copper.", "clearance, distance")
}


def _read_pour(node: Node, key: str) -> float:
    values = read_fields(node, POUR_FIELDS, key).values
    if "gap" not in values:
        raise InputError(f"{label(node, key)}: has no gap. Write 'pour: {{gap: 1.5 mm}}'.")
    return values["gap"]


def _unread(fields: dict[str, Field]) -> Kind:
    """A name, path or mapping that is resolved later, when its folder is known."""
    return Kind(lambda node, key: node, {"anyOf": [{"type": "string"}, mapping_schema(fields)]})


FIELDS = {
    "name": Field(NAME, "Names the output files. Default: this file's stem.", "title"),
    "response": Field(
        choice(RESPONSES),
        "The kind of filter, or of another component.",
        "type, filter type, kind, response type",
    ),
    "approximation": Field(choice(APPROXIMATIONS), "Default: chebyshev.", "prototype, approx"),
    "passband": Field(
        PASSBAND,
        "One edge for lowpass and highpass, else two. For bandstop, the passband edges round the notch.",
        "passband edge, passband edges, cutoff, cutoff frequency",
    ),
    "center": Field(
        FREQUENCY,
        "With bandwidth, replaces passband. The geometric mean of the edges.",
        "centre, f0, center frequency, centre frequency",
    ),
    "bandwidth": Field(BANDWIDTH, "A frequency, or a percentage of center.", "BW, FBW, fractional bandwidth"),
    "edges": Field(
        Kind(_read_edges, _EDGES.schema),
        "Where the passband edges are measured. Default: ripple.",
        "edge, edges at",
    ),
    "ripple": Field(
        bound("most", decibels("0.1 dB", "0.000001 dB", "10 dB")),
        "Attenuation at the passband edge. Default: 0.1 dB for chebyshev and elliptic, else half power.",
        "passband ripple",
    ),
    "return_loss": Field(
        bound("least", decibels("15 dB", "1 dB", "60 dB")),
        "The least in the passband. With ripple too, the stricter sets the prototype.",
        "RL, min return loss",
    ),
    "max_loss": Field(
        bound("most", decibels("3 dB", "0.001 dB", "100 dB")),
        "The worst insertion loss in the passband.",
        "IL, insertion loss, max insertion loss, maximum loss",
    ),
    "reject": Field(REJECT, "Stopband attenuation. Sets the order when none is given.", "rejection, rejects"),
    "order": Field(
        ORDER,
        "Resonators, stubs of a highpass or bandstop, or reactive elements of a lowpass.",
        "n, poles, filter order",
    ),
    "impedance": Field(
        IMPEDANCE, "Of both ports. Default: 50 ohm.", "Z0, Zo, system impedance, port impedance"
    ),
    "topology": Field(
        TOPOLOGY,
        "Default: auto, one that suits the response.",
        "structure",
    ),
    "zeros": Field(
        Kind(_read_zeros, {"type": ["array", "string"], "examples": [["2.24 GHz", "2.66 GHz"], "auto"]}),
        "Transmission zeros of a chebyshev bandpass, or auto to place them from reject.",
        "zero, transmission zeros, finite zeros",
    ),
    "channels": Field(
        Kind(
            lambda node, key: node,
            {"type": "array", "minItems": 2, "maxItems": 3, "items": {"type": "object"}},
        ),
        "Of a multiplexer: two or three, each with the keys of a filter.",
        "channel",
    ),
    "isolation": Field(
        bound("least", decibels("30 dB", "3 dB", "150 dB")),
        "Between the ports that are not to be joined. Default: 20 dB, or 15 dB for a divider or a hybrid.",
    ),
    "require": Field(
        REQUIRE, "Further limits on any S-parameter, or on the ratio of two.", "requirements, limits"
    ),
    **COMPONENT_FIELDS,
    **SERVICE_FIELDS,
    **FORM_FIELDS,
    "options": Field(
        Kind(lambda node, key: read_fields(node, OPTION_FIELDS, key), mapping_schema(OPTION_FIELDS)),
        "Choices that are otherwise left to the topology.",
        "option",
    ),
    "parts": Field(
        Kind(lambda node, key: read_fields(node, PART_FIELDS, key), mapping_schema(PART_FIELDS)),
        "The capacitors and coils that may be used.",
        "components, stock",
    ),
    "fixed": Field(
        Kind(read_fixed, {"type": "object", "additionalProperties": {"type": ["string", "number"]}}),
        "Dimensions held by name, such as gap1: 0.2 mm or c1: 1.5 pF.",
        "fix",
    ),
    "substrate": Field(
        _unread(SUBSTRATE_FIELDS),
        "A library name, a path relative to this file, or a mapping.",
        "laminate, material",
    ),
    "enclosure": Field(
        ENCLOSURE,
        "A lid, alone or with walls, by its inner dimensions. Default: none.",
        "box, housing, shield, case",
    ),
    "pour": Field(
        Kind(_read_pour, mapping_schema(POUR_FIELDS)),
        "Ground on the copper side, with a via fence. Default: none.",
        "ground pour, copper pour",
    ),
    "fab": Field(
        _unread(FAB_FIELDS),
        "The process, with its rules and its finish: a name, a path or a mapping. "
        "Default: cheap-pcb, or the board house whose stack the substrate is.",
        "fabrication",
    ),
    "format": FORMAT_FIELD,
    "$schema": Field(TEXT, "Where an editor finds this schema."),
}

_NEAR_IN_MEANING = {
    "stopband stopbands attenuation at by": "Did you mean 'reject'? Write 'reject: {at: 2 GHz, by: 30 dB}'.",
    "f fc freq frequency": "Did you mean 'passband' for an edge, or 'center' for the middle of a band?",
    "s11": "Did you mean 'return_loss'? Give it in positive dB.",
}
# What to say of a key that is known, but not at the top level.
HINTS = {
    spelling: f"Indent it under '{parent}:'."
    for parent, fields in (
        ("enclosure", ENCLOSURE_FIELDS),
        ("fab", FAB_FIELDS),
        ("substrate", SUBSTRATE_FIELDS),
        ("options", OPTION_FIELDS),
        ("parts", PART_FIELDS),
    )
    for spelling, key in key_spellings(fields).items()
    if key not in ("source", "base")
} | {key: advice for keys, advice in _NEAR_IN_MEANING.items() for key in keys.split()}
