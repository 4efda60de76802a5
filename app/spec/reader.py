"""A specification, from a file or a mapping, as a `Job`, and back."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from stripwright.base.document import read_document
from stripwright.base.fields import Entries, check_format, keyed, name_of_file, read_keyed
from stripwright.base.node import Node, as_node
from stripwright.base.printing import hz
from stripwright.base.units import exact
from stripwright.layout.topologies.form import PRINTED_IS_SMALL, Form
from stripwright.layout.topologies.options import Options, Stage
from stripwright.spec.channels import channel_entries, multiplexer
from stripwright.spec.job import Job
from stripwright.spec.keys.band import passband_from
from stripwright.spec.keys.component import component_from, refuse_others
from stripwright.spec.keys.job import FIELDS, HINTS
from stripwright.spec.keys.options import OPTION_FIELDS, fixed_by_name
from stripwright.spec.keys.parts import stock_from
from stripwright.spec.keys.reject import check_outside_passband
from stripwright.spec.keys.service import with_vswr_as_return_loss
from stripwright.spec.writer import options_to_mapping
from stripwright.substrates.keys import fab_to_mapping, substrate_to_mapping
from stripwright.substrates.library import as_stored, named_file, read_fab, read_substrate
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import OPEN_SKY
from stripwright.substrates.stack_keys import check_stack
from stripwright.synth.component import COMPONENTS
from stripwright.synth.specification import HALF_POWER_DB, Specification

Source = str | PathLike[str] | Mapping[str, object] | Node | None

_OF_A_RESPONSE = (
    *("passband", "center", "bandwidth", "edges", "approximation", "order", "zeros", "reject"),
    *("ripple", "return_loss", "max_loss", "flatness", "group_delay", "power"),
)
_OF_PATHS = ("substrate", "fab", "parts", "load")
_DEFAULT_RIPPLE = 0.1  # dB, for an equal-ripple response with no ripple or return loss of its own


def read_job(
    source: Source, overrides: Mapping[str, object] | None = None, may_be_limits_alone: bool = False
) -> Job:
    """The job in a specification or design file, or in a mapping of the same keys.

    `overrides` replace its keys, or stand alone. Paths in a file are relative to the file, and all others
    to the working folder.
    """
    whole, nodes, folders = _merged(source, overrides)
    path = _path_of(source)
    job = _job(
        read_keyed(whole, nodes, FIELDS), folders, name_of_file(path) if path else "", may_be_limits_alone
    )
    return replace(job, sources=_files(path, nodes, folders))


def job_from_mapping(
    mapping: Mapping[str, object], folder: Path = Path(), may_be_limits_alone: bool = False
) -> Job:
    """The job in a dictionary whose paths are relative to `folder`."""
    whole = _specification_in(_node_of(mapping))
    folders = dict.fromkeys(_OF_PATHS, Path(folder))
    return _job(read_keyed(whole, _top_keys(whole), FIELDS), folders, "", may_be_limits_alone)


def input_paths(path: Path) -> tuple[Path, ...]:
    """A specification file and those that it names."""
    _, nodes, folders = _merged(path if path.is_file() else None, None)  # a pipe cannot be read twice
    return _files(path, nodes, folders)


def _path_of(source: Source) -> Path | None:
    return Path(source) if isinstance(source, str | PathLike) else None


def _files(path: Path | None, nodes: dict[str, Node], folders: dict[str, Path]) -> tuple[Path, ...]:
    texts = {
        key: node.value for key, node in nodes.items() if key in _OF_PATHS[:2] and isinstance(node.value, str)
    }
    found = [path, *(named_file(text, key, folders[key]) for key, text in texts.items())]
    return tuple(file for file in found if file is not None)


def _node_of(mapping: object) -> Node:
    """A Python caller may give our own values in place of their mappings."""
    writers: dict[type, Any] = {
        Substrate: substrate_to_mapping,
        Fab: fab_to_mapping,
        Options: options_to_mapping,
    }
    if not isinstance(mapping, Mapping):
        return as_node(mapping)
    return as_node(
        {key: writers[type(item)](item) if type(item) in writers else item for key, item in mapping.items()}
    )


def _specification_in(document: Node) -> Node:
    check_format(document)
    if isinstance(document.value, dict) and {"format", "spec"} <= document.value.keys():
        check_format(document.value["spec"])
        return _less_defaults(as_stored(document.value["spec"]), document.value.get("defaults"))
    if document.value is None:
        raise document.error("the specification is empty. 'stripwright new' writes one to start from.")
    return document


def _less_defaults(spec: Node, defaults: Node | None) -> Node:
    """A design file writes out a ripple that nobody asked for. Once edited, it has been asked for."""
    keys, named = spec.value, defaults.value if defaults else None
    if (
        not isinstance(keys, dict)
        or not isinstance(named, list)
        or "ripple" not in [each.value for each in named]
    ):
        return spec
    is_untouched = (
        "ripple" in keys
        and keys["ripple"].value == exact(_DEFAULT_RIPPLE, "dB")
        and "return_loss" not in keys
    )
    return (
        replace(spec, value={key: node for key, node in keys.items() if key != "ripple"})
        if is_untouched
        else spec
    )


def _top_keys(node: Node) -> dict[str, Node]:
    return keyed(node, FIELDS, "a specification", HINTS)


def _merged(
    source: Source, overrides: Mapping[str, object] | None
) -> tuple[Node, dict[str, Node], dict[str, Path]]:
    """The file's document, the values after overriding, and the folders that their paths start from."""
    if path := _path_of(source):
        whole = replace(_specification_in(read_document(path)), place=str(path))
    else:
        whole = Node({}) if source is None else _specification_in(_node_of(source))
    nodes, newer = _top_keys(whole), _top_keys(_node_of(overrides or {}))
    folders = {key: Path() if key in newer or not path else path.parent for key in _OF_PATHS}
    if "passband" in newer:
        nodes = {key: node for key, node in nodes.items() if key not in ("center", "bandwidth")}
    if newer.keys() & {"center", "bandwidth"}:
        nodes.pop("passband", None)
    if newer.keys() & {"vswr", "return_loss"}:
        nodes = {key: node for key, node in nodes.items() if key not in ("vswr", "return_loss")}
    for key, by_name in (
        ("options", lambda node: keyed(node, OPTION_FIELDS, "options")),
        ("fixed", fixed_by_name),
    ):
        if key in nodes and key in newer:
            newer[key] = replace(newer[key], value=by_name(nodes[key]) | by_name(newer[key]))
    return whole, nodes | newer, folders


def _job(entries: Entries, folders: dict[str, Path], stem: str, may_be_limits_alone: bool = False) -> Job:
    entries = with_vswr_as_return_loss(entries)
    values = entries.values
    channels = channel_entries(entries)
    refuse_others(entries)
    if may_be_limits_alone and values.get("require") and "response" not in values:
        specification = _limits_alone(entries)
    else:
        if values.get("response") in COMPONENTS:
            specification = component_from(entries, folders["load"])
        else:
            specification = multiplexer(entries, _specification) if channels else _specification(entries)
        if not (
            channels
            or specification.component
            or may_be_limits_alone
            or specification.order
            or specification.reject
        ):
            raise entries.error(
                "order", "is missing. Give an order, or a reject point for it to follow from."
            )
        count = specification.ports
        for asked in (each for each in values.get("require", ()) if each.ports > count):
            raise entries.error("require", f"{asked.name} needs {asked.ports} ports, and this has {count}.")
    specification = replace(
        specification,
        temperature=values.get("temperature", ()),
        min_yield=values.get("min_yield"),
        require=values.get("require", ()),
    )
    options, fixed = _options(entries, specification.impedance), values.get("fixed", {})
    stages = tuple(
        Stage(own.values.get("topology"), None, _options(own, specification.impedance)) for own in channels
    )
    if not options.stages and any(stage != Stage() for stage in stages):
        options = replace(options, stages=stages)
    for number, own in enumerate(channels, 1):
        fixed = fixed | {f"ch{number}_{name}": value for name, value in own.values.get("fixed", {}).items()}
    substrate = read_substrate(values["substrate"], folders["substrate"]) if "substrate" in values else None
    enclosure = None if values.get("enclosure") == OPEN_SKY else values.get("enclosure")
    if substrate:
        check_stack(
            substrate.within(enclosure), lambda key, text: entries.error("enclosure", f"{key}: {text}")
        )
    is_printed = options.stages or fixed or specification.passband[0] > PRINTED_IS_SMALL
    return Job(
        name=values.get("name") or stem or specification.response.replace("any", "drawing"),
        specification=specification,
        topology=values.get("topology") or ("multiplexer" if channels and is_printed else None),
        options=options,
        substrate=substrate,
        enclosure=enclosure,
        pour_gap=values.get("pour"),
        fixed=fixed,
        form=Form(
            values.get("max_size"),
            values.get("ports") == "in-line",
            values.get("avoid", ()),
            None if values.get("minimise") == "yield" else values.get("minimise"),
            stock_from(values.get("parts"), specification, folders["parts"]),
        ),
    ).made(fab=read_fab(values["fab"], folders["fab"]) if "fab" in values else None)


def _limits_alone(entries: Entries) -> Specification:
    """For copper that is no filter of ours."""
    for key in (key for key in _OF_A_RESPONSE if key in entries.values):
        raise entries.error(key, "needs a `response`. Give one, or state this limit under `require`.")
    return Specification.of_limits(entries.values["require"], entries.values.get("impedance", 50.0))


def _specification(entries: Entries) -> Specification:
    values = entries.values
    if "response" not in values:
        raise entries.error(
            "response", "is missing. Add 'response: bandpass', or lowpass, highpass or bandstop."
        )
    approximation = values.get("approximation", "chebyshev")
    needs_ripple = approximation in ("chebyshev", "elliptic") and "return_loss" not in values
    specification = Specification(
        response=values["response"],
        approximation=approximation,
        passband=passband_from(entries),
        ripple=values.get("ripple", _DEFAULT_RIPPLE if needs_ripple else None),
        return_loss=values.get("return_loss"),
        max_loss=values.get("max_loss"),
        reject=tuple(rejection for rejection, _ in values.get("reject", ())),
        order=values.get("order"),
        impedance=values.get("impedance", Specification.impedance),
        ripple_is_default=needs_ripple and "ripple" not in values,
        edges_at_3db=values.get("edges") == "3 dB",
        zeros=values.get("zeros", ()),
        flatness=values.get("flatness"),
        group_delay=values.get("group_delay"),
        power=values.get("power"),
    )
    if specification.zeros and (fault := _fault_of_zeros(specification)):
        raise entries.error("zeros", fault)
    for rejection, node in values.get("reject", ()):
        check_outside_passband(rejection, node, specification)
    if specification.edges_at_3db and specification.edge_loss > HALF_POWER_DB:
        raise entries.error(
            "edges", "cannot be at 3 dB when the ripple is deeper than that. Lower the ripple."
        )
    return specification


def _fault_of_zeros(spec: Specification) -> str | None:
    if (spec.response, spec.approximation) != ("bandpass", "chebyshev"):
        return (
            "are for a chebyshev bandpass. Leave them out; a lowpass has zeros as `topology: radial-stub`, "
            "or with `approximation: elliptic`."
        )
    if spec.edges_at_3db:
        return "need the passband's edges at the ripple. Leave out `edges`."
    if spec.zeros == "auto":
        return None if spec.reject else "auto places them from `reject`. Give one, or list the zeros."
    if inside := [
        zero for zero in spec.zeros if spec.passband[0] / 1.0001 <= zero <= spec.passband[1] * 1.0001
    ]:
        return f"{hz(inside[0])} lies in the passband. Move it into the stop band."
    if spec.order and len(spec.zeros) > spec.order:
        return f"a filter of order {spec.order} has at most that many. Raise the order."
    return None


def _options(holder: Entries, impedance: float) -> Options:
    entries = holder.values.get("options", Entries(holder.whole))
    options = Options(**entries.values)
    if options.z_low is not None and options.z_low >= impedance:
        raise entries.error("z_low", f"the low impedance must be under the system's {impedance:g} ohm.")
    if options.z_high is not None and options.z_high <= impedance:
        raise entries.error("z_high", f"the high impedance must be above the system's {impedance:g} ohm.")
    if options.plate_spacing and options.bar_thickness and options.bar_thickness >= options.plate_spacing:
        raise entries.error("bar_thickness", "must be less than plate_spacing, or the bars touch the plates.")
    return options
