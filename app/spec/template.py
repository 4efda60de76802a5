"""A job as a commented specification file, for a person to edit."""

import json
import re
from typing import Any

from stripwright.base.printing import hz
from stripwright.spec.job import Job
from stripwright.spec.keys.component import COMPONENT_FIELDS, OF_FILTERS, OWN_KEYS
from stripwright.spec.keys.names import topology_names
from stripwright.spec.writer import job_to_mapping

_HEADING = """\
# A Stripwright filter specification. Edit it, then run 'stripwright build' on it.
# Remove the # at the start of a line to use that key.
"""
_TOPOLOGY_NAMES = " | ".join(["auto", *topology_names()])
# Each key's comment, and the value that stands commented out when the job has none.
_LINES = {
    "format": ("", ""),
    "name": ("names the output files", ""),
    "response": (
        "lowpass | highpass | bandpass | bandstop | divider | hybrid | coupler | match | bias-tee",
        "",
    ),
    "approximation": ("butterworth | chebyshev | bessel | elliptic | inverse-chebyshev", ""),
    "passband": ("one edge for lowpass and highpass, else two", ""),
    "edges": ("the edges are at half power, not at the ripple", "3 dB"),
    "ripple": ("attenuation at the passband edge", "0.1 dB"),
    "return_loss": ("with ripple too, the stricter counts", "15 dB"),
    "max_loss": ("worst insertion loss in the passband", "3 dB"),
    "ways": ("2, 4 or 8", ""),
    "split": ("by which port 3 is under port 2", "3 dB"),
    "phase": ("90 deg or 180 deg", ""),
    "coupling": ("from port 1 to port 3", ""),
    "load": ("an impedance, or a Touchstone file", ""),
    "balance": ("how far the outputs, or the coupling, may be out", ""),
    "phase_balance": ("how far their phase may be out", "3 deg"),
    "isolation": ("the least, in the band", ""),
    "directivity": ("by which port 4 is under port 3", ""),
    "reject": ("at, from with to, above or below; sets the order when none is given", ""),
    "require": ("any further limit, in dB or degrees", "[{of: S22, at: 3.5 GHz, max: -15 dB}]"),
    "flatness": ("the most that S21 may vary over the passband, with all loss", "0.5 dB"),
    "min_yield": ("the least share of boards that must pass", "90 %"),
    "group_delay": ("the most that it may vary over the passband", "2 ns"),
    "temperature": ("the range that the yield holds for", "[-40 C, 85 C]"),
    "power": ("for the heating and the peak voltage", "10 W"),
    "order": ("resonators, stubs or reactive elements", "5"),
    "impedance": ("of both ports", ""),
    "topology": (_TOPOLOGY_NAMES, "auto"),
    "max_size": ("of the copper, feeds included", "[45 mm, 25 mm]"),
    "ports": ("in-line | any", "in-line"),
    "avoid": ("vias, parts or both", "[vias]"),
    "minimise": ("size or loss, in place of the best yield", "size"),
    "options": (
        "also z_high, z_low, first, feed, resonator_angle, resonator_impedance",
        "{feed_length: 5 mm}",
    ),
    "parts": ("also library, a folder of makers' Touchstone files", '{package: "0603", series: E24}'),
    "fixed": ("dimensions that tuning leaves alone", "{gap1: 0.2 mm}"),
    "substrate": ("see 'stripwright substrates'; or a file; or {er: 3.66, height: 20 mil, Df: 0.004}", ""),
    "enclosure": ("a lid, alone or with walls", "{lid: 5 mm, length: 74 mm, width: 37 mm}"),
    "fab": ("the rules and the finish: a profile, such as jlcpcb; or a file; or {min_gap: 0.15 mm}", ""),
}


def specification_text(job: Job, references: dict[str, str]) -> str:
    """`references` holds the name or path to write for the substrate or the fab, in place of its figures."""
    values: dict[str, Any] = job_to_mapping(job) | references | {"format": 1}
    if len(values["passband"]) == 1:
        (values["passband"],) = values["passband"]
    lines, own = [], OWN_KEYS.get(job.specification.response, {})
    others = {*COMPONENT_FIELDS, "isolation", *OF_FILTERS * bool(own)} - own.keys()
    for key, (comment, example) in _LINES.items():
        if key in others:
            continue
        if key not in values:
            stop = f"[{{at: {hz(_in_stopband(job), 3)}, by: 30 dB}}]" if key == "reject" else example
            lines.append(_commented(f"#{key}: {stop}", comment))
        elif key == "reject":
            lines += [_commented("reject:", comment), *(f"  - {flow(entry)}" for entry in values[key])]
        else:
            lines.append(_commented(f"{key}: {flow(values[key])}", comment))
    return _HEADING + "\n".join(lines) + "\n"


def _in_stopband(job: Job) -> float:
    spec = job.specification
    low, high = spec.passband[0], spec.passband[-1]
    beyond = high + max(2 * (high - low), 0.02 * high)
    return {"lowpass": 2 * high, "highpass": low / 2, "bandpass": beyond, "bandstop": spec.centre}[
        spec.response
    ]


def _commented(line: str, comment: str) -> str:
    return f"{line:<32} # {comment}" if comment else line


def flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    text = str(value)
    is_plain = re.fullmatch(r"[\w.][\w ./+-]*", text) and text.lower() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=not text.isprintable())
