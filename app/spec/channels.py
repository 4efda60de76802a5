"""A multiplexer's channels, each read as a filter."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from stripwright.base.fields import Entries, keyed, read_keyed
from stripwright.base.printing import hz
from stripwright.spec.keys.job import FIELDS
from stripwright.spec.keys.service import with_vswr_as_return_loss
from stripwright.synth.component import COMPONENTS
from stripwright.synth.specification import Specification
from stripwright.synth.transformation import passbands

_OWN = ("passband", "center", "bandwidth", "reject", "order", "zeros")
_HANDED_DOWN = (
    "approximation",
    "edges",
    "ripple",
    "return_loss",
    "max_loss",
    "flatness",
    "group_delay",
    "power",
    "impedance",
)
_CHANNEL_FIELDS = {
    key: FIELDS[key]
    for key in ("response", *_OWN, *_HANDED_DOWN[:-1], "topology", "options", "fixed", "name", "vswr")
}
_HINTS = {
    key: "It holds for the whole multiplexer, so move it there."
    for key in FIELDS
    if key.isalpha() or key == "min_yield"
}
_USUAL_ISOLATION = 20.0


def channel_entries(entries: Entries) -> list[Entries]:
    """Each with the limits that it takes from the whole. Empty for a plain filter."""
    values = entries.values
    if values.get("response") != "multiplexer":
        for key in (
            values.keys() & {"channels", "isolation"} if values.get("response") not in COMPONENTS else ()
        ):
            raise entries.error(key, "is for a multiplexer. Write 'response: multiplexer', or leave it out.")
        return []
    for key in values.keys() & set(_OWN):
        raise entries.error(key, "belongs to a channel. Move it into one of `channels`.")
    items = values["channels"].value if "channels" in values else None
    if not isinstance(items, list) or not 2 <= len(items) <= 3:
        raise entries.error(
            "channels", "must list two or three, such as '- {response: lowpass, passband: 1 GHz}'."
        )
    found = []
    for item in items:
        own = with_vswr_as_return_loss(
            read_keyed(item, keyed(item, _CHANNEL_FIELDS, "a channel", _HINTS), FIELDS)
        )
        if own.values.get("response") in ("multiplexer", "bandstop", *COMPONENTS):
            raise own.error("response", "of a channel is lowpass, bandpass or highpass.")
        merged = {key: values[key] for key in _HANDED_DOWN if key in values} | own.values
        if "return_loss" in values:
            merged["return_loss"] = max(merged["return_loss"], values["return_loss"])
        found.append(replace(own, values=merged))
    return found


def multiplexer(entries: Entries, read: Callable[[Entries], Specification]) -> Specification:
    items = channel_entries(entries)
    channels = tuple(map(read, items))
    for (i, one), (j, other) in combinations(enumerate(channels, 1), 2):
        (a, b), (c, d) = passbands(one)[0], passbands(other)[0]
        if max(a, c) <= min(b, d):
            raise items[j - 1].error(
                "passband",
                f"channel {j} overlaps channel {i} at {hz(max(a, c) or min(b, d))}. "
                "Leave a gap between them; a lowpass must be the lowest channel, and a highpass the highest.",
            )
    isolation = entries.values.get("isolation", _USUAL_ISOLATION)
    whole = Specification(
        "multiplexer",
        "chebyshev",
        (),
        impedance=channels[0].impedance,
        channels=channels,
        isolation=isolation,
    )
    return whole.each(lambda own: own)
