"""The keys of a divider, a hybrid, a coupler, a match and a bias tee."""

import re
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from stripwright.base import units
from stripwright.base.errors import InputError
from stripwright.base.fields import Entries, Field, Kind, bound, choice, quantity, text_of
from stripwright.base.node import Node
from stripwright.base.numerals import plain
from stripwright.base.printing import hz
from stripwright.base.spelling import quoted
from stripwright.spec.keys.band import decibels, passband_from
from stripwright.substrates.library import may_read_files
from stripwright.synth.component import Component, Load
from stripwright.synth.coverage import skirt_range
from stripwright.synth.specification import Specification

_WAYS = choice({"2": "2-way, two", "4": "4-way, four", "8": "8-way, eight"})
_PHASE = choice({"90": "90 deg, 90 degrees, 90°, quadrature", "180": "180 deg, 180 degrees, 180°"})
_MOST_ROWS = 400
_NUMBER = r"\d+(?:[.,]\d*)?(?:e[+-]?\d+)?|\.\d+"
_COMPLEX = re.compile(
    rf"\(?\+?({_NUMBER})(?:([+-])(?:[ji]\*?({_NUMBER})|({_NUMBER})[ji]))?\)?(k?)(?:ohms?|ω|r)?"
)


def _either_way(kind: Kind) -> Kind:
    def read(node: Node, key: str) -> Any:
        return kind.read(replace(node, value=re.sub(r"^(±|\+/?-) ?", "", text_of(node, key))), key)

    return bound("most", Kind(read, kind.schema))


COMPONENT_FIELDS = {
    "ways": Field(
        Kind(lambda node, key: int(_WAYS.read(node, key)), {"type": ["integer", "string"]}),
        "Of a divider: 2, 4 or 8 outputs. Default: 2.",
        "outputs",
    ),
    "split": Field(
        decibels("3 dB", "0 dB", "10 dB"), "Of a two-way divider: by how much port 3 is under port 2."
    ),
    "balance": Field(
        _either_way(decibels("0.5 dB", "0.01 dB", "6 dB")),
        "How far two outputs may differ beyond the split, or a coupling may vary either way. Default: 1 dB.",
        "amplitude balance, imbalance",
    ),
    "phase": Field(
        Kind(
            lambda node, key: float(_PHASE.read(node, key)),
            {"type": ["number", "string"], "examples": ["90 deg"]},
        ),
        "Of a hybrid: 90 deg, where port 3 lags port 2, or 180 deg. Default: 90 deg.",
    ),
    "phase_balance": Field(
        _either_way(quantity(units.parse_angle, "3 deg", ("0.1 deg", "45 deg"))),
        "How far the phase between two outputs may be out. Default for a hybrid: 10 deg.",
    ),
    "coupling": Field(decibels("20 dB", "5 dB", "50 dB"), "Of a coupler: from port 1 to port 3."),
    "directivity": Field(
        bound("least", decibels("15 dB", "1 dB", "60 dB")),
        "Of a coupler: by how much port 4 is under port 3. Default: 10 dB.",
    ),
    "load": Field(
        Kind(lambda node, key: node, {"type": ["string", "number", "array"], "examples": ["20-15j ohm"]}),
        "Of a match: an impedance, or a Touchstone file whose S11 it is.",
        "load impedance, ZL",
    ),
}
# Each kind's own keys, with their defaults.
OWN_KEYS: dict[str, dict[str, Any]] = {
    "divider": {"ways": 2, "split": None, "balance": 1.0, "isolation": 15.0, "phase_balance": None},
    "hybrid": {"phase": 90.0, "balance": 1.0, "phase_balance": 10.0, "isolation": 15.0},
    "coupler": {"coupling": None, "balance": 1.0, "directivity": 10.0},
    "match": {"load": None},
    "bias-tee": {"isolation": 20.0},
}
NEEDED = {"coupler": {"coupling": "20 dB"}, "match": {"load": "20-15j ohm"}}  # each with an example
OF_FILTERS = ("edges", "ripple", "reject", "zeros", "flatness", "group_delay", "power", "channels")
_USUAL_RETURN_LOSS = 15.0


def refuse_others(entries: Entries) -> None:
    """The keys of another kind than that which is asked for."""
    response = entries.values.get("response")
    for key in (
        key
        for key in COMPONENT_FIELDS
        if key in entries.values and key not in OWN_KEYS.get(response or "", ())
    ):
        kinds = " or a ".join(kind for kind, keys in OWN_KEYS.items() if key in keys)
        raise entries.error(key, f"is for a {kinds}. Give that `response`, or leave it out.")


def component_from(entries: Entries, folder: Path) -> Specification:
    values, kind = entries.values, entries.values["response"]
    for key in (key for key in (*OF_FILTERS, "isolation") if key in values and key not in OWN_KEYS[kind]):
        other = "directivity" if (kind, key) == ("coupler", "isolation") else "require"
        raise entries.error(
            key, f"does not apply to a {kind}. Leave it out, or state a limit under `{other}`."
        )
    for key, example in NEEDED.get(kind, {}).items():
        if key not in values:
            raise entries.error(key, f"is missing. Add one, such as '{key}: {example}'.")
    own = {key: values.get(key, usual) for key, usual in OWN_KEYS[kind].items()}
    own |= (
        {"phase": 180.0}
        if values.get("topology") == "rat-race" and kind == "hybrid" and "phase" not in values
        else {}
    )
    for key in (key for key in ("split", "phase_balance") if own.get(key) and own.get("ways", 2) > 2):
        raise entries.error(key, "is for a divider of two ways. Leave it out.")
    spec = Specification(
        kind,
        values.get("approximation", "chebyshev"),
        passband_from(entries),
        return_loss=values.get("return_loss", _USUAL_RETURN_LOSS),
        max_loss=values.get("max_loss"),
        order=values.get("order"),
        impedance=values.get("impedance", Specification.impedance),
        isolation=own.pop("isolation", None),
        component=Component(),
    )
    if spec.approximation not in ("chebyshev", "butterworth")[: 1 + (kind in ("divider", "match"))]:
        raise entries.error(
            "approximation", f"{spec.approximation} does not apply to a {kind}. Leave it out."
        )
    if values.get("ports") == "in-line" and kind != "match":
        raise entries.error("ports", f"those of a {kind} cannot all lie on one axis. Leave it out.")
    try:
        own |= {"load": _load(own["load"], spec, folder)} if "load" in own else {}
    except InputError as error:
        raise entries.error("load", str(error)) from None
    return replace(spec, component=Component(**own | {"split": own.get("split") or None}))


def _ohms(text: str) -> complex | None:
    if not (found := _COMPLEX.fullmatch(plain(text).replace(" ", ""))):
        return None
    real, imaginary = (float(own.replace(",", ".")) for own in (found[1], found[3] or found[4] or "0"))
    return complex(real, -imaginary if found[2] == "-" else imaginary) * (1e3 if found[5] else 1)


def _load(node: Node, spec: Specification, folder: Path) -> Load:
    if isinstance(node.value, list):  # as a design file holds a measured one
        rows = [text_of(own, "load").partition(" at ") for own in node.value]
        found = [_ohms(own) or 0j for own, _, _ in rows]
        load = Load(tuple(found), tuple(units.parse_frequency(own) for _, _, own in rows))
    elif (ohms := _ohms(text := text_of(node, "load"))) is not None:
        load = Load((ohms,))
    else:
        if not re.search(r"(?i)\.(s\dp|ts)$", text):
            raise InputError(
                f"{quoted(text)} is no impedance or Touchstone file. Write it like 20-15j ohm, or load.s1p."
            )
        if not may_read_files():
            raise InputError("a file cannot be read from here. Drop it on the page.")
        load = read_load(folder / Path(text).expanduser(), spec)
    f, (low, high) = np.array(load.frequencies), spec.passband
    if len(f) != 1 and not (
        len(f) and (np.diff(f) > 0).all() and f[0] <= low * 1.0001 and f[-1] >= high / 1.0001
    ):
        raise InputError(
            f"it must be known over the whole band, from {hz(low)} to {hz(high)}. Measure it so."
        )
    own = load.at(np.linspace(low, high, 50)) if min(map(abs, load.ohms)) > 0 else np.zeros(1)
    if own.real.min() < 0.1 or np.abs(own).max() > 1e5:
        raise InputError("in the band it must have a resistance of 0.1 ohm or more, and be under 100 kohm.")
    return load


def read_load(path: Path, spec: Specification) -> Load:
    from stripwright.sim.calibration.touchstone import read_reflection

    f, reflection = read_reflection(path, spec.impedance)
    first, last = np.searchsorted(f, skirt_range(spec))
    kept = np.unique(np.linspace(max(first - 1, 0), min(last, len(f) - 1), _MOST_ROWS).round().astype(int))
    if len(kept) < 2:
        raise InputError(f"{path.name} runs from {hz(f[0])} to {hz(f[-1])}. Measure it over the whole band.")
    ohms = spec.impedance * (1 + reflection[kept]) / (1 - reflection[kept] + 1e-12)
    return Load(
        tuple(complex(max(round(own.real, 4), 0), round(own.imag, 4)) for own in ohms.tolist()),
        tuple(f[kept].tolist()),
    )


def component_to_mapping(spec: Specification) -> dict[str, Any]:
    if not (own := spec.component):
        return {}
    given = {key.name: getattr(own, key.name) for key in fields(own)} | {"isolation": spec.isolation}
    found: dict[str, Any] = {
        key: value if key == "ways" else units.exact(value, "deg" if "phase" in key else "dB")
        for key, value in given.items()
        if value and key != "load"
    }
    return found | ({"load": load_text(own.load)} if own.load else {})


def load_text(load: Load) -> str | list[str]:
    texts = [f"{z.real!r}{z.imag:+}j ohm" if z.imag else f"{z.real!r} ohm" for z in load.ohms]
    rows = [f"{text} at {units.exact_frequency(f)}" for text, f in zip(texts, load.frequencies, strict=True)]
    return rows if len(rows) > 1 else texts[0]
