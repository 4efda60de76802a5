"""A `Job` as the mapping of keys that reads back to it."""

from dataclasses import replace
from typing import Any

from stripwright.base.dimensions import unit_of
from stripwright.base.units import exact, exact_frequency
from stripwright.layout.topologies.options import Options
from stripwright.spec.job import Job
from stripwright.spec.keys.component import component_to_mapping
from stripwright.spec.keys.parts import stock_to_mapping
from stripwright.spec.keys.reject import rejection_to_mapping
from stripwright.spec.keys.require import required_to_mapping
from stripwright.substrates.finishes import BARE
from stripwright.substrates.keys import SURFACE_KEYS, fab_to_mapping, substrate_to_mapping
from stripwright.substrates.library import with_usual_surface
from stripwright.substrates.stack_keys import enclosure_to_mapping
from stripwright.synth.specification import Specification

_OPTION_UNITS = {
    **dict.fromkeys(("z_high", "z_low", "resonator_impedance"), "ohm"),
    **dict.fromkeys(("feed_length", "plate_spacing", "bar_thickness"), "mm"),
    "resonator_angle": "deg",
}


def job_to_mapping(job: Job) -> dict[str, Any]:
    """Ready for JSON, with the substrate and fabrication rules in place. It reads back to an equal job."""
    spec = job.specification
    mapping = {
        "name": job.name,
        **_electrical(spec),
        **component_to_mapping(spec),
        "require": [*map(required_to_mapping, spec.require)],
        "impedance": exact(spec.impedance, "ohm"),
        "temperature": [f"{end:.10g} C" for end in spec.temperature],
        "min_yield": spec.min_yield and f"{100 * spec.min_yield:.10g} %",
        "topology": job.topology,
        "max_size": [exact(side, "mm") for side in job.form.max_size or ()],
        "ports": "in-line" * job.form.in_line,
        "avoid": list(job.form.avoid),
        "minimise": job.form.minimise,
        "parts": stock_to_mapping(job.form.stock),
        "options": options_to_mapping(job.options),
        "fixed": {name: exact(value, unit_of(name)) for name, value in job.fixed.items()},
        "substrate": job.substrate and substrate_to_mapping(job.substrate),
        "enclosure": job.enclosure and enclosure_to_mapping(job.enclosure),
        "pour": job.pour_gap and {"gap": exact(job.pour_gap, "mm")},
        "fab": fab_to_mapping(job.fab),
    }
    return {key: value for key, value in mapping.items() if value}


def _electrical(spec: Specification) -> dict[str, Any]:
    if spec.response == "any":
        return {}
    if spec.channels:
        channels = [{key: value for key, value in _electrical(own).items() if value} for own in spec.channels]
        return {
            "response": spec.response,
            "channels": channels,
            "isolation": exact(spec.isolation or 0.0, "dB"),
        }
    losses = {
        "ripple": None if spec.ripple_is_default else spec.ripple,
        "return_loss": spec.return_loss,
        "max_loss": spec.max_loss,
        "flatness": spec.flatness,
    }
    return {
        "response": spec.response,
        "approximation": spec.approximation,
        "passband": [exact_frequency(edge) for edge in spec.passband],
        "edges": "3 dB" if spec.edges_at_3db else None,
        **{key: loss and exact(loss, "dB") for key, loss in losses.items()},
        "reject": [rejection_to_mapping(rejection) for rejection in spec.reject],
        "group_delay": spec.group_delay and exact(spec.group_delay, "ns"),
        "power": spec.power and exact(spec.power, "W"),
        "order": spec.order,
        "zeros": spec.zeros if spec.zeros == "auto" else [exact_frequency(zero) for zero in spec.zeros],
    }


def stored_job(job: Job) -> dict[str, Any]:
    """The keys of a design file that hold it. There the ripple is written out, even if it is the default."""
    asked = replace(job.specification, ripple_is_default=False)
    spec = job_to_mapping(
        replace(job, specification=asked, substrate=job.substrate and job.substrate.settled())
    )
    # Format 1 leaves out a bare finish, and all that the name of the process implies.
    if job.substrate and job.substrate.finish == BARE:
        del spec["substrate"]["finish"]
    if job.fab == with_usual_surface(job.fab):
        spec["fab"] = {key: value for key, value in spec["fab"].items() if key not in SURFACE_KEYS}
    return {"spec": spec, "defaults": ["ripple"] * job.specification.ripple_is_default}


def options_to_mapping(options: Options) -> dict[str, Any]:
    given = {key: value for key, value in vars(options).items() if value is not None}
    if options.coils:
        given["coils"] = list(options.coils)
    if options.paired is not None:
        given["paired"] = "yes" if options.paired else "no"
    if options.stages:
        stages = ({**vars(stage), "options": options_to_mapping(stage.options)} for stage in options.stages)
        given["stages"] = [{key: value for key, value in stage.items() if value} for stage in stages]
    return {
        key: exact(value, _OPTION_UNITS[key]) if key in _OPTION_UNITS else value
        for key, value in given.items()
    }
