"""The flags that spell out a specification, or override a file's keys."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from stripwright.base.errors import InputError

if TYPE_CHECKING:
    from stripwright.spec.job import Job

Function = TypeVar("Function", bound=Callable[..., Any])

_BANDS = {
    "lowpass": ("F", "A low-pass with this edge, such as 2.5GHz."),
    "highpass": ("F", "A high-pass with this edge."),
    "bandpass": ("F F", "A band-pass between these edges."),
    "bandstop": ("F F", "A band-stop between these passband edges."),
}
_VALUES = {
    "center": ("F", "With --bandwidth, a band-pass about this geometric centre."),
    "bandwidth": ("F|%", "Such as 200MHz or 8%."),
    "order": ("N", "Resonators or elements. Default: as few as meet --reject."),
    "ripple": ("DB", "Passband ripple. Default for chebyshev: 0.1dB."),
    "return_loss": ("DB", "Least return loss in the passband."),
    "vswr": ("RATIO", "Greatest VSWR in the passband, in place of --return-loss."),
    "flatness": ("DB", "The most that S21 may vary over the passband, with all loss."),
    "min_yield": ("%", "The least share of boards that must pass, such as 90%."),
    "group_delay": ("TIME", "The most that it may vary over the passband, such as 2ns."),
    "temperature": ("LOW,HIGH", "The range that the yield holds for, such as -40C,85C."),
    "power": ("WATTS", "Such as 10W or 40dBm, for the heating and the peak voltage."),
    "max_loss": ("DB", "Worst insertion loss in the passband."),
    "reject": ("F:DB", "Rejection, such as 2GHz:30dB or 3-4GHz:25dB. May be repeated."),
    "edges": ("ripple|3dB", "Where the passband edges are measured. Default: ripple."),
    "approximation": ("NAME", "chebyshev (default), butterworth, bessel, elliptic or inverse-chebyshev."),
    "topology": ("NAME", "Such as stepped-impedance, coupled-line, hairpin, comb or interdigital."),
    "isolation": ("DB", "Between the channels of a multiplexer."),
    "zeros": ("F,F|auto", "Transmission zeros of a band-pass, such as 2.24GHz,2.66GHz."),
    "max_size": ("LxW", "The most that the copper may measure, such as 45x25mm."),
    "ports": ("in-line|any", "in-line puts both feeds on one axis."),
    "avoid": ("vias,parts", "What the filter must do without."),
    "minimise": ("size|loss", "What decides among the designs that are met. Default: the best yield."),
    "require": ("MAPPING", "Such as '{of: S22, at: 3.5GHz, max: -15dB}'. May be repeated."),
    "impedance": ("OHMS", "Of both ports. Default: 50."),
    "name": ("NAME", "Names the output files."),
    "substrate": ("NAME|FILE", "Such as ro4350b-20mil; see 'stripwright substrates'."),
    "enclosure": ("MAPPING", "Such as '{lid: 5mm, length: 74mm, width: 37mm}', or a lid alone."),
    "fab": ("NAME|FILE", "The rules and the finish, such as jlcpcb. Default: cheap-pcb."),
}
_PAIRS = {
    "option": ("KEY=VALUE", "A topology option, such as feed=tapped. May be repeated."),
    "fix": ("NAME=VALUE", "Hold a dimension, such as gap1=0.2mm. May be repeated."),
}


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def specification_flags(command: Function) -> Function:
    """Adds the flags to a command, which collects them with `**flags` for `job_from`."""
    for key, (metavar, about) in reversed((_BANDS | _VALUES | _PAIRS).items()):
        # All are `multiple`, so that one given twice is refused where click would keep the last.
        option = click.option(
            _flag(key), metavar=metavar, nargs=len(metavar.split()), multiple=True, help=about
        )
        command = option(command)
    return command


def job_from(spec_path: Path | None, flags: Mapping[str, Any]) -> "Job":
    from stripwright.spec.reader import read_job

    overrides = overrides_from(flags, alone=spec_path is None)
    if spec_path is None and "response" not in overrides:
        raise InputError(
            "no filter is specified. Name a specification file, or give its band, "
            "as in '--bandpass 2.35GHz 2.55GHz --order 3'."
        )
    if spec_path and str(spec_path).lower() in ("db", "ohm", "mm", "mil") and not Path(spec_path).exists():
        raise InputError(f"'{spec_path}' stands apart from its number. Write them together, as in 0.1dB.")
    return read_job(spec_path, overrides)


def overrides_from(flags: Mapping[str, Any], alone: bool = False) -> dict[str, object]:
    """The flags that were given, as the keys of a specification. They are `alone` if there is no file."""
    from stripwright.base.node import as_node
    from stripwright.spec.keys.job import FIELDS

    given = {key: flags[key] for key in _BANDS | _VALUES | _PAIRS if flags.get(key)}
    if len(bands := [_flag(key) for key in given if key in _BANDS]) > 1:
        raise InputError(f"{' and '.join(bands)} contradict each other. Keep one.")
    overrides: dict[str, object] = {}
    for key, values in given.items():
        if key in _PAIRS:
            overrides["fixed" if key == "fix" else "options"] = as_node(_pairs(key, values), _flag(key))
        elif key in ("reject", "require"):
            overrides[key] = as_node(values, _flag(key))
        elif len(set(values)) > 1:
            raise InputError(f"{_flag(key)} is given twice. Keep one.")
        elif key in _BANDS:
            overrides |= {"response": key, "passband": as_node(values[0], _flag(key))}
        else:
            overrides[key] = as_node(values[0], _flag(key))
    if alone and given.keys() & {"center", "bandwidth"}:
        overrides.setdefault("response", "bandpass")
    # Check these first, or the "GHz" of "--lowpass 2 GHz" is reported as a missing file.
    for key, value in overrides.items():
        FIELDS[key].kind.read(as_node(value), key)
    return overrides


def _pairs(key: str, texts: tuple[str, ...]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{_flag(key)}: {text!r} is not {_PAIRS[key][0]}. {_PAIRS[key][1]}")
        if name in pairs:
            raise InputError(f"{_flag(key)}: {name!r} is given twice. Keep one.")
        pairs[name] = value
    return pairs
