"""What a job's layouts are placed in: its laminate, process and pour, and the order to begin with."""

from dataclasses import replace

from stripwright.base.errors import InputError, UnrealisableError
from stripwright.base.printing import mm
from stripwright.layout.board.pouring import Pour
from stripwright.layout.topologies.contract import MAX_ORDER, Frame
from stripwright.layout.topologies.registry import all_topologies, names
from stripwright.sim.fullwave.limits import require_thin
from stripwright.spec.job import Job
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack_keys import TYPICAL_MASK, enclosed
from stripwright.substrates.words import unsold
from stripwright.synth.channels import lumped_order, swept_order
from stripwright.synth.components.matches import require_bode_fano
from stripwright.synth.coverage import highest_required, tuning_range

_LEAST_POUR_GAP = 0.5e-3


def checked_frame(job: Job, must_solve: bool) -> Frame:
    """What can be known at the start is said at the start."""
    frame = frame_of(job)
    if refusal := unsold(job.fab, frame.laminate):
        raise InputError(f"{refusal}.")
    if must_solve:
        require_thin(frame.laminate, max(highest_required(frame.spec), tuning_range(frame.spec)[1]))
    return frame


def least_order(job: Job) -> int:
    """That which the lumped filter needs."""
    order = lumped_order(job.specification)
    if job.specification.response == "match":
        require_bode_fano(job.specification)
    if order > MAX_ORDER:
        way_out = (
            "lower `order`" if job.specification.order else "ask for less rejection, or allow more ripple"
        )
        raise UnrealisableError(
            f"this filter is of order {order}, and artwork goes up to {MAX_ORDER}; {way_out}"
        )
    return order


def frame_of(job: Job) -> Frame:
    """At the order that the lumped filter needs."""
    if job.substrate is None:
        raise InputError(
            "artwork needs a substrate; add `substrate: ro4350b-20mil`, say, or give --substrate. "
            "`stripwright substrates` lists them"
        )
    order = least_order(job)
    if job.substrate.circuit_error_for not in ("", *names()):
        raise InputError(
            f"the substrate's circuit_error_for is '{job.substrate.circuit_error_for}'; "
            f"use one of {', '.join(names())}"
        )
    spec = job.specification
    job.substrate.require_loss()
    job.substrate.require_thermal(bool(spec.temperature), any(own.power for own in spec.filters))
    fab = job.fab.finished(job.substrate.etch)
    substrate, gap = enclosed(job.substrate, job.enclosure), job.pour_gap
    is_lumped = job.topology in names() and all_topologies()[job.topology].is_lumped
    if is_lumped and substrate.stack.is_exposed:
        substrate = replace(substrate, mask=substrate.mask or TYPICAL_MASK)
        gap = gap or (
            None if substrate.stack.is_suspended else max(substrate.depth, _LEAST_POUR_GAP, fab.min_gap)
        )
    pour = _pour(gap, fab, substrate, highest_required(spec), is_lumped) if gap else None
    return Frame(job.specification, order, substrate, fab, job.options, job.fixed, pour, job.form)


def _pour(gap: float, fab: Fab, substrate: Substrate, highest: float, is_lumped: bool) -> Pour:
    if gap < fab.min_gap:
        raise UnrealisableError(
            f"pour: a gap of {mm(gap)} is under the fabrication limit. Make it {mm(fab.min_gap)} or more."
        )
    if substrate.stack.is_suspended:
        raise UnrealisableError(
            "pour: its vias cannot cross the air `below` a suspended substrate. Leave it out."
        )
    return Pour.of(gap, fab, substrate, highest, is_lumped)


def drawn_frame(job: Job) -> Frame:
    """For copper that is there already, and whose order only says how finely it is swept."""
    spec = job.specification
    assert job.substrate
    job.substrate.require_loss()
    job.substrate.require_thermal(bool(spec.temperature), False)
    fab, substrate = job.fab.finished(job.substrate.etch), enclosed(job.substrate, job.enclosure)
    return Frame(spec, swept_order(spec), substrate, fab, job.options, form=job.form)
